"""A quick commitment: round the relaxation, then move starts and stops while that pays."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Session, Solution
from interlink.solve.milp.dive import dive
from interlink.solve.program import Program

_GAIN = 1e-5  # the least share of the cost that a move must save
_MOST_TRIALS = 200


@dataclass(frozen=True)
class Rounded:
    """`cost` is with the commitment whole and all else relaxed. `least` is with everything relaxed."""

    values: np.ndarray
    cost: float
    least: float


def round_commitment(solver: Solver, program: Program, on: np.ndarray) -> Rounded | None:
    """Only the columns `on`, by unit and then period, are made whole."""
    session = solver.open(program.relaxed())
    relaxed = session.run()
    found = dive(solver, session, on, relaxed)
    if found.values is None:
        return None
    values = _improve(solver, session, on.reshape(-1, program.periods), found)
    return Rounded(values, float(program.cost @ values), relaxed.objective)


def _improve(solver: Solver, session: Session, on: np.ndarray, best: Solution) -> np.ndarray:
    """Each move is tried once, and each LP starts from the last."""
    assert best.values is not None
    values, cost = best.values, best.objective
    tried: set[tuple[int, int, int, float]] = set()
    while len(tried) < _MOST_TRIALS and solver.remaining:
        state = np.round(values[on])
        if (move := next((move for move in _moves(state) if move not in tried), None)) is None:
            break
        tried.add(move)
        unit, first, end, value = move
        state[unit, first:end] = value
        session.set_bounds(on.ravel(), state.ravel(), state.ravel())
        found = session.probe(cutoff := cost - _GAIN * abs(cost))
        if found.values is not None and found.objective < cutoff:
            values, cost = found.values, found.objective
    return values


def _moves(state: np.ndarray) -> Iterator[tuple[int, int, int, float]]:
    """A unit, a span of periods and its new state: either end of a run or a pause, or the whole of it."""
    for unit, course in enumerate(state):
        edges = [0, *(np.flatnonzero(np.diff(course)) + 1), len(course)]
        for first, end in pairwise(edges) if len(edges) > 2 else ():
            other = 1 - course[first]
            if first:
                yield unit, first, first + 1, other
            if end < len(course):
                yield unit, end - 1, end, other
            if course[first] or (first and end < len(course)):
                yield unit, first, end, other
