"""Round an LP's answer to a schedule, a few binaries at a time."""

from collections.abc import Callable

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Session, Solution
from interlink.solve.program import Program
from interlink.solve.route import Route
from interlink.solve.tolerances import PLAY, ZERO


def fractional(values: np.ndarray) -> np.ndarray:
    """A mask of the `values` that lie further from a whole number than rounding error explains."""
    return np.abs(values - np.round(values)) > PLAY


def rounded_freely(program: Program, values: np.ndarray) -> np.ndarray:
    """`values` with each binary of `program` made whole that can be, while all else stays as it is."""
    rows, values = program.rows, values[: program.size].copy()
    matrix, body = rows.matrix(program.size).tocsc(), rows.times(values)
    for column in program.binaries[fractional(values[program.binaries])]:
        entries = slice(*matrix.indptr[column : column + 2])
        own, factors = matrix.indices[entries], matrix.data[entries]
        for whole in (1, 0) if program.cost[column] < 0 else (0, 1):
            moved = body[own] + factors * (whole - values[column])
            if (np.maximum(rows.lower[own] - moved, moved - rows.upper[own]) <= ZERO).all():
                body[own], values[column] = moved, whole
                break
    return values


def dive(
    solver: Solver,
    session: Session,
    binaries: np.ndarray,
    relaxed: Solution,
    rounded: Callable[[np.ndarray], np.ndarray] = np.asarray,
) -> Solution:
    """Hold the `binaries` that are nearest to whole and solve again, until none is a fraction.

    `session` has just given `relaxed`. Each LP starts from the last, so a step costs a few pivots. There is
    no way back: a dead end gives no values. The answer proves nothing. After half the time of `solver` it
    hurries. A fraction that `rounded` makes whole needs no step.
    """
    found, route, patient = relaxed, solver.route, solver.with_share(1 / 2)
    while found.values is not None and solver.remaining:
        point = rounded(found.values)
        values = point[binaries]
        left = np.flatnonzero(fractional(values))
        if not len(left):
            return Solution("stopped", point, found.objective)
        share = route.rounded_share * max(0, len(left) - route.one_by_one)
        count = 1 + int(share if patient.remaining else len(left) / 2)
        # Switching on seldom leaves the rest without a solution, so several at once are only rounded up.
        order = np.argsort(-values[left] if count > 1 else -np.abs(values[left] - 0.5), kind="stable")
        chosen = left[order[:count]]
        found = _step(route, session, binaries[chosen], values[chosen], found.objective)
    return Solution("stopped" if solver.remaining else "timed_out")


def _step(route: Route, session: Session, columns: np.ndarray, values: np.ndarray, before: float) -> Solution:
    cutoff = before + route.hopeless_rounding * abs(before)
    while len(columns) > 1:
        ones = np.ones(len(columns))
        session.set_bounds(columns, ones, ones)
        if (found := session.probe(cutoff)).values is not None:
            return found
        session.set_bounds(columns, 0 * ones, ones)
        columns = columns[: len(columns) // 2]
    whole = np.round(values[:1])
    found = _better_value(route, session, columns, whole, before, cutoff)
    if found.values is None:
        return _better_value(route, session, columns, whole, before, np.inf)
    return found


def _better_value(
    route: Route, session: Session, column: np.ndarray, whole: np.ndarray, before: float, cutoff: float
) -> Solution:
    """Hold one binary at `whole`, unless that is dear and its other value is cheaper."""
    session.set_bounds(column, whole, whole)
    found = session.probe(cutoff)
    if found.objective <= before + route.dear_rounding * abs(before):
        return found
    session.set_bounds(column, 1 - whole, 1 - whole)
    other = session.probe(min(cutoff, found.objective))
    if other.objective < found.objective:
        return other
    session.set_bounds(column, whole, whole)
    return found
