"""Every figure of a summary is recomputed, and a malformed summary is refused in plain words."""

import json
from dataclasses import replace
from math import inf, nan

import pandas as pd
import pytest
from audit.worked import single_level, unit, with_figures, with_settings, with_value
from support import write_case

from interlink.audit import audit_folder, audit_result
from interlink.errors import InfeasibleError, InputError
from interlink.formats import load_case
from interlink.results import save_failure, save_result

# example, the figures changed, the one check that fails, by how much
WRONG_FIGURES = [
    ("grid", {"cost": {"forecast": 12048.01}}, "cost", 0.01),
    ("grid", {"cost": {}}, "cost", None),
    ("grid", {"cost": {"forecast": 12048, "upper": 1}}, "cost", None),
    ("grid", {"objective": 12000, "lower_bound": 10800}, "objective", 48),
    ("grid", {"lower_bound": 12050, "gap": 0}, "lower_bound", 2),
    ("grid", {"gap": 0.01}, "gap", 0.09),
    ("grid", {"gap": None}, "gap", None),
    ("grid", {"lower_bound": None}, "gap", None),
    ("gas", {"weymouth_residual": 1e-7}, "weymouth_residual", 1e-7),
    ("carriers", {"emissions_t": {"forecast": 46}}, "emissions_t", 1),
    ("scenarios", {"expected_cost": 1100}, "expected_cost", 200),
    ("secure", {"skipped_outages": []}, "skipped_outages", None),
    ("scenarios", {"cvar": 1500}, "cvar", 400),
    ("outages", {"shed": {"forecast": {"power": 0, "gas": 28}}}, "shed", 2),
    ("carriers", {"emissions_t": {}}, "emissions_t", None),
    ("interval", {"cost": {"lower": 600, "upper": 400}}, "cost", 100),
    ("interval", {"average": 500}, "average", 50),
    ("interval", {"deviation": 20}, "deviation", 30),
    ("interval", {"cost_best_redispatched": 390}, "cost_best_redispatched", 10),
]
OTHER_CHECKS = ("deviation_range", "redispatch_cheapest")  # these need a changed schedule, further down


def failures(case, result):
    return [(violation.check, violation.size) for violation in audit_result(case, result).violations]


@pytest.mark.parametrize(("name", "figures", "check", "size"), WRONG_FIGURES)
def test_wrong_figure_is_found(example, name, figures, check, size):
    case, result = example(name)
    assert failures(case, with_figures(result, **figures)) == [(check, pytest.approx(size))]


def test_solve_cut_short_needs_no_bound(example):
    case, result = example("grid")
    assert failures(case, with_figures(result, lower_bound=None, gap=None)) == []


def test_weighted_objective(example):
    """0.7 × 550 + 0.3 × 50 = 400."""
    case, result = example("interval")
    weighted = with_settings(result, weight=0.7, max_deviation=None)
    assert failures(case, weighted) == [("objective", pytest.approx(150))]
    assert failures(case, with_figures(weighted, objective=400, lower_bound=360)) == []


def test_deviation_above_its_limit(example):
    case, result = example("interval")
    assert failures(case, with_settings(result, max_deviation=45)) == [("deviation_range", 5)]


def wasteful(schedule):
    """The dispatch at upper wind with only 30 MW of it used, which costs 700."""
    for key, value in {"wind_farm W power": 30, "wind_farm W curtailed": 30, "unit G power": 70}.items():
        schedule = with_value(schedule, key, 1, value, "upper")
    return schedule


def test_best_case_dearer_than_the_worst(example):
    case, result = example("interval")
    figures = {"average": 650, "deviation": -50, "objective": 650, "lower_bound": 585}
    result = with_figures(result, cost={"lower": 600, "upper": 700}, **figures)
    assert failures(case, replace(result, schedule=wasteful(result.schedule))) == [("deviation_range", 50)]


def test_redispatch_dearer_than_the_best_case(example):
    case, result = example("interval")
    result = replace(with_figures(result, cost_best_redispatched=700), redispatch=wasteful(result.redispatch))
    assert failures(case, result) == [("redispatch_cheapest", 200)]


def test_redispatched_cost_needs_a_dispatch_behind_it(example):
    case, result = example("interval")
    result = replace(result, redispatch=None)
    assert failures(case, result) == [("cost_best_redispatched", 100)]
    assert failures(case, with_figures(result, cost_best_redispatched=500)) == []


def test_edited_case_is_judged_by_arithmetic(example):
    case, result = example("grid")
    result = with_figures(result, case_fingerprint=case.fingerprint())
    harmless = audit_result(replace(case, lines=case.lines.assign(limit_mw=500.0)), result)
    assert harmless.passed
    assert harmless.notes == ()
    dearer = audit_result(replace(case, shed_cost={"power": 1001.0}), result)
    assert (dearer.violations[0].check, dearer.violations[0].size) == ("cost", 10)
    assert "edited" in dearer.describe()


