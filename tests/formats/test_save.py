"""A case that is built in Python, saved and loaded is the same case."""

import random
from dataclasses import replace
from math import inf, nan

import openpyxl
import pandas as pd
import pytest
from support import SIX_BUS

from interlink import InputError, build_case, load_case, save_case
from interlink.case import apply_variant
from interlink.case.schema import BOUNDS, SERIES, SETTINGS, TABLES, VARYING

NAMES = [
    *("01", "1", "1.0", "1e3", "NA", "nan", "true", "period", "time", "notes", "hour", "bus", "unit", "t"),
    *("=1+1", "-x", "@a", "#N/A", "'q", 'a "b"', "a,b", "a;b", "a\tb", "a\nb", "Köln", "北京", "2024-01-31"),
    *("12:00", "A", "a", "a b", "a_b", "$5", "1,000", "{x}", "000"),
]
TIMES = [
    None,
    pd.date_range("2024-01-31 23:50", periods=3, freq="5min"),
    pd.date_range("2024-10-27 01:00", periods=3, freq="h", tz="Europe/Berlin"),
    pd.date_range("2024-02-28", periods=3, freq="D"),
]


def random_case(seed):
    """Three rows in every table, every series, and cells that are given, derived or left to their default."""
    draw = random.Random(seed)
    ids = {name: draw.sample(NAMES, 3) for name in TABLES}
    ids["heat_demand"] = draw.sample(
        [name for name in NAMES if name not in ("period", "time", "hour", "t")], 3
    )
    places = {"power": "buses", "heat": "heat_demand", "gas": "gas_nodes", "hydrogen": "hydrogen_nodes"}

    def number(name):
        """Each minimum lies below each initial value, and that below each maximum."""
        if name == "in_service":
            return draw.choice([0, 1])
        ranges = {"min": (0.1, 0.2), "max": (0.8, 0.9), "limit": (0.5, 0.6), "ratio_max": (1, 2)}
        low, high = next((span for word, span in ranges.items() if word in name), (0.3, 0.4))
        return draw.choice([draw.uniform(low, high), round(draw.uniform(low, high), 3)])

    def row(table, position):
        cells = {}
        for column in table.columns:
            if column.choices:
                cells[column.name] = draw.choice(column.choices)
            elif column.refers_to or column.name in table.places:
                carrier = table.places.get(column.name)
                home = column.refers_to or places[cells.get(carrier, carrier)]
                cells[column.name] = ids[home][position - (column.name in table.ends[1:])]
            elif column.name == "reserve":
                cells[column.name] = cells.get("carrier", cells.get("from_carrier")) == "power"
            elif column.kind != "number":
                cells[column.name] = draw.random() < 0.5 if column.kind == "flag" else draw.choice(NAMES)
            elif column.default is None or column.name in kept or draw.random() < 0.6:
                cells[column.name] = number(column.name)
        unfit = ("initial_linepack", "final_linepack", "blend_max")
        if "level_initial" not in cells:
            unfit += ("final_value",)
        return {name: cell for name, cell in cells.items() if name not in unfit} | {
            table.key: ids[table.name][position]
        }

    kept = ("length_m", "diameter_m", "friction", "ramp", "byproduct_efficiency", "ratio_min")
    parts = {
        name: pd.DataFrame([row(table, i) for i in range(3)])
        for name, table in TABLES.items()
        if not table.points
    }
    points = {
        "chp_regions": [(0, 0, "p"), (1, 0, "p"), (number(""), 1 / 3, "p"), (0.5, 0.7, "=q")],
        "cost_curves": [(0, number("")), (1, 7)],
        "fuel_curves": [(0, 0), (0.5, number("")), (1, 9)],
        "wind_scenarios": [(ids["wind_farms"][0], period, number("")) for period in (1, 2, 3)],
        "startup_costs": [(1 / 12, number("")), (5, 2)],
    }
    for name, rows in points.items():
        owned = [(unit, *cells) for unit in ids[TABLES[name].columns[0].refers_to] for cells in rows]
        parts[name] = pd.DataFrame(owned, columns=list(TABLES[name].by_name))
    parts["wind_farms"]["capacity_mw"] = 1.0
    parts["boilers"] = parts["boilers"].assign(gas_heat=[0.3, nan, 0.4], efficiency=[nan, 0.9, nan])
    levels = {"wind_minimum": "min", "wind_lower": "", "wind_forecast": "limit", "wind_upper": "max"}
    parts["scenarios"] = parts["scenarios"].assign(parent=["", *ids["scenarios"][:2]], known_from=[1, 1, 1])
    parts["scenario_values"] = pd.DataFrame(
        [
            (name, "heat_demand", ids["heat_demand"][1], t, number(""))
            for name in ids["scenarios"]
            for t in (nan, 2)
        ],
        columns=["scenario", "series", "id", "period", "value"],
    )
    parts["bands"] = pd.DataFrame({"series": "gas_demand", "id": ["", ids["gas_nodes"][0]], "up": number("")})
    for name in ("heat_demand", "buses"):
        bound = {"buses": "power_demand-lower", "heat_demand": "heat_demand-upper"}[name]
        values = {ids[name][0]: [number("max" if "upper" in bound else "min") for _ in range(3)]}
        parts[bound] = pd.DataFrame(values, index=TIMES[seed % len(TIMES)])
    for name, series in (SERIES | VARYING).items():
        if name in BOUNDS:
            continue
        columns = ["system"] if name == "reserve_demand" else ids[series.refers_to or name]
        if name in SERIES or draw.random() < 0.5:
            chosen = columns if name in SERIES else draw.sample(columns, 2)
            values = {
                column: [number(levels.get(name, series.column)) for _ in range(3)] for column in chosen
            }
            parts[name] = pd.DataFrame(values, index=TIMES[seed % len(TIMES)])
    settings = {name: draw.random() for name, setting in SETTINGS.items() if setting.kind == "number"}
    del settings["step_hours"]
    settings |= {"cost_segments": 7, "gas_unit": "m³", "pressure_unit": "bar", "currency": "NO"}
    description = draw.choice(["{a: b}", "=A1", "two\nlines: 5\xa0%", "value", "null"])
    return build_case(
        draw.choice(NAMES), description=description, shed_cost={"gas": 1 / 3}, **settings, **parts
    )


