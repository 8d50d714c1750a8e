"""A case changed in Python is the case that the same change of its files gives."""

import logging
from dataclasses import replace

import pandas as pd
import pytest
from support import SIX_BUS, write_case

from interlink import InputError, apply_edits, audit_result, load_case, solve_case
from interlink.formats.parquet import save_parquet

SETTINGS = "gas_unit: t\npressure_unit: bar\nsound_speed_m_s: 340\nshed_cost: {power: 500}"
UNITS = "unit,bus,gas_node,p_min_mw,p_max_mw,initial_status_h,gas_linear,cost_linear,kind"
PIPES = "pipe,from_node,to_node,length_m,diameter_m,friction"
TABLES = {
    "buses": "bus|1|2",
    "lines": "line,from_bus,to_bus,reactance_pu,limit_mw|L,1,2,0.1,80",
    "units": f"{UNITS}|G,1,N,0,40,-1,0.2,0,turbine|P,2,,0,200,1,0,90,diesel",
    "gas_nodes": "node,pressure_min,pressure_max|S,40,60|N,30,60",
    "pipes": f"{PIPES}|X,S,N,50000,0.5,0.01",
    "wells": "well,node,supply_max,cost|W,S,500,100",
    "wind_farms": "farm,bus,capacity_mw|F,1,10",
    "power_demand": "period,1,2|1,60,10|2,90,20",
    "wind_forecast": "period,F|1,0|2,0",
    "wells-cost": "period,W|1,100|2,150",
}


@pytest.fixture
def files(tmp_path_factory):
    """The case with some files replaced, or with None left out."""

    def load(settings="", **changes):
        tables = {name: text for name, text in (TABLES | changes).items() if text}
        return load_case(write_case(tmp_path_factory.mktemp("case"), f"{SETTINGS}\n{settings}", **tables))

    return load


def with_cell(case, table, row, column, value):
    frame = getattr(case, table).copy()
    frame.loc[row, column] = value
    return replace(case, **{table: frame})


@pytest.mark.parametrize(
    ("cell", "changes"),
    [
        (("pipes", "X", "diameter_m", 0.25), {"pipes": f"{PIPES}|X,S,N,50000,0.25,0.01"}),
        (("pipes", "X", "weymouth", 2), {"pipes": f"{PIPES},weymouth|X,S,N,50000,0.5,0.01,2"}),
        (("units", "G", "p_max_mw", 100), {"units": TABLES["units"].replace("0,40", "0,100")}),
        (("units", "G", "p_min_mw", 10), {"units": TABLES["units"].replace("0,40", "10,40")}),
        (("units", "G", "initial_status_h", 3), {"units": TABLES["units"].replace("40,-1", "40,3")}),
    ],
)
def test_derived_values_follow_their_sources(files, tmp_path, cell, changes):
    wanted = files(**changes).fingerprint()
    assert with_cell(files(), *cell).fingerprint() == wanted != files().fingerprint()
    save_parquet(files(), tmp_path)
    assert with_cell(load_case(tmp_path), *cell).fingerprint() == wanted


def test_a_larger_unit_can_start_at_its_new_size(files):
    # G burns 0.2 t/MWh. With linepack all 36 t are bought in the first hour, at 100.
    case = with_cell(files(), "units", "G", "p_max_mw", 200)
    result = solve_case(case)
    assert result.cost["forecast"] == pytest.approx(3600)
    assert audit_result(case, result).passed


def test_a_change_in_place_is_noticed(files):
    case = files()
    case.units.loc["G", "p_max_mw"] = 100
    assert case.checked().units.loc["G", "startup_limit_mw"] == 100


def test_a_new_unit_keeps_its_limit_and_a_copied_one_follows_its_size(files):
    """The new unit's 40 MW happens to be G's default."""
    case = files()
    new = pd.DataFrame({"bus": "1", "p_max_mw": 90, "initial_status_h": 1, "startup_limit_mw": 40}, ["new"])
    copy = case.units.loc[["G"]].rename({"G": "copy"}).assign(p_max_mw=70)
    units = replace(case, units=pd.concat([case.units, new, copy])).checked().units
    assert list(units.loc[["new", "copy"], "startup_limit_mw"]) == [40, 70]


def test_a_series_with_only_its_periods_is_absent(files):
    case = files()
    same = replace(case, wind_lower=case.wind_lower.reset_index(), timestamps=None, without=None)
    assert same.fingerprint() == case.fingerprint()


