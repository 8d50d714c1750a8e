"""Parts of the horizon that may start from any state, and so need no window before them.

Such a block buys its opening stocks and sells its closing ones at the guide's values, and pays the guide's
value for its CO₂. In a schedule of the whole horizon those trades cancel, so the blocks' LPs sum to a lower
bound whatever the values are: a Lagrangian relaxation.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pyomo.core as pyo

from interlink.case import Case
from interlink.case.windows import of_periods, stocks, with_series, without_final_stocks
from interlink.results.carry import has_periodic_stock
from interlink.solve.backends.adapter import Solver
from interlink.solve.dispatch import read_dispatch
from interlink.solve.lazy import secure_linear
from interlink.solve.methods.rolling.guide import Guide
from interlink.solve.methods.rolling.horizon import Horizon, Span
from interlink.solve.methods.rolling.stocks import emission_rows, periodic_stocks, stock_rows
from interlink.solve.methods.rolling.window import add_aims, with_fractions
from interlink.solve.problem import Problem
from interlink.solve.program import Program
from interlink.solve.search import search

_JUST_NOW = 1e-6  # hours
_RUN_UP = 4  # periods


def blocks_bound(solver: Solver, horizon: Horizon, level: str, guide: Guide) -> float:
    """A bound on the cost of a `level` of a `horizon`, from LPs on `solver` at the values of `guide`."""
    outcome, count = horizon.outcomes[level], -(-horizon.periods // horizon.longest)
    seams = np.linspace(0, horizon.periods, count + 1).round().astype(int).tolist()
    if not all(_can_open(outcome, seam) for seam in seams[:-1]):
        return -np.inf
    total = -guide.values[0, -1] * (outcome.co2_limit_t or 0.0)
    for number, (start, end) in enumerate(pairwise(seams), start=1):
        worker = solver.doing(f"bound, block {number} of {count}")
        if not worker.remaining or not np.isfinite(total):
            return -np.inf
        total += _block_bound(worker, _block(horizon, outcome, start, end), guide, start, end)
    return total


def has_no_schedule(solver: Solver, horizon: Horizon, level: str, span: Span) -> bool:
    """Whether `solver` proves that a `span` of a `horizon`'s `level` has no schedule from any state."""
    if not _can_open(horizon.outcomes[level], span.start):
        return False
    problem = _block(horizon, horizon.outcomes[level], span.start, span.seen)
    program = with_fractions(problem.program, span.seen - span.exact).without_cost()
    return solver.discrete(_with_planes(problem, program), 1.0).infeasible


def opening_stocks(solver: Solver, horizon: Horizon, level: str, guide: Guide) -> pd.DataFrame:
    """A period's schedule with the stocks on which the periodic ones of a `horizon`'s `level` open and close.

    Those of `guide` know neither the first periods' peaks nor the last one's binaries. So `solver` schedules
    the last periods with the first ones after them, and aims for the guide's stocks in between.
    """
    if not has_periodic_stock(horizon.case):
        return guide.closing
    total, sight = horizon.periods, horizon.sight
    start = max(total - _RUN_UP, 1)
    case = of_periods(horizon.outcomes[level], np.arange(start - 1, total + sight) % total)
    problem, seam = _from_any_state(horizon, without_final_stocks(case)), total - start + 1
    _add_trades(problem, guide, start, sight)
    problem.program = with_fractions(problem.program, sight)
    add_aims(problem, seam, replace(guide, values=0 * guide.values), total, sight, None)
    found = search(solver.without_proof(), problem.program, problem.pipes)
    if found.values is None:
        return guide.closing
    table = read_dispatch(problem, problem.program, found).table
    return table[table["period"] == seam]


def _can_open(outcome: Case, start: int) -> bool:
    """A block's opening stocks are those of some pressures, which a pipe that is out need not have."""
    pipes = outcome.pipes
    free = (pipes["linepack"] > 0) & (pipes["initial_linepack"].isna() | (start > 0))
    return bool(outcome.values("pipes", "in_service")[start - 1, free].all())


