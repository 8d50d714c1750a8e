"""Tolerances are tight, and the same in any unit."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from audit.systems import from_folder, in_other_units
from audit.worked import gas, long_form, rows_of
from audit.worked_carriers import carriers

from interlink.audit import audit_result
from interlink.audit.polygon import distance_to_outline

GAS_AMOUNTS = ("inflow", "outflow", "linepack", "supply", "flow", "gas")
PROBES = {
    "well field supply": "gas_balance",
    "pipe P linepack": "linepack",
    "gas_node M pressure": "pressure_limits",
    "pipe P inflow": "weymouth",
    "unit X gas": "unit_gas",
}


def converted(schedule, gas_factor, pressure_factor):
    amounts = schedule["quantity"].isin(GAS_AMOUNTS) | (schedule["component"] == "gas_node")
    factor = np.select([schedule["quantity"] == "pressure", amounts], [pressure_factor, gas_factor], 1.0)
    return schedule.assign(value=schedule["value"] * factor)


def failed_after_shrinking(case, result, key, share):
    schedule = result.schedule.copy()
    schedule.loc[rows_of(schedule, key, 1), "value"] *= 1 - share
    return {
        violation.check for violation in audit_result(case, replace(result, schedule=schedule)).violations
    }


@pytest.mark.parametrize(("gas_factor", "pressure_factor"), [(1, 1), (1e6, 1e-5), (1e-6, 1e5), (1e-9, 1e-9)])
def test_same_relative_error_gets_the_same_verdict_in_any_unit(tmp_path, gas_factor, pressure_factor):
    _, result = gas(tmp_path / "given")
    case = in_other_units(from_folder(tmp_path / "given"), gas_factor, pressure_factor).load(
        tmp_path / "other"
    )
    result = replace(result, schedule=converted(result.schedule, gas_factor, pressure_factor))
    for key, check in PROBES.items():
        assert failed_after_shrinking(case, result, key, 1e-10) == set()
        assert check in failed_after_shrinking(case, result, key, 1e-5)


def test_huge_limits_loosen_nothing(example):
    case, result = example("gas")
    case = replace(
        case,
        wells=case.wells.assign(supply_max=1e12),
        boilers=case.boilers.assign(max_mw=1e12),
        gas_nodes=case.gas_nodes.assign(pressure_max=[60, 1e12, 1e12]),
    )
    for key, check in {**PROBES, "boiler K heat": "heat_balance"}.items():
        assert check in failed_after_shrinking(case, result, key, 1e-5)


def test_nothing_is_loosened_when_every_limit_is_huge(example):
    case, result = example("gas")
    case = replace(
        case,
        wells=case.wells.assign(supply_max=1e12),
        units=case.units.assign(p_max_mw=1e12),
        boilers=case.boilers.assign(max_mw=1e12),
        gas_nodes=case.gas_nodes.assign(pressure_max=1e12),
        gas_demand=case.gas_demand * 0,
    )
    assert "unit_gas" in failed_after_shrinking(case, result, "unit X gas", 1e-4)
    assert "pressure_limits" in failed_after_shrinking(case, result, "gas_node M pressure", 1e-3)
    assert "compressor_ratio" in failed_after_shrinking(case, result, "gas_node T pressure", 0.25)


@pytest.mark.parametrize("gas_factor", [1e-6, 1e6])
def test_each_carrier_has_a_tolerance_of_its_own(tmp_path, gas_factor):
    """Neither the unit of gas, nor a power system of 100 GW, hides an error in a few MW of hydrogen."""
    _, result = carriers(tmp_path / "given")
    system = in_other_units(from_folder(tmp_path / "given"), gas_factor)
    system.tables["power_demand"] = pd.DataFrame({"period": [1, 2], "B": 1e5})
    system.tables["sources"].loc[1] = ["large", "power", "B", 0, 1e12, 0, 0]
    case, schedule = system.load(tmp_path / "other"), result.schedule.copy()
    for key in ("well W supply", "unit G gas", "converter M output"):
        schedule.loc[rows_of(schedule, key), "value"] *= gas_factor
    schedule = pd.concat([schedule, long_form("forecast", {"source large supply": [1e5, 1e5]})])
    result = replace(result, schedule=schedule.reset_index(drop=True))
    probes = {"store S charge": "hydrogen_balance", "store S level": "store_balance"}
    for key, check in (probes | {"converter M output": "converter_output"}).items():
        assert failed_after_shrinking(case, result, key, 1e-10) == set()
        assert check in failed_after_shrinking(case, result, key, 2e-5)


@pytest.mark.parametrize(
    ("corners", "distances"),
    [
        ([0, 4, 4 + 4j, 4j], [0, 0, 5, 1]),
        ([0, 2, 4, 4 + 4j, 4j, 0], [0, 0, 5, 1]),
        ([0, 4, 4 + 4j, 3 + 4j, 3 + 1j, 1j], [1, 0, 5, 1]),
        ([0, 4], [2, 0, 73**0.5, 1]),
        ([0, 1 + 1j, 10 + 10j], [0, 8**0.5, 0.5**0.5, 1]),
        ([4], [8**0.5, 0, 73**0.5, 5]),
    ],
    ids=["square", "spare corners", "non-convex", "level line", "slanted line", "point"],
)
def test_distance_to_a_region(corners, distances):
    points = np.array([2 + 2j, 4, 7 + 8j, -1])
    assert distance_to_outline(points, np.array(corners, complex)) == pytest.approx(distances)
