"""Tell whether switching limits, ramps or minimum times are what leaves a case without a schedule."""

from dataclasses import replace
from typing import Any

import numpy as np

from interlink.case import Case
from interlink.model.components.outages import spells_of
from interlink.solve.backends.adapter import Solver
from interlink.solve.problem import Problem
from interlink.solve.program import Program
from interlink.solve.search import search
from interlink.solve.tolerances import PLAY

# A limit's column and name, what it limits, and by how many periods that output precedes the switch.
_LIMITS = {
    "start": ("startup_limit_mw", "start-up limit", "start at", 0),
    "stop": ("shutdown_limit_mw", "shut-down limit", "stop from", 1),
}
# Columns that hold a unit back, each with the value that does not.
_PACE = {"ramp_up_mw_h": np.inf, "ramp_down_mw_h": np.inf, "min_up_h": 0.0, "min_down_h": 0.0}


def pace_causes(solver: Solver, problem: Problem) -> list[str]:
    """The first column of ramps or minimum times without which `solver` can schedule `problem`."""
    for column, value in _PACE.items():
        if (problem.case.units[column] != value).any():
            free, loose = _freed(problem, {column: value})
            if search(solver, loose, free.pipes.hourly).values is not None:
                return [f"a unit would have to break its {column}"]
    return []


def switching_causes(solver: Solver, problem: Problem) -> list[str]:
    """The switches above their limits, in the schedule of `problem` in which `solver` finds fewest."""
    case, units = problem.case, problem.case.units
    columns = [column for column, *_ in _LIMITS.values()]
    if not units[columns].lt(units["p_max_mw"], axis=0).any(axis=None):
        return []
    free, elastic = _freed(problem, dict.fromkeys(columns, units["p_max_mw"].abs()))
    if not (switches := _switches(case, free)):
        return []
    rows, constants = free.compiled.linear(excess for *_, excess in switches)
    elastic = elastic.with_soft_rows(replace(rows, upper=-constants), 1.0, [-1])
    values = search(solver, elastic, free.pipes.hourly).values
    if values is None:
        return []
    return [
        _line(case, name, kind, t, excess)
        for (name, kind, t, _), excess in zip(switches, values[-len(switches) :], strict=True)
        if excess > PLAY
    ]


def _freed(problem: Problem, columns: dict[str, Any]) -> tuple[Problem, Program]:
    """The problem with these columns of the units, and its program without costs."""
    free = Problem(problem.case.with_tables(units=problem.case.units.assign(**columns)), problem.settings)
    return free, free.program.without_cost()


def _switches(case: Case, free: Problem) -> list[tuple[str, str, int, object]]:
    """Each possible switch, with a term that is the output above its limit if it is made, else at most 0."""
    block, spells, switches = free.block, spells_of(case), []
    power, reserve = (block.ledger.reported.get(("unit", name), {}) for name in ("power", "reserve"))
    for unit in case.units.itertuples():
        top = unit.p_min_mw + block.above_minimum[unit.Index, 1].ub
        for kind, (column, _, _, lead) in _LIMITS.items():
            limit, counted = getattr(unit, column), {} if lead and unit.shutdown_reserve_mw else reserve
            for t in (t for t in case.periods if limit < top and not spells[unit.Index].out[t]):
                key = unit.Index, t - lead
                output = power.get(key, np.nan_to_num(unit.initial_mw)) + counted.get(key, 0)
                switch = free.model.component(kind)[unit.Index, t]
                switches.append((unit.Index, kind, t, output - top + (top - limit) * switch))
    return switches


def _line(case: Case, name: str, kind: str, period: int, excess: float) -> str:
    column, label, verb, _ = _LIMITS[kind]
    limit = case.units.at[name, column]
    is_default = case.origin.derived.get(f"units-{column}", {}).get(name) is not None
    origin = f"{column} is empty, so it is the unit's least output" if is_default else column
    size = f"{limit + excess:.4g} MW{'' if case.reserve_demand.empty else ' with its reserve'}"
    need = f"unit {name} would have to {verb} {size} in period {period}"
    return f"{need}, above its {label} of {limit:g} MW ({origin})"
