"""Stochastic commitment, against answers worked by hand."""

from dataclasses import replace

import pytest
from support import SIX_BUS, write_case

from interlink import InfeasibleError, InputError, apply_edits, audit_result, load_case, solve_case
from interlink.case.windows import window


def town(folder, settings="shed_cost: {power: 100}", **changes):
    """100 MW of demand. G costs 2,000 to have on and 10 per MWh. It is windy 4 times in 5, and else calm.

    With G: 2,000 or 3,000, so 2,200 expected. Without: 0 or 10,000, so 2,000 expected.
    """
    tables = {
        "buses": "bus|A",
        "units": "unit,bus,p_max_mw,initial_status_h,cost_no_load,cost_linear|G,A,100,-1,2000,10",
        "wind_farms": "farm,bus,capacity_mw|W,A,100",
        "power_demand": "period,A|1,100",
        "wind_forecast": "period,W|1,80",
        "scenarios": "scenario,weight|windy,4|calm,1",
        "wind_scenarios": "scenario,farm,period,mw|windy,W,1,100|calm,W,1,0",
    }
    return load_case(write_case(folder, settings, **tables | changes))


@pytest.mark.parametrize(
    ("settings", "costs", "objective", "cvar"),
    [
        ({}, (10_000, 0), 2000, 10_000),
        # The dearest 40 % is half calm: 5,000 without G and 2,500 with it. G pays from a weight of 2/27.
        ({"cvar_weight": 0.05, "cvar_level": 0.6}, (10_000, 0), 2150, 5000),
        ({"cvar_weight": 0.1, "cvar_level": 0.6}, (3000, 2000), 2230, 2500),
        ({"cvar_weight": 1}, (3000, 2000), 3000, 3000),
    ],
)
def test_the_weight_on_the_tail_decides_the_commitment(tmp_path, settings, costs, objective, cvar):
    case = town(tmp_path)
    result = solve_case(case, wind="stochastic", **settings)
    assert result.cost == pytest.approx(dict(zip(("calm", "windy"), costs, strict=True)))
    assert [result.summary[name] for name in ("objective", "lower_bound", "cvar")] == pytest.approx(
        [objective, objective, cvar]
    )
    assert audit_result(case, result).passed


def test_one_scenario_equals_the_forecast_solve():
    case = window(load_case(SIX_BUS), 1, 9)
    alone = apply_edits(case, [{"table": "scenarios", "insert": {"scenario": "only"}}])
    result = solve_case(alone, wind="stochastic")
    assert result.cost["only"] == pytest.approx(solve_case(case).cost["forecast"], rel=1e-9)
    assert audit_result(alone, result).passed


def test_scenarios_at_the_two_bounds_equal_the_interval_on_a_gas_network():
    case = window(load_case(SIX_BUS), 1, 9)
    rows = [
        {"scenario": name, "farm": "W1", "period": t, "mw": share * mw}
        for name, share in (("low", 0.8), ("high", 1.2))
        for t, mw in case.wind_forecast["W1"].items()
    ]
    edits = [{"table": "scenarios", "insert": [{"scenario": "low"}, {"scenario": "high"}]}]
    both = apply_edits(case, [*edits, {"table": "wind_scenarios", "insert": rows}])
    result = solve_case(both, wind="stochastic")
    assert result.summary["objective"] == pytest.approx(
        solve_case(case, wind="interval").summary["average"], rel=5e-4
    )
    assert audit_result(both, result).passed


@pytest.mark.parametrize("figure", ["expected_cost", "cvar", "objective"])
def test_the_audit_recomputes_each_figure(tmp_path, figure):
    case = town(tmp_path)
    result = solve_case(case, wind="stochastic")
    wrong = replace(result, summary=result.summary | {figure: result.summary[figure] + 1})
    assert figure in {violation.check for violation in audit_result(case, wrong).violations}


def test_the_audit_wants_one_commitment(tmp_path):
    case = town(tmp_path)
    result = solve_case(case, wind="stochastic")
    rows = result.schedule.copy()
    rows.loc[(rows["wind"] == "windy") & (rows["quantity"] == "on"), "value"] = 1.0
    assert "shared_commitment" in {
        v.check for v in audit_result(case, replace(result, schedule=rows)).violations
    }


def test_a_solve_that_cannot_be_done_says_why(tmp_path):
    small = "unit,bus,p_max_mw,initial_status_h|G,A,70,1"
    with pytest.raises(InfeasibleError, match=r"(?s)in scenario calm.*short by 30 MW"):
        solve_case(town(tmp_path / "a", "", units=small), wind="stochastic")
    with pytest.raises(InputError, match="needs scenarios"):
        solve_case(load_case(SIX_BUS), wind="stochastic")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("windy,W,1,101", r"row 2 \(windy\), column mw: 101 is above the farm's capacity_mw"),
        ("windy,W,1,5|windy,W,1,6", r"row 3 \(windy\), column period: 1 is already in row 2"),
        ("windy,W,2,5", "has no row for period 1"),
        ("wndy,W,1,5", "Did you mean 'windy'"),
    ],
)
def test_faulty_scenarios(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        town(tmp_path, wind_scenarios=f"scenario,farm,period,mw|{rows}")
