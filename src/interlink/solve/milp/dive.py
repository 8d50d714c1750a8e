"""Round an LP's answer to a schedule, a few binaries at a time."""

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Session, Solution

_WHOLE = 1e-6
_DEAR = 3e-4  # a rise in the objective at which the other value of a binary is tried too
_HOPELESS = 0.05  # a rise at which a value is given up, which spares the slow proof that it has no solution
_ONE_BY_ONE = 100  # fractions. Of any more, a share is rounded at once.
_SHARE = 0.25


def fractional(values: np.ndarray) -> np.ndarray:
    return np.abs(values - np.round(values)) > _WHOLE


def dive(solver: Solver, session: Session, binaries: np.ndarray, relaxed: Solution) -> Solution:
    """Hold the binaries that are nearest to whole and solve again, until none is a fraction.

    `session` has just given `relaxed`. Each LP starts from the last, so a step costs a few pivots. There is
    no way back: a dead end gives no values. The answer proves nothing. After half its time it hurries.
    """
    found, patient = relaxed, solver.with_share(1 / 2)
    while found.values is not None and solver.remaining:
        values = found.values[binaries]
        left = np.flatnonzero(fractional(values))
        if not len(left):
            return Solution("stopped", found.values, found.objective)
        share = _SHARE * max(0, len(left) - _ONE_BY_ONE) if patient.remaining else len(left) / 2
        count = 1 + int(share)
        # Switching on seldom leaves the rest without a solution, so several at once are only rounded up.
        order = np.argsort(-values[left] if count > 1 else -np.abs(values[left] - 0.5), kind="stable")
        chosen = left[order[:count]]
        found = _step(session, binaries[chosen], values[chosen], found.objective)
    return Solution("stopped" if solver.remaining else "timed_out")


def _step(session: Session, columns: np.ndarray, values: np.ndarray, before: float) -> Solution:
    cutoff = before + _HOPELESS * abs(before)
    while len(columns) > 1:
        ones = np.ones(len(columns))
        session.set_bounds(columns, ones, ones)
        if (found := session.probe(cutoff)).values is not None:
            return found
        session.set_bounds(columns, 0 * ones, ones)
        columns = columns[: len(columns) // 2]
    whole = np.round(values[:1])
    found = _better_value(session, columns, whole, before, cutoff)
    return found if found.values is not None else _better_value(session, columns, whole, before, np.inf)


def _better_value(
    session: Session, column: np.ndarray, whole: np.ndarray, before: float, cutoff: float
) -> Solution:
    """Hold one binary at `whole`, unless that is dear and its other value is cheaper."""
    session.set_bounds(column, whole, whole)
    found = session.probe(cutoff)
    if found.objective <= before + _DEAR * abs(before):
        return found
    session.set_bounds(column, 1 - whole, 1 - whole)
    other = session.probe(min(cutoff, found.objective))
    if other.objective < found.objective:
        return other
    session.set_bounds(column, whole, whole)
    return found
