"""A band fitted on the odd months of the RTS-GMLC wind year, judged on the even ones."""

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
def test_odd_months_predict_even_months(tmp_path):
    even = {}
    for name in ("forecast", "actual"):
        frame = pd.read_csv(reference_file(f"data/rts_wind/{name}.csv"), index_col=0, parse_dates=True)
        frame[frame.index.month % 2 == 1].to_csv(tmp_path / f"{name}.csv")
        even[name] = frame[frame.index.month % 2 == 0]
    write_case(
        tmp_path / "case",
        buses="bus|A",
        wind_farms="farm,bus,capacity_mw|" + "|".join(f"{farm},A,{mw}" for farm, mw in CAPACITY.items()),
        wind_forecast=even["forecast"]
        .set_axis(range(1, len(even["forecast"]) + 1))
        .to_csv(index_label="period"),
    )
    calibrate_case(tmp_path / "case", tmp_path / "forecast.csv", tmp_path / "actual.csv", 0.9)
    case = load_case(tmp_path / "case")
    for farm, capacity in CAPACITY.items():
        forecast, actual = even["forecast"][farm].to_numpy(), even["actual"][farm].to_numpy()
        covered, width = score(case.wind_lower[farm].to_numpy(), case.wind_upper[farm].to_numpy(), actual)
        fixed = unconditional_width(forecast, actual, capacity, covered)
        print(f"{farm}: covers {covered:.1%}, {width:.0f} MW wide, unconditional {fixed:.0f} MW")
        assert 0.87 <= covered <= 0.93
        assert width < fixed
