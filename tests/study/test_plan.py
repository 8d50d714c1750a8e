"""Which solves a config asks for."""

from collections import Counter

import pytest
from study.studies import write_tiny_case
from support import ROOT, SIX_BUS

from interlink import InputError
from interlink.formats import load_case
from interlink.study import plan as planning
from interlink.study.config import StudyConfig
from interlink.study.config_files import load_config
from interlink.study.plan import plan_study

EVERYTHING = {"weights": [0.5], "width_sweep": {"widths": [0.5]}, "paper_gas": {}, "wind_paths": {}}


def plan(case, **keys):
    return plan_study(StudyConfig(study="s", case="c", **keys), load_case(case))


def kinds(study):
    return Counter(
        name.removeprefix(f"{solve.variant}-").split("-")[0].split("_")[0]
        for name, solve in study.solves.items()
    )


def test_the_default_study():
    study = plan_study(load_config([ROOT / "config/config.yaml"]), load_case(SIX_BUS))
    widths, weights = 4, 10  # besides the study's own width, and besides weight 1
    assert kinds(study) == {
        "forecast": 8 + 4,  # and those that ignore a network, for the claims
        "lower": 8 + widths,
        "upper": 8 + widths,
        "weight": 8 + widths + 2 * weights,
        "share": 2 * 5,
        "paper": 2,
        "transient": 2,  # at the forecast, and for the wind band
        "secure": 1,
    }
    assert study.stressed == ["full", "no_linepack", "no_hes"]
    assert study.failures["periods"] == [4, 17]  # the least and the greatest row of power_demand.csv
    assert study.notes == []
    assert study.solves["no_linepack-paper"].settings.without == ("linepack",)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("town", {"forecast": 6, "lower": 6, "upper": 6, "weight": 3, "transient": 2}),
        (
            "town_risk",
            {"forecast": 1, "weight": 1, "stochastic": 2, "robust": 2, "judged": 5, "transient": 1},
        ),
        ("long", {"forecast": 4, "lower": 4, "upper": 4, "weight": 4}),
    ],
)
def test_the_other_shipped_studies(name, expected):
    config = load_config([ROOT / f"config/{name}.yaml"])
    assert kinds(plan_study(config, load_case(ROOT / config.case))) == expected


def test_windows_refuse_what_needs_the_horizon_whole():
    with pytest.raises(InputError) as caught:
        plan(SIX_BUS, solver={"window": 6}, weights=[0], transient_gas={}, security={})
    keys = [fault.split(":")[0] for fault in caught.value.faults]
    assert keys == ["weights", "transient_gas", "security.variants"]
    assert (
        plan(SIX_BUS, solver={"window": 6}, security={"variants": []}).solves["full-secure"].settings.window
    )


def test_windows_solve_only_the_forecast_of_a_case_with_other_bands():
    study = plan(ROOT / "resources/cases/town_risk", variants=["full"], solver={"window": 6})
    assert list(study.solves) == ["full-forecast"]
    assert "only the forecast is solved" in study.notes[0]


def test_the_large_sweep():
    study = plan_study(load_config([ROOT / "config/sweep.yaml"]), load_case(SIX_BUS))
    assert kinds(study)["weight"] == 101 * 8 * 5


def test_interval_jobs_reuse_the_solves_of_their_own_variant_and_width():
    sweep = {"variants": ["no_chp"], "widths": [0.5], "whole_front": True}
    solves = plan(SIX_BUS, weights=[0.7], deviation_limits=[2700], width_sweep=sweep).solves
    bounds = ("no_chp-lower-width_0.5", "no_chp-upper-width_0.5")
    assert solves["no_chp-weight_1-width_0.5"].known == bounds
    for name in ("no_chp-weight_0.7-width_0.5", "no_chp-limit_2700-width_0.5"):
        assert solves[name].known == (*bounds, "no_chp-weight_1-width_0.5")
        assert solves[name].settings.width == 0.5
    assert solves["no_chp-limit_2700-width_0.5"].settings.max_deviation == 2700


def test_solver_settings_reach_every_solve():
    solver = {"name": "highs", "gap": 0.02, "time_limit": 9, "threads": 3, "tighten": 2, "seed": 7}
    solves = plan(SIX_BUS, solver=solver, paper_gas={"grid": 5, "gap": 0.03}).solves
    for name, solve in solves.items():
        s = solve.settings
        assert (s.solver, s.time_limit, s.threads, s.tighten, s.seed) == ("highs", 9, 3, 2, 7)
        assert (s.gap, s.paper_grid) == ((0.03, 5) if name == "full-paper" else (0.02, 10))


def test_the_forecast_and_paper_solves_can_have_settings_of_their_own():
    solver = {"tighten": 1, "tighten_forecast": 0, "heuristics": True}  # YAML's `on`
    solves = plan(SIX_BUS, solver=solver, paper_gas={"heuristics": False}).solves
    chosen = [solves[f"full-{job}"].settings for job in ("forecast", "lower-width_0.2", "paper")]
    assert [(s.tighten, s.heuristics) for s in chosen] == [(0, "on"), (1, "on"), (1, "off")]


def test_features_that_a_case_lacks_make_no_variants(tmp_path):
    study = plan(write_tiny_case(tmp_path))
    assert study.variants == ["full", "no_linepack"]
    assert study.notes == ["The case has no hes and no chp, so its variants are: full, no_linepack."]


def test_a_case_with_its_own_bounds_has_no_width_sweep(tmp_path):
    bounds = {"wind_lower": "period,W|1,5|2,5|3,5|4,5", "wind_upper": "period,W|1,30|2,30|3,30|4,30"}
    study = plan(write_tiny_case(tmp_path, **bounds), variants=["full"], **EVERYTHING)
    assert {solve.settings.width for solve in study.solves.values()} == {0.2}
    assert study.notes == ["width_sweep is left out: the case has wind bounds of its own."]


@pytest.mark.parametrize(
    ("absent", "left_out"),
    [
        (("wind_farms", "wind_forecast"), {"lower", "upper", "weight"}),
        (("gas_nodes", "pipes", "wells", "gas_demand"), {"paper"}),
    ],
)
def test_a_case_without_wind_or_gas_skips_their_jobs(tmp_path, absent, left_out):
    study = plan(write_tiny_case(tmp_path, **dict.fromkeys(absent)), variants=["full"], **EVERYTHING)
    assert set(kinds(study)) == {"forecast", "lower", "upper", "weight", "paper"} - left_out
    assert (study.path_variant is None) == ("weight" in left_out)
    assert len(study.notes) == 1


def test_no_section_adds_a_variant_that_the_study_does_not_list():
    study = plan(SIX_BUS, variants=["no_hes"], front_variants=["full", "no_hes"], **EVERYTHING)
    assert {solve.variant for solve in study.solves.values()} == {"no_hes"}
    assert [note.split()[0] for note in study.notes] == [
        "front_variants",
        "width_sweep",
        "wind_paths",
        "paper_gas",
    ]


def test_settings_that_take_hours_at_real_size_are_named(monkeypatch):
    monkeypatch.setattr(planning, "_REAL_SIZE", 100)  # the six buses have 5 pipes × 24 periods
    case = load_case(SIX_BUS)
    default, large = (load_config([ROOT / f"config/{name}.yaml"]) for name in ("config", "large"))
    (note,) = plan_study(default, case).notes
    assert "take hours: a gap below 0.001, tightening, paper_gas." in note
    assert plan_study(large, case).notes == []
    assert plan(SIX_BUS, solver={"gap": 0.005}).notes == []
    assert plan(SIX_BUS, solver={"tighten": 1, "time_limit": 60}).notes == []