def test_a_copied_pipe_follows_its_own_geometry(files):
    case = files()
    twin = case.pipes.rename({"X": "Y"}).assign(length_m=200_000)
    pipes = replace(case, pipes=pd.concat([case.pipes, twin])).checked().pipes
    assert pipes.loc["Y", "weymouth"] == pytest.approx(pipes.loc["X", "weymouth"] / 2)


@pytest.mark.parametrize(
    "demand",
    [
        pd.DataFrame({"period": [2, 1], "2": [20, 10], "1": [90, 60]}),
        pd.DataFrame({2: [10, 20], 1: [60, 90]}),
        pd.DataFrame({"2": [20, 10], "1": [90, 60]}, index=[2, 1]),
        pd.DataFrame({"1": [60, 90], "2": [10, 20]}, index=pd.date_range("2030-01-01", periods=2, freq="h")),
        pd.DataFrame({"time": ["2030-01-01 01:00", "2030-01-01 00:00"], "1": [90, 60], "2": [20, 10]}),
    ],
)
def test_series_are_matched_by_name_and_period(files, demand):
    case = files()
    assert replace(case, power_demand=demand).fingerprint() == case.fingerprint()


def test_tables_straight_from_read_csv_give_the_same_case():
    case = load_case(SIX_BUS)
    read = {path.stem: pd.read_csv(path) for path in SIX_BUS.glob("*.csv")}
    assert replace(case, **read).fingerprint() == case.fingerprint()


@pytest.mark.parametrize(
    ("table", "row", "column", "value", "message"),
    [
        (
            "hydrogen_stores",
            "H1",
            "charge_efficiency",
            80,
            "row 2 (H1), column charge_efficiency: '80' must lie between 0 and 1. For 80 %, write 0.8.",
        ),
        (
            "units",
            "G2",
            "bus",
            "b2",
            "units.csv, row 3 (G2), column bus: 'b2' is not in buses.csv. Did you mean 'B2'?",
        ),
        ("units", "G2", "p_maks_mw", 1, "units.csv: 'p_maks_mw' is not a column of this table."),
        ("units", "G2", "p_max_mw", None, "units.csv, row 3 (G2), column p_max_mw: is empty"),
        ("power_demand", 3, "B33", 5, "power_demand.csv: column 'B33' is not a bus in buses.csv."),
        ("power_demand", 3, "B3", None, "power_demand.csv, row 4 (period 3), column B3: is empty."),
        ("wind_forecast", 2, "W1", 1e4, "wind_forecast.csv, row 3 (period 2), column W1: 10000 is above"),
    ],
)
def test_a_solve_refuses_what_the_files_would(table, row, column, value, message):
    with pytest.raises(InputError) as caught:
        solve_case(with_cell(load_case(SIX_BUS), table, row, column, value))
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"step_hours": 0}, "step_hours: '0' must be above 0"),
        ({"shed_cost": {"steam": 1}}, "'shed_cost.steam' is not a setting"),
        ({"shed_cost": {"power": -1}}, "must be at least 0"),
        ({"power_demand": pd.DataFrame({"1": [1, 2, 3]})}, "ends at period 3, but wind_forecast.csv at 2"),
        ({"power_demand": pd.DataFrame({"1": [1, 2]}, index=[1, 3])}, "period 3 follows period 1"),
        ({"varying": {"wells-costs": pd.DataFrame({"W": [1, 2]})}}, "Did you mean 'wells-cost'"),
        ({"units": [1]}, "must be a pandas DataFrame"),
        ({"shed_cost": 1000}, "needs a cost per carrier"),
        ({"gas_demand": pd.DataFrame({"N": [0, None]}, dtype="Float64")}, r"period 2\), column N: is empty"),
    ],
)
def test_faults_of_settings_and_shapes(files, changes, message):
    with pytest.raises(InputError, match=message):
        replace(files(), **changes).checked()


def test_an_empty_start_up_limit_that_voids_a_ramp_is_warned_of_once(tmp_path, caplog):
    units = "unit,bus,p_max_mw,initial_status_h,ramp_up_mw_h|G,A,100,5,5"
    with caplog.at_level(logging.WARNING):
        case = load_case(write_case(tmp_path, buses="bus|A", units=units, power_demand="period,A|1,5"))
        replace(case, name="other").checked()
    assert ["empty startup_limit_mw voids the ramp_up_mw_h of G" in line for line in caplog.messages] == [
        True
    ]


