"""Raise the lower bound under an exact search. Each relaxation's answer is also a new place to look."""

import heapq
from itertools import count

import numpy as np

from interlink.solve.gas_flow.exact_search import ExactSearch
from interlink.solve.gas_flow.tightening import tighten
from interlink.solve.gas_flow.weymouth import Ranges
from interlink.solve.milp.staged import within

_RESCUE_ROUNDS = 4
_DOUBTFUL = 0.1  # a gap that hints at a poor local optimum
_BOUND_WORK = 300_000  # nodes × binaries²: with more binaries a node costs more and proves less
_SMALL_ROUNDS = 3
_SMALL_NODES = 80
_SETTLE_EVERY = 8  # nodes; finding an exact flow takes longer than bounding a node
_NEARLY_EXACT = 1e-4


def is_settled(run: ExactSearch) -> bool:
    """Whether nothing is left to prove, or no time."""
    best = run.best
    if best.infeasible or within(best.objective, best.bound, run.solver.gap):
        return True
    best.timed_out |= not run.solver.remaining
    return not run.solver.remaining


def rescue(run: ExactSearch) -> None:
    """With no exact flow so far, or a doubtful one, start afresh. With still none, tighten."""
    best = run.best
    if np.isfinite(best.bound) and not within(best.objective, best.bound, _DOUBTFUL) and not is_settled(run):
        run.start_from_rest()
    for done in range(_RESCUE_ROUNDS):
        if run.best.values is not None or is_settled(run):
            return
        if done:
            _tighten(run, done)
        _solve_relaxation(run)


def prove(run: ExactSearch, rounds: int) -> None:
    """Tighten for some rounds, then bound the relaxation with cuts.

    Branching cannot close the distance between the planes and the equation, so it is only done where that
    distance is well inside the gap that is asked for.
    """
    for done in range(rounds):
        if not is_settled(run):
            _tighten(run, done + 1)
    if run.best.values is None or is_settled(run):
        return
    solver, relaxation = run.solver.doing("lower bound"), run.relaxation()
    held = solver.linear(relaxation.fixed(relaxation.binaries, run.best.values))
    if within(run.best.objective, held.bound, solver.gap / 2):
        _solve_relaxation(run)
    else:
        nodes = 1 + (1 + 10 * rounds) * _BOUND_WORK // (1 + len(relaxation.binaries)) ** 2
        run.note(solver.discrete(relaxation, solver.gap, run.best.values, nodes=nodes))
    is_settled(run)  # records a search that the time limit cut short


def solve_globally(run: ExactSearch) -> None:
    """For a small network: tighten, then branch on the loadings themselves."""
    for done in range(_SMALL_ROUNDS):
        if done and not is_settled(run):
            _tighten(run, done)
        if not is_settled(run):
            _solve_relaxation(run)
    order = count()
    waiting = [(run.best.bound, next(order), run.ranges)]
    unsplit = np.inf  # the least bound of the nodes that were dropped while they might hold a schedule
    for node in range(_SMALL_NODES):
        if is_settled(run) or not waiting:
            return
        bound, _, ranges = heapq.heappop(waiting)
        bound, parts = _explore(run, ranges, bound, settle=node % _SETTLE_EVERY == 0)
        unsplit = unsplit if parts else min(unsplit, bound)
        for part in parts:
            heapq.heappush(waiting, (bound, next(order), part))
        run.raise_bound(min(unsplit, waiting[0][0] if waiting else np.inf))


def _tighten(run: ExactSearch, number: int) -> None:
    solver = run.solver.doing(f"tightening, round {number}").with_share(0.8)
    run.ranges = tighten(solver, run.program, run.pipes, run.ranges, run.best.objective)
    run.best.timed_out |= not solver.remaining


def _solve_relaxation(run: ExactSearch) -> None:
    solver = run.solver.doing("lower bound")
    found = solver.discrete(run.relaxation(), 0.9 * solver.gap, run.best.values)
    run.note(found)
    if found.values is not None and not is_settled(run):
        run.follow(found.values)


def _explore(run: ExactSearch, ranges: Ranges, bound: float, settle: bool) -> tuple[float, list[Ranges]]:
    """A node's bound, and its two halves across the pipe that is furthest from the equation."""
    found = run.solver.discrete(run.relaxation(ranges), run.solver.gap / 2)
    bound = np.inf if found.status == "infeasible" else max(bound, found.bound)
    if found.values is None or within(run.best.objective, bound, run.solver.gap):
        return bound, []
    residuals = run.pipes.residuals(found.values)
    if settle or residuals.max() < _NEARLY_EXACT:
        run.settle(found.values)
    entry = int(np.argmax(residuals))
    low, high = ranges.low[entry], ranges.high[entry]
    margin = (high - low) / 5
    cut = 0.0 if low + margin < 0 < high - margin else run.pipes.loading(found.values)[entry]
    below, above = ranges.high.copy(), ranges.low.copy()
    below[entry] = above[entry] = np.clip(cut, low + margin, high - margin)
    return bound, [Ranges(ranges.low, below), Ranges(above, ranges.high)]
