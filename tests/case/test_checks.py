"""Each mistake gives one fault, which says where it is."""

import pytest
from support import write_case

from interlink import load_case

CELLS = [
    ("units", 3, {"bus": "b2"}, "(G2), column bus: 'b2' is not in buses.csv. Did you mean 'B2'?"),
    ("boilers", 2, {"heat_area": "twon"}, "is not a column of heat_demand.csv. Did you mean 'town'?"),
    ("lines", 3, {"line": "L1"}, "column line: 'L1' is already in row 2"),
    ("lines", 3, {"line": ""}, "column line: is empty"),
    ("lines", 3, {"line": "L\x1b2"}, "holds a control character"),
    ("pipes", 2, {"weymouth": "0"}, "column weymouth: may not be 0"),
    ("lines", 2, {"to_bus": "B1"}, "column to_bus: 'B1' is also its from_bus"),
    ("lines", 2, {"limit_mw": "inf"}, "is not a finite number. Give the real value. For no limit, leave it"),
    ("lines", 2, {"limit_mw": "1e30"}, "is beyond ±1e+15"),
    ("lines", 2, {"limit_mw": "-5"}, "column limit_mw: '-5' must be at least 0"),
    ("units", 3, {"p_max_mw": "NaN"}, "column p_max_mw: 'NaN' is not a number"),
    ("units", 3, {"p_max_mw": ""}, "column p_max_mw: is empty"),
    ("units", 3, {"p_min_mw": "101"}, "column p_min_mw: 101 is above p_max_mw, 100"),
    ("units", 3, {"p_min_mw": "-1"}, "only a must-run unit"),
    ("units", 3, {"startup_limit_mw": "9"}, "column startup_limit_mw: 9 is below p_min_mw, 10"),
    ("units", 3, {"shutdown_limit_mw": "9"}, "could never stop"),
    ("units", 3, {"initial_status_h": "0"}, "column initial_status_h: may not be 0"),
    (
        "units",
        3,
        {"initial_mw": "0"},
        "column initial_mw: is 0, but initial_status_h says that the unit is on",
    ),
    ("units", 3, {"initial_mw": "101"}, "on, at 10 to 100 MW"),
    ("units", 4, {"initial_mw": "15"}, "says that the unit is off"),
    ("units", 4, {"must_run": "yes", "min_down_h": "3"}, "must stay off for 2 h more"),
    ("units", 4, {"must_run": "2"}, "must be true or false"),
    ("units", 4, {"gas_node": ""}, "column gas_node: is empty, but gas_no_load is set"),
    ("units", 4, {"heat_area": "town"}, "chp_regions.csv has no region for the unit"),
    ("units", 2, {"heat_area": ""}, "is empty, but chp_regions.csv gives a region"),
    ("hydrogen_stores", 2, {"charge_efficiency": "75"}, "For 75 %, write 0.75."),
    ("hydrogen_stores", 2, {"discharge_efficiency": "0"}, "may not be 0"),
    ("hydrogen_stores", 2, {"charge_min_mw": "31"}, "is above charge_max_mw"),
    ("hydrogen_stores", 2, {"level_initial_mwh": "201"}, "is above level_max_mwh"),
    ("hydrogen_stores", 2, {"level_initial_mwh": "19"}, "is above level_initial_mwh"),
    ("gas_nodes", 2, {"pressure_min": "140"}, "is above pressure_max"),
    ("wells", 2, {"supply_min": "", "supply_max": "-5"}, "its default of 0 is above supply_max"),
    ("pipes", 2, {"to_node": "N1"}, "is also its from_node"),
    ("pipes", 2, {"weymouth": ""}, "column weymouth: is not given"),
    ("pipes", 2, {"weymouth": "", "length_m": "9", "friction": "0.01"}, "column diameter_m: is empty"),
    # 80 × (105 + 120)/2 and 80 × (135 + 150)/2
    ("pipes", 2, {"initial_linepack": "8999"}, "the pressure limits allow 9000 to 11400"),
    ("pipes", 2, {"initial_linepack": "11401"}, "the pressure limits allow 9000 to 11400"),
    ("pipes", 2, {"initial_linepack": "5", "linepack": ""}, "the pipe has no linepack"),
    ("power_demand", 6, {"B4": ""}, "(period 5), column B4: is empty"),
    ("power_demand", 6, {"B4": "#REF!"}, "is a spreadsheet error"),
    ("power_demand", 6, {"period": "5.5"}, "column period: '5.5' is not a period"),
    ("power_demand", 25, {"period": "23"}, "'23' repeats row 24"),
    ("power_demand", 25, {"period": "27"}, "periods 24 to 26 are missing"),
    ("power_demand", 25, {"period": "0"}, "the first period is 0"),
    ("heat_demand", 2, {"town": "-1"}, "column town: -1 must be at least 0"),
    ("wind_forecast", 2, {"W1": "121"}, "121 is above the farm's capacity_mw, 120"),
]


