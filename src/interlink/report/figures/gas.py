"""The state of the gas network, and how closely each gas model obeys the Weymouth equation."""

import numpy as np

from interlink.analysis.operation import Operation
from interlink.analysis.study import LEVEL_PREFERENCE, Study
from interlink.report import wording
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw


def draw_gas_network(study: Study) -> Drawing:
    """The supply of wells, the pressures and the linepack in `study`."""
    if not len(study.case.gas_nodes):
        raise NothingToDraw("The case has no gas network.")
    first, *others = canvas.schedules(study)
    case, stocked = first.case, bool((first.system.pipes["linepack"] > 0).any())
    partner = {*first.solve.settings.without, "linepack"}
    dispatches = [
        first,
        *(d for d in others if stocked and d.case is case and set(d.solve.settings.without) == partner),
    ]
    rows = 2 + stocked
    figure, axes = canvas.panels(rows, len(dispatches), 0.5 + 1.5 * rows, sharex=True, sharey="row")
    for column, dispatch in zip(axes.T, dispatches, strict=True):
        column[0].set_title(canvas.title(dispatch))
        canvas.named_steps(column[0], case, dispatch.table("well", "supply"), "well")
        canvas.named_steps(column[1], case, dispatch.table("gas_node", "pressure"), "node")
        canvas.time_axis(column[-1], case)
    axes[0, 0].set_ylabel(canvas.with_unit("Well supply", case.gas_unit, "h"))
    axes[1, 0].set_ylabel(canvas.with_unit("Pressure", case.pressure_unit))
    for row in axes[:2]:
        canvas.legend_beside(row[-1])
    if stocked:
        stock = first.total("pipe", "linepack")
        canvas.stock(axes[2, 0], case, np.append(_opening_stock(first), stock), canvas.BLUE)
        axes[2, 0].set_ylabel(canvas.with_unit("Linepack", case.gas_unit))
        for panel in axes[2, 1:]:
            canvas.say(panel, "The pipes store no gas")
    for panel in axes.flat:
        canvas.calm(panel)
    return Drawing(figure)


def _opening_stock(dispatch: Operation) -> float:
    inflow, outflow, stock = (
        dispatch.total("pipe", name).iloc[0] for name in ("inflow", "outflow", "linepack")
    )
    return stock - (inflow - outflow) * dispatch.case.step_hours


def draw_gas_physics(study: Study) -> Drawing:
    """The flows of pipes in `study`, against the Weymouth equation."""
    if not len(study.case.pipes):
        raise NothingToDraw("The case has no pipes.")
    piped = [
        Operation(study.case_of(v), solve, wind)
        for (v, _, wind), solve in study.levels.items()
        if solve.solved
    ]
    piped = [dispatch for dispatch in piped if len(dispatch.system.pipes)]
    if not piped:
        raise NothingToDraw("The study has no schedule of one wind level with pipes.")
    piped.sort(key=lambda d: (d.solve.settings.gas != "paper", LEVEL_PREFERENCE.index(d.level)))
    first, case = piped[0], piped[0].case
    models = [d for d in piped if (d.solve.variant, d.level) == (first.solve.variant, first.level)]
    figure, axes = canvas.panel_grid(len(models), 2.5, sharex=True, sharey=True)
    for panel, dispatch in zip(axes, models, strict=True):
        solve, gas = dispatch.solve, dispatch.solve.settings.gas
        name, colour = (
            ("The paper's model", canvas.RED) if gas == "paper" else (f"{gas.title()} model", canvas.BLUE)
        )
        driven, flow = _flows(dispatch)
        panel.plot(driven, flow, "o", color=colour, markersize=3, alpha=0.6, markeredgewidth=0)
        panel.axline((flow[0], flow[0]), slope=1, color=canvas.GREY, linewidth=0.7, zorder=1)
        residual = wording.residual(solve.number("weymouth_residual"))
        panel.set_title(canvas.flagged(f"{name}: residual {residual}", [solve]))
        panel.set_xlabel(canvas.with_unit("Flow that the pressures drive", case.gas_unit, "h"))
    axes[0].set_ylabel(canvas.with_unit("Scheduled flow", case.gas_unit, "h"))
    return Drawing(figure, canvas.subject(first))


def _flows(dispatch: Operation) -> tuple[np.ndarray, np.ndarray]:
    """For each pipe and period, the flow towards the lower pressure: by the equation, and as scheduled."""
    pipes, pressure = dispatch.case.pipes, dispatch.table("gas_node", "pressure")
    drop = pressure[pipes["from_node"]].to_numpy() ** 2 - pressure[pipes["to_node"]].to_numpy() ** 2
    driven = (
        pipes["weymouth"].to_numpy() * np.sqrt(np.abs(drop)) * dispatch.case.values("pipes", "in_service")
    )
    flow = (dispatch.table("pipe", "inflow") + dispatch.table("pipe", "outflow"))[pipes.index] / 2
    return driven.ravel(), (flow.to_numpy() * np.where(drop < 0, -1, 1)).ravel()
