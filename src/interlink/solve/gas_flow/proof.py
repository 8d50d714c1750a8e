"""Raise the lower bound under an exact search. Each relaxation's answer is also a new place to look."""

import heapq
from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numpy as np

from interlink.solve.backends.session import Session
from interlink.solve.gas_flow.exact_search import ExactSearch
from interlink.solve.gas_flow.pricing import priced_bound
from interlink.solve.gas_flow.tightening import blame, tighten
from interlink.solve.gas_flow.weymouth import Ranges
from interlink.solve.gas_flow.windows import narrow
from interlink.solve.milp.staged import within

_RESCUE_ROUNDS = 4
_DOUBTFUL = 0.1  # a gap that hints at a poor local optimum
_WINDOWS = (1, 1, 2)  # periods in each round of narrowing
_PRICE_ROUNDS = 5
_MOST = 0.99  # of the blame. The rest is many LPs, which only pay over many rounds.
_GAIN = 0.05  # the share of the gap that a step must close to be worth another
_BOUND_WORK = 30_000_000  # nodes × binaries²: with more binaries a node costs more and proves less
_SMALL_ROUNDS = 3
_SMALL_NODES = 80
_SETTLE_EVERY = 8  # nodes; finding an exact flow takes longer than bounding a node
_NEARLY_EXACT = 1e-4


def is_settled(run: ExactSearch) -> bool:
    """Whether nothing is left to prove, or no time."""
    best = run.best
    if best.infeasible or within(best.objective, best.bound, run.goal):
        return True
    best.timed_out |= not run.solver.remaining
    return not run.solver.remaining


def rescue(run: ExactSearch) -> None:
    """With no exact flow so far, or a doubtful one, start afresh. With still none, tighten."""
    best = run.best
    if np.isfinite(best.bound) and not within(best.objective, best.bound, _DOUBTFUL) and not is_settled(run):
        run.start_from_rest()
    if best.values is None and run.solver.large_network and not is_settled(run):
        _narrow(run, *_WINDOWS)
    for done in range(_RESCUE_ROUNDS):
        if run.best.values is not None or is_settled(run):
            return
        if done:
            _tighten(run, done)
        _solve_relaxation(run)


def beside_first_bound(run: ExactSearch, find_schedule: Callable[[], None]) -> None:
    """The first bound's LP needs no schedule to start with, so a spare thread solves it meanwhile."""
    solver = run.solver
    if solver.workers == 1:
        find_schedule()
    else:
        run.solver = replace(solver, single=True)
        twin = ExactSearch(run.solver, run.program, run.pipes)
        solver.each(lambda _, work: work(), [find_schedule, lambda: _solve_planes(twin)])
        run.solver, run.ranges, run.session = solver, twin.ranges, twin.session
    if run.best.values is not None and not is_settled(run):
        _first_bound(run)


def _solve_planes(run: ExactSearch) -> None:
    _narrow(run, *_WINDOWS)
    run.session = run.solver.doing("lower bound").open(run.relaxation().relaxed())
    run.session.run()


def _first_bound(run: ExactSearch) -> float:
    if run.session:
        run.session.add_rows(run.touching())
    else:
        _narrow(run, *_WINDOWS)
    run.planes = _bound(run, session=run.session)
    return run.planes


def prove(run: ExactSearch, rounds: int) -> None:
    """Bound the relaxation, and tighten it for some rounds or for as long as `prove` asks."""
    run.goal = run.solver.target
    if run.best.values is None or is_settled(run):
        return
    planes = _first_bound(run) if run.planes is None else run.planes
    for done in range(rounds):
        if not is_settled(run):
            _tighten(run, done + 1, _MOST)
            planes = _bound(run, _PRICE_ROUNDS)
    if run.solver.settings.prove is not None:
        _persist(run, rounds)
    elif not is_settled(run) and _planes_are_close(run, planes):
        _solve_relaxation(run)
    elif rounds and not is_settled(run):
        nodes = 1 + rounds * _BOUND_WORK // 10 // (1 + len(run.program.binaries)) ** 2
        solver = run.solver.doing("lower bound")
        run.note(solver.discrete(run.relaxation(), solver.gap, run.best.values, nodes=nodes))
    is_settled(run)  # records a search that the time limit cut short