def _block_bound(solver: Solver, problem: Problem, guide: Guide, start: int, end: int) -> float:
    constant = _add_trades(problem, guide, start, end)
    found = secure_linear(solver.on_network(), _with_planes(problem, problem.program))
    return found.bound + constant if found.values is not None else -np.inf


def _add_trades(problem: Problem, guide: Guide, start: int, end: int) -> float:
    """Give a block its cost, and return its constant. Only periodic stocks trade at the case's ends."""
    program, last = problem.program, len(problem.case.periods)
    at_ends = guide.values[0, :-1] * periodic_stocks(problem.case)
    bought, sold = (
        guide.values[at, :-1] if 0 < at < len(guide.values) - 1 else at_ends for at in (start, end)
    )
    rows, constants = stock_rows(problem, 1, last)
    trades, counted = np.concatenate([bought, -sold]), np.arange(last) > 0
    cost = problem.compiled.linear(problem.block.period_costs)[0].charges(1.0 * counted, program.size)
    cost += emission_rows(problem).charges(guide.values[0, -1] * counted, program.size)
    problem.program = program.with_cost(cost + rows.charges(trades, program.size))
    return float(trades @ constants)


def _with_planes(problem: Problem, program: Program) -> Program:
    later = np.arange(len(problem.pipes)) % program.periods > 0
    return problem.pipes.take(later).relaxation(program)


def _block(horizon: Horizon, outcome: Case, start: int, end: int) -> Problem:
    """The periods after `start` up to `end`, behind one that stands for the state before them."""
    case = of_periods(outcome, np.append(max(start - 1, 0), np.arange(start, end)))
    case = case if end == horizon.periods else without_final_stocks(case)
    if not start and len(case.pipes):  # a pipe that is out keeps its initial linepack
        serving = case.values("pipes", "in_service")
        serving[0] = case.pipes["initial_linepack"].isna()
        case = with_series(case, "pipes", "in_service", serving)
    if not start and len(case.stores):
        most = case.values("stores", "level_max")
        most[0] = np.fmax(outcome.values("stores", "level_max")[-1], case.stores["level_initial"])
        case = with_series(case, "stores", "level_max", most)
    problem = _from_any_state(horizon, case)
    if not start:
        _hold_opening_levels(problem)
    return problem


def _from_any_state(horizon: Horizon, case: Case) -> Problem:
    """The problem without the rules of its first period, and without a limit on CO₂."""
    # Off since just now, a unit has the cheapest start. When it must run again after an outage is unknown.
    steady = case.units["must_run"] & (case.values("units", "availability") == 1).all(axis=0)
    case = case.with_tables(units=case.units.assign(initial_status_h=-_JUST_NOW, must_run=steady))
    problem = horizon.problem(replace(case, co2_limit_t=None))
    rules = [
        rule
        for family in problem.model.component_objects(pyo.Constraint)
        for key, rule in family.items()
        if key[1] == 1 or family.local_name == "initial_state"
    ]
    freed, rows = problem.compiled.rows(rules), problem.program.rows
    lower, upper = rows.lower.copy(), rows.upper.copy()
    lower[freed], upper[freed] = -np.inf, np.inf
    problem.program = replace(problem.program, rows=replace(rows, lower=lower, upper=upper))
    return problem


def _hold_opening_levels(problem: Problem) -> None:
    """A store opens the first block at its initial level, or if it is periodic at any."""
    for table, initial, _ in (stock for stock in stocks(problem.scaled) if not stock[0].ends):
        levels = getattr(problem.scaled, table.name)[initial.name]
        terms = problem.ledger.reported[table.component, initial.carries]
        columns = problem.compiled.columns(terms[name, 1] for name in levels.index)
        most = np.fmin(levels.to_numpy(), problem.program.upper[columns])
        problem.program = problem.program.with_bounds(columns, levels.fillna(0.0).to_numpy(), most)
