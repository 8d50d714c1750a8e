"""The first tries on a large network, where a MILP that carries every pipe is slow.

Most often the pressures do not bind, and the commitment can be found with the balances summed: a copper plate
for gas, whose bound holds for the real network too. Otherwise it is rounded from the exact flow.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Solution, within
from interlink.solve.gas_flow.average import average_period
from interlink.solve.gas_flow.exact_flow import EXACT, ROUGH, Flow, find_flow, step_program
from interlink.solve.gas_flow.network import duals_beside_gas, summed_network, with_rest_held
from interlink.solve.gas_flow.state import GasSearch
from interlink.solve.milp.dive import dive, fractional, rounded_freely
from interlink.solve.milp.staged import branch, search_near


def average(run: GasSearch) -> None:
    """Start `run` from the average period's steady flow, and first try its valves' states all day."""
    _, relaxed = run.summed
    route = run.solver.route
    if relaxed.duals is None or run.rough or (run.near is not None and not len(run.switches)):
        return
    block = average_period(run.program, run.pipes, duals_beside_gas(run.program, run.pipes, relaxed.duals))
    chosen = np.append(np.isin(block.columns, run.switches), False)
    program, solver = replace(block.program, integer=chosen), run.solver.doing("average period")
    own_route = replace(route, interior=False, switch_gap=route.average_gap)
    solver = replace(solver.with_share(route.side_share), route=own_route, gap=route.average_gap, enough=None)
    small = GasSearch(replace(solver, progress=None), program, block.pipes, unit=run.unit, rough=True)
    small.tangents()
    flow = small.best if small.best.values is not None else small.fractional
    if flow is None or flow.values is None:
        return
    run.start = np.repeat(block.pipes.loading(flow.values), run.program.periods)
    added = flow.objective - solver.linear(summed_network(program, block.pipes)).objective
    run.binds = added * run.program.periods > route.slight * run.solver.gap * abs(relaxed.objective)
    if chosen.any() and small.best.values is not None:
        _hold_all_day(run, block.columns[chosen[:-1]], small.best.values[chosen])


def _hold_all_day(run: GasSearch, switches: np.ndarray, states: np.ndarray) -> None:
    """Search the rest with some `switches` of one period in their `states`, in that period and all others."""
    program, values = run.program, np.full(run.program.size, -1.0)
    runs = program.binaries.reshape(-1, program.run)
    values[switches] = states
    values[runs] = values[runs].max(axis=1, keepdims=True)
    solver = run.solver.with_share(run.solver.route.main_share)
    # The day's flows are far from the steady one, and free moves would let them swing for many steps.
    solver = replace(solver, route=replace(solver.route, free_moves=False))
    held = GasSearch(solver, program.fixed(run.switches[values[run.switches] > -0.5], values), run.pipes)
    held.unit, held.start = run.unit, run.start
    if (held.program.lower == held.program.upper)[program.binaries].all():
        held.settle(held.program.lower, run.start)
    else:
        dive_on_tangents(held)
    run.keep(held.best)
    run.satisfied = run.is_within(max(solver.gap, solver.route.wide_gap))


def summed(run: GasSearch) -> None:
    """Commit `run` on the summed network, unless the real one adds much to the LP relaxation's cost."""
    solver, (program, relaxed) = run.solver, run.summed
    if relaxed.values is None or run.satisfied or run.is_within(solver.gap):
        return
    added, slight, loading = 0.0, solver.route.slight * solver.gap, run.start
    if not run.rough:  # a rough schedule is judged by the dispatches that follow it
        loading = np.zeros(len(run.pipes)) if loading is None else loading
        if flow := _real_flow(run, relaxed, loading, slight):
            added = (flow.objective - relaxed.objective) / max(abs(flow.objective), 1e-9)
            loading = run.pipes.loading(flow.values)
    if added > slight:
        return
    gap = solver.gap - max(added, solver.route.room * solver.gap)
    run.note(
        found := branch(replace(run.searcher("searching without the pipes"), gap=gap), program, relaxed.basis)
    )
    if found.values is not None and run.rough:
        run.keep(found)
    elif found.values is not None:
        run.settle(found.values, loading)
    run.satisfied = found.values is None or within(run.best.objective, found.objective, slight)


