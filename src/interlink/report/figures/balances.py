"""Who supplies each carrier and who draws on it, and who emits."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from interlink.analysis.operation import Operation
from interlink.analysis.plants import HYDROGEN_STORAGE, MOST_NAMED, WIND, technology
from interlink.analysis.study import NEGLIGIBLE, Study
from interlink.case import Case
from interlink.case.carriers import CARRIERS
from interlink.case.flows import flows_of
from interlink.report import wording
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw
from interlink.report.figures.lettering import shown

_SHED, _REST = "Demand not met", "All others"
_OWN_COLOURS = {WIND: canvas.SKY, HYDROGEN_STORAGE: canvas.GREEN, _SHED: canvas.RED, _REST: "#CCCCCC"}
# The rest of Okabe and Ito's palette, and then colours from Paul Tol's that differ most from it.
GROUP_COLOURS = (
    *(canvas.BLUE, canvas.ORANGE, canvas.PINK, "#99DDCC", "#BBAAEE", "#999933"),
    *("#FFCCAA", "#882255", "#332288", "#225522", canvas.GREY, "#8C613C"),
)
# The first group of each of these technologies has its usual colour, and no other sort of plant is yellow.
USUAL_COLOURS = {"solar": canvas.YELLOW, "grid": canvas.GREY, "hydro": canvas.BLUE}
_SMALL = 1e-6  # a share of the largest flow


def draw_balance(study: Study, carrier: str) -> Drawing:
    """The supply and use of a `carrier` by period, in the variants of `study`."""
    declared = CARRIERS[carrier]
    if not any(len(study.case_of(name).identifiers(declared.component)) for name in study.variants):
        raise NothingToDraw(f"The case has no {declared.component.replace('_', ' ')}.")
    dispatches = canvas.schedules(study)
    sides = {dispatch.solve.variant: dispatch.balance(carrier) for dispatch in dispatches}
    colours = _colours(dispatches[0], [side for pair in sides.values() for side in pair])
    size = len(study.variants)
    figure, axes = canvas.panel_grid(size, 2.4 if size < 3 else 1.6, 1 if size == 3 else 2, sharey=True)
    for panel, dispatch in canvas.variant_panels(study, axes):
        supplied, drawn = (_merged(side, colours) for side in sides[dispatch.solve.variant])
        supplied[_SHED] = dispatch.total(declared.component, "shed")
        _stack(panel, dispatch.case, [supplied, drawn], colours)
        demand = getattr(dispatch.case, declared.demand).sum(axis=1)
        canvas.steps(panel, dispatch.case, demand, color=canvas.INK, label="Demand")
    for panel in canvas.leftmost(axes):
        panel.set_ylabel(canvas.measured(carrier.capitalize(), study.case, declared.flow))
    canvas.legend_below(figure, axes, first=[_label(group) for group in colours])
    return Drawing(figure, (canvas.level_note(study) + _grouping_note(dispatches[0], carrier)).strip())


draw_dispatch = partial(draw_balance, carrier="power")


def draw_emissions(study: Study) -> Drawing:
    """The CO₂ that the schedules of `study` emit."""
    cases = dict.fromkeys(map(study.case_of, study.variants))
    if not any(flow.co2.any() for case in cases for flow in flows_of(case).values()):
        raise NothingToDraw("The case gives no emission factors.")
    dispatches = canvas.schedules(study)
    rates = [dispatch.emissions() for dispatch in dispatches]
    colours = _colours(dispatches[0], rates)
    rates = [_merged(rate, colours) for rate in rates]
    figure, ((total, course),) = canvas.panels(1, 2, max(2.7, 1.3 + 0.26 * len(dispatches)))
    for row, (dispatch, rate) in enumerate(zip(dispatches, rates, strict=True)):
        _draw_total(total, row, rate.sum() * dispatch.case.step_hours, colours, dispatch.case.co2_limit_t)
    total.set_yticks(range(len(dispatches)), [canvas.title(dispatch) for dispatch in dispatches])
    total.set(title="In total", xlabel="CO₂ (t)", ylim=(max(len(dispatches), 3) - 0.5, -0.5))
    total.use_sticky_edges = False
    total.margins(x=0.16)
    total.set_xlim(left=min(0.0, 1.05 * total.dataLim.xmin))
    _stack(course, dispatches[0].case, [rates[0].clip(lower=0), rates[0].clip(upper=0)], colours)
    course.set(title=canvas.title(dispatches[0]), ylabel="CO₂ (t/h)")
    canvas.time_axis(course, dispatches[0].case)
    canvas.legend_below(figure, [course, total], first=[_label(group) for group in colours])
    return Drawing(figure, canvas.level_note(study))


def _draw_total(panel: Axes, row: int, tonnes: pd.Series, colours: dict[str, str], cap: float | None) -> None:
    for side in (tonnes[tonnes > NEGLIGIBLE], tonnes[tonnes < -NEGLIGIBLE]):
        for group, left in (side.cumsum() - side).items():
            panel.barh(row, side[group], 0.6, left, color=colours[group], label=_label(group))
    end = tonnes.clip(lower=0).sum()
    box = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
    canvas.write_beside(panel, wording.number(tonnes.sum()), (end, row), size=6, bbox=box)
    if (tonnes < -NEGLIGIBLE).any():
        panel.plot(
            tonnes.sum(), row, "D", color="white", markeredgecolor=canvas.INK, zorder=3, label="Net total"
        )
    if cap is not None:
        panel.plot([cap, cap], [row - 0.5, row + 0.5], ":", color=canvas.INK, linewidth=0.8, label="Cap")


def _colours(first: Operation, tables: Sequence[pd.DataFrame]) -> dict[str, str]:
    """A colour for each group that does anything, or for the largest if there are too many.

    A group keeps its colour from figure to figure. If the colours do not go round, only one that meets
    several carriers does.
    """
    sizes = pd.concat([table.abs() for table in tables]).sum()
    sizes = sizes[sizes > _SMALL * sizes.max()]
    plants = first.connections[first.connections["gives"] | first.connections["takes"]]
    groups = dict.fromkeys([*plants["group"], *sizes.index])
    holders = {technology(group): group for group in reversed(groups)}
    own = {holders[name]: colour for name, colour in USUAL_COLOURS.items() if name in holders} | _OWN_COLOURS
    palette = [colour for colour in GROUP_COLOURS if colour not in own.values()]
    free = sizes.drop(list(own), errors="ignore").nlargest(len(palette)).index
    carriers = plants.groupby("group", sort=False)["carrier"].nunique().drop(list(own), errors="ignore")
    usual = carriers.index if len(carriers) <= len(palette) else carriers.index[carriers > 1]
    found = {group: colour for group, colour in zip(usual, palette, strict=False) if group in free}
    spare = (colour for colour in palette if colour not in found.values())
    found |= {group: next(spare) for group in free if group not in found} | own
    return {group: found[group] for group in dict.fromkeys([*sizes.index, _REST, _SHED]) if group in found}


def _merged(table: pd.DataFrame, colours: dict[str, str]) -> pd.DataFrame:
    """The groups that have a colour, in their order, and the others as one."""
    kept = [group for group in colours if group in table and group not in (_REST, _SHED)]
    return table[kept].assign(**{_REST: table.drop(columns=kept).sum(axis=1)})


def _stack(panel: Axes, case: Case, sides: Sequence[pd.DataFrame], colours: dict[str, str]) -> None:
    least = _SMALL * max(1.0, *(np.abs(side.to_numpy(float)).max(initial=0) for side in sides))
    for side in sides:
        base = np.zeros(len(case.periods))
        for group, values in side.items():
            if values.abs().max() > least:
                canvas.band(panel, case, base, base + values, color=colours[group], label=_label(group))
                base = base + values.to_numpy()
    panel.axhline(0, color=canvas.INK, linewidth=0.4)


def _label(group: str) -> str:
    return shown(group, 28)


def _grouping_note(dispatch: Operation, carrier: str) -> str:
    rows = dispatch.connections
    plants = (
        rows[(rows["carrier"] == carrier) & ~rows["is_end"]].groupby("component", sort=False)["id"].nunique()
    )
    many = [wording.count(size, name.replace("_", " ")) for name, size in plants.items() if size > MOST_NAMED]
    return f" The {wording.listing(many)} are grouped." if many else ""
