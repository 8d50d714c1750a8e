"""Search a large program without the limits that seem not to bind, such as those of most lines.

A flow without limits is eliminated by the solver's presolve, which leaves far smaller LPs at the nodes.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Solution
from interlink.solve.program import Program

_NEAR = 0.85  # of a limit
_TOLERANCE = 1e-6


def search_lazily(
    solver: Solver,
    program: Program,
    guide: np.ndarray,
    gap: float,
    start: np.ndarray | None,
    **options: Any,
) -> Solution:
    """Like `Solver.discrete`. Limits that `guide` is far from come back only if an answer breaks them."""
    left_out = _two_way_flows(program) & ~_near_limit(program, guide)
    best = Solution("stopped") if start is None else Solution("stopped", start, float(program.cost @ start))
    while True:
        loose = program.with_bounds(np.flatnonzero(left_out), -np.inf, np.inf)
        found = solver.discrete(loose, gap, best.values, **options)
        bound = max(best.bound, found.bound)
        if found.values is None or not _beyond(program, found.values)[left_out].any():
            kept = found.status == "timed_out" and best.objective < found.objective
            return replace(best if kept else found, status=found.status, bound=bound)
        left_out &= ~_near_limit(program, found.values)
        mended = solver.unhurried().linear(program.fixed(program.binaries, found.values))
        best = replace(min(best, mended, key=lambda one: one.objective), status=found.status, bound=bound)
        if best.values is not None and best.objective - found.objective <= gap / 4 * abs(best.objective):
            proven = best.objective - bound <= gap * abs(best.objective)
            if proven or found.status != "optimal":
                return best


def _two_way_flows(program: Program) -> np.ndarray:
    """Columns that cost nothing, run either way, and stand in equations alone."""
    rows = program.rows
    in_inequality = np.bincount(rows.index, (rows.lower < rows.upper)[rows.owners()], program.size) > 0
    return (program.cost == 0) & (program.lower < 0) & (program.upper > 0) & ~in_inequality


def _near_limit(program: Program, values: np.ndarray) -> np.ndarray:
    return (values > _NEAR * program.upper) | (values < _NEAR * program.lower)


def _beyond(program: Program, values: np.ndarray) -> np.ndarray:
    return (values > program.upper + _TOLERANCE) | (values < program.lower - _TOLERANCE)
