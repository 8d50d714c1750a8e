"""What a sound case turns into."""

import math

import pytest
from support import SIX_BUS, SMALL, reference_file, write_case

from interlink import load_case

UNIT = "unit,bus,p_max_mw,initial_status_h"


def test_six_bus_has_the_values_of_its_files(caplog):
    case = load_case(SIX_BUS)
    assert (case.name, case.step_hours, case.gas_unit, case.periods) == ("six_bus", 1, "kcf", range(1, 25))
    assert case.power_demand.loc[1].tolist() == [0, 0, 35.038, 70.076, 70.076, 0]
    assert case.units.loc["G1", ["gas_node", "heat_area", "gas_linear"]].tolist() == ["N1", "town", 13.5]
    assert case.wind_lower.shape == case.reserve_demand.shape == (24, 0)
    assert case.wind_minimum["W1"].tolist() == [0] * 24
    assert not caplog.records


@pytest.mark.parametrize("path", sorted(SMALL.iterdir()), ids=lambda path: path.name)
def test_small_cases_load(path):
    assert load_case(path).name == path.name


def test_defaults(tmp_path):
    units = f"{UNIT},p_min_mw | off,A,80,-2,10 | on,A,50,3,"
    case = load_case(write_case(tmp_path, buses="bus|A", units=units, power_demand="period|1|2"))
    assert case.units["startup_limit_mw"].tolist() == case.units["shutdown_limit_mw"].tolist() == [10, 50]
    assert case.units.loc["off", "initial_mw"] == 0
    assert math.isnan(case.units.loc["on", "initial_mw"])
    assert case.units.loc["on", ["ramp_up_mw_h", "gas_node", "must_run"]].tolist() == [math.inf, "", False]
    assert (case.base_mva, case.cost_segments, case.shed_cost) == (100, 4, {})
    assert case.power_demand["A"].tolist() == [0, 0]


def test_identifiers_are_text_in_natural_order(tmp_path):
    buses = "bus|NA|B10|1|B2|01|1.0|na|period|notes"
    demand = "period,01,1,NA,na,1.0,period,notes|1,1,2,3,4,5,6,7"
    case = load_case(write_case(tmp_path, buses=buses, power_demand=demand))
    assert list(case.power_demand.loc[1].items()) == [
        *[("01", 1), ("1", 2), ("1.0", 5), ("B2", 0), ("B10", 0)],
        *[("NA", 3), ("na", 4), ("notes", 7), ("period", 6)],
    ]


def test_points_come_in_order(six):
    six.write("chp_regions", "unit,power_mw,heat_mw|G1,215,180|G1,98.8,0|G1,81,104.8|G1,247,0")
    six.write("cost_curves", "unit,power_mw,cost|G2,100,900|G2,10,50|G2,40,200")
    six.write("startup_costs", "unit,off_h,cost|G2,12,70|G2,3,20")
    case = load_case(six.path)
    assert case.chp_regions["power_mw"].tolist() == [98.8, 247, 215, 81]
    assert case.cost_curves["cost"].tolist() == [50, 200, 900]
    assert case.startup_costs["off_h"].tolist() == [3, 12]


@pytest.mark.parametrize(
    "corners",
    ["90,50", "90,50|200,100", "90,0|150,30|210,60", "90,0|150,0|200,0|200,90|90,0"],
    ids=["point", "line", "three on a line", "closed, with a corner on an edge"],
)
def test_degenerate_regions_are_allowed(six, corners):
    six.write("chp_regions", "unit,power_mw,heat_mw|G1," + corners.replace("|", "|G1,"))
    assert len(load_case(six.path).chp_regions) == corners.count("|") + 1


def test_unusual_but_sound_values(six):
    six.set("lines", 2, reactance_pu="-0.05")
    six.set("units", 3, p_min_mw="-20", must_run="TRUE")
    six.set("power_demand", 2, B3="-4")
    six.set("hydrogen_stores", 2, charge_efficiency="75 %")
    case = load_case(six.path)
    assert case.lines.loc["L1", "reactance_pu"] == -0.05
    assert case.units.loc["G2", ["p_min_mw", "must_run", "startup_limit_mw"]].tolist() == [-20, True, 100]
    assert case.power_demand.loc[1, "B3"] == -4
    assert case.hydrogen_stores.loc["H1", "charge_efficiency"] == 0.75


def test_region_beyond_the_start_up_limit_is_pointed_out(six, caplog):
    six.write("chp_regions", "unit,power_mw,heat_mw|G1,120,0|G1,200,90")
    load_case(six.path)
    assert "G1 can never start" in caplog.text


def test_settings_keep_their_spelling(six):
    text = "Name: 01\ncurrency: NO\nstep hours: '0,5'\nformat_version: 1\nnotes: [a]\n"
    text += "shed_cost: {power: &c 1e3, gas: *c}"
    (six.path / "case.yaml").write_text(text)
    case = load_case(six.path)
    assert (case.name, case.currency, case.step_hours) == ("01", "NO", 0.5)
    assert case.shed_cost == {"power": 1000, "gas": 1000}


@pytest.mark.external
def test_large_reference_case():
    case = load_case(reference_file("cases/ieee24_gaslib40"))
    sizes = [len(table) for table in (case.buses, case.units, case.gas_nodes, case.pipes, case.compressors)]
    assert sizes == [24, 12, 39, 37, 6]
