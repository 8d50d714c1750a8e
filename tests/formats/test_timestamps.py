"""Time series indexed by timestamps."""

from datetime import datetime, timedelta

import pytest
from support import write_case

from interlink import load_case


def series(times, header="time,A"):
    return "|".join([header, *(f'"{time}",{value}' for value, time in enumerate(times))])


def case(tmp_path, times, settings="", **tables):
    return write_case(tmp_path, settings, buses="bus|A", power_demand=series(times), **tables)


def demand(path):
    return load_case(path).power_demand["A"].tolist()


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M:%S.000Z", "%Y-%m-%d %H:%M:%S+01:00"),
        *("%Y-%m-%d %H:%M -0500", "%Y-%m-%d %H:%M UTC", "%Y/%m/%d %H:%M", "%d.%m.%Y %H:%M", "%d/%m/%Y %H:%M"),
        *("%m/%d/%y %I:%M %p", "%d-%m-%Y %H:%M", "%d %b %Y %H:%M", "%d-%b-%y %H:%M", "%B %d, %Y %I %p"),
        *("%a, %d %b %Y %H:%M:%S GMT", "%Y%m%dT%H%M", "%d.%m.%Y %H:%M - 01.02.2024 23:00"),
        *("%Y%m%d %H:%M", "%d.%m.%Y %H:%M Uhr", "%Y年%m月%d日 %H:%M"),
    ],
)
def test_spellings_in_reverse_order(tmp_path, spelling):
    times = [(datetime(2024, 2, 1, 13) - timedelta(hours=h)).strftime(spelling) for h in range(16)]
    assert demand(case(tmp_path, times)) == list(range(15, -1, -1))


@pytest.mark.parametrize(
    "text",
    [
        "period,A|2024-01-31 23:00,5|2024-01-31 24:00,6",
        "A,Zeit (UTC+01:00)|6,2024-02-01|5,2024-01-31 23:00",
        ",A|2024-01-31 23:00,5|2024-02-01 00:00,6",
        "time,A,date|00:00,6,01.02.2024|23:00,5,31.01.2024",
        "period,time,A|2,2024-02-01 00:00,6|1,2024-01-31 23:00,5",
        "time,A|23:00,5|0:00,6",
        "Hour,A|2,6|1,5",
        ",A|2,6|1,5",
        ",period,A|1,2,6|0,1,5",
    ],
)
def test_layouts(tmp_path, text):
    assert demand(write_case(tmp_path, buses="bus|A", power_demand=text)) == [5, 6]


def test_hours_are_periods_only_at_a_step_of_one_hour(tmp_path, faults_of):
    path = write_case(tmp_path, "step_hours: 0.5", buses="bus|A", power_demand="hour,A|1,5|2,6")
    assert "column hour: counts hours, but step_hours is 0.5" in faults_of(path)[0]


SPRING = ["2024-03-31 01:00", "2024-03-31 03:00", "2024-03-31 04:00"]
AUTUMN = ["2024-10-27 01:00", "2024-10-27 02:00", "2024-10-27 02:00", "2024-10-27 03:00"]
US_AUTUMN = ["2024-11-03 00:00", "2024-11-03 01:00", "2024-11-03 01:00", "2024-11-03 02:00"]


@pytest.mark.parametrize(
    ("times", "order"),
    [
        (["2024-03-31 03:00+02:00", "2024-03-31 01:00+01:00"], [1, 0]),
        (["2024-10-27 02:00+01:00", "2024-10-27 03:00+01:00", "2024-10-27 02:00+02:00"], [2, 0, 1]),
        (["2024-10-27 02:00 CET", "2024-10-27 02:00 CEST"], [1, 0]),
    ],
)
def test_clock_change_with_offsets(tmp_path, caplog, times, order):
    assert (demand(case(tmp_path, times)), caplog.text) == (order, "")


@pytest.mark.parametrize("times", [SPRING, AUTUMN, US_AUTUMN])
@pytest.mark.parametrize("direction", [1, -1])
def test_clock_change_in_local_time_is_inferred_aloud(tmp_path, caplog, times, direction):
    assert demand(case(tmp_path, times[::direction])) == list(range(len(times)))[::direction]
    assert "is read as a clock change" in caplog.text


