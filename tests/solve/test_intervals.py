"""One hour with 100 MW of demand and 20 to 60 MW of wind. All energy costs 10, and one unit is enough.

unit    least MW  no-load  worst  best
stiff   80        0        800    800
middle  55        20       820    570
supple  0         100      900    500
"""

import pytest
from support import SMALL, write_case

from interlink import InputError, audit_result, load_case, solve_case
from interlink.case import with_wind
from interlink.solve import plan, redispatch
from interlink.solve.backends.session import Solution
from interlink.solve.intervals.objective import CostBound, Objective

UNITS = "stiff,A,80,100,1,0,10|middle,A,55,100,1,20,10|supple,A,0,100,1,100,10"


def one_hour(folder, units=UNITS):
    return load_case(
        write_case(
            folder,
            buses="bus|A",
            units=f"unit,bus,p_min_mw,p_max_mw,initial_status_h,cost_no_load,cost_linear|{units}",
            wind_farms="farm,bus,capacity_mw|W,A,100",
            wind_forecast="period,W|1,40",
            power_demand="period,A|1,100",
        )
    )


def interval(case, **settings):
    result = solve_case(case, **{"wind": "interval", "width": 0.5, "solver": "highs"} | settings)
    assert audit_result(case, result).passed
    return result


def costs(result):
    found = result.cost["lower"], result.cost["upper"], result.summary["cost_best_redispatched"]
    return pytest.approx(found, rel=1e-6)


@pytest.mark.parametrize(
    ("solver", "earlier"),
    [("highs", []), ("gurobi", []), ("highs", ["interval"]), ("highs", ["lower", "upper", "interval"])],
)
@pytest.mark.parametrize(
    ("settings", "expected", "objective"),
    [
        ({"weight": 1}, (820, 570, 570), 695),
        ({"weight": 0.6}, (820, 570, 570), 467),
        ({"weight": 0.52}, (800, 800, 800), 416),
        ({"weight": 0.5}, (800, 800, 800), 400),
        ({"weight": 0}, (800, 800, 800), 0),
        ({"max_deviation": 500}, (820, 570, 570), 695),
        ({"max_deviation": 50}, (820, 720, 570), 770),
        ({"max_deviation": 10}, (800, 800, 800), 800),
        ({"max_deviation": 0}, (800, 800, 800), 800),
    ],
)
def test_the_trade_off_runs_through_the_commitment(tmp_path, solver, earlier, settings, expected, objective):
    case = one_hour(tmp_path)
    known = [solve_case(case, wind=wind, width=0.5) for wind in earlier]
    result = interval(case, solver=solver, known=known, **settings)
    assert costs(result) == expected
    assert result.summary["objective"] == pytest.approx(objective)
    assert result.summary["lower_bound"] == pytest.approx(objective, rel=1e-4)


def test_a_deviation_limit_is_met_by_throwing_wind_away(tmp_path):
    result = interval(one_hour(tmp_path), max_deviation=50)
    assert result.summary["wind_share"] == pytest.approx(0.25)
    assert result.table("wind_farm", "curtailed", "upper").loc[1, "W"] == pytest.approx(30)


@pytest.mark.parametrize("twin", ["a_twin", "z_twin"])
def test_ties_go_to_the_lower_average(tmp_path, twin):
    result = interval(one_hour(tmp_path, f"{UNITS}|{twin},A,70,100,1,0,10"), weight=0.5)
    assert costs(result) == (800, 700, 700)


def test_below_one_half_the_worst_case_schedule_runs_at_both_bounds(tmp_path):
    result = interval(one_hour(tmp_path, "only,A,0,100,1,0,10"), weight=0.3)
    assert costs(result) == (800, 800, 400)
    assert result.table("unit", "power", "upper").equals(result.table("unit", "power", "lower"))


