"""Histories of demand, solar and prices, day-ahead purchases and the robust policy, worked by hand."""

import numpy as np
import pandas as pd
import pytest

from interlink import InputError
from interlink.analysis.backtest.outcomes import Outcomes
from interlink.analysis.backtest.prepare import check_backtest
from interlink.analysis.backtest.scores import worth_table
from interlink.analysis.backtest.settings import Backtest
from interlink.formats.importers.rts_gmlc.data import profile_history

MARKET = (
    "source,carrier,place,supply_min,supply_max,cost,day_ahead"
    "|ahead,power,A,0,500,10,true|short,power,A,0,500,30,false|long,power,A,-500,0,4,false"
)
NO_WIND = {"forecast": None, "actual": None}


def costs(rows, name="cost"):
    return rows[rows["option"] == "as_committed"].set_index("policy")[name].to_dict()


def history(bench, name, forecast, actual, **keys):
    """A column that is as forecast when the bench's wind is. `actual` is for its lulls, and for the day."""
    came = bench.actual["W"].map({100.0: forecast, 50.0: actual[0], 60.0: actual[1]})
    files = {side: str(bench.folder / f"{name}_{side}.csv") for side in ("forecast", "actual")}
    pd.DataFrame({name: forecast}, came.index).to_csv(files["forecast"])
    came.rename(name).to_csv(files["actual"])
    return files | keys


@pytest.fixture
def town(bench):
    """100 MW are bought ahead at 10. More costs 30 on the day, and a surplus fetches 4."""
    bench.tables = {"buses": "bus|A", "sources": MARKET, "power_demand": "period,A|1,100"}
    return bench


@pytest.mark.parametrize(
    "source",
    [
        ("A", 100, (140, 120), {}),
        ("big", 1000, (1400, 1200), {"columns": {"A": "big"}, "capacities": {"big": 1000}}),
        ("big", 700, (980, 840), {"columns": {"A": "big"}, "relative": True}),
    ],
    ids=["as it is", "scaled", "relative"],
)
def test_a_real_day_keeps_its_purchase_and_pays_for_its_imbalance(town, source):
    """Demand was 140 on 51 of 202 days. A MWh too few loses 20, and one too many 6, so it pays to buy 140."""
    series = {"power_demand": history(town, *source[:3], **source[3])}
    rows = town.run(**NO_WIND, series=series, policies=["forecast", "calibrated", "stochastic", "robust"])
    hedged = 140 * 10 - 20 * 4
    real = {"forecast": 1000 + 20 * 30, "calibrated": hedged, "stochastic": hedged, "perfect": 1200}
    assert costs(rows) == pytest.approx(real | {"robust": hedged}, abs=0.1)
    planned = {"forecast": 1000, "calibrated": 1320, "stochastic": 1400 - 160 * 151 / 202, "robust": 1400}
    assert costs(rows, "planned_cost") == pytest.approx(planned | {"perfect": 1200}, abs=0.1)


def test_a_budget_limits_how_many_values_the_robust_plan_fears(bench):
    """Alone, a lull leaves 50 MW to the unit and high demand 40. Together they leave 90."""
    series = {"power_demand": history(bench, "A", 100, (140, 120))}
    rows = bench.run(series=series, policies=["reserve", "robust"], budgets=[1, None])
    planned = {"reserve": 300, "robust": 300 + 500, "robust_budget_all": 300 + 900, "perfect": 300 + 600}
    assert costs(rows, "planned_cost") == pytest.approx(planned, abs=0.1)
    assert costs(rows) == pytest.approx(dict.fromkeys(planned, 900))
    winds = bench.winds(series=series)[2]
    assert list(winds.loc[winds["series"] == "reserve", "mw"]) == pytest.approx([90])


def test_solar_and_a_price_err_together(town):
    """When the sun fails, power on the day costs 90, not 11. A MWh bought ahead gains 80, or loses 6."""
    town.tables["sources"] += "|sun,power,A,0,80,0,false"
    series = {
        "sources-supply_max": history(town, "sun", 80, (30, 50)),
        "sources-cost": history(town, "short", 11, (90, 70)),
    }
    rows = town.run(**NO_WIND, series=series, policies=["forecast", "stochastic"])
    assert costs(rows) == pytest.approx(
        {"forecast": 200 + 30 * 70, "stochastic": 700 - 20 * 4, "perfect": 500}
    )
    winds = town.winds(**NO_WIND, series=series)[2].set_index(["series", "farm"])["mw"]
    assert (winds["lower_0.9", "sun"], winds["upper_0.9", "short"]) == pytest.approx((30, 11))


