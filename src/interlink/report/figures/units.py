"""What the units do: dispatch, commitment and CHP operating points."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from interlink.analysis import wording
from interlink.analysis.operation import Operation, typical_dispatches
from interlink.analysis.study import Study
from interlink.case import Case
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw
from interlink.report.figures.lettering import shown

_UNIT_COLOURS = (canvas.BLUE, canvas.ORANGE, canvas.PINK, canvas.YELLOW, canvas.GREY)
_MOST_NAMED_ROWS = 16
_MOST_REGIONS = 6


def draw_dispatch(study: Study) -> Drawing:
    case = study.case
    if not len(case.buses):
        raise NothingToDraw("The case has no power grid.")
    groups = _unit_groups(case, canvas.schedules(study))
    figure, axes = canvas.panel_grid(
        len(study.variants), 1.5 if len(study.variants) > 2 else 2.2, sharey=True
    )
    for panel, dispatch in _variant_panels(study, axes):
        _stack(panel, case, _sources(dispatch, groups))
        canvas.steps(panel, case, case.power_demand.sum(axis=1), color=canvas.INK, label="Demand")
    for panel in axes[::2]:
        panel.set_ylabel("Power (MW)")
    canvas.legend_below(figure, axes, first=list(groups))
    grouped = len(groups) < len(case.units)
    return Drawing(figure, _level_note(study) + (f" The {len(case.units)} units are grouped." * grouped))


def _variant_panels(study: Study, axes: Sequence[Axes]) -> Iterator[tuple[Axes, Operation]]:
    """Title a panel for each variant, and yield those that have a schedule to show."""
    dispatches = typical_dispatches(study)
    for index, (panel, variant) in enumerate(zip(axes, study.variants, strict=True)):
        if variant in dispatches:
            panel.set_title(canvas.title(dispatches[variant]))
            yield panel, dispatches[variant]
        else:
            panel.set_title(wording.variant_label(variant))
            canvas.say(panel, canvas.failure(study, variant))
        canvas.time_axis(panel, study.case, label=index >= len(axes) - 2)


def _level_note(study: Study) -> str:
    levels = {dispatch.level for dispatch in typical_dispatches(study).values()}
    if not len(study.case.wind_farms) or "forecast" not in levels:
        return ""
    return "At forecast wind." if len(levels) == 1 else "At forecast wind, unless a title says otherwise."


def _unit_groups(case: Case, dispatches: Sequence[Operation]) -> dict[str, list[str]]:
    """Each unit alone, or units by kind if there are more than colours."""
    units = case.units
    if len(units) <= len(_UNIT_COLOURS):
        return {f"Unit {shown(name)}": [name] for name in units.index}
    steady = pd.concat([dispatch.table("unit", "on") for dispatch in dispatches]).min() > 0.5
    kinds = {
        "CHP units": units["heat_area"] != "",
        "Gas-fired units": units["gas_node"] != "",
        "Units on throughout": steady[units.index],
        "Other units": pd.Series(True, units.index),
    }
    kind_of = pd.DataFrame(kinds).idxmax(axis=1)
    groups = {kind: list(units.index[kind_of == kind]) for kind in kinds}
    return {f"{kind} ({len(names)})": names for kind, names in groups.items() if names}


def _sources(dispatch: Operation, groups: dict[str, list[str]]) -> Iterator[tuple[str, str, pd.Series]]:
    power = dispatch.table("unit", "power")
    for (label, names), colour in zip(groups.items(), _UNIT_COLOURS, strict=False):
        yield label, colour, power[names].sum(axis=1)
    yield "Wind", canvas.SKY, dispatch.total("wind_farm", "power")
    for quantity, sign in (("discharge", 1), ("charge", -1)):
        yield "Hydrogen storage", canvas.GREEN, sign * dispatch.total("hydrogen_store", quantity)
    yield "Shed", canvas.RED, dispatch.total("bus", "shed")


def _stack(panel: Axes, case: Case, sources: Iterator[tuple[str, str, pd.Series]]) -> None:
    above, below = np.zeros((2, len(case.periods)))
    for label, colour, values in sources:
        for base, part in ((above, values.clip(lower=0)), (below, values.clip(upper=0))):
            if part.abs().max() > 1e-6:
                canvas.band(panel, case, base, base + part, color=colour, label=label)
                base += part.to_numpy()
    panel.axhline(0, color=canvas.INK, linewidth=0.4)


def draw_commitment(study: Study) -> Drawing:
    case = study.case
    if not len(case.units):
        raise NothingToDraw("The case has no units.")
    order, named = case.units.index, len(case.units) <= _MOST_NAMED_ROWS
    hours_on = pd.concat([dispatch.table("unit", "on") for dispatch in canvas.schedules(study)]).round().sum()
    if not named:
        order = hours_on.sort_values(ascending=False, kind="stable").index
    figure, axes = canvas.panel_grid(len(study.variants), min(0.45 + 0.12 * len(order), 2.1), sharey=True)
    colours, rows = ListedColormap([canvas.PALE, canvas.BLUE]), np.arange(len(order) + 1) + 0.5
    for panel, dispatch in _variant_panels(study, axes):
        on = dispatch.table("unit", "on")[order].T.round()
        panel.pcolormesh(canvas.hours(case), rows, on, cmap=colours, vmin=0, vmax=1, rasterized=True)
        if named:
            panel.hlines(rows, 0, canvas.hours(case)[-1], color="white", linewidth=1.5)
    axes[0].set_ylim(rows[-1], rows[0])
    if named:
        axes[0].set_yticks(rows[1:] - 0.5, [shown(name) for name in order])
    for panel in axes[::2]:
        panel.set_ylabel("Unit" if named else "Units, by time on")
    for label, colour in (("On", canvas.BLUE), ("Off", canvas.PALE)):
        axes[0].fill([], [], color=colour, label=label)
    canvas.legend_below(figure, axes)
    return Drawing(figure, _level_note(study))


def draw_chp_region(study: Study) -> Drawing:
    regions = study.case.chp_regions
    if not len(regions):
        raise NothingToDraw("The case has no CHP unit.")
    dispatches = canvas.neighbours(canvas.schedules(study))
    names = regions.groupby("unit", sort=False)["heat_mw"].max().nlargest(_MOST_REGIONS).index
    figure, axes = canvas.panel_grid(len(names), 2.6 if len(names) < 3 else 2.1, most_columns=3)
    for panel, name in zip(axes, names, strict=True):
        _draw_region(panel, regions.loc[regions["unit"] == name, ["heat_mw", "power_mw"]].to_numpy(float))
        for index, dispatch in enumerate(dispatches):
            on, heat, power = (dispatch.table("unit", quantity)[name] for quantity in ("on", "heat", "power"))
            panel.plot(
                heat[on > 0.5], power[on > 0.5], canvas.MARKERS[index], color=canvas.COLOURS[index],
                fillstyle="none" if index else "full", markersize=5 if index else 3, markeredgewidth=0.8,
                zorder=9 - index, label=canvas.title(dispatch),
            )  # fmt: skip
        panel.set(title=f"Unit {shown(name)}", xlabel="Heat (MW)", ylabel="Power (MW)")
    _region_legend(figure, axes)
    total = regions["unit"].nunique()
    cut = f" Shown are the {len(names)} of {total} units that can give most heat." * (total > len(names))
    return Drawing(figure, _level_note(study) + cut)


def _draw_region(panel: Axes, corners: np.ndarray) -> None:
    offsets = corners - corners.mean(axis=0)
    around = corners[np.argsort(np.arctan2(offsets[:, 1], offsets[:, 0]))]
    panel.fill(*around.T, facecolor="#F4F4F4", edgecolor=canvas.GREY, linewidth=0.8, label="Operating region")


def _region_legend(figure: Figure, axes: Sequence[Axes]) -> None:
    if len(axes) > 1:
        canvas.legend_below(figure, axes)
    else:
        axes[0].set_box_aspect(0.65)
        canvas.legend_beside(axes[0])
