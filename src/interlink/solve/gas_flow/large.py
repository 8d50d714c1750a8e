"""Find a schedule on a large network, where a MILP that carries every pipe is slow.

Most often the pressures do not bind. The commitment is then found with the network as tanks, whose bound
holds for the real one too. Otherwise it is rounded from the exact flow with fractional binaries.
"""

from dataclasses import replace

import numpy as np

from interlink.solve.backends.session import Solution
from interlink.solve.gas_flow.exact_flow import Flow, find_flow, price_unit, step_program
from interlink.solve.gas_flow.exact_search import ROUGH, ExactSearch
from interlink.solve.gas_flow.network import as_tanks, steady_loading, with_rest_held
from interlink.solve.milp.dive import dive
from interlink.solve.milp.staged import branch, search_near, within
from interlink.solve.program import Program

_TEST_STEPS = 5
_SLACK = 0.2  # of the gap: a network that adds less to the cost does not bind


def start_large(run: ExactSearch, near: np.ndarray | None, settle: bool) -> None:
    """`near` is a loading to start from. Without `settle`, a schedule on tanks gets only a rough flow."""
    program, pipes = run.program, run.pipes
    tanks = as_tanks(program, pipes)
    relaxed = replace(run.solver.doing("relaxation"), large_network=False).linear(tanks)
    run.note(relaxed)
    run.best.timed_out |= relaxed.status == "timed_out"
    if relaxed.values is None:
        return
    run.unit = price_unit(program, relaxed.values)
    loading = steady_loading(program, pipes, relaxed.values) if near is None else near
    # The cheap test is whether the network can carry that very dispatch.
    solver, alone = (
        run.solver.doing("gas flow").with_share(0.25),
        with_rest_held(program, pipes, relaxed.values),
    )
    test = find_flow(solver, alone, pipes, loading, run.unit, None, ROUGH, _TEST_STEPS)
    carried = test is not None and test.residual <= ROUGH and _is_loose(run, test, relaxed)
    flow = test if carried else run.fractional_flow(program, loading)
    if flow is None:  # time is short, and the tanks are the quickest way to some schedule
        if (found := _search_tanks(run, tanks, relaxed, 0.0)).values is not None:
            run.settle(found.values, loading)
        return
    if _is_loose(run, flow, relaxed) and _commit_on_tanks(run, tanks, relaxed, flow, settle):
        return
    if flow := run.fractional_flow(program, pipes.loading(flow.values)) if carried else flow:
        _round(run, flow)


def _is_loose(run: ExactSearch, flow: Flow, relaxed: Solution) -> bool:
    return within(flow.objective, relaxed.bound, _SLACK * run.solver.gap)


def _search_tanks(run: ExactSearch, tanks: Program, relaxed: Solution, loss: float) -> Solution:
    """`loss` is the share that the real network is expected to add to the cost."""
    solver = run.searcher("searching without the pipes")
    found = branch(replace(solver, gap=0.98 * solver.gap - loss, large_network=False), tanks, relaxed.basis)
    run.note(found)
    run.best.timed_out |= found.status == "timed_out"
    return found


def _commit_on_tanks(run: ExactSearch, tanks: Program, relaxed: Solution, flow: Flow, settle: bool) -> bool:
    """Whether that ends the search: the real network carries the schedule at about the same cost."""
    best, gap = run.best, run.solver.gap
    loss = max(0.0, flow.objective - relaxed.bound) / max(abs(flow.objective), 1e-9)
    found = _search_tanks(run, tanks, relaxed, min(loss, _SLACK * gap))
    if found.values is None:
        return True
    if settle:
        run.settle(found.values, run.pipes.loading(flow.values))
    else:
        best.values, best.objective = np.where(tanks.integer, found.values, flow.values), found.objective
    return within(best.objective, best.bound, gap) or within(best.objective, found.objective, _SLACK * gap)


def _round(run: ExactSearch, flow: Flow) -> None:
    """Dive on the last LP of the flow, then search near the two."""
    solver, program, pipes = run.searcher("searching"), run.program, run.pipes
    last = step_program(program, pipes, pipes.loading(flow.values), run.unit, free=True)
    session = solver.open(last.relaxed())
    found = dive(solver, session, program.binaries, session.run(basis=flow.basis))
    run.best.timed_out |= found.status == "timed_out"
    if found.values is not None:
        run.basis = session.run().basis or run.basis
        run.settle(found.values[: program.size])
    best = run.best
    if best.values is None or within(best.objective, flow.objective, solver.gap):
        return
    solver = run.searcher("searching")
    on_tangents = program.with_rows(pipes.tangents(pipes.loading(best.values)))
    found, _ = search_near(solver, on_tangents, flow.values, flow.objective, best.values)
    best.timed_out |= found.status == "timed_out"
    if found.values is not None and not within(best.objective, found.objective, solver.gap / 20):
        run.settle(found.values)