def test_quarter_hours_in_a_declared_zone(tmp_path, caplog):
    times = [
        f"2024-10-27 {hour}:{minute}" for hour in ("02", "02", "03") for minute in ("00", "15", "30", "45")
    ]
    path = case(tmp_path, times, "step_hours: 0.25\ntimezone: Europe/Paris")
    assert (demand(path), caplog.text) == (list(range(12)), "")


@pytest.mark.parametrize(
    ("times", "settings", "expected"),
    [
        (
            ["2024-03-30 00:00", "2024-03-30 01:00", "2024-03-30 03:00"],
            "",
            "row 4, column time: '2024-03-30 03:00' is 2 h after",
        ),
        (SPRING, "timezone: UTC", "is 2 h after '2024-03-31 01:00', but step_hours is 1."),
        (
            ["2024-03-31 01:00", "2024-03-31 02:00"],
            "timezone: Europe/Berlin",
            "does not exist in Europe/Berlin",
        ),
        (
            ["2024-10-26 02:00", "2024-10-26 02:00"],
            "",
            "row 3, column time: '2024-10-26 02:00' repeats row 2.",
        ),
        ([AUTUMN[i] for i in (1, 3, 0, 2)], "", "add UTC offsets"),
        (
            ["2024-01-31 00:00", "2024-01-31 00:30", "2024-01-31 01:00"],
            "step_hours: 1",
            "Set step_hours to 0.5.",
        ),
        (["2024-01-31 00:00", "2024-01-31 00:05"], "step_hours: 0.08", "Set step_hours to 5 min."),
        (["00:00", "00:15", "00:30", "01:00"], "", "'01:00' is 0.5 h after '00:30', but step_hours is 0.25."),
        (["02:00", "01:00", "00:00"], "", "Times without dates must be in order."),
        (["03/04/2024 00:00", "03/04/2024 01:00"], "", "row 2, column time: '03/04/2024 00:00' is ambiguous"),
        (["2024-02-30 00:00"], "", "is not a valid date"),
        (["2024-01-31 00:00", "2024-01-31 01:00Z"], "", "has a UTC offset"),
        (["2024-01-31 00:00", "01:00"], "", "has a date"),
    ],
)
def test_faults(tmp_path, faults_of, times, settings, expected):
    (fault,) = faults_of(case(tmp_path, times, settings))
    assert expected in fault


def test_declared_date_order(tmp_path, faults_of):
    times = ["04/04/2024 00:00", "03/04/2024 23:00"]
    assert demand(case(tmp_path, times, "date_order: day_first")) == [1, 0]
    assert "but step_hours is 1" in faults_of(case(tmp_path, times, "date_order: month_first"))[0]


def test_series_must_start_together(tmp_path, faults_of):
    times = ["2024-01-31 01:00+01:00", "2024-01-31 02:00+01:00"]
    same = series(["2024-01-31 00:00Z", "2024-01-31 01:00Z"])
    assert demand(case(tmp_path, times, heat_demand=same, reserve_demand="period,system|1,0|2,0")) == [0, 1]
    late = series(["2024-01-31 01:00Z", "2024-01-31 02:00Z"])
    (fault,) = faults_of(case(tmp_path, times, heat_demand=late))
    assert fault.startswith(
        "heat_demand.csv: starts at 2024-01-31 01:00Z, which is not when power_demand.csv"
    )


def test_periods_and_timestamps_must_agree(tmp_path, faults_of):
    text = "period,time,A|1,2024-01-31 01:00,5|2,2024-01-31 00:00,6"
    assert "not in the same order" in faults_of(write_case(tmp_path, buses="bus|A", power_demand=text))[0]


@pytest.mark.parametrize(
    ("settings", "written"), [("", 1 / 12), ("step_hours: 0.0833", 0.0833), ("step_hours: 5 min", 1 / 12)]
)
def test_step_comes_from_the_timestamps(tmp_path, settings, written):
    loaded = load_case(case(tmp_path, ["31.01.2024 00:10", "31.01.2024 00:00", "31.01.2024 00:05"], settings))
    assert (loaded.step_hours, loaded.origin.written_step_hours) == (1 / 12, written)
    assert loaded.timestamps == ("2024-01-31T00:00:00", "2024-01-31T00:05:00", "2024-01-31T00:10:00")


