"""Tell whether start-up and shut-down limits are what leaves a case without a schedule."""

import numpy as np

from interlink.case import Case
from interlink.solve.backends.adapter import Solver
from interlink.solve.gas_flow.search import search
from interlink.solve.problem import Problem
from interlink.solve.program import Program, Rows

_NOTICEABLE = 1e-6
# A limit's column and name, what it limits, and by how many periods that output precedes the switch.
_LIMITS = {
    "start": ("startup_limit_mw", "start-up limit", "start at", 0),
    "stop": ("shutdown_limit_mw", "shut-down limit", "stop from", 1),
}


def switching_causes(solver: Solver, problem: Problem, program: Program) -> list[str]:
    """The switches above their limits, in a schedule that has as few as the search finds, if there is one."""
    case, units = problem.case, problem.case.units
    columns = [column for column, *_ in _LIMITS.values()]
    if not units[columns].lt(units["p_max_mw"], axis=0).any(axis=None):
        return []
    free = Problem(
        case.with_tables(units=units.assign(**dict.fromkeys(columns, units["p_max_mw"].abs()))),
        solver.settings,
    )
    wind = program.upper[problem.compiled.columns(problem.blocks[0].wind_farm_power.values())]
    elastic = free.program(case.wind_forecast * 0 + wind.reshape(-1, len(case.periods)).T).with_cost(
        np.zeros(0)
    )
    switches = _switches(case, free)
    rows, constants = free.compiled.linear(excess for *_, excess in switches)
    entries = np.arange(len(switches))
    rows = rows.with_entries(entries, elastic.size + entries, -np.ones(len(entries)))
    elastic = elastic.with_columns(np.ones(len(entries))).with_rows(
        Rows(rows.start, rows.index, rows.value, rows.lower, -constants)
    )
    values = search(solver, elastic, free.pipes.hourly, effort="quick").values
    if values is None:
        return []
    return [
        _line(case, name, kind, t, excess)
        for (name, kind, t, _), excess in zip(switches, values[-len(entries) :], strict=True)
        if excess > _NOTICEABLE
    ]


def _switches(case: Case, free: Problem) -> list[tuple[str, str, int, object]]:
    """Each possible switch, with a term that is the output above its limit if it is made, else at most 0."""
    block, switches = free.blocks[0], []
    for unit in case.units.itertuples():
        top = unit.p_min_mw + block.above_minimum[unit.Index, 1].ub
        for kind, (column, _, _, lead) in _LIMITS.items():
            limit = getattr(unit, column)
            for t in case.periods if limit < top else ():
                output = block.ledger.reported["unit", "power"].get(
                    (unit.Index, t - lead), np.nan_to_num(unit.initial_mw)
                )
                switch = free.model.component(kind)[unit.Index, t]
                switches.append((unit.Index, kind, t, output - top + (top - limit) * switch))
    return switches


def _line(case: Case, name: str, kind: str, period: int, excess: float) -> str:
    column, label, verb, _ = _LIMITS[kind]
    limit = case.units.at[name, column]
    is_default = case.origin.derived.get(f"units-{column}", {}).get(name) is not None
    origin = f"{column} is empty, so it is the unit's least output" if is_default else column
    need = f"unit {name} would have to {verb} {limit + excess:.4g} MW in period {period}"
    return f"{need}, above its {label} of {limit:g} MW ({origin})"
