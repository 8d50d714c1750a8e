"""Scheduled against simulated pressure, for each gas model."""

import pandas as pd
from matplotlib.axes import Axes

from interlink.analysis.operation import Operation
from interlink.analysis.study import Study
from interlink.audit.replay.report import PRESSURES
from interlink.report import wording
from interlink.report.figures import canvas
from interlink.report.figures.canvas import Drawing, NothingToDraw
from interlink.report.replay import compared, replay_of

_NODES = 3


def draw_replay(study: Study) -> Drawing:
    """The scheduled pressures of `study` against the simulated ones."""
    solves = compared(study)
    if not solves:
        raise NothingToDraw("No schedule was replayed. That needs pipes that hold gas.")
    main = solves.get(study.gas) or next(iter(solves.values()))
    case, level = study.case_of(main.variant), main.settings.wind
    found = pd.DataFrame(replay_of(main)["nodes"])
    found["near"] = (found["pressure"] / found["limit"] - 1).abs()
    nodes = found.sort_values(["outside", "near"], ascending=[False, True])["node"].head(_NODES)
    figure, axes = canvas.panels(len(nodes), len(solves), 0.8 + 1.35 * len(nodes), sharex=True, sharey="row")
    for column, (gas, solve) in zip(axes.T, solves.items(), strict=True):
        outside = wording.percent(replay_of(solve)["outside"])
        column[0].set_title(canvas.flagged(f"{gas.capitalize()}: up to {outside} outside", [solve]))
        _draw_solve(column, Operation(case, solve, level), list(nodes))
        canvas.time_axis(column[-1], case)
    for row, node in zip(axes, nodes, strict=True):
        row[0].set_ylabel(canvas.with_unit(f"Pressure at {node}"[:32], case.pressure_unit))
        canvas.calm(row[0])
        shown = row[0].get_ylim()
        for panel in row:
            for limit in case.gas_nodes.loc[node, ["pressure_min", "pressure_max"]]:
                panel.axhline(
                    limit, color=canvas.GREY, linewidth=0.7, linestyle="--", label="Limit", zorder=1
                )
        row[0].set_ylim(shown)
    canvas.legend_below(figure, axes.flat)
    return Drawing(figure, f"For {wording.variant_phrase(main.variant)} at {wording.LEVEL_NAMES[level]}.")


def _draw_solve(panels: list[Axes], dispatch: Operation, nodes: list[str]) -> None:
    case, solve = dispatch.case, dispatch.solve
    simulated, hours = pd.read_parquet(solve.folder / PRESSURES), canvas.hours(case)
    for panel, node in zip(panels, nodes, strict=True):
        rows = simulated[simulated["node"] == node]
        times = rows["hour"].clip(0, hours[-1])
        low, high = case.gas_nodes.loc[node, ["pressure_min", "pressure_max"]]
        pressure, room = rows["pressure"], replay_of(solve)["tolerance"]
        beyond = pressure.where((pressure < low * (1 - room)) | (pressure > high * (1 + room)))
        scheduled = dispatch.table("gas_node", "pressure")[node]
        panel.plot(times, pressure, color=canvas.BLUE, linewidth=0.9, label="Simulated")
        if beyond.notna().any():
            panel.plot(times, beyond, color=canvas.RED, linewidth=1.5, label="Simulated, outside a limit")
        panel.plot(hours[1:], scheduled, "o", color=canvas.INK, markersize=1.8, label="Scheduled")