def assert_same(loaded, case):
    for name in (*SETTINGS, "shed_cost", "timestamps"):
        assert getattr(loaded, name) == getattr(case, name), name
    for name in (*TABLES, *SERIES):
        assert getattr(loaded, name).equals(getattr(case, name)), name
    assert loaded.varying.keys() == case.varying.keys()
    assert all(frame.equals(case.varying[name]) for name, frame in loaded.varying.items())
    assert loaded.origin.derived == case.origin.derived


@pytest.mark.parametrize(("seed", "name"), [(seed, "case" + ".xlsx" * (seed > 7)) for seed in range(12)])
@pytest.mark.slow_after(4)
def test_case_to_files_to_case_is_the_identity(tmp_path, seed, name):
    case = random_case(seed)
    assert all(len(getattr(case, table)) for table in TABLES) and case.varying
    assert bool(case.timestamps) == bool(seed % len(TIMES))
    save_case(case, tmp_path / name)
    assert_same(load_case(tmp_path / name), case)


def tiny(**changes):
    unit = {"unit": "G", "bus": "A", "p_max_mw": 40, "initial_status_h": 1, "ramp_up_mw_h": inf}
    parts = {"buses": pd.DataFrame({"bus": ["A"]}), "units": pd.DataFrame([unit])}
    return build_case(**parts | {"power_demand": pd.DataFrame({"A": [10, 20]})} | changes)


def test_a_derived_value_still_follows_its_source(tmp_path):
    save_case(tiny(), tmp_path)
    units = tmp_path / "units.csv"
    units.write_text(units.read_text().replace(",40,", ",100,"))
    assert load_case(tmp_path).units.loc["G", "startup_limit_mw"] == 100


@pytest.mark.parametrize("name", ["case", "case.xlsx"])
def test_times_without_dates_and_a_demand_of_zero(tmp_path, name):
    case = tiny(power_demand=pd.DataFrame({"A": [0, 0]}), step_hours=0.5, timestamps=("23:30:00", "00:00:00"))
    save_case(case, tmp_path / name)
    assert load_case(tmp_path / name).timestamps == ("23:30:00", "00:00:00")


def test_text_in_a_workbook_is_never_a_formula(tmp_path):
    save_case(tiny(description="=1+1"), tmp_path / "case.xlsx")
    cells = {
        cell.value: cell.data_type
        for row in openpyxl.load_workbook(tmp_path / "case.xlsx")["case"]
        for cell in row
    }
    assert cells["=1+1"] == "s"


