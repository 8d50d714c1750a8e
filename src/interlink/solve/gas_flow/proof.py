"""The stages that raise the lower bound on a gas network. Their answers are also new places to look."""

import heapq
from itertools import count

import numpy as np

from interlink.solve.backends.session import within
from interlink.solve.gas_flow.exact_flow import ROUGH
from interlink.solve.gas_flow.pricing import priced_bound
from interlink.solve.gas_flow.state import GasSearch
from interlink.solve.gas_flow.tightening import gap_shares, most_of, tighten
from interlink.solve.gas_flow.weymouth import Ranges
from interlink.solve.gas_flow.windows import narrow
from interlink.solve.program import stacked


def narrow_flows(run: GasSearch) -> None:
    """Narrow the flows of `run` by windows, for the bounds that follow."""
    if run.best.values is not None and not run.is_settled():
        _narrow(run, *run.solver.route.windows)


def planes(run: GasSearch) -> None:
    """Solve the LP on the planes over the ranges of `run`."""
    if run.best.values is not None and not run.is_settled() and not run.beyond_planes:
        _bound(run, 1)


def envelope(run: GasSearch) -> None:
    """For a `run` on a small network: solve the whole relaxation, and tighten all between the rounds."""
    route, asked = run.solver.route, run.solver.settings.prove is not None
    for done in range(route.rounds - 1):
        # A round over several outcomes takes far longer than their search, so it is for a wide gap only.
        if not done or asked or not run.rough or not run.is_within(2 * route.wide_gap):
            _relax_tighter(run, done)


def rescue(run: GasSearch) -> None:
    """If `run` has no schedule, the same rounds lead to one or prove that there is none."""
    route = run.solver.route
    if run.best.values is None and route.by_windows and not run.is_settled():
        _narrow(run, *route.windows)
    for done in range(route.rounds):
        if run.best.values is None:
            _relax_tighter(run, done)
    if run.best.values is None and not route.by_windows and len(run.pipes) <= route.branch_nodes:
        _branch(run)


def tighten_and_bound(run: GasSearch) -> None:
    """Tighten `run` for the rounds of `tighten`, and on while `prove` asks. Then branch, if that pays."""
    settings, route = run.solver.settings, run.solver.route
    if run.best.values is None or run.is_settled():
        return
    cheap = not (route.by_windows or run.rough or len(run.switches) or "envelope" in route.stages)
    rounds = settings.tighten or int(cheap and not run.is_within(route.loose_gap))
    if run.session is None and (rounds or not run.beyond_planes):
        _bound(run, 1)
    for done in range(rounds):
        if not run.is_settled():
            _tighten(run, done + 1, most_of(run.gap_shares, route.covered))
            _bound(run, 1 + route.rounds)
    if settings.prove is not None:
        _persist(run)
    elif not run.is_settled() and _planes_are_close(run):
        _solve_relaxation(run)
    elif rounds and not run.is_settled():
        solver = run.solver.doing("lower bound").on_network()
        run.note(solver.discrete(run.relaxation(), solver.gap, run.best.values, nodes=_nodes(run, rounds)))


def branch_on_loadings(run: GasSearch) -> None:
    """For a `run` on a small network under `prove`: spatial branch and bound, which is global."""
    if run.solver.settings.prove is not None:
        _branch(run)


def _relax_tighter(run: GasSearch, done: int) -> None:
    if done and not run.is_settled():
        _tighten(run, done)
    if not run.is_settled():
        _solve_relaxation(run)


def _planes_are_close(run: GasSearch) -> bool:
    """Branching cannot close the distance between the planes and the equation, so that must be small."""
    goal, values, binaries = run.solver.target, run.best.values, run.program.binaries
    if run.session is None or values is None:
        return False
    if (
        run.solver.route.by_windows
        and run.fractional
        and not within(run.fractional.objective, run.planes_cost, goal)
    ):
        return False
    run.session.add_rows(run.touching())
    run.session.set_bounds(binaries, np.round(values[binaries]), np.round(values[binaries]))
    return within(run.best.objective, run.session.run().bound, goal / 2)


def _persist(run: GasSearch) -> None:
    """Tighten until the goal is reached, or neither a round nor branching gains enough to go on.

    Only a schedule that beats the incumbent by the goal would disprove it, so no other need be kept.
    """
    solver, route = run.solver, run.solver.route
    for number in count(1):
        if run.is_settled():
            return
        cost = run.best.objective
        run.cutoff = min(run.cutoff, cost - 0.999 * solver.target * abs(cost))
        enough = (1 - route.least_gain) * (cost - run.bound)
        if route.by_windows:
            _narrow(run, min(max(route.windows) + number, run.program.periods))
        else:
            _tighten(run, solver.settings.tighten + number)
        _bound(run, 1 + route.rounds)
        if not run.is_settled() and not run.best.objective - run.bound < enough:
            _solve_relaxation(run, None if _planes_are_close(run) else _nodes(run, 10))
            if not run.best.objective - run.bound < enough:
                return


