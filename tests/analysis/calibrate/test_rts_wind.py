"""A band fitted on some months of the RTS-GMLC wind year, judged on the others."""

import numpy as np
import pandas as pd
import pytest
from support import reference_file, write_case

from interlink import load_case
from interlink.analysis.calibrate import calibrate_case

CAPACITY = pd.Series({"122_WIND_1": 713.5, "303_WIND_1": 847, "309_WIND_1": 148.3, "317_WIND_1": 799.1})


def score(lower, upper, actual):
    return np.mean((lower <= actual) & (actual <= upper)), np.mean(upper - lower)


def unconditional_width(forecast, actual, capacity, coverage):
    """The mean width of forecast + two fixed error quantiles, clipped, that just reaches this coverage."""
    for tail in np.arange(0.2, 0, -0.0005):
        lower, upper = (
            np.clip(forecast + q, 0, capacity) for q in np.quantile(actual - forecast, [tail, 1 - tail])
        )
        covered, width = score(lower, upper, actual)
        if covered >= coverage:
            return width
    raise AssertionError("no band reaches the coverage")


@pytest.mark.external
@pytest.mark.parametrize(
    ("fitted", "most", "high"),
    [(range(1, 13, 2), 0.93, 0.8), (range(1, 7), 0.95, 0.9)],
    ids=["odd", "first half"],
)
def test_some_months_predict_the_others(tmp_path, fitted, most, high):
    judged = {}
    for name in ("forecast", "actual"):
        frame = pd.read_csv(reference_file(f"data/rts_wind/{name}.csv"), index_col=0, parse_dates=True)
        frame[frame.index.month.isin(fitted)].to_csv(tmp_path / f"{name}.csv")
        judged[name] = frame[~frame.index.month.isin(fitted)]
    write_case(
        tmp_path / "case",
        buses="bus|A",
        wind_farms="farm,bus,capacity_mw|" + "|".join(f"{farm},A,{mw}" for farm, mw in CAPACITY.items()),
        wind_forecast=judged["forecast"]
        .set_axis(range(1, len(judged["forecast"]) + 1))
        .to_csv(index_label="period"),
    )
    calibrate_case(tmp_path / "case", tmp_path / "forecast.csv", tmp_path / "actual.csv", 0.9)
    case = load_case(tmp_path / "case")
    for farm, capacity in CAPACITY.items():
        forecast, actual = judged["forecast"][farm].to_numpy(), judged["actual"][farm].to_numpy()
        series = np.array([case.wind_lower[farm], case.wind_upper[farm], actual])
        covered, width = score(*series)
        quarter = np.digitize(forecast / capacity, [0.25, 0.5, 0.75])
        by_level = [score(*series[:, quarter == number])[0] for number in range(4)]
        fixed = unconditional_width(forecast, actual, capacity, covered)
        shares = " | ".join(f"{100 * share:.0f} %" for share in (covered, *by_level))
        print(f"| {farm} | {shares} | {width:.0f} | {fixed:.0f} |")
        assert 0.87 <= covered <= most
        assert by_level[-1] >= high
        assert width < fixed
