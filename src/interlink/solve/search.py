"""From a program to its best schedule and a lower bound: the loop over the route's stages."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from interlink.solve import lazy
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Solution, within
from interlink.solve.early import stages as early
from interlink.solve.gas_flow import proof, summed
from interlink.solve.gas_flow.by_period import by_period
from interlink.solve.gas_flow.network import summed_network
from interlink.solve.gas_flow.state import GasSearch
from interlink.solve.gas_flow.weymouth import Pipes
from interlink.solve.milp.staged import branch
from interlink.solve.problem import Problem
from interlink.solve.program import Program
from interlink.solve.state import Search


def search(
    solver: Solver,
    program: Program,
    pipes: Pipes,
    near: np.ndarray | None = None,
    problem: Problem | None = None,
    **start: Any,
) -> Solution:
    """The best schedule that the solver's route finds, with a bound that holds for every schedule.

    `near` is a loading of the pipes to start from. `problem` is the one whose program this is, if the
    commitment is free and there is one outcome. `start` sets further fields of `Search`.
    """

    def attempt(stricter: Program, _: Solution) -> Solution:
        own = problem if stricter is program else None
        found = replace(
            _run_stages(solver, stricter, pipes, near, own, start), outage_rows=stricter.outage_rows
        )
        return found if found.values is None else replace(found, values=found.values[: program.size])

    def enforce(current: Program, values: np.ndarray) -> Program | None:
        secured = lazy.with_outages(current, values)
        return lazy.with_switches(program, secured or current, values) or secured

    def repair(stricter: Program, found: Solution) -> Solution:
        assert found.values is not None
        held = program.with_outage_rows(stricter.outage_rows).fixed(program.binaries, found.values)
        quick, rough = solver.without_proof().unhurried(), start.get("rough", False)
        if lazy.broken(program, found.values).any():
            held = lazy.held_apart(held, found.values)
        elif len(pipes) and not pipes.networks:
            # Most often a tie was broken the wrong way, and the gas flow can stay as it is.
            mended = _beside_pipes(quick, held, pipes, found.values)
            if within(mended.objective, found.objective, solver.route.least_gain * solver.gap):
                return mended
        return search(quick, held, pipes, pipes.loading(found.values), basis=found.basis, rough=rough)

    if program.contingencies:
        # An LP relaxation shows most of the outages that matter, which spares a search for each round.
        relaxation = summed_network(program, pipes) if len(pipes) else program
        screener = solver.doing("outages").with_share(solver.route.side_share)
        screened = lazy.secure_linear(
            screener if len(pipes) else screener.on_network(), relaxation, start.get("basis")
        )
        program, start = program.with_outage_rows(screened.outage_rows), start | {"basis": screened.basis}
        if problem := copy(problem):
            problem.program = program
    return lazy.lazily(solver, program, enforce, attempt, repair)


def _beside_pipes(solver: Solver, held: Program, pipes: Pipes, values: np.ndarray) -> Solution:
    """The cheapest secure dispatch with the pipes' flows and pressures of `values`."""
    held, gas = lazy.held_apart(held, values, lazy.ALL), pipes.columns.ravel()
    found = lazy.secure_linear(solver, held.with_bounds(gas, values[gas], values[gas]))
    return replace(found, duals=None, basis=None)


def _run_stages(
    solver: Solver,
    program: Program,
    pipes: Pipes,
    near: np.ndarray | None,
    problem: Problem | None,
    start: dict[str, Any],
) -> Solution:
    if pipes.networks:
        from interlink.solve.transient.repair import between_hours

        hourly = _run_stages(solver.with_share(1 / 2), program, pipes.hourly, near, problem, start)
        return between_hours(solver, program, pipes, hourly)
    run = (GasSearch if len(pipes) else Search)(solver, program, pipes, near, **start)
    stages: list[Callable[..., None]] = [
        partial(EARLY[name], problem=problem, search=search) for name in solver.route.early if problem
    ]
    for stage in [*stages, *(STAGES[name] for name in (solver.route.stages if len(pipes) else ["milp"]))]:
        if run.is_within(solver.gap):
            break
        stage(run)
    run.is_settled()  # records a search that the time limit cut short
    return run.solution()


def _milp(run: Search) -> None:
    """Without pipes to settle, the program is one MILP."""
    solver, program = run.solver.doing("searching").on_network(), run.program
    if run.best.values is not None:  # a huge system needs time to price the schedule that it has
        solver = solver.with_share(solver.route.main_share)
    run.note(found := branch(solver, program, run.basis))
    if found.values is not None:
        held = program.fixed(program.binaries, found.values)
        whole = np.array_equal(held.lower[held.integer], found.values[held.integer])
        # A last LP puts the binaries on whole numbers and leaves no slack in any cost.
        final = found if whole and found.duals is not None else run.solver.unhurried().linear(held)
        run.keep(found if final.values is None else final)


EARLY: dict[str, Callable[..., None]] = {"merit_order": early.merit_order, "unit_prices": early.unit_prices}
STAGES: dict[str, Callable[..., None]] = {
    "milp": _milp,
    "average": summed.average,
    "summed": summed.summed,
    "from_basis": summed.from_basis,
    "dive": summed.dive_on_tangents,
    "tangents": GasSearch.tangents,
    "restart": GasSearch.restart,
    "rescue": proof.rescue,
    "envelope": proof.envelope,
    "narrow": proof.narrow_flows,
    "by_period": by_period,
    "planes": proof.planes,
    "tighten": proof.tighten_and_bound,
    "branch": proof.branch_on_loadings,
}
