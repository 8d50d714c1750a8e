"""What one more unit of demand costs at each place."""

from dataclasses import replace

import numpy as np

from interlink.case.carriers import CARRIERS
from interlink.case.faults import warn
from interlink.solve.backends.adapter import Solver
from interlink.solve.lazy import broken, held_apart
from interlink.solve.problem import Problem
from interlink.solve.program import Program

_ATTEMPTS = 4  # after which every guard is held
_NUDGE = 1e-5  # of demand: well above the solvers' tolerances, and well below any real flow
_DEAR = 1e4  # times the dearest cost: what it costs to leave a nudge unmet where nothing may be shed
_LEEWAY = 1e-6  # by which every row may be missed, if the LP has no solution as it stands


def balance_prices(
    solver: Solver, problem: Problem, program: Program, values: np.ndarray
) -> list[np.ndarray]:
    """The balances' duals per carrier, in model units.

    They come from an LP with the binaries held and the Weymouth equation's tangents at the schedule. It has
    no slack and no price on moves, so nothing but the case's own costs is in them.
    """
    solver, held = solver.doing("prices").unhurried().on_pipes(), on_tangents(problem, program, values)
    groups = [problem.balances[carrier] for carrier in CARRIERS]
    rows, sizes, step = np.concatenate(groups), [*map(len, groups)], problem.case.step_hours
    shedding = np.repeat([problem.scaled.shed_cost.get(carrier, np.inf) for carrier in CARRIERS], sizes)
    # Where all demand is shed, more demand can be shed too, which the dual does not know.
    ceiling = np.where(held.rows.lower[rows] >= 0, shedding * step, np.inf)
    duals = _rising_duals(solver, held, values, rows, ceiling)
    if duals is None:
        wider = replace(held.rows, lower=held.rows.lower - _LEEWAY, upper=held.rows.upper + _LEEWAY)
        duals = _duals(solver, replace(held, rows=wider), values)
    if duals is None:
        warn("the LP that gives the prices failed, so every price is NaN. The schedule is not affected.")
        duals = np.full(len(held.rows), np.nan)
    return np.split(np.minimum(duals[rows], ceiling) / step, np.cumsum(sizes)[:-1])


def _rising_duals(
    solver: Solver, program: Program, values: np.ndarray, rows: np.ndarray, ceiling: np.ndarray
) -> np.ndarray | None:
    """At a kink of the cost any dual between the two slopes is optimal. More demand picks the upper one.

    A place that can take no more has no such slope. It gets no nudge, so that our price on leaving a nudge
    unmet reaches no dual.
    """
    dear = _DEAR * max(float(np.abs(program.cost).max()), 1.0)
    duals = _duals(solver, _nudged(program, rows, np.minimum(ceiling, dear)), values)
    for _ in range(_ATTEMPTS):
        if duals is None or not (stuck := np.minimum(np.abs(duals[rows]), ceiling) > dear / 100).any():
            break
        rows, ceiling = rows[~stuck], ceiling[~stuck]
        duals = _duals(solver, _nudged(program, rows, np.minimum(ceiling, dear)), values)
    else:
        duals = None
    return _duals(solver, program, values) if duals is None else duals


def _nudged(program: Program, rows: np.ndarray, prices: np.ndarray) -> Program:
    """A little more demand in these balances, which may be left unmet at a price."""
    more = _NUDGE * np.isin(np.arange(len(program.rows)), rows)
    balances = program.rows.with_entries(rows, program.size + np.arange(len(rows)), np.ones(len(rows)))
    balances = replace(balances, lower=balances.lower + more, upper=balances.upper + more)
    return replace(program.with_columns(prices, 0.0, _NUDGE), rows=balances)


def on_tangents(problem: Problem, program: Program, values: np.ndarray) -> Program:
    """The LP with a schedule's binaries, and the tangents at its flows."""
    tangents = problem.pipes.tangents(problem.pipes.loading(values))
    miss = tangents.times(values)  # rounding error, allowed for so that the schedule itself is feasible
    through = replace(tangents, lower=np.minimum(miss, 0), upper=np.maximum(miss, 0))
    for network in problem.pipes.networks:
        through += network.touching(values)
    return program.fixed(program.binaries, values).with_rows(through)


def _duals(solver: Solver, program: Program, values: np.ndarray) -> np.ndarray | None:
    """A store or link may turn round for a change of demand, unless the LP would then run it both ways."""
    for attempt in range(_ATTEMPTS + 1):
        found = solver.linear(program)
        if found.values is None or not (slack := broken(program, found.values)).any():
            break
        # A pair that rests in the schedule keeps the side that the LP leans to.
        program = held_apart(
            program, values + 1e-9 * found.values[: len(values)], slack | (attempt == _ATTEMPTS - 1)
        )
    return found.duals