@pytest.mark.parametrize(("table", "row", "cells", "expected"), CELLS)
def test_cell(six, faults_of, table, row, cells, expected):
    six.set(table, row, **cells)
    (fault,) = faults_of(six.path)
    assert fault.startswith(f"{table}.csv, row {row}")
    assert expected in fault


def flat(value, column="W1", periods=24):
    return f"period,{column}|" + "|".join(f"{period},{value}" for period in range(1, periods + 1))


FARM = "farm,bus,capacity_mw"
TABLES = [
    (
        "cost_curves",
        "unit,power_mw,cost|G2,10,0|G2,50,800|G2,100,900",
        "row 3 (G2), column cost: the cost per MWh falls here from 20 to 2",
    ),
    ("cost_curves", "unit,power_mw,cost|G2,20,0|G2,100,900", "spans 20 to 100 MW, but the unit runs from 10"),
    ("cost_curves", "unit,power_mw,cost|G2,10,0|G2,90,900", "row 3 (G2), column power_mw: the curve spans"),
    ("cost_curves", "unit,power_mw,cost|G2,10,0|G2,10,5|G2,100,900", "10 is already in row 2"),
    ("startup_costs", "unit,off_h,cost|G2,8,10|G2,2,30", "row 2 (G2), column cost: 10 is below the 30"),
    ("startup_costs", "unit,off_h,cost|G9,8,10", "'G9' is not in units.csv"),
    (
        "chp_regions",
        "unit,power_mw,heat_mw|G1,10,0|G1,50,9",
        "spans 10 to 50 MW, outside the unit's 81 to 247",
    ),
    (
        "compressors",
        "compressor,from_node,to_node,ratio_max|C,N1,N2,0.9",
        "its default of 1 is above ratio_max",
    ),
    ("wind_farms", f"{FARM},capacty|W1,B5,120,1", "'capacty' is not a column"),
    ("wind_farms", f"{FARM},Bus|W1,B5,120,B5", "column bus occurs twice"),
    ("wind_farms", "farm,bus|W1,B5", "column capacity_mw is missing"),
    ("wind_farms", "W1,B5,120", "has no header row"),
    ("wind_farms", "", "is empty"),
    ("wind_farms", f"{FARM}|W1,B5", "row 2: has only 2 of the header's 3 cells, and none for capacity"),
    ("wind_farms", f"{FARM}|W1,B5,1,200", "row 2: '200' is in a column without a name"),
    ("wind_farms", f'{FARM},notes|W1,B5,120,"open|W2,B5,1,', "row 2 cannot be split into cells"),
    ("lines", "line,from_bus,to_bus,reactance_pu,limit_mw|L1,B1,B2,1,|L2,B1,B2,0,2,", "row 3: has 6 cells"),
    ("lines", "L1,B1,B2,1|line,from_bus,to_bus,reactance_pu|L2,B1,B2,2", "row 1: looks like data"),
    ("power_demand", flat(5, "B33"), "column 'B33' is not a bus in buses.csv. Did you mean 'B3'?"),
    ("power_demand", flat("5,5", "B3,B3"), "column 'B3' occurs twice"),
    ("power_demand", flat(5, "B3", periods=23), "ends at period 23, but heat_demand.csv at 24"),
    ("power_demand", "when,B3|1,5", "has no column `period`"),
    ("power_demand", ",B3|0,5", "has no column `period` and no timestamps. Add one"),
    ("power_demand", "period,B3|03/04,5", "row 2, column period: '03/04' is ambiguous: it has no year"),
    ("power_demand", "period,B3", "has no periods"),
    ("reserve_demand", flat(5, "north"), "column 'north' is not `system`"),
    ("wind_forecast", "period|" + "|".join(map(str, range(1, 25))), "has no column for W1"),
]


@pytest.mark.parametrize(("table", "text", "expected"), TABLES, ids=[entry[2] for entry in TABLES])
def test_table(six, faults_of, table, text, expected):
    six.write(table, text)
    (fault,) = faults_of(six.path)
    assert fault.startswith(f"{table}.csv")
    assert expected in fault