@pytest.mark.parametrize(
    ("times", "step"), [(["2024-01-30", "2024-01-31"], 24), (SPRING[:2], 1), (["9:00", "9:20"], 1 / 3)]
)
def test_step_of_two_rows(tmp_path, times, step):
    assert load_case(case(tmp_path, times)).step_hours == step


@pytest.mark.parametrize("settings", ["", "step_hours: 15 min"])
def test_coarser_series_are_held_over_the_finer_periods(tmp_path, caplog, settings):
    quarters = [f"2025-04-14 0{hour}:{minute:02}" for hour in (0, 1) for minute in (0, 15, 30, 45)]
    hourly = "time,town|2025-04-14 01:00,7|2025-04-14 00:00,5"
    loaded = load_case(case(tmp_path, quarters, settings, heat_demand=hourly))
    assert (loaded.step_hours, loaded.heat_demand["town"].tolist()) == (0.25, [5] * 4 + [7] * 4)
    assert loaded.timestamps[-1] == "2025-04-14T01:45:00"
    assert "heat_demand.csv has a row every 1 h, so each is held for 4 periods" in caplog.text


@pytest.mark.parametrize(
    ("coarse", "text"),
    [
        (["0:00", "1:00", "2:00"], "heat_demand.csv: ends at period 6, but power_demand.csv at 4."),
        (["1:00", "2:00"], "heat_demand.csv: starts at 1:00, which is not when"),
        (["0:00", "0:45"], "heat_demand.csv, row 3, column time: '0:45' is 0.75 h after"),
    ],
)
def test_a_coarser_series_must_cover_the_same_time(tmp_path, faults_of, coarse, text):
    path = case(tmp_path, ["0:00", "0:30", "1:00", "1:30"], heat_demand=series(coarse))
    assert faults_of(path)[0].startswith(text)


@pytest.mark.parametrize(
    ("minutes", "spellings"),
    [
        (5, ["1/12", "1 / 12 h", "5 min", "5min", "5 Minutes", "5-minute", "300 s", "0:05", "PT5M", "5T"]),
        (90, ["1.5", "1,5 h", "3/2", "1 h 30 min", "1h30m", "01:30:00", "PT1H30M"]),
        (1440, ["1 day", "24:00", "P1D"]),
    ],
)
def test_spellings_of_a_step(tmp_path, minutes, spellings):
    for text in spellings:
        path = write_case(tmp_path, f"step_hours: {text}", buses="bus|A", power_demand="period,A|1,5")
        assert load_case(path).step_hours == minutes / 60, text


@pytest.mark.parametrize("text", ["1/0", "0 min", "-5 min", "5 months", "1 1/2", "1 h 30", "2024-01-12", "h"])
def test_not_a_step(tmp_path, faults_of, text):
    (fault,) = faults_of(write_case(tmp_path, f"step_hours: {text}", buses="bus|A", power_demand="period|1"))
    assert fault.startswith(f"case.yaml, line 2, step_hours: '{text}'")


@pytest.mark.parametrize("zone", ["", "timezone: America/Chicago"])
@pytest.mark.parametrize(
    ("day", "clock"),
    [
        ("2025-11-02", ["01:00", "02:00", "02:00 DST", "03:00"]),
        ("2025-03-09", ["01:00", "02:00", "04:00", "05:00"]),
        ("2025-11-02", ["01:00", "01:30", "02:00", "01:30", "02:00", "02:30"]),
    ],
)
def test_times_that_end_their_periods_cross_a_clock_change(tmp_path, zone, day, clock):
    assert demand(case(tmp_path, [f"{day} {time}" for time in clock], zone)) == list(range(len(clock)))


def test_a_declared_zone_adds_offsets_to_the_times_as_written(tmp_path):
    stamps = load_case(case(tmp_path, AUTUMN, "timezone: Europe/Berlin")).timestamps
    assert [stamp[11:] for stamp in stamps] == [
        *("01:00:00+02:00", "02:00:00+02:00", "02:00:00+01:00", "03:00:00+01:00")
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Date,Hour Ending,A|2024-02-01,1,6|2024-01-31,24,5",
        "time,A|47:00,5|48:00,6",
        "time,A|0 days 23:00:00,5|1 days 00:00:00,6",
    ],
)
def test_hours_beside_dates_and_past_midnight(tmp_path, text):
    assert demand(write_case(tmp_path, buses="bus|A", power_demand=text)) == [5, 6]
