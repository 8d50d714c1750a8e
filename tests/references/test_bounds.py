"""Every route's bound, with the stages for huge fleets or without, stays under SCIP's optimum."""

from dataclasses import replace

import numpy as np
import pytest
from audit.random_system import random_system
from solve.station_meshes import pipe_mesh

from interlink import SolveSettings, audit_result, solve_case
from interlink.solve.backends.adapter import Solver
from interlink.solve.gas_flow.by_period import period_bounds
from interlink.solve.gas_flow.exact_flow import find_flow
from interlink.solve.problem import Problem
from interlink.solve.route import ROUTES

pytestmark = pytest.mark.external
scip_optimum = pytest.importorskip("references.scip_model", exc_type=ModuleNotFoundError).scip_optimum


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.slow_after(3)
def test_no_bound_passes_the_global_optimum(tmp_path, seed):
    wind, periods = ("interval", 2) if seed == 3 else ("forecast", 5)
    case = random_system(seed, periods).load(tmp_path)
    status, optimum, _ = scip_optimum(case, SolveSettings(wind=wind))
    assert status in ("optimal", "gaplimit")
    huge = replace(ROUTES["network"], early=("merit_order", "unit_prices"))
    for route, threads in [(ROUTES["network"], 2), (ROUTES["large_network"], 1), (huge, 1)]:
        result = solve_case(case, solver="highs", wind=wind, prove=1e-4, threads=threads, route=route)
        assert result.summary["lower_bound"] <= optimum + 1e-6 * abs(optimum)
        assert audit_result(case, result).passed


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_by_period_holds_at_any_prices(tmp_path, seed):
    """A search cuts its bound off at its own schedule, which would hide one that is too high."""
    case, settings = pipe_mesh(seed, tmp_path, 2), SolveSettings(solver="highs")
    status, optimum, _ = scip_optimum(case, settings)
    assert status in ("optimal", "gaplimit")
    solver, problem = Solver.for_case(case, settings), Problem(case, settings)
    program, pipes = problem.program, problem.pipes
    flow = find_flow(solver, program, pipes, np.full(len(pipes), 0.1), 10.0)
    noise = np.random.default_rng(seed).uniform(0.98, 1.02, len(flow.duals))
    for duals in (flow.duals * noise, flow.duals):
        first, bound = period_bounds(
            solver, program, pipes, replace(flow, duals=duals), pipes.ranges(program), 0
        )
        assert first <= bound <= optimum + 1e-6 * abs(optimum)
    assert bound > first
