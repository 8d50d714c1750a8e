"""Every route, forced onto small systems with every component. INTERLINK_SEEDS=0:100 tries more."""

import os
from dataclasses import replace

import numpy as np
import pytest
from audit.random_system import random_system
from support import SIX_BUS, reference_file

from interlink import SolveSettings, audit_result, load_case, solve_case
from interlink.case.windows import of_periods
from interlink.errors import InfeasibleError
from interlink.solve.route import ROUTES, route_for

CHOSEN = os.environ.get("INTERLINK_SEEDS")
SEEDS = range(*map(int, CHOSEN.split(":"))) if CHOSEN else (1, 2, 3)
AS_IF_LARGE = {"large_rows": 0, "few_binaries": 0}
FORCED = {name: route for name, route in ROUTES.items() if "milp" not in route.stages} | {
    "large MILPs": replace(ROUTES["large_network"], **AS_IF_LARGE),
    "huge fleet": replace(ROUTES["network"], early=("merit_order", "unit_prices"), levels_first=True),
    "rounding": replace(ROUTES["network"], wide_gap=0.0),
}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.slow_after(1)
def test_no_bound_passes_another_routes_cost_and_none_fails_alone(tmp_path, seed):
    case, found = random_system(seed, everything=True).load(tmp_path), {}
    settings = SolveSettings(solver="highs", wind=("forecast", "forecast", "interval")[seed % 3], gap=1e-3)
    for name, route in FORCED.items():
        try:
            result = solve_case(case, settings, route=route)
        except InfeasibleError:
            continue
        assert audit_result(case, result).passed, name
        assert result.summary["route"] == route.as_dict()
        found[name] = result.summary
    assert found.keys() == FORCED.keys() or (CHOSEN and not found)
    for name, summary in found.items():
        least = min(other["objective"] for other in found.values())
        assert summary["lower_bound"] <= least + 1e-6 * abs(least), name


def test_the_size_of_the_gas_network_chooses_the_route():
    case = load_case(SIX_BUS)
    assert route_for(case, SolveSettings()).name == "network"
    assert route_for(case, SolveSettings(gas="paper")).name == "no_network"
    week = of_periods(case, np.arange(168) % 24)
    assert route_for(week, SolveSettings()).name == "long_horizon"


@pytest.mark.external
@pytest.mark.parametrize("name", FORCED)
def test_a_summed_network_that_is_dear_is_only_a_first_try(name):
    result = solve_case(
        load_case(reference_file("faults/solver/dear_on_tanks")), solver="highs", route=FORCED[name]
    )
    assert result.summary["objective"] == pytest.approx(24_006, rel=1e-3)
