"""Narrow each pipe's range of loadings by LPs, so that the planes close in on the equation."""

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Session
from interlink.solve.gas_flow.weymouth import Pipes, Ranges
from interlink.solve.program import Program, Rows
from interlink.solve.route import Route
from interlink.solve.tolerances import PLAY


def tighten(
    solver: Solver,
    program: Program,
    pipes: Pipes,
    ranges: Ranges,
    cutoff: float,
    only: np.ndarray | None = None,
) -> Ranges:
    """Narrower `ranges` for all `pipes` or `only` some, by one round of LPs on `solver`.

    They keep each exact schedule of `program` that costs up to `cutoff`.
    """
    relaxed = program.with_rows(pipes.planes(ranges, tangents=4)).relaxed()
    if np.isfinite(cutoff):
        relaxed = relaxed.with_limit(program.cost, cutoff + PLAY * abs(cutoff), cutoff)
    chosen = np.arange(len(pipes)) if only is None else only
    shares = np.array_split(chosen, min(solver.workers, len(chosen)))
    found = solver.each(lambda one, entries: _tighten_some(one, relaxed, pipes, ranges, entries), shares)
    low, high = np.max([part.low for part in found], axis=0), np.min([part.high for part in found], axis=0)
    return Ranges(low, np.maximum(low, high))


def gap_shares(pipes: Pipes, ranges: Ranges, planes: Rows, duals: np.ndarray) -> np.ndarray:
    """The share of the gap of each of `pipes`: the `duals` of its `planes` times its `ranges`, squared."""
    flows = pipes.columns[:, 0]
    pull = np.bincount(planes.index, np.abs(duals)[planes.owners()], flows.max() + 1)[flows]
    return pull * (ranges.high - ranges.low) ** 2


def most_of(shares: np.ndarray, covered: float = Route.covered) -> np.ndarray | None:
    """The fewest pipes and periods that account for a part `covered` of the gap `shares`, if any."""
    order = np.argsort(-shares, kind="stable")
    count = 1 + np.searchsorted(np.cumsum(shares[order]), covered * shares.sum())
    return np.sort(order[:count]) if shares.any() else None


def _tighten_some(
    solver: Solver, program: Program, pipes: Pipes, ranges: Ranges, entries: np.ndarray
) -> Ranges:
    session = solver.open(program)
    first = session.run()
    if first.values is None:
        return ranges
    low, high = ranges.low.copy(), ranges.high.copy()
    reached = {1: pipes.loading(first.values), -1: pipes.loading(first.values)}
    for sign, limits in ((1, low), (-1, high)):
        for entry in entries:
            precision = solver.route.least_narrowing * (high[entry] - low[entry]) + 10 * PLAY
            if sign * (reached[sign][entry] - limits[entry]) < precision or not solver.remaining:
                continue
            one = slice(entry, entry + 1)
            limit = _extreme(session, program, pipes, entry, sign, reached, precision)
            limits[entry] = sign * max(sign * limits[entry], sign * limit - PLAY)
            session.add_rows(pipes.take(one).planes(Ranges(low[one], high[one]), tangents=1))
    return Ranges(low, high)


def _extreme(
    session: Session,
    program: Program,
    pipes: Pipes,
    entry: int,
    sign: int,
    reached: dict[int, np.ndarray],
    precision: float,
) -> float:
    """A limit on one loading, from below for a sign of 1. The loading is a ratio: Dinkelbach's steps.

    `reached` collects the extreme loadings of all the LPs' answers, since no limit can pass those.
    """
    flow, *ends = pipes.columns[entry]
    limit = -float(sign)
    for _ in range(2):
        guess = reached[sign][entry]
        cost = np.zeros(program.size)
        cost[flow], cost[ends] = sign / pipes.weymouth[entry], -sign * guess
        if (answer := session.minimise(cost)) is None:
            break
        shortfall, values = answer
        limit = guess + sign * min(shortfall, 0) / max(program.lower[ends].sum(), 1e-9)
        loading = pipes.loading(values)
        reached[1], reached[-1] = np.minimum(reached[1], loading), np.maximum(reached[-1], loading)
        if abs(limit - loading[entry]) < precision / 2:
            break
    return limit
