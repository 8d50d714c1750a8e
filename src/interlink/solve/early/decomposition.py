"""Find the few switches that are in doubt in a system of very many units, whose whole LP takes minutes.

At given prices each unit can plan alone. What the units then earn gives a bound, and a switch on which they
agree with the last dispatch is held. The LP of the other switches is small, and gives the next prices.
"""

from dataclasses import dataclass, replace

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Solution, within
from interlink.solve.milp.dive import fractional
from interlink.solve.milp.staged import in_doubt
from interlink.solve.problem import Problem
from interlink.solve.program import Program


@dataclass(frozen=True)
class Shortlist:
    """The program with most switches held, and a bound on the whole one. `relaxed` is the last dispatch."""

    program: Program
    bound: float
    relaxed: Solution


def shortlist(solver: Solver, problem: Problem, commitment: np.ndarray) -> Shortlist:
    """The switches of `problem` that `solver` leaves in doubt, from a `commitment` with a dispatch."""
    program, on = problem.program, problem.program.commitment
    held = program.with_bounds(on, commitment, commitment)
    balances = np.isin(np.arange(len(program.rows)), np.concatenate(list(problem.balances.values())))
    last, bound, gaps = solver.linear(held), -np.inf, [np.inf, np.inf]
    prices = best = last.duals
    for number in range(solver.route.price_rounds):
        if last.values is None or prices is None:
            break
        alone, worth = _at_prices(solver, program, balances, prices)
        if alone is None:
            break
        if worth > bound:
            bound, best = worth, prices
        agreed = ~fractional(alone[on]) & ~fractional(last.values[on])
        held = program.fixed(on[agreed & (np.abs(alone[on] - last.values[on]) < 0.5)], alone)
        gaps.append(last.objective - bound)
        solver.say(f"relaxed cost {last.objective:,.2f}, bound {bound:,.2f}")
        stalled = gaps[-1] > (1 - solver.route.least_gain) * gaps[-3]
        if stalled or within(last.objective, bound, solver.gap / 2):  # the other half is for rounding the LP
            break
        if (found := solver.linear(held)).duals is None:
            break
        # A small LP's prices overshoot, so they are drawn towards the best. The first ones are too poor.
        last, prices = found, (found.duals + best) / 2 if number else found.duals
    if last.values is not None:  # rounding needs room around each fraction and switch
        loose = on[in_doubt(last.values[on].reshape(-1, program.periods), solver.route.reach).ravel()]
        held = held.with_bounds(loose, program.lower[loose], program.upper[loose])
    return Shortlist(held, bound, last)


def _at_prices(
    solver: Solver, program: Program, balances: np.ndarray, duals: np.ndarray
) -> tuple[np.ndarray | None, float]:
    """The LP's answer with the balances priced and left out, and the bound that it gives: Lagrange's."""
    rows = program.rows
    demand = np.where(duals > 0, rows.lower, rows.upper)
    paid = balances & np.isfinite(demand)
    cost = program.cost - rows.charges(duals * paid, program.size)
    found = solver.linear(replace(program, cost=cost, rows=rows.take(~balances)))
    return found.values, found.bound + float(duals[paid] @ demand[paid])
