"""The replay from a saved result to its report."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from interlink.audit.methods import Schedule, method_of
from interlink.audit.replay.day import Day, with_narrow_limits_held
from interlink.audit.replay.report import Accuracy, ReplayReport
from interlink.audit.replay.simulate import Run, converge
from interlink.audit.summary_form import read_settings
from interlink.audit.tolerances import RELATIVE
from interlink.case.system import Case
from interlink.case.variants import apply_variant
from interlink.errors import InputError
from interlink.results import Result

TOLERANCE = 1e-3
PRECISION = 0.25  # of the tolerance: what the last refinement may change
_STARTS = ("pressures", "stock")


def can_replay(case: Case) -> bool:
    """Whether any pipe of `case` holds gas. If none does, the flow has no course in time."""
    return bool((case.pipes["linepack"] > 0).any())


def replay_result(
    case: Case,
    result: Result,
    *,
    tolerance: float = TOLERANCE,
    start: str = "pressures",
    hold: Iterable[str] = (),
) -> ReplayReport:
    """Simulate the gas flow of every level of `result` between the hours.

    `case` is the whole case, and a pressure may pass a limit by the share `tolerance` of it.
    Pipes `start` from the end `pressures` that the schedule's stock stands for, or with exactly that `stock`.
    The nodes in `hold` keep their scheduled pressure instead of their injection. A case without linepack
    raises `InputError`.
    """
    case, settings = case.checked(), read_settings(result.summary, "summary")
    variant = apply_variant(case, settings.without)
    reading = with_narrow_limits_held if settings.gas == "transient" else lambda system: system
    nodes, held = variant.gas_nodes.index, [hold] if isinstance(hold, str) else list(hold)
    _check_request(variant, tolerance, start, held)
    tables, pressures, accuracy = [], [], {}
    for wind, system, rows in _levels(method_of(settings).schedules(variant, result, settings)):
        day = Day.read(reading(system), partial(_read, rows, variant.periods, wind))
        _check_balance(day, wind)
        day = replace(
            day, held=np.pad(nodes.isin(held), (0, len(day.held) - len(nodes))), by_stock=start == "stock"
        )
        run, move = converge(day, PRECISION * min(tolerance, TOLERANCE))
        tables.append(_by_node(run)[: len(nodes)].assign(wind=wind, node=nodes))
        pressures.append(_by_step(run, nodes).assign(wind=wind))
        accuracy[wind] = Accuracy(run.count, len(run.mesh.pipe), move, None if held else run.mass_error())
    table = _labelled(tables)
    notes = _notes(reading(variant), table[table["outside"] > tolerance])
    if (solved := result.summary.get("case_fingerprint")) and not case.matches(solved):
        notes.append("This is not the case that was solved, or it has been edited since.")
    return ReplayReport(table, _labelled(pressures), accuracy, tolerance, tuple(notes))


def _check_request(case: Case, tolerance: float, start: str, held: list[str]) -> None:
    if not can_replay(case):
        raise InputError(
            "This schedule cannot be replayed: no pipe holds gas, so the flow has no course in time. "
            "It needs linepack in pipes.csv, and a solve with both linepack and the gas network."
        )
    faults = [f"hold: {name!r} is not in gas_nodes.csv" for name in held if name not in case.gas_nodes.index]
    if not 0 < tolerance < math.inf:
        faults.append(f"tolerance: {tolerance!r} is not a number above 0")
    if start not in _STARTS:
        faults.append(f"start: {start!r} is not one of {', '.join(_STARTS)}")
    if faults:
        raise InputError(faults)


def _levels(schedules: list[Schedule]) -> Iterator[tuple[str, Case, pd.DataFrame]]:
    for item in schedules:
        for wind, outcome in item.outcomes.items():
            yield item.label or wind, outcome, item.rows[item.rows["wind"] == wind]


def _read(
    rows: pd.DataFrame, periods: range, wind: str, component: str, quantity: str, names: pd.Index
) -> np.ndarray:
    rows = rows[(rows["component"] == component) & (rows["quantity"] == quantity)]
    values = pd.to_numeric(rows.set_index(["period", "id"])["value"], errors="coerce")
    wanted = pd.MultiIndex.from_product([periods, names])
    table = values[~values.index.duplicated(keep=False)].reindex(wanted).to_numpy(float)
    strays = [*wanted[~np.isfinite(table)], *values.index.difference(wanted)]
    if strays:
        period, name = strays[0]
        raise InputError(
            f"The schedule does not fit the case: see {quantity} of {component} {name} in period {period} "
            f"({wind}). `interlink audit` lists all that is wrong."
        )
    return table.reshape(len(periods), len(names))


def _check_balance(day: Day, wind: str) -> None:
    gained = day.injection.sum() * day.step_hours
    if day.periodic and abs(gained) > 5 * RELATIVE * day.linepack.sum() * day.top:
        raise InputError(
            f"The day is periodic, but the schedule changes the pipes' stock by {gained:.6g} ({wind}). "
            "`interlink audit` lists all that is wrong."
        )


def _by_node(run: Run) -> pd.DataFrame:
    """Each node's range, and the moment at which it is furthest outside a limit or else nearest to one."""
    day, nodes = run.mesh.day, np.arange(run.mesh.nodes)
    pressure = run.pressure.reshape(-1, len(nodes))
    excess, limits = (
        part.reshape(2, *pressure.shape) for part in (day.excess(run.pressure), day.limits(run.pressure)[0])
    )
    side, step = np.divmod(excess.reshape(-1, len(nodes)).argmax(axis=0), len(pressure))
    return pd.DataFrame(
        {
            "outside": run.outside,
            "hours_outside": sum(_hours_above(run.hours.ravel(), part - RELATIVE) for part in excess),
            "period": step // len(run.steps) + 1,
            "pressure": pressure[step, nodes],
            "limit": limits[side, step, nodes],
            "lowest": pressure.min(axis=0),
            "highest": pressure.max(axis=0),
        }
    )


