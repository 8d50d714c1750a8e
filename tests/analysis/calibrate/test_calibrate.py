"""From two history files to a case's bounds.

In the history, the forecast is always 50 MW and the outcome runs through 31, 32, … 70 MW. Nine tenths of the
outcomes are 36 neighbouring values, so the band is 35 MW wide.
"""

import pandas as pd
import pytest
from support import write_case

from interlink import InputError, load_case
from interlink.analysis.calibrate import calibrate_case
from interlink.formats.parquet import save_parquet

TIMES = pd.date_range("2024-10-20", periods=400, freq="h", tz="Europe/Berlin", name="time")
LOCAL = TIMES.tz_localize(None)
LINE = "line,from_bus,to_bus,reactance_pu|L,W,B,0.1"


@pytest.fixture
def case(tmp_path):
    farms, forecast = "farm,bus,capacity_mw|W,A,100", "period,W|1,50|2,0|3,100"
    return write_case(tmp_path / "case", buses="bus|A", wind_farms=farms, wind_forecast=forecast)


@pytest.fixture
def history(tmp_path):
    def write(forecast=lambda frame: frame, actual=lambda frame: frame, **options):
        outcomes = [31.0 + hour % 40 for hour in range(400)]
        forecast(pd.DataFrame({"W": 50.0}, TIMES)).to_csv(tmp_path / "forecast.csv", **options)
        actual(pd.DataFrame({"W": outcomes}, TIMES)).to_csv(tmp_path / "actual.csv", **options)
        return tmp_path / "forecast.csv", tmp_path / "actual.csv"

    return write


def width(path):
    case = load_case(path)
    return case.wind_upper.loc[1, "W"] - case.wind_lower.loc[1, "W"]


def local(frame):
    return frame.set_axis(LOCAL)


def test_bounds_are_written_and_valid(case, history):
    text = calibrate_case(case, *history())
    loaded = load_case(case)
    assert width(case) == 35
    assert (loaded.wind_lower.loc[2, "W"], loaded.wind_upper.loc[3, "W"]) == (0, 100)
    assert "W: 400 rows of column W, as shares of 100 MW. The band covers 90.0 %" in text
    assert "% of 400 rows 50 to 75 %." in text
    assert "outside the history's range (check --capacity): 2." in text


@pytest.mark.parametrize(
    "form",
    [
        {"sep": ";", "decimal": ",", "encoding": "utf-16"},
        {"actual": lambda frame: frame.tz_convert("UTC").sample(frac=1, random_state=0)},
        {"forecast": local, "actual": local, "date_format": "%d/%m/%Y %H:%M"},
        {"actual": lambda frame: frame.rename(columns=str.lower).assign(other="text")},
    ],
    ids=["semicolons", "shuffled UTC", "local time across the clock change", "other columns"],
)
def test_forms(case, history, form):
    assert "400 rows" in calibrate_case(case, *history(**form))
    assert width(case) == 35


def test_rows_are_paired_by_time_not_position(case, history):
    def varied(frame):
        return frame.assign(W=[float(hour % 97) for hour in range(400)])

    paths = history(lambda frame: varied(frame)[:-7], lambda frame: varied(frame)[5:].replace(96.0, None))
    text = calibrate_case(case, *paths)
    assert width(case) == 0
    assert f"want of a partner: 5 of {paths[0]}, 7 of {paths[1]}." in text
    assert "Rows left out for a missing value: 4." in text


def test_workbook_history(case, history, tmp_path):
    forecast, actual = history(local, local)
    pd.read_csv(actual, parse_dates=["time"]).to_excel(tmp_path / "actual.xlsx", index=False)
    calibrate_case(case, forecast, tmp_path / "actual.xlsx")
    assert width(case) == 35


def test_history_of_another_farm(case, history):
    def larger(frame):
        return frame.rename(columns={"W": "big"}) * 4

    paths = history(larger, larger)
    with pytest.raises(InputError, match="has no column 'W', only big"):
        calibrate_case(case, *paths)
    with pytest.raises(InputError, match="reaches 280 MW, but the capacity is 100 MW"):
        calibrate_case(case, *paths, columns=["W=big"])
    calibrate_case(case, *paths, columns=["W=big"], capacities=["big=400"])
    assert width(case) == 35


def test_overwrites_only_when_told(case, history):
    (case / "Wind_Upper.csv").write_text("broken")
    with pytest.raises(InputError, match="Pass --force to replace it"):
        calibrate_case(case, *history())
    assert (case / "Wind_Upper.csv").read_text() == "broken"
    assert not (case / "wind_lower.csv").exists()
    calibrate_case(case, *history(), force=True)
    assert width(case) == 35


