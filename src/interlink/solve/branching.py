"""Solve a MILP, handing the solver a good schedule to start from."""

from dataclasses import replace

import numpy as np

from interlink.solve.adapter import Solver
from interlink.solve.program import Program
from interlink.solve.session import Solution

_WHOLE = 1e-6
_NEIGHBOURHOOD_NODES = 200


def within(value: float, bound: float, gap: float) -> bool:
    """Whether a bound proves a value to a relative gap."""
    return bool(np.isfinite(value) and value - bound <= (gap + 1e-9) * abs(value) + 1e-9)


def branch(solver: Solver, program: Program, gap: float, start: np.ndarray | None = None) -> Solution:
    """Search near the LP relaxation first: if its bound proves that result, the full search is spared."""
    choice = solver.settings.heuristics
    if choice == "on" or (choice == "auto" and solver.settings.gas == "paper"):
        return solver.discrete(program, gap, start, heuristics=True)
    relaxed = solver.linear(program)
    if relaxed.values is None:
        return relaxed
    columns = np.flatnonzero(program.integer)
    whole = np.abs(relaxed.values[columns] - np.round(relaxed.values[columns])) < _WHOLE
    if whole.all():
        return relaxed
    best = Solution("stopped")
    if start is None:
        near = program.fixed(columns[whole], relaxed.values)
        best = solver.discrete(near, gap, nodes=_NEIGHBOURHOOD_NODES)
    else:
        best = Solution("stopped", start, float(program.cost @ start))
    if within(best.objective, relaxed.bound, gap):
        return replace(best, status="optimal", bound=relaxed.bound)
    full = solver.discrete(program, gap, best.values)
    if full.values is None and best.values is not None:
        return replace(best, status="stopped", bound=relaxed.bound)
    return replace(full, bound=max(full.bound, relaxed.bound))