@pytest.mark.parametrize(
    ("figures", "fault"),
    [
        ({"cost": 600}, "cost: must be an object"),
        ({"cost": {"lower": "600", "upper": 500}}, "cost.lower: '600' is not a finite number"),
        ({"objective": None}, "objective: None is not a finite number"),
        ({"average": nan}, "average: nan is not a finite number"),
        ({"lower_bound": -inf}, "lower_bound: -inf is not a finite number"),
        ({"gap": True}, "gap: True is not a finite number"),
        ({"deviation": 10**400}, "deviation: 1000"),
        ({"wind_share": [1]}, "wind_share: [1] is not a finite number"),
        ({"wind_share": 1.5}, "wind_share: 1.5 is not a number from 0 to 1"),
        ({"wind_share": -0.1}, "wind_share: -0.1 is not a number from 0 to 1"),
        ({"emissions_t": 3}, "emissions_t: must be an object"),
        ({"format_version": 2}, "emissions_t is missing"),
        ({"status": "infeasible"}, "status: 'infeasible'"),
        ({"settings": None}, "settings: must be an object"),
        ({"settings": {"wind": "interval"}}, "settings: weight is missing"),
    ],
)
def test_malformed_figure_is_refused(example, figures, fault):
    case, result = example("interval")
    with pytest.raises(InputError) as error:
        audit_result(case, with_figures(result, **figures))
    assert f"summary: {fault}" in str(error.value)


@pytest.mark.parametrize("value", [[[1]], {"a": {}}, "wide", -1, nan, 10**400, True])
def test_malformed_setting_is_refused(example, value):
    case, result = example("interval")
    for name in [*result.summary["settings"], "colour"]:
        if value is True and name == "secure":
            continue
        with pytest.raises(InputError, match=f"summary: settings: .*{name}"):
            audit_result(case, with_settings(result, **{name: value}))


def test_folder_is_audited_as_saved(example, tmp_path):
    case, result = example("interval")
    save_result(result, tmp_path)
    assert audit_folder(case, tmp_path).cost == {"lower": 600, "upper": 500, "redispatch": 400}

    path = tmp_path / "schedule.parquet"
    with_value(pd.read_parquet(path), "unit G power", 1, 58, "lower").to_parquet(path)
    lines = audit_folder(case, tmp_path).describe().splitlines()
    assert lines[0] == "bus A, period 1, lower wind: supply falls short of use by 2 MW [power_balance]"
    assert lines[-1].startswith("Audit failed: 5 violations")


def test_missing_figures_are_named_with_their_file(example, tmp_path):
    case, result = example("interval")
    kept = {name: value for name, value in result.summary.items() if name not in ("cost", "average")}
    save_result(replace(result, summary=kept), tmp_path)
    with pytest.raises(InputError) as error:
        audit_folder(case, tmp_path)
    assert error.value.faults == [f"{tmp_path / 'summary.json'}: {x} is missing" for x in ("cost", "average")]


def test_folder_without_a_schedule_is_refused(example, tmp_path):
    case, result = example("grid")
    save_failure(InfeasibleError("short"), result.settings, tmp_path)
    with pytest.raises(InputError, match="no schedule"):
        audit_folder(case, tmp_path)


@pytest.mark.parametrize("value", [nan, 1e308, 0.0])
def test_report_is_strict_json_whatever_the_schedule_holds(example, value):
    case, result = example("gas")
    report = audit_result(case, replace(result, schedule=result.schedule.assign(value=value)))
    stored = json.loads(json.dumps(report.as_dict(), allow_nan=False))
    assert stored["passed"] is False
    assert len(stored["violations"]) == len(report.violations)


def test_result_of_the_first_release_is_judged_with_the_step_as_written(tmp_path):
    """12 MW at 100 cost 99.96 over 0.0833 h, and 100 over five minutes. The hash is that release's own."""
    units = "unit,bus,p_max_mw,initial_status_h,cost_linear|G,A,50,1,100"
    write_case(tmp_path, "step_hours: 0.0833", buses="bus|A", units=units, power_demand="period,A|1,12")
    case, result = load_case(tmp_path), single_level({**unit("G", [1], [12]), "bus A shed": [0]}, 99.96)
    assert ("cost", pytest.approx(0.04)) in failures(case, result)
    fingerprint = "32adf3032e4684bd8631b8b829eff62dacbd3690a45cb6b03355a518b49c2fc4"
    report = audit_result(case, with_figures(result, case_fingerprint=fingerprint))
    assert report.passed
    assert "An earlier release" in report.describe()