def test_only_force_replaces_a_case_and_other_files_stay(tmp_path, caplog):
    (tmp_path / "README.md").write_text("mine")
    save_case(load_case(SIX_BUS), tmp_path)
    with pytest.raises(InputError, match=r"already holds a case .* force=True"):
        save_case(tiny(), tmp_path)
    save_case(tiny(), tmp_path, force=True)
    assert_same(load_case(tmp_path), tiny())
    assert (tmp_path / "README.md").read_text() == "mine"
    assert "removed lines.csv, " in caplog.text


def test_another_file_that_spoils_the_case_is_named(tmp_path, caplog):
    (tmp_path / "pipe.csv").write_text("x")
    save_case(tiny(), tmp_path)
    assert "pipe.csv: is not a table of a case" in caplog.text


@pytest.mark.parametrize(
    ("case", "name", "expected"),
    [
        (tiny, "mine.xlsx", "already exists"),
        (tiny, "case.ods", "no .ods file can be written"),
        (lambda: apply_variant(tiny(), ["chp"]), "case", "a variant without chp"),
        (lambda: tiny(hydrogen_nodes=pd.DataFrame({"node": ["a\ufeffb"]})), "case", "in hydrogen_nodes"),
        (lambda: replace(tiny(), base_mva=-1), "case", "base_mva"),
    ],
)
def test_a_refusal_writes_nothing(tmp_path, case, name, expected):
    (tmp_path / "mine.xlsx").write_text("mine")
    with pytest.raises(InputError, match=expected):
        save_case(case(), tmp_path / name)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("mine.xlsx", "mine")]


def test_build_takes_its_step_from_times_and_series_by_keyword():
    demand = pd.DataFrame({"time": ["2024-01-31 00:00", "2024-01-31 00:20"], "A": [10, 20]})
    case = tiny(power_demand=demand, units_cost_linear=pd.DataFrame({"G": [30, 35]}))
    assert (case.step_hours, case.timestamps[1]) == (1 / 3, "2024-01-31T00:20:00")
    assert case.values("units", "cost_linear").tolist() == [[30], [35]]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"line": pd.DataFrame()}, "Did you mean 'lines'?"),
        ({"units_p_max_mw": pd.DataFrame({"G": [1, 2]})}, "column that can change with time"),
        ({"power_demand": pd.DataFrame({"A": [1, nan]})}, "column A: is empty"),
    ],
)
def test_build_names_the_fault(changes, expected):
    with pytest.raises(InputError, match=expected):
        tiny(**changes)


def test_workbook_text_is_escaped_as_a_spreadsheet_expects(tmp_path):
    names = ["A", "a_x0020_b", "c\uffff", "x005F_", "_x0041\ufffe"]
    case = tiny(buses=pd.DataFrame({"bus": names}))
    save_case(case, tmp_path / "case.xlsx")
    assert sorted(load_case(tmp_path / "case.xlsx").buses.index) == sorted(names)
    written = {row[0] for row in openpyxl.load_workbook(tmp_path / "case.xlsx")["buses"].values}
    assert {"a_x005F_x0020_b", "c_xFFFF_"} <= written


@pytest.mark.parametrize(
    "start", ["1850-06-01", "1899-12-31 23:00", "1900-01-01", "1904-03-01", "1905-01-01"]
)
def test_an_early_date_is_kept_in_a_workbook(tmp_path, start):
    times = pd.date_range(start, periods=2, freq="h")
    save_case(tiny(power_demand=pd.DataFrame({"A": [1, 2]}, index=times)), tmp_path / "case.xlsx")
    assert load_case(tmp_path / "case.xlsx").timestamps == tuple(time.isoformat() for time in times)


def test_times_that_would_change_are_not_saved(tmp_path):
    times = pd.date_range("2024-01-31 00:00:00.25", periods=2, freq="h")
    with pytest.raises(InputError, match="Its timestamps would change"):
        save_case(tiny(power_demand=pd.DataFrame({"A": [1, 2]}, index=times)), tmp_path / "case.xlsx")


def test_a_coarser_frame_is_held_over_the_finer_periods(caplog):
    hours = pd.DataFrame({"G": [80, -5]}, index=pd.date_range("2025-04-14", periods=2, freq="h"))
    halves = pd.DataFrame({"A": [1, 2, 3, 4]}, index=pd.date_range("2025-04-14", periods=4, freq="30min"))
    case = tiny(power_demand=halves, units_cost_linear=hours)
    assert (case.step_hours, case.varying["units-cost_linear"]["G"].tolist()) == (0.5, [80, 80, -5, -5])
    assert "each is held for 2 periods" in caplog.text