def _nodes(run: GasSearch, effort: int) -> int:
    return 1 + effort * run.solver.route.bound_work // (1 + len(run.program.binaries)) ** 2


def _bound(run: GasSearch, rounds: int) -> None:
    """Solve the relaxation's LP and add a priced row, while that pays."""
    solver, relaxation = run.solver.doing("lower bound"), run.relaxation()
    session = run.session = solver.on_network().open(relaxation.relaxed())
    for done in range(1 if solver.route.by_windows else rounds):
        if run.is_settled():
            return
        run.note(relaxed := solver.checked(relaxation, session.run()))
        run.planes_cost = run.planes_cost if done else relaxed.bound
        if relaxed.duals is None or run.is_settled():
            return
        own = np.arange(len(relaxation.rows)) >= len(run.program.rows)
        run.gap_shares = gap_shares(run.pipes, run.ranges, relaxation.rows.take(own), relaxed.duals[own])
        bound, row = priced_bound(solver, relaxation, run.pipes, relaxed, run.best.values, len(run.cuts))
        run.raise_bound(bound)
        if row is None or bound - relaxed.bound < solver.route.least_gain * (run.best.objective - bound):
            return
        run.cuts.append(row)
        session.add_rows(row)
        relaxation = relaxation.with_rows(row)


def _narrow(run: GasSearch, *widths: int) -> None:
    for width in widths:
        solver = run.solver.doing("narrowing the flows").with_share(run.solver.route.side_share)
        run.ranges = narrow(solver, run.program, run.pipes, run.ranges, width)


def _tighten(run: GasSearch, number: int, only: np.ndarray | None = None) -> None:
    """Tighten all pipes and periods, or `only` some."""
    solver = run.solver.doing(f"tightening, round {number}").with_share(run.solver.route.main_share)
    program = run.program.with_rows(stacked(run.cuts)) if run.cuts else run.program
    cutoff = min(run.best.objective, run.cutoff)
    run.ranges = tighten(solver.on_network(), program, run.pipes, run.ranges, cutoff, only)
    run.timed_out |= not solver.remaining


def _solve_relaxation(run: GasSearch, nodes: int | None = None) -> None:
    solver = run.solver.doing("lower bound").on_network()
    run.note(found := solver.discrete(run.relaxation(), 0.9 * solver.gap, run.best.values, nodes=nodes))
    if found.values is not None and not run.is_settled():
        run.follow(found.values)


def _branch(run: GasSearch) -> None:
    order, searching = count(), run.best.values is None and run.solver.settings.prove is None
    waiting = [(run.bound, next(order), run.ranges)]
    unsplit = np.inf  # the least bound of the nodes that were dropped while they might hold a schedule
    for node in range(run.solver.route.branch_nodes):
        if run.is_settled() or not waiting or (searching and run.best.values is not None):
            return
        bound, _, ranges = heapq.heappop(waiting)
        bound, parts = _explore(run, ranges, bound, settle=node % run.solver.route.settle_every == 0)
        unsplit = unsplit if parts else min(unsplit, bound)
        for part in parts:
            heapq.heappush(waiting, (bound, next(order), part))
        run.raise_bound(min(unsplit, waiting[0][0] if waiting else np.inf))


def _explore(run: GasSearch, ranges: Ranges, bound: float, settle: bool) -> tuple[float, list[Ranges]]:
    """A node's bound, and its two halves across the pipe that is furthest from the equation."""
    found = run.solver.discrete(run.relaxation(ranges), run.solver.gap / 2)
    bound = np.inf if found.infeasible else max(bound, found.bound)
    if found.values is None or within(run.best.objective, bound, run.solver.gap):
        return bound, []
    residuals = run.pipes.residuals(found.values)
    if settle or residuals.max() < ROUGH:
        run.settle(found.values)
    entry = int(np.argmax(residuals))
    low, high = ranges.low[entry], ranges.high[entry]
    margin = (high - low) / 5
    cut = 0.0 if low + margin < 0 < high - margin else run.pipes.loading(found.values)[entry]
    below, above = ranges.high.copy(), ranges.low.copy()
    below[entry] = above[entry] = np.clip(cut, low + margin, high - margin)
    return bound, [Ranges(ranges.low, below), Ranges(above, ranges.high)]
