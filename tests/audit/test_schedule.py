"""Valid schedules pass, and one wrong value is found in its place and at its size."""

from dataclasses import replace
from math import nan, sqrt

import pandas as pd
import pytest
from audit.worked import rows_of, with_figures, with_settings, with_value

from interlink.audit import audit_result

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
    ("commitment", "unit peak reserve", 4, 7, "shutdown_reserve", "peak", 5, 2),
    ("commitment", "unit base reserve", 4, 2, "reserve_limits", "base", 4, 2),
    ("commitment", "unit base reserve", 4, -1, "reserve_limits", "base", 4, 1),
    ("commitment", "unit peak reserve", 1, 3, "reserve_limits", "peak", 1, 3),
    ("commitment", "unit base reserve", 5, 6, "reserve_demand", "system", 5, 4),
    ("commitment", "bus A shed", 2, 1, "shedding", "A", 2, 1),
    ("commitment", "unit base heat", 2, 1, "unit_heat", "base", 2, 1),
    ("commitment", "unit base gas", 2, 1, "unit_gas", "base", 2, 1),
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
]


def checks_failed(case, result):
    return {violation.check for violation in audit_result(case, result).violations}


@pytest.mark.parametrize("name", ["commitment", "grid", "gas", "interval"])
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


def test_redispatch_is_audited_like_a_schedule(example):
    case, result = example("interval")
    redispatch = with_value(with_value(result.redispatch, "unit spare on", 1, 1), "unit G power", 1, 39)
    report = audit_result(case, replace(result, redispatch=redispatch))
    assert {(v.check, v.wind) for v in report.violations} == {
        ("shared_commitment", "redispatch"),
        ("power_balance", "redispatch"),
        ("cost_best_redispatched", ""),
    }
