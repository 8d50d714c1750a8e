"""A quick commitment: round the relaxation, then move starts and stops while that pays."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Session, Solution
from interlink.solve.milp.dive import dive
from interlink.solve.program import Program
from interlink.solve.tolerances import SLIGHT


def round_commitment(solver: Solver, session: Session, program: Program, relaxed: Solution) -> Solution:
    """Round the commitment of `program`, and then its other binaries, in the time that `solver` has.

    `session` has just given `relaxed`.
    """
    on = program.commitment.reshape(-1, program.run)
    on = on[(program.lower[on] < program.upper[on]).all(axis=1)]
    found = dive(solver, session, on.ravel(), relaxed)
    if found.values is not None and len(on):
        state = _improved(solver, session, on, found).ravel()
        session.set_bounds(on.ravel(), state, state)
        found = session.probe(np.inf)
    return dive(solver, session, program.binaries, found)


def _improved(solver: Solver, session: Session, on: np.ndarray, first: Solution) -> np.ndarray:
    """Each move is tried once, and each LP starts from the last."""
    assert first.values is not None
    best, cost = np.round(first.values[on]), first.objective
    tried: set[tuple[int, int, int, float]] = set()
    while solver.remaining and (move := next((m for m in _moves(best) if m not in tried), None)):
        tried.add(move)
        (unit, begin, end, value), state = move, best.copy()
        state[unit, begin:end] = value
        session.set_bounds(on.ravel(), state.ravel(), state.ravel())
        if (found := session.probe(cutoff := cost - SLIGHT * abs(cost))).objective < cutoff:
            best, cost = state, found.objective
    return best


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
