"""Plans and their real costs, worked by hand on the case of conftest.py."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import SIX_BUS

from interlink import InputError, SolveSettings, load_case, solve_case
from interlink.analysis.backtest import models
from interlink.analysis.backtest.days import with_shed_cost
from interlink.analysis.backtest.training import Training, Uncertain
from interlink.analysis.calibrate.matches import Match
from interlink.errors import AuditError


def column(rows, name, option="as_committed"):
    return rows[rows["option"] == option].set_index("policy")[name].to_dict()


def test_each_policy_plans_and_pays_as_worked_by_hand(bench):
    rows = bench.run(weights=[1, 0.5], fairness={"quick_start": True})
    planned = {
        "forecast": 0,
        "reserve": 300,  # 50 MW of reserve keep the unit on
        "band": (500 + 300) / 2,
        "calibrated": (800 + 300) / 2,
        "calibrated_0.9_weight_0.5": 800 / 2,
        "stochastic": 300 + 500 * 51 / 202,
        "perfect": 700,
    }
    assert column(rows, "planned_cost") == pytest.approx(planned)
    assert column(rows, "cost") == pytest.approx(dict.fromkeys(planned, 700) | {"forecast": 40_000})
    assert column(rows, "shed_mwh") == pytest.approx(dict.fromkeys(planned, 0) | {"forecast": 40})
    assert column(rows, "shedding_cost")["forecast"] == pytest.approx(40_000)
    assert column(rows, "cost", "quick_start") == pytest.approx(dict.fromkeys(planned, 700))


def test_no_outcome_after_the_training_dates_reaches_a_plan(bench):
    draw = np.random.default_rng(0)
    bench.forecast["W"], bench.actual["W"] = draw.uniform(0, 100, (2, len(bench.actual)))
    days = ["2020-07-21", "2020-08-10"]

    def plans():
        return bench.run(days=days).set_index(["policy", "day"])[["planned_cost", "cost"]].sort_index()

    before = plans()
    bench.actual.loc["2020-07-21":] *= 0.5
    after = plans()
    assert after.drop(index="perfect")["planned_cost"].equals(before.drop(index="perfect")["planned_cost"])
    assert (after["cost"] > before["cost"]).all()
    bench.actual.loc[:"2020-07-20"] *= 0.5
    assert (plans().loc["stochastic", "planned_cost"] > after.loc["stochastic", "planned_cost"]).all()


def test_days_without_a_dispatch_or_a_history_keep_their_rows(bench):
    bench.actual.loc["2020-08-11 00:00"] = np.nan
    bench.forecast.loc["2020-08-12"] = 10.0
    bench.tables["units"] = bench.tables["units"].replace("A,100", "A,80")
    rows = bench.run(days={"start": bench.day, "stop": "2020-08-12"}, policies="forecast", shed_cost={})
    assert list(rows["status"]) == ["infeasible", "optimal", "no_history", "no_history", "no_plan", "optimal"]
    assert list(rows["cost"].fillna(-1)) == pytest.approx([-1, 700, -1, -1, -1, 0])
    assert list(rows["reason"].notna()) == list(rows["cost"].isna())
    assert rows["reason"].iloc[4].startswith("No commitment meets demand")


@pytest.mark.parametrize(("hours", "cost"), [(1, 10_000), (2, 10_000), (3, 100)])
def test_a_store_is_filled_only_if_the_lull_is_seen_in_time(bench, hours, cost):
    del bench.tables["units"]
    bench.tables |= {
        "wind_forecast": "period,W|1,0|2,0|3,0",
        "power_demand": "period,A|1,0|2,0|3,10",
        "sources": "source,carrier,place,supply_max,cost|S,power,A,10,10",
        "sources-supply_max": "period,S|1,10|2,0|3,0",
        "stores": "store,carrier,place,charge_max,discharge_max,level_max,level_initial|B,power,A,10,10,10,0",
    }
    bench.forecast.loc[bench.day] = bench.actual.loc[bench.day] = 0.0
    bench.forecast.loc[f"{bench.day} 02:00"] = 10.0
    rows = bench.run(policies="forecast", fairness={"foresight_hours": hours})
    assert column(rows, "cost")["forecast"] == pytest.approx(100)
    assert column(rows, "cost", "short_foresight")["forecast"] == pytest.approx(cost, abs=0.01)


def test_a_long_case_gives_each_day_its_own_demand(bench):
    times = pd.date_range("2020-08-09", periods=4, freq="12h")
    bench.tables |= {
        "wind_forecast": pd.DataFrame({"W": 0}, times).to_csv(index_label="time"),
        "power_demand": pd.DataFrame({"A": [110, 120, 70, 90]}, times).to_csv(index_label="time"),
        "settings": "step_hours: 12",
    }
    rows = bench.run(days=["2020-08-09", bench.day], policies="perfect")
    assert list(rows["cost"]) == pytest.approx([12 * (600 + 100 + 200), 12 * (600 + 100 + 300)])
    with pytest.raises(InputError, match="do not hold all of 2020-08-11"):
        bench.run(days=["2020-08-11"], policies="perfect")


def test_history_is_averaged_to_the_periods_from_local_midnight(bench):
    bench.tables["settings"] = "step_hours: 2"
    bench.actual.loc[f"{bench.day} 01:00"] = 20.0
    for frame in (bench.forecast, bench.actual):
        frame.index = frame.index.tz_localize("+05:00")
    winds = bench.winds(policies="forecast")[2]
    assert list(winds.loc[winds["series"] == "actual", "mw"]) == pytest.approx([40])


def test_a_schedule_that_fails_its_audit_stops_the_run(bench, monkeypatch):
    honest = models.level_result

    def understated(solver, found, level):
        return honest(solver, replace(found, cost=1.0), level)

    monkeypatch.setattr(models, "level_result", understated)
    with pytest.raises(AuditError, match=f"{bench.day}: A schedule failed its audit"):
        bench.run(policies="forecast")


def test_scenarios_keep_each_past_days_error_whole():
    errors = np.random.default_rng(0).uniform(-20, 20, (25, 6, 3))
    past, today = np.full((25, 6, 3), 50.0), np.full((6, 3), 40.0)
    farms = [Uncertain(Match(name, 100.0, name, 100.0)) for name in "ABC"]
    scenarios = Training(past, past + errors, farms, 1.0).scenarios(5, today)
    assert [25 * chance for chance, _ in scenarios] == pytest.approx([2, 3, 5, 7, 8])
    for _, wind in scenarios:
        assert np.isclose(wind - today, errors).all(axis=(1, 2)).sum() == 1


def test_a_rounded_plan_of_six_bus_costs_about_what_the_full_solve_does():
    case = with_shed_cost(load_case(SIX_BUS), {"power": 1000})
    quick = models.Models(case, SolveSettings(solver="highs"), 0.02)
    plan = quick.plan([case], [1.0], quick.loading(case))
    assert plan.cost == pytest.approx(solve_case(case, solver="highs").cost["forecast"], rel=2e-3)
