"""The level of every store, and the hydrogen stores at work."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from interlink.analysis.operation import Operation, at_each_level
from interlink.analysis.plants import STORING, noun, titled
from interlink.analysis.study import Study
from interlink.case import Case
from interlink.case.measures import unit_label
from interlink.case.schema import COMPONENTS
from interlink.report import wording
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw
from interlink.report.figures.lettering import shown

_MOST_PANELS = 8


@dataclass(frozen=True)
class _Stores:
    """Rows of one table whose levels are summed."""

    title: str
    component: str
    names: list[str]
    unit: str = "MWh"

    def column(self, case: Case, start: str) -> np.ndarray:
        """By period and store, the column whose name starts so, or NaN if the table has none."""
        table = COMPONENTS[self.component]
        name = next((name for name in table.by_name if name.startswith(start)), None)
        if name is None:
            return np.full((len(case.periods), len(self.names)), np.nan)
        return case.values(table.name, name)[:, case.identifiers(self.component).get_indexer(self.names)]

    def course(self, dispatch: Operation) -> np.ndarray:
        """The level at each edge of a period. A store without an initial level starts where it ends."""
        levels = dispatch.table(self.component, "level")[self.names].to_numpy(float)
        initial = self.column(dispatch.case, "level_initial")[0]
        return np.vstack([np.where(np.isnan(initial), levels[-1], initial), levels]).sum(axis=1)

    def draw_limits(self, panel: Axes, case: Case) -> None:
        for start in ("level_min", "level_max"):
            limit = self.column(case, start).sum(axis=1)  # it holds at the end of its period
            panel.plot(
                canvas.hours(case), np.append(limit[0], limit), "--",
                color=canvas.GREY, linewidth=0.7, label="Limits of the level",
            )  # fmt: skip


def draw_stores(study: Study) -> Drawing:
    """The levels of the stores in `study`."""
    if not any(len(study.case_of(name).identifiers(c)) for name in study.variants for c in STORING):
        raise NothingToDraw("The case has no store.")
    typical = next((d for d in canvas.schedules(study) if list(_store_groups(d))), None)
    if typical is None:
        raise NothingToDraw("The study has no schedule with a store.")
    groups, dispatches = list(_store_groups(typical)), at_each_level(study, typical)
    figure, axes = canvas.panel_grid(min(len(groups), _MOST_PANELS), 1.5 if len(groups) > 2 else 2.0)
    for index, (panel, stores) in enumerate(zip(axes, groups, strict=False)):
        for dispatch in dispatches:
            colour = canvas.LEVEL_COLOURS[dispatch.level]
            label = canvas.LEVEL_LABELS[dispatch.level] if len(typical.case.wind_farms) else "Level"
            canvas.stock(
                panel, typical.case, stores.course(dispatch), colour,
                label=canvas.flagged(label, [dispatch.solve]), zorder=3 + (dispatch.level == "forecast"),
            )  # fmt: skip
        stores.draw_limits(panel, typical.case)
        panel.set(title=shown(stores.title, 40), ylabel=canvas.with_unit("Level", stores.unit))
        canvas.time_axis(panel, typical.case, label=canvas.is_lowest(axes, index))
        canvas.from_zero(panel)
    canvas.legend_below(figure, axes)
    cut = f" Shown are {len(axes)} of {len(groups)} groups." if len(groups) > len(axes) else ""
    return Drawing(figure, f"For {wording.variant_phrase(typical.solve.variant)}.{cut}")


def _store_groups(dispatch: Operation) -> Iterator[_Stores]:
    """Each store alone, or if there are many, those of one kind and carrier together."""
    case = dispatch.system
    rows = dispatch.connections[dispatch.connections["component"].isin(STORING)]
    rows = rows.drop_duplicates(["component", "id"])
    keys = ["component", "carrier", "kind", *(["id"] if len(rows) <= _MOST_PANELS else [])]
    for (component, carrier, kind, *_), group in rows.groupby(keys, sort=False):
        names, table = group["id"].tolist(), getattr(case, COMPONENTS[component].name)
        sort = noun(component) if component != "store" else f"{carrier.capitalize()} store"
        sort = wording.sentence_case(kind) or sort
        title = titled(f"{sort}:", names[0]) if len(names) == 1 else f"{sort}: sum of {len(names)}"
        yield _Stores(
            title, component, names, unit_label(case, STORING[component], table.loc[names[0]].to_dict())
        )


def draw_hydrogen(study: Study) -> Drawing:
    """How the hydrogen stores of `study` run."""
    if not len(study.case.hydrogen_stores):
        raise NothingToDraw("The case has no hydrogen store.")
    typical = next((d for d in canvas.schedules(study) if len(d.system.hydrogen_stores)), None)
    if typical is None:
        raise NothingToDraw("The study has no schedule with hydrogen storage.")
    case, table, dispatches = typical.case, typical.case.hydrogen_stores, at_each_level(study, typical)
    stores = _Stores("", "hydrogen_store", table.index.tolist())
    figure, axes = canvas.panels(2, len(dispatches), 3.7, sharex=True, sharey="row")
    for (power, level), dispatch in zip(axes.T, dispatches, strict=True):
        charge, discharge = (dispatch.total("hydrogen_store", name) for name in ("charge", "discharge"))
        canvas.band(power, case, 0, discharge, color=canvas.GREEN, label="Discharge")
        canvas.band(power, case, 0, -charge, color=canvas.ORANGE, label="Charge")
        power.axhline(0, color=canvas.INK, linewidth=0.4)
        power.set_title(canvas.flagged(canvas.LEVEL_LABELS[dispatch.level], [dispatch.solve]))
        canvas.stock(level, case, stores.course(dispatch), canvas.BLUE, label="Level")
        stores.draw_limits(level, case)
        canvas.time_axis(level, case)
    most_in, most_out = table[["charge_max_mw", "discharge_max_mw"]].sum() * 1.05 + 1e-3
    axes[0, 0].set(ylabel="Power (MW)", ylim=(-most_in, most_out))
    axes[1, 0].set_ylabel("Stored energy (MWh)")
    canvas.legend_below(figure, axes.flat)
    summed = f", summed over {len(table)} stores" if len(table) > 1 else ""
    return Drawing(figure, f"For {wording.variant_phrase(typical.solve.variant)}{summed}.")
