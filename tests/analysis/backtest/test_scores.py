"""Means, intervals, ranks and sentences, from rows that are written here."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from interlink.analysis.backtest.outcomes import COLUMNS, Outcomes
from interlink.analysis.backtest.scores import check_table, policy_table, worth_table
from interlink.formats.text_tables import write_csv
from interlink.report.backtest import describe_backtest

SETUP = {
    "shed_cost": {"power": 1000},
    "quick_units": ["G"],
    "settings": {
        "variant": "full",
        "fairness": {"foresight_hours": None},
        "history": None,
        "days": ["a", "z"],
        "train": {"start": "s", "stop": "t"},
    },
}


def rows(option="as_committed", shed=(), **excess):
    """Perfect foresight costs 1,000 a day. The excess of the policies in `shed` is all shedding."""
    days = len(next(iter(excess.values())))
    parts = [
        pd.DataFrame({"day": pd.date_range("2020-01-01", periods=days).astype(str), "policy": name})
        .assign(cost=1000.0 + np.array(own), shedding_cost=np.array(own) * (name in shed), option=option)
        .assign(shed_mwh=lambda part: part["shedding_cost"] / 1000, status="optimal")
        for name, own in (excess | {"perfect": [0] * days}).items()
    ]
    return pd.concat(parts, ignore_index=True).reindex(columns=list(COLUMNS))


def scores(**excess):
    return policy_table(Outcomes(rows(**excess))).set_index("policy")


def words(*parts):
    outcomes = Outcomes(pd.concat(parts, ignore_index=True), SETUP)
    study = SimpleNamespace(backtest=outcomes, width=0.2, case=SimpleNamespace(currency="USD"))
    return " ".join(describe_backtest(study))


def test_few_days_are_not_ranked_and_a_failure_is_counted():
    days = {"forecast": [0, 300, np.nan, 0], "band": [10, 20, 90, 30], "shed": ["forecast"]}
    table = scores(**days)
    assert list(table["excess_share"]) == pytest.approx([0.1, 0.02, 0])
    assert list(table["no_dispatch"]) == [1, 0, 0] and table["rank"].isna().all()
    assert table.loc["band", ["worst_day", "worst_excess_share"]].tolist() == ["2020-01-03", 0.09]
    assert table.loc["forecast", ["shedding_days", "shed_mwh"]].tolist() == [1, 0.3]
    assert "On 3 days, which is too few to rank" in words(rows(**days))
    assert "Days without a dispatch, of 4: 1 for the forecast." in words(rows(**days))


def test_interval_is_the_normal_one_for_independent_days_and_wider_for_spells():
    excess = np.random.default_rng(0).uniform(0, 100, 1000)
    table = scores(forecast=excess, band=np.sort(excess))
    widths = table["share_high"] - table["share_low"]
    assert widths["forecast"] == pytest.approx(2 * 1.96 * 0.1 / np.sqrt(12 * 1000), rel=0.15)
    assert widths["band"] == pytest.approx(np.sqrt(10) * widths["forecast"], rel=0.2)


def test_policies_are_told_apart_by_their_daily_differences():
    common, noise = np.random.default_rng(1).uniform(20, 200, 60), np.tile([15, 15, 15, -15, -15, -14], 10)
    days = {"forecast": common + 1, "band": common, "reserve": common + noise}
    table = scores(**days).drop(index="perfect")
    assert list(table["rank"]) == [3, 1, 2] and list(table["behind_best"]) == [True, False, False]
    assert "cannot tell the forecast with reserve apart from the ±20 % band" in words(rows(**days))


def test_a_policy_that_fails_cannot_rank_first():
    table = scores(forecast=[np.nan] + [0] * 39, band=[5] * 40)
    assert table.loc[["forecast", "band"], "rank"].tolist() == [2, 1]


def test_the_lead_changes_with_the_price_of_shedding_and_with_an_option():
    usual = rows(forecast=[30] * 40, band=[20] * 40, shed=["forecast"])
    table = check_table(Outcomes(usual)).set_index(["price_factor", "policy"])
    assert table.loc[(4, "forecast"), "excess_share"] == pytest.approx(0.12)
    text = words(usual, rows("quick_start", forecast=[5] * 4, band=[20] * 4))
    assert "the best is the forecast from 250 USD per MWh to 500 USD per MWh and the ±20 % band from" in text
    assert "If G may be recommitted on the day, the order changes (4 days, too few to rank)." in text
    assert "from 3.0 % to 0.50 % for the forecast" in text


def test_the_worth_of_a_feature_is_the_mean_of_the_days_served_with_and_without_it():
    parts = [
        rows(forecast=[0, 0, 0, 0]),
        rows("without_linepack", ["forecast"], forecast=[30, 60, np.nan, 0]),
    ]
    row = worth_table(Outcomes(pd.concat(parts))).iloc[0]
    assert (row["days"], row["failures"], row["failures_without"], row["saving"]) == (3, 0, 1, 30)
    assert row["share"] == pytest.approx(30 / 1030) and 0 <= row["saving_low"] < 30 < row["saving_high"] <= 60
    assert "Linepack saves 30 USD a day when planning for the forecast (2.9 %; 95 % interval" in words(*parts)
    assert "30 of it in shedding; days not served: 0 with it, 1 without)" in words(*parts)


def test_a_day_that_costs_nothing_has_no_share():
    days = rows(forecast=[100, 50])
    days.loc[days["day"] == "2020-01-02", "cost"] -= 1000
    row = policy_table(Outcomes(days)).iloc[0]
    assert (row["excess_share"], row["worst_excess_share"]) == pytest.approx((0.15, 0.1))
    assert row["share_high"] == pytest.approx(0.15)


def test_ranked_tables_can_be_written(tmp_path):
    outcomes = Outcomes(rows(forecast=[30] * 40, band=[20] * 40, shed=["forecast"]))
    for table in (check_table, policy_table):
        write_csv(table(outcomes), tmp_path / "table.csv")
    assert list(pd.read_csv(tmp_path / "table.csv", dtype=str)["rank"].fillna("")) == ["2", "1", ""]
