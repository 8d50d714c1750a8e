"""Every route's bound, with the stages for huge fleets or without, stays under SCIP's optimum."""

from dataclasses import replace

import pytest
from audit.random_system import random_system

from interlink import SolveSettings, audit_result, solve_case
from interlink.solve.route import ROUTES

pytestmark = pytest.mark.external
scip_optimum = pytest.importorskip("references.scip_model", exc_type=ModuleNotFoundError).scip_optimum


@pytest.mark.parametrize("seed", range(10))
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