def _planes_are_close(run: ExactSearch, planes: float) -> bool:
    """Branching cannot close the distance between the planes and the equation, so that must be small."""
    if run.solver.large_network and not within(run.flow_cost, planes, run.goal):
        return False
    if run.session is None or run.best.values is None:
        return False
    values, binaries = run.best.values, run.program.binaries
    run.session.add_rows(run.touching())
    run.session.set_bounds(binaries, np.round(values[binaries]), np.round(values[binaries]))
    return within(run.best.objective, run.session.run().bound, run.goal / 2)


def _persist(run: ExactSearch, done: int) -> None:
    """Tighten until the goal is reached, or neither a round nor branching gains enough to go on.

    Only a schedule that beats the best one by the goal would disprove it, so no other need be kept.
    """
    best = run.best
    for number in count(1):
        if is_settled(run):
            return
        run.cutoff = min(run.cutoff, best.objective - 0.999 * run.goal * abs(best.objective))
        enough = (1 - _GAIN) * (best.objective - best.bound)
        if run.solver.large_network:  # there, an LP of the whole program for each pipe would take hours
            _narrow(run, min(max(_WINDOWS) + number, run.program.periods))
        else:
            _tighten(run, done + number)
        planes = _bound(run, _PRICE_ROUNDS)
        if not is_settled(run) and not best.objective - best.bound < enough:
            close = _planes_are_close(run, planes)
            _solve_relaxation(run, None if close else 1 + _BOUND_WORK // (1 + len(run.program.binaries)) ** 2)
            if not best.objective - best.bound < enough:
                return


def _bound(run: ExactSearch, rounds: int = 1, session: Session | None = None) -> float:
    """Solve the relaxation's LP and add a priced row, while that pays. Return the first LP's bound."""
    solver, relaxation = run.solver.doing("lower bound"), run.relaxation()
    session = run.session = session or solver.open(relaxation.relaxed())
    bounds: list[float] = []
    while len(bounds) < (1 if solver.large_network else rounds) and not is_settled(run):
        relaxed = solver.checked(relaxation, session.run())
        run.note(relaxed)
        bounds.append(relaxed.bound)
        if relaxed.duals is None or is_settled(run):
            break
        own = np.arange(len(relaxation.rows)) >= len(run.program.rows)
        run.blame = blame(run.pipes, run.ranges, relaxation.rows.take(own), relaxed.duals[own])
        bound, row = priced_bound(solver, relaxation, run.pipes, relaxed, run.best.values, len(run.cuts))
        run.raise_bound(bound)
        if row is None or bound - relaxed.bound < _GAIN * (run.best.objective - bound):
            break
        run.cuts.append(row)
        session.add_rows(row)
        relaxation = relaxation.with_rows(row)
    return bounds[0] if bounds else -np.inf


def _narrow(run: ExactSearch, *widths: int) -> None:
    for width in widths:
        solver = run.solver.doing("narrowing the flows").with_share(0.3)
        run.ranges = narrow(solver, run.program, run.pipes, run.ranges, width)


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


def _tighten(run: ExactSearch, number: int, share: float = 1.0) -> None:
    """Tighten the fewest pipes and periods that bear a share of the blame for the gap."""
    solver = run.solver.doing(f"tightening, round {number}").with_share(0.8)
    program = run.program.with_rows(sum(run.cuts[1:], run.cuts[0])) if run.cuts else run.program
    some = {}
    if share < 1 and run.blame.any():
        order = np.argsort(-run.blame, kind="stable")
        some["only"] = np.sort(
            order[: 1 + np.searchsorted(np.cumsum(run.blame[order]), share * run.blame.sum())]
        )
    run.ranges = tighten(solver, program, run.pipes, run.ranges, min(run.best.objective, run.cutoff), **some)
    run.best.timed_out |= not solver.remaining


def _solve_relaxation(run: ExactSearch, nodes: int | None = None) -> None:
    solver = run.solver.doing("lower bound")
    found = solver.discrete(run.relaxation(), 0.9 * solver.gap, run.best.values, nodes=nodes)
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
