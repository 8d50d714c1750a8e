"""The bounds of larger systems, from tanks, windows, prices and a cut-off, stay under SCIP's optimum."""

import pytest
from audit.random_system import random_system
from solve.test_early import as_huge
from solve.test_large import as_large

from interlink import SolveSettings, audit_result, solve_case

pytestmark = pytest.mark.external
scip_optimum = pytest.importorskip("references.scip_model", exc_type=ModuleNotFoundError).scip_optimum


@pytest.mark.parametrize("seed", range(10))
def test_no_bound_passes_the_global_optimum(tmp_path, monkeypatch, seed):
    wind, periods = ("interval", 2) if seed == 3 else ("forecast", 5)
    case = random_system(seed, periods).load(tmp_path)
    status, optimum, _ = scip_optimum(case, SolveSettings(wind=wind))
    assert status in ("optimal", "gaplimit")
    for network, threads, huge in [(False, 1, False), (False, 2, False), (True, 1, False), (False, 1, True)]:
        with monkeypatch.context() as patch:
            as_large(patch, network)
            if huge:
                as_huge(patch)
            result = solve_case(case, solver="highs", wind=wind, prove=1e-4, threads=threads)
        assert result.summary["lower_bound"] <= optimum + 1e-6 * abs(optimum)
        assert audit_result(case, result).passed
