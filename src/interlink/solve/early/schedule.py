"""From the merit order to a schedule, and for very many units on to a better one with a bound."""

from dataclasses import replace

import numpy as np
import pandas as pd

from interlink.solve.backends.adapter import Solver
from interlink.solve.early.decomposition import shortlist
from interlink.solve.early.merit_order import commitments, covering
from interlink.solve.gas_flow.exact_search import Outcome
from interlink.solve.gas_flow.search import search
from interlink.solve.problem import Problem

_HUGE = 50_000  # rows, from which the LP relaxation alone may outlast a time limit
_MANY = 200  # units, from which prices alone settle nearly all of them
_WORTH = 0.25  # of the gap that stays unproven anyway


def early_schedule(solver: Solver, problem: Problem, wind: pd.DataFrame) -> Outcome:
    """Empty, unless the system is huge and has a time limit or very many units."""
    many = len(problem.case.units) >= _MANY and solver.settings.heuristics != "on"
    if len(problem.compiled.program.rows) <= _HUGE or not (many or solver.remaining < np.inf):
        return Outcome()
    worker = solver.doing("merit order")
    for commitment in commitments(worker, problem, wind):
        if (first := _dispatched(worker, problem, wind, commitment)).values is not None:
            return _improved(solver, problem, wind, commitment, first) if many else first
    return Outcome()


def _improved(
    solver: Solver, problem: Problem, wind: pd.DataFrame, commitment: np.ndarray, first: Outcome
) -> Outcome:
    few = shortlist(
        solver.doing("pricing the units").with_share(0.5), problem, problem.program(wind), commitment
    )
    if few.relaxed.values is None or not np.isfinite(few.bound):
        return first
    worker = solver.doing("units in doubt")
    unproven = (few.relaxed.objective - few.bound) / max(abs(few.relaxed.objective), 1e-9)
    hasty = replace(worker.with_share(0.7), gap=max(solver.gap / 2, _WORTH * unproven))
    found = search(hasty, few.program, problem.pipes, None, "quick")
    if found.values is None:
        rounded = covering(worker, problem, few.relaxed.values[problem.on] > 1e-6)
        found = found if rounded is None else _dispatched(worker, problem, wind, rounded)
    best = min(first, found, key=lambda one: one.objective)
    return Outcome(best.values, best.objective, few.bound)


def _dispatched(solver: Solver, problem: Problem, wind: pd.DataFrame, commitment: np.ndarray) -> Outcome:
    """It proves nothing of other commitments."""
    found = search(solver, problem.program(wind, commitment=commitment), problem.pipes, None, "quick")
    return Outcome(found.values, found.objective)
