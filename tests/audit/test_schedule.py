"""Valid schedules pass, and one wrong value is found in its place and at its size."""

from dataclasses import replace
from math import nan, sqrt

import pandas as pd
import pytest
from audit.worked import rows_of, with_figures, with_settings, with_value

from interlink.audit import audit_result
from interlink.errors import InputError

EXAMPLES = ("commitment", "grid", "gas", "interval", "carriers", "switches", "scenarios", "outages", "secure")
# example, the value changed, its period, its new value, the check, where and when it fails, by how much
CORRUPTIONS = [
    ("commitment", "unit peak on", 3, 0.75, "on_or_off", "peak", 3, 0.25),
    ("commitment", "unit peak on", 3, 2, "on_or_off", "peak", 3, 1),
    ("commitment", "unit base on", 6, 0, "must_run", "base", 6, 1),
    ("commitment", "unit peak on", 4, 0, "min_up", "peak", 4, 0.25),
    ("commitment", "unit peak on", 6, 1, "min_down", "peak", 6, 0.5),
    ("commitment", "unit peak on", 1, 1, "min_down", "peak", 1, 0.5),
    ("commitment", "unit peak power", 3, 53, "unit_limits", "peak", 3, 3),
    ("commitment", "unit peak power", 3, 8, "unit_limits", "peak", 3, 2),
    ("commitment", "unit peak power", 6, 1, "unit_limits", "peak", 6, 1),
    ("commitment", "unit base power", 1, 74, "ramp_up", "base", 1, 4),
    ("commitment", "unit base reserve", 2, 23, "ramp_up", "base", 2, 3),
    ("commitment", "unit base power", 6, 58, "ramp_down", "base", 6, 2),
    ("commitment", "unit base power", 1, 29, "ramp_down", "base", 1, 1),
    ("commitment", "unit peak power", 2, 22, "startup_limit", "peak", 2, 2),
    ("commitment", "unit peak reserve", 2, 1, "startup_limit", "peak", 2, 1),
    ("commitment", "unit peak power", 4, 23, "shutdown_limit", "peak", 5, 3),
    ("commitment", "unit base on", 1, 0, "shutdown_limit", "base", 1, 30),
    ("commitment", "unit peak power", 2, 12, "startup_floor", "peak", 2, 3),
    ("commitment", "unit peak power", 4, 12, "shutdown_floor", "peak", 5, 6),
    ("commitment", "unit peak reserve", 4, 7, "shutdown_reserve", "peak", 5, 2),
    ("commitment", "unit base reserve", 4, 2, "reserve_limits", "base", 4, 2),
    ("commitment", "unit base reserve", 4, -1, "reserve_limits", "base", 4, 1),
    ("commitment", "unit peak reserve", 1, 3, "reserve_limits", "peak", 1, 3),
    ("commitment", "unit base reserve", 5, 6, "reserve_demand", "system", 5, 4),
    ("commitment", "bus A shed", 2, 1, "shedding", "A", 2, 1),
    ("commitment", "unit base heat", 2, 1, "unit_heat", "base", 2, 1),
    ("commitment", "unit base gas", 2, 1, "unit_gas", "base", 2, 1),
    ("secure", "line two flow", 1, 34, "emergency_limit", "one", 1, 4),
    ("grid", "wind_farm W power", 2, 12, "wind_limits", "W", 2, 2),
    ("grid", "wind_farm W power", 1, 17, "wind_limits", "W", 1, 3),
    ("grid", "wind_farm W curtailed", 1, 19, "curtailment", "W", 1, 1),
    ("grid", "unit G power", 2, 19, "power_balance", "A", 2, 1),
    ("grid", "unit G power", 2, 20.0001, "power_balance", "A", 2, 0.0001),
    ("grid", "bus E shed", 1, 41, "shedding", "E", 1, 1),
    ("grid", "bus A shed", 1, -2, "shedding", "A", 1, 2),
    ("grid", "line AB flow", 1, 41, "line_limit", "AB", 1, 1),
    ("grid", "line BA flow", 1, -27, "line_limit", "BA", 1, 2),
    ("grid", "line CA flow", 1, -30, "voltage_law", "CA", 1, 10),
    ("grid", "line DE flow", 2, 36, "voltage_law", "ED", 2, 2),
    ("grid", "hydrogen_store H charge", 1, 21, "store_power", "H", 1, 1),
    ("grid", "hydrogen_store H charge", 1, 3, "store_power", "H", 1, 2),
    ("grid", "hydrogen_store H charge", 2, -1, "store_power", "H", 2, 1),
    ("grid", "hydrogen_store H discharge", 2, 13, "store_power", "H", 2, 3),
    ("grid", "hydrogen_store H discharge", 2, 3, "store_power", "H", 2, 1),
    ("grid", "hydrogen_store H discharge", 1, 4, "store_mode", "H", 1, 4),
    ("grid", "hydrogen_store H discharge", 2, 7, "store_balance", "H", 2, 4),
    ("grid", "hydrogen_store H charge", 1, 10, "store_balance", "H", 1, 16),
    ("grid", "hydrogen_store H level", 1, 52, "store_level", "H", 1, 2),
    ("grid", "hydrogen_store H level", 1, 4, "store_level", "H", 1, 1),
    ("grid", "hydrogen_store H level", 2, 9, "store_end", "H", 2, 1),
    ("gas", "unit X heat", 2, 2, "unit_heat", "X", 2, 2),
    ("gas", "unit X heat", 1, 57.5, "chp_region", "X", 1, 4),
    ("gas", "unit X heat", 1, -3, "chp_region", "X", 1, 3),
    ("gas", "unit X power", 1, 93, "chp_region", "X", 1, 3 * sqrt(13)),
    ("gas", "boiler K heat", 2, 16, "boiler_limits", "K", 2, 1),
    ("gas", "boiler K heat", 2, -2, "boiler_limits", "K", 2, 2),
    ("gas", "boiler K heat", 1, 7, "heat_balance", "town", 1, 3),
    ("gas", "heat_area town shed", 1, 1, "shedding", "town", 1, 1),
    ("gas", "unit X gas", 2, 2, "unit_gas", "X", 2, 2),
    ("gas", "well field supply", 1, 91, "well_limits", "field", 1, 1),
    ("gas", "well buyer supply", 1, -23, "well_limits", "buyer", 1, 3),
    ("gas", "compressor C flow", 2, 22, "gas_balance", "M", 2, 2.1),
    ("gas", "unit X power", 1, 48, "gas_balance", "T", 1, 1),
    ("gas", "gas_node M shed", 2, 9, "shedding", "M", 2, 1),
    ("gas", "gas_node M pressure", 1, 39, "pressure_limits", "M", 1, 1),
    ("gas", "gas_node T pressure", 2, 71, "pressure_limits", "T", 2, 1),
    ("gas", "gas_node T pressure", 1, 62, "compressor_ratio", "C", 1, 2),
    ("gas", "gas_node T pressure", 1, 43, "compressor_ratio", "C", 1, 1),
    ("gas", "compressor C flow", 1, 83, "compressor_flow", "C", 1, 3),
    ("gas", "compressor C flow", 2, 9, "compressor_flow", "C", 2, 1),
    ("gas", "pipe P linepack", 1, 23, "linepack", "P", 1, 0.5),
    ("gas", "pipe P inflow", 1, 59.5, "pipe_balance", "P", 1, 1),
    ("gas", "pipe R inflow", 1, -29.5, "pipe_balance", "R", 1, 0.5),
    ("gas", "gas_node M pressure", 2, 40, "linepack_end", "R", 2, 0.3),
    ("gas", "pipe P inflow", 1, 97.5, "weymouth", "P", 1, (40**2 - 900) / 50**2),
    ("gas", "pipe R inflow", 1, 89.5, "weymouth", "R", 1, 2 * 900 / 50**2),
    ("interval", "unit spare on", 1, 1, "shared_commitment", "spare", 1, 1),
    ("interval", "wind_farm W power", 1, 53, "wind_share", "W", 1, 3),
    ("carriers", "unit G on", 2, 1, "availability", "G", 2, 1),
    ("carriers", "unit G on", 1, 0, "given_state", "G", 1, 1),
    ("carriers", "unit G on", 1, 0, "must_run", "G", 1, 1),
    ("carriers", "unit G power", 1, 43, "unit_limits", "G", 1, 3),
    ("carriers", "unit G gas", 1, 80, "unit_gas", "G", 1, 10),
    ("carriers", "well W supply", 1, 83, "well_ramp", "W", 1, 3),
    ("carriers", "well W supply", 2, 8, "well_ramp", "W", 2, 2),
    ("carriers", "source grid supply", 1, -21, "source_limits", "grid", 1, 1),
    ("carriers", "source grid supply", 2, 14, "source_limits", "grid", 2, 2),
    ("carriers", "source grid supply", 1, 5, "co2_limit", "", None, 2),
    ("carriers", "link L flow", 1, 21, "link_limits", "L", 1, 1),
    ("carriers", "link L flow", 2, -17, "link_limits", "L", 2, 2),
    ("carriers", "link L flow", 1, 15, "power_balance", "B", 1, 4),
    ("carriers", "link L flow", 2, -5, "power_balance", "A", 2, 4),
    ("carriers", "converter E input", 1, 31, "converter_limits", "E", 1, 1),
    ("carriers", "converter E input", 2, 1, "converter_limits", "E", 2, 3),
    ("carriers", "converter M input", 2, -2, "converter_limits", "M", 2, 2),
    ("carriers", "converter E output", 2, 5, "converter_output", "E", 2, 1),
    ("carriers", "converter E input", 1, 16, "heat_balance", "town", 1, 1),
    ("carriers", "converter E input", 1, 16, "hydrogen_balance", "H", 1, 2),
    ("carriers", "converter M input", 1, 7, "blend", "M", 1, 2),
    ("carriers", "hydrogen_node H shed", 1, 3, "shedding", "H", 1, 2),
    ("carriers", "store S charge", 1, 11, "store_power", "S", 1, 1),
    ("carriers", "store S discharge", 2, 10, "store_power", "S", 2, 2),
    ("carriers", "store S charge", 2, 3, "store_mode", "S", 2, 0.5),
    ("carriers", "store S level", 2, 8, "store_balance", "S", 1, 2),
    ("carriers", "store S level", 1, 23, "store_level", "S", 1, 3),
    ("scenarios", "unit G on", 2, 0, "shared_commitment", "G", 2, 1),
    ("outages", "line K flow", 2, 4, "line_outage", "K", 2, 4),
    ("outages", "line L flow", 1, 13, "voltage_law", "L", 1, 3),
    ("outages", "pipe P outflow", 2, 5, "pipe_outage", "P", 2, 5),
    ("outages", "pipe P linepack", 2, 85, "linepack", "P", 2, 5),
    ("outages", "gas_node N shed", 2, 31, "shedding", "N", 2, 1),
    ("switches", "line L flow", 1, -3, "line_limit", "L", 1, 1),
    ("switches", "compressor K bypassed", 2, 0.75, "compressor_mode", "K", 2, 0.25),
    ("switches", "compressor K shut", 2, 1, "compressor_mode", "K", 2, 1),
    ("switches", "compressor J bypassed", 1, 1, "compressor_mode", "J", 1, 1),
    ("switches", "compressor J shut", 1, 1, "compressor_mode", "J", 1, 1),
    ("switches", "compressor K flow", 2, -42, "compressor_flow", "K", 2, 2),
    ("switches", "compressor K flow", 3, 6, "compressor_flow", "K", 3, 6),
    ("switches", "compressor K bypassed", 2, 0, "compressor_flow", "K", 2, 15),
    ("switches", "gas_node B pressure", 2, 51, "compressor_ratio", "K", 2, 6),
    ("switches", "compressor K flow", 1, 30, "power_balance", "P", 1, 1),
    ("switches", "valve V open", 1, 0.75, "valve_mode", "V", 1, 0.25),
    ("switches", "valve V flow", 1, -27, "valve_flow", "V", 1, 2),
    ("switches", "valve V flow", 2, 1, "valve_flow", "V", 2, 1),
    ("switches", "valve V open", 2, 1, "valve_pressure", "V", 2, 10),
]