def test_a_committed_unit_that_is_out_on_the_day_is_off(bench):
    bench.tables = {name: text for name, text in bench.tables.items() if not name.startswith("wind")}
    series = {"units-availability": history(bench, "G", 1, (0.5, 0))}
    rows = bench.run(**NO_WIND, series=series, policies="forecast")
    assert costs(rows, "planned_cost")["forecast"] == pytest.approx(300 + 1000)
    assert costs(rows) == pytest.approx({"forecast": 100_000, "perfect": 100_000})


def test_an_interval_on_demand_needs_a_weight_above_a_half(town):
    section = town.section(
        **NO_WIND, series={"power_demand": history(town, "A", 100, (140, 120))}, weights=0.5
    )
    with pytest.raises(InputError, match="a band on power_demand needs weights above"):
        check_backtest(town.case(), Backtest(**section))


def test_persistence_takes_the_day_before_as_the_forecast(town):
    source = history(town, "A", 100, (140, 120), persistence=True) | {"forecast": None}
    rows = town.run(**NO_WIND, series={"power_demand": source}, policies="forecast", days="2020-08-11")
    assert costs(rows) == pytest.approx({"forecast": 1200 - 20 * 4, "perfect": 1000})


def test_a_store_is_worth_more_when_the_purchase_is_fixed_ahead(town):
    """Demand comes as 120 and 80 MW. A lossless store evens that out, which spares 20 · (30 − 4)."""
    town.tables["power_demand"] = "period,A|1,100|2,100"
    town.tables["hydrogen_stores"] = (
        "store,bus,charge_max_mw,discharge_max_mw,charge_efficiency,discharge_efficiency,level_max_mwh,"
        "level_initial_mwh,cost_discharge|H,A,50,50,1,1,100,50,1"
    )
    source = history(town, "A", 100, (100, 120))
    came = pd.read_csv(source["actual"], index_col=0)
    came.loc[f"{town.day} 01:00:00"] = 80
    came.to_csv(source["actual"])
    rows = town.run(**NO_WIND, series={"power_demand": source}, policies="forecast", worth={"of": "hes"})
    worth = worth_table(Outcomes(rows)).set_index("policy")["saving"]
    assert worth.to_dict() == pytest.approx({"forecast": 20 * 26 - 20, "perfect": 0}, abs=1e-6)


def test_the_real_time_load_of_rts_gmlc_is_its_forecast_times_a_constant():
    forecast, actual, _ = profile_history(["Load"])
    assert (np.ptp(actual / forecast, axis=0) < 0.001).all()


@pytest.mark.parametrize(
    ("series", "keys", "message"),
    [
        ("power_demands", {}, "'power_demands' is not a series .* Did you mean 'power_demand'"),
        ("lines-in_service", {}, "is not a series of amounts or prices"),
        ("gas_demand", {}, "series.gas_demand: the case has no gas_demand"),
        (
            "power_demand",
            {"columns": {"a": "A"}},
            "power_demand.columns: 'a' is not in use. Did you mean 'A'",
        ),
        ("power_demand", NO_WIND | {"history": "rts-gmlc"}, "has no errors. Set persistence"),
        ("sources-cost", NO_WIND | {"history": "rts-gmlc"}, "rts-gmlc has only wind_forecast"),
    ],
)
def test_faults_of_a_series(town, series, keys, message):
    section = town.section(**NO_WIND, series={series: history(town, "A", 100, (140, 120)) | keys})
    with pytest.raises(InputError, match=message):
        check_backtest(town.case(), Backtest(**section))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (("B", 100, (140, 120), {}), "has no column 'A', only B. .* backtest.series.power_demand.columns"),
        (("A", 100, (-999, 120), {}), "column A: falls to -999 MW"),
        (
            ("A", 0, (140, 120), {"relative": True}),
            "2020-01-01 00:00, column A: is 0, which gives no relative",
        ),
    ],
)
def test_faults_of_its_history(town, source, message):
    with pytest.raises(InputError, match=message):
        town.winds(**NO_WIND, series={"power_demand": history(town, *source[:3], **source[3])})
