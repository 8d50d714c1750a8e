"""From the merit order to a schedule, and for very many units on to a better one with a bound."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Solution
from interlink.solve.early.decomposition import shortlist
from interlink.solve.early.merit_order import commitments, covering
from interlink.solve.problem import Problem
from interlink.solve.state import Search

Searcher = Callable[..., Solution]


def merit_order(run: Search, problem: Problem, search: Searcher) -> None:
    """Give `run` the first commitment in the merit order of `problem` that `search` can dispatch."""
    solver = run.solver.doing("merit order")
    for commitment in commitments(solver, problem):
        run.keep(_dispatched(solver, problem, commitment, search))
        if run.best.values is not None:
            return


def unit_prices(run: Search, problem: Problem, search: Searcher) -> None:
    """Let each unit of `problem` plan alone at the prices of `run`, and `search` the doubtful switches."""
    solver, route, on = run.solver, run.solver.route, run.program.commitment
    if run.best.values is None:
        return
    few = shortlist(
        solver.doing("pricing the units").with_share(1 / 2), problem, np.round(run.best.values[on])
    )
    if few.relaxed.values is None or not np.isfinite(few.bound):
        return
    solver = solver.doing("units in doubt").without_proof()
    unproven = (few.relaxed.objective - few.bound) / max(abs(few.relaxed.objective), 1e-9)
    hasty = replace(solver.with_share(route.main_share), gap=max(solver.gap / 2, route.slight * unproven))
    found = search(hasty, few.program, problem.pipes)
    if (
        found.values is None
        and (rounded := covering(solver, problem, few.relaxed.values[on] > 1e-6)) is not None
    ):
        found = _dispatched(solver, problem, rounded, search)
    run.keep(found)
    run.raise_bound(few.bound)


def _dispatched(solver: Solver, problem: Problem, commitment: np.ndarray, search: Searcher) -> Solution:
    held = problem.program.with_bounds(problem.program.commitment, commitment, commitment)
    return search(solver.without_proof(), held, problem.pipes)