def checks_failed(case, result):
    return {violation.check for violation in audit_result(case, result).violations}


@pytest.mark.parametrize("name", EXAMPLES)
def test_worked_schedule_passes_in_any_row_order(example, name):
    case, result = example(name)
    for schedule in (result.schedule, result.schedule.sample(frac=1, random_state=1)):
        report = audit_result(case, replace(result, schedule=schedule))
        assert report.violations == ()
        assert {level: report.cost[level] for level in result.cost} == pytest.approx(result.cost, rel=1e-12)


@pytest.mark.parametrize(("name", "key", "period", "value", "check", "place", "when", "size"), CORRUPTIONS)
def test_corrupted_value_is_found(example, name, key, period, value, check, place, when, size):
    case, result = example(name)
    wind = list(result.cost)[-1]
    report = audit_result(
        case, replace(result, schedule=with_value(result.schedule, key, period, value, wind))
    )
    found = [v for v in report.violations if (v.check, v.wind, v.id, v.period) == (check, wind, place, when)]
    assert [violation.size for violation in found] == [pytest.approx(size)]
    assert not report.passed


def test_flow_round_a_loop_breaks_only_the_voltage_law(example):
    case, result = example("grid")
    schedule = result.schedule
    for line, flow in {"AB": 21, "BC": 1, "CA": 1}.items():
        schedule = with_value(schedule, f"line {line} flow", 2, flow)
    assert checks_failed(case, replace(result, schedule=schedule)) == {"voltage_law"}