def _hours_above(hours: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For how long each column is positive, if it runs straight from step to step."""
    before = np.vstack([values[0], values[:-1]])
    span = np.abs(before) + np.abs(values)
    share = (np.maximum(before, 0) + np.maximum(values, 0)) / np.where(span > 0, span, 1)
    return np.diff(hours, prepend=0) @ share


def _by_step(run: Run, nodes: pd.Index) -> pd.DataFrame:
    hours = run.hours.ravel()
    return pd.DataFrame(
        {
            "node": np.repeat(nodes, len(hours)),
            "hour": np.tile(hours, len(nodes)),
            "pressure": run.pressure.reshape(len(hours), -1).T[: len(nodes)].ravel(),
        }
    )


def _labelled(tables: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables).set_index(["wind", "node"]).reset_index()


def _notes(case: Case, failed: pd.DataFrame) -> list[str]:
    nodes, notes = case.gas_nodes, []
    fixed = nodes.index[(nodes["pressure_min"] == nodes["pressure_max"]) & nodes.index.isin(failed["node"])]
    if len(fixed := fixed[~nodes.loc[fixed, "holds_pressure"].to_numpy(bool)]):
        notes.append(
            f"The case fixes the pressure at {', '.join(fixed)}, where the replay holds the injection. "
            f"If a regulator keeps that pressure, replay with --hold {','.join(fixed)}, or say so with "
            "holds_pressure in gas_nodes.csv and compressors.csv."
        )
    own = nodes.loc[failed["node"], ["pressure_min", "pressure_max"]].to_numpy(float)
    if len(beyond := failed["node"][(own != failed[["limit"]].to_numpy()).all(axis=1)].unique()):
        notes.append(
            f"At {', '.join(beyond)} the limit is a holding compressor's ratio times its inlet pressure."
        )
    if (failed["lowest"] < 0).any():
        notes.append("A negative pressure means that the pipes cannot deliver the scheduled gas at all.")
    return notes