@pytest.mark.parametrize(
    ("edits", "settings", "changes"),
    [
        (
            [{"table": "pipes", "column": "diameter_m", "scale": 0.5}],
            "",
            {"pipes": f"{PIPES}|X,S,N,50000,0.25,0.01"},
        ),
        (
            [{"table": "units", "kind": "diesel", "remove": True}],
            "",
            {"units": TABLES["units"].rpartition("|")[0]},
        ),
        (
            [{"table": "wind_farms", "id": ["F"], "remove": True}],
            "",
            {"wind_farms": None, "wind_forecast": None},
        ),
        ([{"table": "power_demand", "id": 2, "add": 5}], "", {"power_demand": "period,1,2|1,60,15|2,90,25"}),
        ([{"table": "gas_demand", "id": "N", "set": [1, 2]}], "", {"gas_demand": "period,N|1,1|2,2"}),
        ([{"setting": "co2_price", "set": 80}], "co2_price: 80", {}),
        (
            [{"table": "lines", "column": "limit_mw", "set": None}],
            "",
            {"lines": "line,from_bus,to_bus,reactance_pu|L,1,2,0.1"},
        ),
        (
            [{"table": "wells", "column": "cost", "scale": 2}],
            "",
            {"wells": "well,node,supply_max,cost|W,S,500,200", "wells-cost": "period,W|1,200|2,300"},
        ),
        (
            [{"table": "wells", "column": "cost", "set": 7}],
            "",
            {"wells": "well,node,supply_max,cost|W,S,500,7", "wells-cost": None},
        ),
        (
            [{"table": "valves", "insert": {"valve": "V", "from_node": "S", "to_node": "N"}}],
            "",
            {"valves": "valve,from_node,to_node|V,S,N"},
        ),
        (
            [
                {"table": "units", "id": "G", "column": "startup_limit_mw", "set": 40},
                {"table": "units", "id": "G", "column": "p_max_mw", "set": 100},
            ],
            "",
            {"units": f"{UNITS},startup_limit_mw|G,1,N,0,100,-1,0.2,0,turbine,40|P,2,,0,200,1,0,90,diesel,"},
        ),
        (
            [
                {"table": "units", "insert": {"unit": "N", "bus": 1, "p_max_mw": 9, "initial_status_h": 1}},
                {"table": "units", "id": pd.Index(["N"]), "column": "cost_linear", "add": 5},
            ],
            "",
            {"units": TABLES["units"] + "|N,1,,,9,1,,5,"},
        ),
        (
            [
                {"table": "units", "id": "G", "column": "p_min_mw", "set": 10},
                {"table": "units", "id": "G", "column": "startup_limit_mw", "scale": 2},
            ],
            "",
            {"units": f"{UNITS},startup_limit_mw|G,1,N,10,40,-1,0.2,0,turbine,20|P,2,,0,200,1,0,90,diesel,"},
        ),
    ],
)
def test_an_edit_is_that_of_the_files(files, edits, settings, changes):
    assert apply_edits(files(), edits).fingerprint() == files(settings, **changes).fingerprint()


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"table": "unit", "remove": True}, "edit 1: 'unit' is not a table. Did you mean 'units'"),
        ({"table": "units", "id": "Q", "remove": True}, "'Q' is not in units"),
        ({"table": "units", "kind": "coal", "remove": True}, "'coal' is not a kind in units"),
        ({"table": "units", "column": "p_max_mw", "set": 1, "scale": 2}, "exactly one of"),
        ({"table": "units", "column": "bus", "scale": 2}, "has no number to change"),
        ({"table": "stores", "column": "level_max", "scale": 2}, "picks nothing"),
        ({"table": "buses", "id": 2, "remove": True}, "column '2' is not a bus"),
        ({"table": "units", "column": "availability", "scale": 2}, "must lie between 0 and 1"),
        ({"setting": "co2_limit_t", "scale": 2}, "has no number to change"),
        ({"table": "units", "column": "cost_linear", "scale": float("nan")}, "is not a number"),
        ({"table": "units", "column": "cost_linear", "set": (1, 2)}, "takes one value"),
        ({"table": "power_demand", "set": (1, 2, 3)}, "has 3 values"),
    ],
)
def test_a_faulty_edit(files, edit, message):
    with pytest.raises(InputError, match=message):
        apply_edits(files(), [edit])


def test_without_networks_every_plant_serves_every_demand(files):
    # Without the weak line and the thin pipe G serves all, burning 14 t at 100 and 22 t at 150.
    case = files(
        lines=TABLES["lines"].replace("80", "5"),
        units=TABLES["units"].replace("0,40", "0,200"),
        pipes="pipe,from_node,to_node,weymouth|X,S,N,0.1",
    )
    result = solve_case(case, without="gas_network,grid")
    assert result.cost["forecast"] == pytest.approx(14 * 100 + 22 * 150)
    assert list(result.table("bus", "price")["system"]) == pytest.approx([20, 30])
    assert audit_result(case, result).passed