def test_reserve_must_fit_the_chp_region_at_the_same_heat(example):
    """At 30 MW of heat the region ends at 80 MW, and the unit gives 50."""
    case, result = example("gas")
    case = replace(
        case,
        units=case.units.assign(startup_limit_mw=100.0, shutdown_limit_mw=100.0),
        reserve_demand=pd.DataFrame({"system": [30.0, 0.0]}, case.power_demand.index),
    )
    rows = result.schedule[rows_of(result.schedule, "unit X on")]
    for reserve, failed in ((30.0, set()), (31.0, {"chp_region"})):
        schedule = pd.concat([result.schedule, rows.assign(quantity="reserve", value=[reserve, 0.0])])
        assert checks_failed(case, replace(result, schedule=schedule)) == failed


def test_unknown_initial_output_limits_no_ramp(example):
    case, result = example("commitment")
    for initial, failed in ((100.0, {"ramp_down"}), (nan, set())):
        assert (
            checks_failed(replace(case, units=case.units.assign(initial_mw=[initial, 0.0])), result) == failed
        )


@pytest.mark.parametrize(("hours_off", "start_cost"), [(0.1, 100), (0.25, 100), (2.4, 200), (2.5, 500)])
def test_start_up_cost_counts_hours_before_the_horizon(example, hours_off, start_cost):
    case, result = example("commitment")
    case = replace(case, units=case.units.assign(initial_status_h=[10, -hours_off]))
    assert audit_result(case, result).cost["forecast"] == pytest.approx(4089 - 200 + start_cost)