def test_a_limit_is_met_across_a_stores_change_of_mode(tmp_path):
    """Wind in hour 1 is 40 to 120 MW, and demand 50. The store takes no less than 10 MW."""
    case = load_case(
        write_case(
            tmp_path,
            buses="bus|A",
            units="unit,bus,p_max_mw,initial_status_h,cost_linear|g,A,100,1,10",
            hydrogen_stores="store,bus,charge_min_mw,charge_max_mw,discharge_max_mw,charge_efficiency,"
            "discharge_efficiency,level_max_mwh,level_initial_mwh|H,A,10,70,50,1,0.5,100,0",
            wind_farms="farm,bus,capacity_mw|W,A,200",
            wind_forecast="period,W|1,80|2,0",
            power_demand="period,A|1,50|2,50",
        )
    )
    result = interval(case, max_deviation=150)
    assert costs(result) == (600, 300, 150)
    assert result.table("wind_farm", "power", "upper").loc[1, "W"] == pytest.approx(90)


def test_solves_at_the_bounds_spare_the_search_only_if_they_settle_it(tmp_path):
    for units, reused in (("only,A,0,100,1,0,10", True), (UNITS, False)):
        case = one_hour(tmp_path, units)
        known = [solve_case(case, wind=level, width=0.5) for level in ("lower", "upper")]
        steps = []
        assert interval(case, known=known, progress=steps.append).summary["reused"] is reused
        assert bool(steps) is not reused


def test_a_result_of_another_problem_is_refused(tmp_path):
    case = one_hour(tmp_path)
    with pytest.raises(InputError, match="width"):
        interval(case, known=[solve_case(case, wind="lower", width=0.1)])
    with pytest.raises(InputError, match="case"):
        interval(case, known=[solve_case(load_case(SMALL / "hydrogen_shift"), wind="lower", width=0.5)])


def test_a_case_without_wind_has_no_deviation():
    assert costs(interval(load_case(SMALL / "forced_flow"))) == (220, 220, 220)


def test_redispatch_holds_the_commitment(tmp_path):
    case = one_hour(tmp_path, "middle,A,55,85,1,20,10|supple,A,0,100,1,100,10")
    winds = [case.wind_forecast * 0 + mw for mw in (30, 90, 10)]
    within, beyond, becalmed = redispatch(case, interval(case), winds)
    assert (within.cost["forecast"], beyond.cost["forecast"]) == pytest.approx((720, 570))
    assert audit_result(with_wind(case, winds[0]), within).passed
    assert becalmed.exit_status == 3


def test_bounds_combine_into_a_bound():
    bounds = [CostBound(1, 0, 800), CostBound(0, 1, 500), CostBound(0.5, 0.5, 695)]
    assert Objective(0.75).least(bounds) == pytest.approx(800 / 2 + 590 / 4)
    assert Objective(0.25).least(bounds) == pytest.approx(200)
    assert Objective(max_deviation=50).least(bounds) == pytest.approx(750)
    assert Objective().least(bounds[:1]) == float("-inf")


def test_the_dearest_end_gives_the_plan_where_the_relaxation_misleads(tmp_path, monkeypatch):
    """`big` has 10 MW too many. In the relaxation the store burns them, but really they cost 100 each."""
    folder = write_case(
        tmp_path,
        buses="bus|A",
        units="unit,bus,p_min_mw,p_max_mw,initial_status_h,cost_linear|big,A,110,200,1,1|supple,A,0,100,1,10",
        sources="source,carrier,place,supply_min,supply_max,cost|dump,power,A,-50,0,-100",
        stores="store,carrier,place,level_max,charge_max,discharge_max,charge_efficiency|S,power,A,99,99,99,0.5",
        wind_farms="farm,bus,capacity_mw|W,A,100",
        wind_forecast="period,W|1,40",
        power_demand="period,A|1,100",
    )
    search, first = plan._search_jointly, []

    def relaxed_only(*arguments):
        first.append(Solution("stopped") if first else search(*arguments))
        return first[-1]

    monkeypatch.setattr(plan, "_search_jointly", relaxed_only)
    assert costs(interval(load_case(folder))) == (800, 400, 400)
    assert first[0].objective == pytest.approx(110)
