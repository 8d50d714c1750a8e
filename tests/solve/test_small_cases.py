"""The small cases, whose answers are worked by hand, on both solvers."""

import pytest
from support import SMALL

from interlink import InfeasibleError, audit_result, load_case, solve_case

COSTS = {
    "off_before_start": 16_000,  # down time owed keeps the cheap unit off for three hours
    "down_time_at_end": 14_000,  # the minimum down time still binds in the last period
    "startup_ramp": 19_400,  # the start-up limit and then the ramp hold a unit back
    "parallel_lines": 3_900,  # two lines of opposite direction share a flow by reactance
    "hydrogen_shift": 3_000,  # both efficiencies apply: 50 MWh of spare wind return as 20
    "chp_edge": 2_900,  # heat limits power along an edge of the region
    "parallel_pipes": 270,  # two pipes of opposite direction share a flow by their constants
    "forced_flow": 220,  # a difference of pressure forces a flow, which the paper's model overlooks
    "linepack_peak": 80,  # gas stored in a pipe meets a peak, and has to be bought back
}
pytestmark = pytest.mark.parametrize("solver", ["highs", "gurobi"])


@pytest.mark.parametrize("name", COSTS)
def test_cost_is_met_proven_and_audited(name, solver):
    case = load_case(SMALL / name)
    result = solve_case(case, solver=solver)
    assert result.cost == {"forecast": pytest.approx(COSTS[name])}
    assert result.summary["lower_bound"] == pytest.approx(COSTS[name], rel=5e-4)
    assert (result.summary["status"], result.summary["solver"]) == ("optimal", solver)
    assert audit_result(case, result).passed


@pytest.mark.parametrize(
    ("name", "component", "quantity", "expected"),
    [
        ("off_before_start", "unit", "on", {"cheap": [0, 0, 0, 1, 1]}),
        ("down_time_at_end", "unit", "power", {"cheap": [100, 100, 100, 100, 0, 0]}),
        ("startup_ramp", "unit", "power", {"cheap": [30, 50, 70, 90, 100]}),
        ("parallel_lines", "line", "flow", {"L1": [60], "L2": [-30]}),
        ("hydrogen_shift", "hydrogen_store", "level", {"H": [50, 10]}),
        ("chp_edge", "unit", "power", {"x1": [80], "backup": [20]}),
        ("chp_edge", "unit", "gas", {"x1": [180], "backup": [0]}),
        ("parallel_pipes", "pipe", "inflow", {"P1": [40], "P2": [-80]}),
        ("forced_flow", "gas_node", "pressure", {"N1": [50], "N2": [30]}),
    ],
)
def test_schedule(name, component, quantity, expected, solver):
    table = solve_case(load_case(SMALL / name), solver=solver).table(component, quantity)
    for column, values in expected.items():
        assert list(table[column]) == pytest.approx(values, abs=1e-6)


@pytest.mark.parametrize(("name", "without"), [("no_dumping", ()), ("linepack_peak", ("linepack",))])
def test_infeasible(name, without, solver):
    with pytest.raises(InfeasibleError):
        solve_case(load_case(SMALL / name), solver=solver, without=without)


def test_the_papers_model_misses_a_forced_flow(solver):
    result = solve_case(load_case(SMALL / "forced_flow"), solver=solver, gas="paper")
    assert result.cost["forecast"] == pytest.approx(60)
    assert result.summary["weymouth_residual"] >= (50**2 - 30**2) / 50**2 - 1e-9