@pytest.mark.parametrize(
    ("name", "settings", "check"),
    [
        ("gas", {"without": ["chp"]}, "unit_heat"),
        ("gas", {"without": ["linepack"]}, "pipe_balance"),
        ("grid", {"without": ["hes"]}, "row_unknown"),
        ("interval", {"width": 0.3}, "wind_limits"),
    ],
)
def test_variant_and_wind_come_from_the_summary(example, name, settings, check):
    case, result = example(name)
    assert check in checks_failed(case, with_settings(result, **settings))


def test_residual_fails_exact_gas_and_is_reported_for_paper_gas(example):
    """With half the constant, pipe P misses by (60² − 900)/50² in period 1."""
    case, result = example("gas")
    case = replace(case, pipes=case.pipes.assign(weymouth=1.0))
    result = with_figures(result, weymouth_residual=1.08)
    assert checks_failed(case, result) == {"weymouth"}
    report = audit_result(case, with_settings(result, gas="paper"))
    assert report.passed
    assert report.weymouth_residual == pytest.approx(1.08)
    assert "Weymouth residual: 1.1" in report.describe()


@pytest.mark.parametrize(
    ("name", "table", "cells", "check", "size"),
    [
        ("switches", "lines", {"phase_shift_deg": [0, 2]}, "voltage_law", 2),
        ("gas", "pipes", {"final_linepack": [26, nan]}, "linepack_end", 1),
        ("grid", "hydrogen_stores", {"level_final_mwh": 13}, "store_end", 3),
        ("carriers", "stores", {"level_final": 2}, "store_end", 2),
        ("carriers", "units", {"must_run": False}, "min_up", 6),
    ],
)
def test_schedule_fails_a_stricter_case(example, name, table, cells, check, size):
    case, result = example(name)
    varying = {key: series for key, series in case.varying.items() if not key.startswith(table)}
    case = replace(case, **{table: getattr(case, table).assign(**cells)}, varying=varying)
    found = [v.size for v in audit_result(case, result).violations if v.check == check]
    assert found and found == pytest.approx([size] * len(found))


def test_point_in_the_notch_of_a_region_fails(example):
    """(50, 30) lies in the hull, 10 MW above the notch's floor."""
    case, result = example("gas")
    corners = {"power_mw": [20, 100, 100, 70, 70, 20], "heat_mw": [0, 0, 70, 70, 20, 20]}
    report = audit_result(replace(case, chp_regions=pd.DataFrame({"unit": "X", **corners})), result)
    assert [(v.check, v.size) for v in report.violations] == [("chp_region", 10)]


def test_violation_is_stated_in_the_unit_of_its_carrier(example):
    case, result = example("carriers")
    schedule = with_value(result.schedule, "converter E output", 1, 11)
    schedule = with_value(with_value(schedule, "converter M output", 1, 9), "store S level", 2, -1)
    units = {(v.id, v.unit) for v in audit_result(case, replace(result, schedule=schedule)).violations}
    assert units == {("E", "MW"), ("M", "t/h"), ("S", "MWh")}


def test_case_with_a_fault_is_refused(example):
    case, result = example("grid")
    with pytest.raises(InputError, match="charge_efficiency"):
        audit_result(replace(case, hydrogen_stores=case.hydrogen_stores.assign(charge_efficiency=80)), result)


def test_redispatch_is_audited_like_a_schedule(example):
    case, result = example("interval")
    redispatch = with_value(with_value(result.redispatch, "unit spare on", 1, 1), "unit G power", 1, 39)
    report = audit_result(case, replace(result, redispatch=redispatch))
    assert {(v.check, v.wind) for v in report.violations} == {
        ("shared_commitment", "redispatch"),
        ("power_balance", "redispatch"),
        ("cost_best_redispatched", ""),
    }
