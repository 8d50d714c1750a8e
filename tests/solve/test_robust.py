"""Bands, the search for the worst outcome, and the robust method."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from audit.random_system import random_system
from solve.plain_plan import corners, draw_grid, optimum
from support import reference_file, write_case

from interlink import InputError, SolveSettings, audit_result, load_case, load_result, save_result, solve_case
from interlink.case import apply_variant
from interlink.case.outcomes import at_level, certain, with_values
from interlink.cli.terminal import describe_result
from interlink.errors import InfeasibleError
from interlink.solve.backends.adapter import Solver
from interlink.solve.dispatch import Dispatch
from interlink.solve.methods.robust import judge
from interlink.solve.plan import dispatch_each
from interlink.solve.problem import Problems
from interlink.solve.route import ROUTES

HIGHS = SolveSettings(solver="highs", gap=1e-6)
# The cheap unit can rise by 10 a period, and the dear one fills in. Demand is 50 ± 10 in both periods.
RAMP = {
    "buses": "bus|A",
    "units": "unit,bus,p_min_mw,p_max_mw,initial_status_h,cost_linear,ramp_up_mw_h,must_run"
    "|cheap,A,0,100,1,10,10,true|dear,A,0,100,1,100,100,true",
    "power_demand": "period,A|1,50|2,50",
    "bands": "series,down,up|power_demand,0.2,0.2",
}


def audited(case, **settings):
    result = solve_case(case, HIGHS, **settings)
    report = audit_result(case, result)
    assert report.passed, report.describe()
    return result


@pytest.fixture
def ramp(tmp_path):
    return load_case(write_case(tmp_path / "case", **RAMP))


def test_the_levels_have_high_and_low_demand(ramp):
    assert [audited(ramp, wind=level).cost[level] for level in ("lower", "upper")] == pytest.approx(
        [1200, 800]
    )


@pytest.mark.parametrize("method", ["robust", "interval"])
def test_the_worst_outcome_is_not_the_level_lower(ramp, method):
    """40 and then 60 leave 10 to the dear unit: 400 + 500 + 1000."""
    result = audited(ramp, method=method)
    assert (result.summary["worst_case"], result.summary["worst_case_proven"]) == (pytest.approx(1900), True)
    assert result.outcomes[["period", "value"]].to_numpy().tolist() == [[1, 40], [2, 60]]
    assert "proven the worst" in describe_result(ramp, result, "out")


@pytest.mark.parametrize(("budget", "cost"), [(0, 1000), (1, 1100), (2, 1900), (99, 1900)])
def test_the_budget_counts_values(ramp, budget, cost):
    assert audited(ramp, method="robust", budget=budget).summary["objective"] == pytest.approx(cost)


@pytest.mark.parametrize(("forecast", "band"), [(1.0, "0,0.25"), (1.25, "0.2,0")])
def test_the_forecast_is_a_corner_of_a_band_with_one_side(tmp_path, forecast, band):
    """A jump from 40 to 50 costs 400 + 450 + 500. It comes first at A and last at B, beside 10 and 100."""
    rows = [(1, 40, 80), (2, 40, 40), (3, 8, 40)]
    tables = {
        "buses": "bus|A|B",
        "units": RAMP["units"].partition("|")[0]
        + "".join(f"|cheap{b},{b},0,100,1,10,5,true|dear{b},{b},0,100,1,100,100,true" for b in "AB"),
        "power_demand": "period,A,B" + "".join(f"|{t},{forecast * a},{forecast * b}" for t, a, b in rows),
        "bands": f"series,down,up|power_demand,{band}",
    }
    summary = audited(load_case(write_case(tmp_path, **tables)), method="robust").summary
    assert (summary["worst_case"], summary["worst_case_proven"]) == (pytest.approx(2 * 1350 + 1100), True)


def test_demand_that_can_only_fall_keeps_to_the_budget(tmp_path):
    """The unit gives 50 at 10 in both periods. Getting rid of 10 in one of them costs 300."""
    tables = RAMP | {
        "units": "unit,bus,p_min_mw,p_max_mw,initial_status_h,cost_linear,must_run|G,A,50,100,1,10,true",
        "sources": "source,carrier,place,supply_min,supply_max,cost|dump,power,A,-100,0,-30",
        "bands": "series,down,up|power_demand,0.2,0",
    }
    result = audited(load_case(write_case(tmp_path, **tables)), method="robust", budget=1)
    assert result.summary["worst_case"] == pytest.approx(1300)


def test_an_interval_says_when_its_plan_has_an_outcome_with_no_dispatch(tmp_path):
    """The two ends do not need the dear unit, whose running costs 1, and the swing does."""
    units = RAMP["units"].replace("must_run", "cost_no_load").replace("10,true", "10,0").replace("true", "1")
    case = load_case(write_case(tmp_path, **RAMP | {"units": units}))
    interval = audited(case, method="interval")
    assert (interval.summary["worst_case"], interval.summary["worst_case_proven"]) == (None, False)
    assert "NO DISPATCH" in describe_result(case, interval, "out")
    with pytest.raises(InputError, match="worst_case_proven"):
        audit_result(case, replace(interval, summary=interval.summary | {"worst_case_proven": True}))
    with pytest.raises(InfeasibleError, match="low power_demand of A in period 1; high"):
        judge(case, interval, HIGHS)
    assert audited(case, method="robust").summary["worst_case"] == pytest.approx(1901)


def test_without_the_work_to_prove_it_the_worst_is_called_unproven(ramp):
    result = audited(ramp, method="robust", route=replace(ROUTES["no_network"], corner_work=0))
    assert not result.summary["worst_case_proven"]
    assert "not proven the worst" in describe_result(ramp, result, "out")


def test_a_saved_result_has_its_worst_outcome_and_the_audit_checks_it(ramp, tmp_path):
    save_result(audited(ramp, method="robust", budget=2), tmp_path / "out")
    result = load_result(tmp_path / "out")
    assert audit_result(ramp, result).passed
    assert not audit_result(ramp, replace(result, outcomes=result.outcomes.assign(value=50.0))).passed
    assert not audit_result(ramp, replace(result, summary=result.summary | {"worst_case": 1200})).passed
    with pytest.raises(InputError, match="outside its band"):
        audit_result(ramp, replace(result, outcomes=result.outcomes.assign(value=61.0)))
    result.summary["settings"]["budget"] = 1
    with pytest.raises(InputError, match="more than 1 values"):
        audit_result(ramp, result)


def test_settings_that_do_not_go_together_are_refused(ramp):
    for settings, message in [
        ({"budget": 2}, "needs the method 'robust'"),
        ({"method": "robust", "wind": "lower"}, "does not go with"),
        ({"method": "interval", "weight": 0.3}, "a weight above 0.5"),
    ]:
        with pytest.raises(InputError, match=message):
            solve_case(ramp, **settings)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow_after(2)
def test_the_optimum_of_writing_out_every_corner(seed):
    """Odd seeds cannot shed, so some corners have no dispatch under most plans."""
    budget, day_ahead = (1, 2, None, 2)[seed % 4], seed >= 4
    down, up = ((0.3, 0.1), (0.3, 0.0), (0.0, 0.1))[seed % 3]
    bands = [{"series": "power_demand", "id": "B", "down": down, "up": up}]
    bands += [{"series": "sources-supply_max", "id": "sun", "down": 0.5}] if budget == 1 else []
    case = draw_grid(seed, shed=seed % 2 == 0, day_ahead=day_ahead, bands=bands)
    demand = case.power_demand["B"]
    entries = {("power_demand", "B", t): ((1 - down) * v, (1 + up) * v) for t, v in demand.items()}
    entries |= {("wind_forecast", "W", t): (0.8 * v,) for t, v in case.wind_forecast["W"].items()}
    for t, value in case.varying["sources-supply_max"]["sun"].items() if budget == 1 else ():
        entries["sources-supply_max", "sun", t] = (value / 2,)
    summary = audited(case, method="robust", budget=budget).summary
    assert summary["worst_case"] == pytest.approx(optimum(case, list(corners(entries, budget))), rel=1e-5)
    assert summary["worst_case_proven"]


@pytest.mark.parametrize(("seed", "without"), [(1, ()), (3, ("gas_network",)), (16, ("gas_network",))])
@pytest.mark.slow_after(1)
def test_with_every_component_no_corner_passes_a_proven_worst_case(tmp_path, seed, without):
    case = random_system(seed, everything=True).load(tmp_path)
    bounds = {}
    for series, period in (("power_demand", 1), ("heat_demand", 2), ("gas_demand", 2)):
        forecast = getattr(case, series)
        name = forecast.sum().idxmax()
        for side, factor in (("lower", 0.6), ("upper", 1.5)):
            bounds[f"{series}-{side}"] = forecast[[name]].mul(
                np.where(forecast.index == period, factor, 1), axis=0
            )
    case = replace(case, varying=case.varying | bounds).checked()
    settings = replace(HIGHS, method="robust", width=0, without=without, gap=1e-4)
    result = audited(case, **settings.as_dict())
    problems = Problems(variant := apply_variant(case, without), settings)
    ends = [at_level(variant, level, 0) for level in ("lower", "upper")]
    entries = {
        (series, name, t): [getattr(end, series).at[t, name] for end in ends]
        for series in ("power_demand", "heat_demand", "gas_demand")
        for (t, name), differs in (getattr(ends[0], series) != getattr(ends[1], series)).stack().items()
        if differs
    }
    outcomes = {}
    for corner in corners(entries, None):
        rows = pd.DataFrame(
            [(*key, v) for key, v in corner.items()], columns=["series", "id", "period", "value"]
        )
        outcomes[str(corner)] = problems.of(certain(with_values(variant, rows)))
    plan = Dispatch.saved(variant, result.schedule, "worst", 0).plan
    costs = [
        one.cost for one in dispatch_each(Solver.for_case(variant, settings), outcomes, plan, {}).values()
    ]
    assert len(costs) == 8
    assert result.summary["worst_case"] == pytest.approx(max(costs), rel=2e-4)
    assert not (result.summary["worst_case_proven"] and len(variant.pipes))


@pytest.mark.external
@pytest.mark.parametrize(("budget", "cost"), [(2, 11_663.76), (None, 12_030.93)])
def test_the_reference_case(budget, cost):
    summary = audited(load_case(reference_file("cases/risk/band")), method="robust", budget=budget).summary
    assert (summary["worst_case"], summary["worst_case_proven"]) == (pytest.approx(cost, abs=0.01), True)


@pytest.mark.parametrize("settings", [{"method": "robust"}, {"method": "interval", "weight": 0.5}])
def test_steadying_leaves_a_shared_purchase_alone(tmp_path, settings):
    """Without sun, 40 MWh cost 20 each, however the unit and the purchase share them."""
    tables = {
        "buses": "bus|A",
        "sources": "source,carrier,place,supply_max,cost,day_ahead|ahead,power,A,99,20,true|sun,power,A,5,0,",
        "stores": "store,carrier,place,charge_max,discharge_max,level_max,level_initial|S,power,A,9,9,40,20",
        "units": "unit,bus,p_min_mw,p_max_mw,initial_status_h,cost_linear|G,A,0,15,1,20",
        "power_demand": "period,A|1,10|2,30",
        "bands": "series,id,down|sources-supply_max,sun,1",
    }
    result = audited(load_case(write_case(tmp_path, **tables)), **settings)
    assert result.summary["worst_case"] == pytest.approx(800)
