"""What one more unit of demand costs at each bus, heat area and gas node."""

from dataclasses import replace

import numpy as np

from interlink.model.balances import PLACES
from interlink.solve.backends.adapter import Solver
from interlink.solve.problem import Problem
from interlink.solve.program import Program


def balance_prices(
    solver: Solver, problem: Problem, program: Program, values: np.ndarray
) -> list[np.ndarray]:
    """The balances' duals per carrier, in model units.

    They come from an LP with the binaries held and the Weymouth equation's tangents at the schedule. It has
    no slack and no price on moves, so nothing but the case's own costs is in them.
    """
    held = program.fixed(program.binaries, values)
    tangents = problem.pipes.tangents(problem.pipes.loading(values))
    miss = tangents.times(values)  # rounding error, allowed for so that the schedule itself is feasible
    through = replace(tangents, lower=np.minimum(miss, 0), upper=np.maximum(miss, 0))
    duals = solver.doing("prices").unhurried().linear(held.with_rows(through)).duals
    if duals is None:
        duals = np.full(len(held.rows), np.nan)
    prices = []
    for carrier in PLACES:
        rows = problem.compiled.rows(problem.blocks[0].component(f"{carrier}_balance").values())
        # Where all demand is shed, more demand can be shed too, which the dual does not know.
        ceiling = np.where(held.rows.lower[rows] >= 0, problem.scaled.shed_cost.get(carrier, np.inf), np.inf)
        prices.append(np.minimum(duals[rows] / problem.case.step_hours, ceiling))
    return prices
