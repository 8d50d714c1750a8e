"""The steps from a program to its best schedule and a bound."""

from dataclasses import replace
from typing import Literal

import numpy as np

from interlink.settings import SMALL_NETWORK
from interlink.solve.backends.adapter import Solver
from interlink.solve.gas_flow import proof
from interlink.solve.gas_flow.exact_flow import find_flow, price_unit
from interlink.solve.gas_flow.exact_search import ROUGH, ExactSearch, Outcome
from interlink.solve.gas_flow.large import start_large
from interlink.solve.gas_flow.network import as_tanks
from interlink.solve.gas_flow.weymouth import Pipes
from interlink.solve.guards import guarded
from interlink.solve.milp.staged import branch, within
from interlink.solve.program import Program

Effort = Literal["quick", "thorough", "proven", "draft"]


def search(
    solver: Solver, program: Program, pipes: Pipes, near: np.ndarray | None = None, effort: Effort = "proven"
) -> Outcome:
    """`near` is a loading to start from.

    A quick search stops at the first local optimum. A thorough one solves a small network globally. A proven
    one also spends time on the bound of a large one. A draft is a proven one of which only the binaries and a
    rough flow are wanted.
    """
    return guarded(_search, solver, program, pipes, near, effort)


def relaxed_bound(solver: Solver, program: Program, pipes: Pipes) -> float:
    """What one LP proves. On a large network, planes over the widest ranges add next to nothing to tanks."""
    if solver.large_network and len(pipes):
        return replace(solver, large_network=False).linear(as_tanks(program, pipes)).bound
    return solver.linear(pipes.relaxation(program)).bound


def rough_loadings(solver: Solver, programs: list[Program], pipes: Pipes) -> np.ndarray | None:
    """Where a search of like programs together can start: each one's exact flow with fractional binaries."""
    relaxed = solver.linear(pipes.relaxation(programs[0]))
    if relaxed.values is None:
        return None
    unit = price_unit(programs[0], relaxed.values)
    loading, basis, loadings = pipes.loading(relaxed.values), None, []
    for program in programs:
        if not (flow := find_flow(solver, program, pipes, loading, unit, basis, ROUGH)):
            return None
        loading, basis = pipes.loading(flow.values), flow.basis
        loadings.append(loading)
    return np.concatenate(loadings)


def _search(
    solver: Solver, program: Program, pipes: Pipes, near: np.ndarray | None, effort: Effort
) -> Outcome:
    if not len(pipes):
        return _search_linear(solver, program)
    if pipes.networks:
        from interlink.solve.transient.repair import between_hours

        hourly = _search(solver.with_share(0.5), program, pipes.hourly, near, effort)
        return between_hours(solver, program, pipes, hourly)
    run = ExactSearch(solver, program, pipes)
    proven = effort in ("proven", "draft")
    small = len(pipes) <= SMALL_NETWORK
    large = solver.large_network and solver.settings.heuristics != "on"
    if large:
        start_large(run, near, settle=effort != "draft")
        _start(run, None)
    elif proven and not small:
        if near is not None and solver.remaining < np.inf:  # or time could end with nothing proven
            run.note(solver.doing("relaxation").with_share(0.2).linear(run.relaxation()))
        proof.beside_first_bound(run, lambda: _start(run, near))
    else:
        _start(run, near, bound=proven)
    if small and (effort != "quick" or run.best.values is None):
        proof.solve_globally(run)
    if not large or run.best.values is None:  # the tanks' bound is too weak to cast doubt on a schedule
        proof.rescue(run)
    if proven:
        proof.prove(run, solver.settings.tighten)
    best = run.best
    best.timed_out &= not within(best.objective, best.bound, solver.gap)  # later steps made up for it
    return best


def _start(run: ExactSearch, near: np.ndarray | None, bound: bool = False) -> None:
    if near is not None:
        run.search_around(near)
    if not run.best.infeasible and (run.best.values is None or bound):
        run.start_from_relaxation()


def _search_linear(solver: Solver, program: Program) -> Outcome:
    found = branch(solver.doing("searching"), program)
    bound = np.inf if found.status == "infeasible" else found.bound
    outcome = Outcome(bound=bound, timed_out=found.status == "timed_out")
    if found.values is not None:
        # The last LP puts the binaries on whole numbers and leaves no slack in any cost.
        held = program.fixed(program.binaries, found.values)
        was_lp = found.duals is not None and np.array_equal(
            held.lower[held.integer], found.values[held.integer]
        )
        final = found if was_lp else solver.unhurried().linear(held)
        best = final if final.values is not None else found
        outcome.values, outcome.objective = best.values, best.objective
    return outcome
