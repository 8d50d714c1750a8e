"""What one more unit of demand costs at each place."""

from dataclasses import replace

import numpy as np

from interlink.case.carriers import CARRIERS
from interlink.case.faults import warn
from interlink.solve.backends.adapter import Solver
from interlink.solve.guards import broken, held_apart
from interlink.solve.problem import Problem
from interlink.solve.program import Program

_ATTEMPTS = 4  # after which every guard is held
_LEEWAY = 1e-6  # by which every row may be missed, if the LP has no solution as it stands


def balance_prices(
    solver: Solver, problem: Problem, program: Program, values: np.ndarray
) -> list[np.ndarray]:
    """The balances' duals per carrier, in model units.

    They come from an LP with the binaries held and the Weymouth equation's tangents at the schedule. It has
    no slack and no price on moves, so nothing but the case's own costs is in them.
    """
    solver, held = solver.doing("prices").unhurried(), on_tangents(problem, program, values)
    duals = _duals(solver, held, values)
    if duals is None:
        rows = held.rows
        duals = _duals(
            solver,
            replace(held, rows=replace(rows, lower=rows.lower - _LEEWAY, upper=rows.upper + _LEEWAY)),
            values,
        )
    if duals is None:
        warn(
            "the LP that gives the prices failed, so every price is NaN. Schedule and cost are not affected."
        )
        duals = np.full(len(held.rows), np.nan)
    prices = []
    for carrier in CARRIERS:
        rows_at = problem.compiled.rows(problem.blocks[0].component(f"{carrier}_balance").values())
        # Where all demand is shed, more demand can be shed too, which the dual does not know.
        ceiling = np.where(
            held.rows.lower[rows_at] >= 0, problem.scaled.shed_cost.get(carrier, np.inf), np.inf
        )
        prices.append(np.minimum(duals[rows_at] / problem.case.step_hours, ceiling))
    return prices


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
        if found.objective >= program.cost @ values - 1e-9 * (1 + abs(found.objective)):
            break
        # A pair that rests in the schedule keeps the side that the LP leans to.
        program = held_apart(program, slack | (attempt == _ATTEMPTS - 1), values + 1e-9 * found.values)
    return found.duals