def test_lower_bound_keeps_to_the_minimum(case, history):
    write_case(case, wind_minimum="period,W|1,45|2,0|3,0")
    assert "raised to wind_minimum: 1." in calibrate_case(case, *history())
    assert load_case(case).wind_lower.loc[1, "W"] == 45


def test_bounds_read_back_under_a_decimal_comma(case, history):
    write_case(case, "decimal: comma", wind_forecast="period,W|1,50.1250")
    calibrate_case(case, *history())
    assert width(case) == pytest.approx(35)


def test_case_that_is_not_csv_needs_a_folder(case, history, tmp_path):
    save_parquet(load_case(case), tmp_path / "stored")
    with pytest.raises(InputError, match="--out"):
        calibrate_case(tmp_path / "stored", *history())
    calibrate_case(tmp_path / "stored", *history(), out=case)
    assert width(case) == 35


@pytest.mark.parametrize(
    ("actual", "options", "expected"),
    [
        (None, {"coverage": 90}, "For 90 %, write 0.9"),
        (None, {"coverage": float("nan")}, "must lie above 0 and below 1"),
        (None, {"coverage": 0.99}, "400 rows have both .* needs 1,000"),
        (None, {"columns": ["w=W"]}, "'w' is not a farm in use. Did you mean 'W'"),
        (None, {"series": "wells-cost"}, "wells-cost is a price, so it takes scenarios"),
        (None, {"series": "power_demands"}, "Did you mean 'power_demand'"),
        (None, {"series": "gas_demand"}, "has no gas_demand, so there is nothing"),
        (None, {"series": "power_demand"}, "has no column 'A', only W"),
        (None, {"capacities": ["100"]}, "not of the form COLUMN=MW"),
        (None, {"capacities": ["W=0"]}, "must be above 0"),
        (local, {}, "has local times, and .* has times with offsets"),
        (lambda frame: frame.shift(freq="30min"), {}, "has no time in common"),
        (lambda frame: pd.concat([frame, frame[:1]]), {}, "row 402, column time: .* repeats row 2"),
        (lambda frame: frame.replace(31.0, -999.0), {}, "falls to -999 MW"),
        (lambda frame: frame.replace(31.0, "x"), {}, r"row 2 \(2024-10-20 .*column W: 'x' is not a number"),
    ],
)
def test_faults(case, history, actual, options, expected):
    with pytest.raises(InputError, match=expected):
        calibrate_case(case, *history(actual=actual or (lambda frame: frame)), **options)
    assert not list(case.glob("wind_[lu]*"))


def bounds(path, series, name):
    case = load_case(path)
    return [list(case.varying[f"{series}-{side}"][name]) for side in ("lower", "upper")]


def test_demand_may_pass_its_peak_and_a_place_without_a_history_has_no_bounds(tmp_path, history):
    case = write_case(tmp_path / "case", buses="bus|W|B", power_demand="period,W,B|1,50,5", lines=LINE)
    text = calibrate_case(case, *history(), series="power_demand")
    (lower,), (upper,) = bounds(case, "power_demand", "W")
    assert (upper - lower, lower >= 31, 50 < upper <= 70) == (35, True, True)
    assert "Without a history, and so without bounds: B." in text
    assert list(load_case(case).varying["power_demand-lower"]) == ["W"]


def test_a_supply_keeps_to_its_least_value_and_may_borrow_a_history(tmp_path, history):
    sources = "source,carrier,place,supply_min,supply_max|sun,power,A,4.5,10"
    series = {"sources-supply_max": "period,sun|1,5"}
    case = write_case(tmp_path / "case", buses="bus|A", sources=sources, **series)
    text = calibrate_case(
        case, *history(), series="sources-supply_max", columns=["sun=W"], capacities=["W=100"]
    )
    (lower,), (upper,) = bounds(case, "sources-supply_max", "sun")
    assert lower == 4.5 and 6.6 <= upper <= 7
    assert "raised to sources-supply_min: 1." in text


def test_a_negative_demand_has_a_band_below_0(tmp_path, history):
    case = write_case(tmp_path / "case", buses="bus|W", power_demand="period,W|1,-50")
    calibrate_case(case, *history(lambda frame: -frame, lambda frame: -frame), series="power_demand")
    (lower,), (upper,) = bounds(case, "power_demand", "W")
    assert (upper - lower, lower >= -70, upper <= -31) == (35, True, True)