def _real_flow(run: GasSearch, relaxed: Solution, loading: np.ndarray, slight: float) -> Flow | None:
    """The flow with fractional binaries, unless the tangents at `loading` carry the summed LP's dispatch."""
    assert relaxed.values is not None
    if not run.binds:
        alone = with_rest_held(run.program, run.pipes, relaxed.values)
        solver = run.solver.doing("gas flow").with_share(run.solver.route.side_share)
        flow = find_flow(solver, alone, run.pipes, loading, run.unit, steps=1)
        carried = flow and run.pipes.tangents(loading).miss(flow.values) <= ROUGH
        if flow and carried and within(flow.objective, relaxed.objective, slight):
            return flow
    return run.fractional_flow(run.program, loading)


def from_basis(run: GasSearch) -> None:
    """Go on from the flow and basis that `run` has of a like program, and dive on the few fractions."""
    assert run.near is not None
    solver, program, pipes = run.solver.on_network(), run.program, run.pipes
    if not (flow := find_flow(solver, program, pipes, run.near, run.unit, run.basis, EXACT)):
        return
    if flow.residual > ROUGH:  # whole binaries would not do better, and a proof of that takes minutes
        run.best = replace(run.best, obstacle=" with an exact gas flow.")
        return
    run.fractional, whole = flow, partial(rounded_freely, program)
    run.unit *= flow.scarcity  # or the dive would sooner miss the equation than shed gas
    if flow.exact and not fractional((values := whole(flow.values))[program.binaries]).any():
        run.keep(Solution("stopped", values, float(program.cost @ values)))
    else:
        _dive_from(run, solver, flow, whole)
    gross = np.abs(program.cost) @ np.abs(flow.values)
    if run.best.objective - flow.objective > solver.gap * gross:
        run.search_around(pipes.loading(flow.values))


def dive_on_tangents(run: GasSearch) -> None:
    """Dive on the last LP of the flow of `run` with fractional binaries, then search near the two."""
    program, pipes, route, gap = run.program, run.pipes, run.solver.route, run.solver.gap
    if run.satisfied or not run.unit:
        return
    start = run.start if run.best.values is None else pipes.loading(run.best.values)
    start = np.zeros(len(pipes)) if start is None else start
    if not (flow := run.fractional or run.fractional_flow(program, start)):
        return
    _dive_from(run, run.searcher("searching").on_network(), flow)
    if (values := run.best.values) is not None and not within(run.best.objective, flow.objective, gap):
        on_tangents = program.with_rows(pipes.tangents(pipes.loading(values)))
        solver = run.searcher("searching").on_network()
        solver = replace(solver, route=replace(route, few_nodes=route.near_nodes))
        found, _ = search_near(solver, on_tangents, flow.values, flow.objective, values)
        run.timed_out |= found.timed_out
        if found.values is not None and not within(
            run.best.objective, found.objective, route.least_gain * gap
        ):
            run.settle(found.values)
    run.satisfied = within(run.best.objective, flow.objective, max(gap, route.wide_gap))


def _dive_from(
    run: GasSearch, solver: Solver, flow: Flow, rounded: Callable[[np.ndarray], np.ndarray] = np.asarray
) -> None:
    """Round the fractions of a `flow` on its last LP, and settle the result."""
    loading = run.pipes.loading(flow.values)
    steps = step_program(run.program, run.pipes, loading, run.unit, free=solver.interior)
    session = solver.open(steps.relaxed())
    found = dive(solver, session, run.program.binaries, session.run(basis=flow.basis), rounded)
    run.timed_out |= found.timed_out
    if found.values is not None:
        run.settle(found.values[: run.program.size], basis=session.run().basis)