@pytest.mark.parametrize(
    ("table", "value", "expected"),
    [
        ("wind_lower", 51, "51 is above the 50 of wind_forecast.csv"),
        ("wind_upper", 49, "49 is below the 50 of wind_forecast.csv"),
        ("wind_upper", 121, "121 is above the farm's capacity_mw"),
        ("wind_minimum", 41, "41 is above the 40 of wind_lower.csv"),
    ],
)
def test_wind_order(six, faults_of, table, value, expected):
    for name, level in {"minimum": 30, "lower": 40, "forecast": 50, "upper": 60}.items():
        six.write(f"wind_{name}", flat(level))
    assert load_case(six.path).wind_upper.loc[3, "W1"] == 60
    six.set(table, 4, W1=value)
    rows = six.rows(table)
    six.save(table, [rows[0], *rows[:0:-1]])
    (fault,) = faults_of(six.path)
    assert fault.startswith(f"{table}.csv, row 23 (period 3), column W1: {expected}")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("step_hour: 2", "line 2: 'step_hour' is not a setting. Did you mean 'step_hours'?"),
        ("shed_cost: {powr: 1}", "Did you mean 'shed_cost.power'?"),
        ("shed_cost: 5", "needs a cost per carrier"),
        ("shed_cost:\n  gas: -1", "line 3, shed_cost.gas: '-1' must be at least 0"),
        ("step_hours: 0", "must be above 0"),
        ("step_hours: .nan", "is not a number"),
        ("step_hours: [1]", "must be one value"),
        ("base_mva: 1,000", "is ambiguous: it may be 1000 or 1. Write 1000 or 1,0000."),
        ("cost_segments: 2.5", "must be a whole number"),
        ("name: again", "name is already set in line 1"),
        ("format_version: 2", "Upgrade Interlink"),
        ("timezone: ../Mars", "is not a time zone"),
        ("encoding: rot13", "is not a code page"),
        ("description: a: b", "not valid YAML at line 2"),
        ('description: "\\ud800"', "broken escape code"),
    ],
)
def test_setting(tmp_path, faults_of, text, expected):
    (fault,) = faults_of(write_case(tmp_path, text, buses="bus|A", power_demand="period,A|1,5"))
    assert fault.startswith("case.yaml") and expected in fault


def test_all_faults_come_at_once(six, faults_of):
    six.settings("curency: EUR")
    six.set("units", 3, bus="B9", cost_linear="x", startup_limit_mw="1", ramp_upp_mw_h="1")
    six.set("lines", 2, reactance_pu="x")
    six.set("gas_demand", 4, N2="")
    six.set("wind_forecast", 2, W1="500")
    files = sorted(fault.split(".")[0] for fault in faults_of(six.path))
    assert files == ["case", "gas_demand", "lines", *["units"] * 4, "wind_forecast"]


def test_a_flood_of_faults_is_counted(six, faults_of):
    six.write("power_demand", flat("x", "B3"))
    faults = faults_of(six.path)
    assert faults[20:] == ["power_demand.csv, column B3: 4 more faults are not shown."]


@pytest.mark.parametrize("name", ["case.yaml", "wind_forecast.csv"])
def test_missing_file(six, faults_of, name):
    (six.path / name).unlink()
    (fault,) = faults_of(six.path)
    assert fault.startswith(f"{name}: is missing")


def test_case_without_content(tmp_path, faults_of):
    first, second = faults_of(write_case(tmp_path))
    assert "has no bus and no gas node" in first and "needs a time series" in second


def test_paths_that_are_no_case(six, faults_of):
    assert faults_of(six.path.with_name("sixx"))[0].endswith(f"no such case. Did you mean {six.path}?")
    assert "Name the folder that holds case.yaml" in faults_of(six.path / "units.csv")[0]
    assert "has no case.yaml and no tables" in faults_of(six.path.parent)[0]
    assert "cannot be read" in faults_of(six.path / ("x" * 300))[0]


def test_a_non_convex_region_whose_corners_are_out_of_order_is_refused(six, faults_of):
    corners = "G1,90,0\nG1,240,100\nG1,240,0\nG1,150,30\nG1,90,100\n"
    (six.path / "chp_regions.csv").write_text(f"unit,power_mw,heat_mw\n{corners}")
    (fault,) = faults_of(six.path)
    assert "row 5 (G1), column power_mw: (150, 30) lies inside the other corners" in fault
