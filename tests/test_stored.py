"""Files as each format version wrote them. Never regenerate these: add a folder for a new version."""

import json
import shutil

import pytest
from interlink.report.study import load_study
from support import ROOT

from interlink import apply_edits, audit_result, load_case, load_result, solve_case

STORED = ROOT / "tests" / "stored" / "version_1"
# Gas costs 100. Demand takes 10 and heat 4. The unit burns 0.2 per MWh, and gives 52 MWh at lower wind.
# At upper wind it gives 38, less the 4 that the store makes of the surplus of 10.
COSTS = {"lower": 100 * (14 + 0.2 * 52), "upper": 100 * (14 + 0.2 * 34)}


def test_a_stored_result_opens_whole_and_passes_the_audit():
    result = load_result(STORED / "result")
    assert result.cost == pytest.approx(COSTS)
    assert result.settings.wind == "interval"
    assert list(result.table("hydrogen_store", "level", "upper")["H"]) == pytest.approx([8, 0])
    assert audit_result(load_case(STORED / "case"), result).passed


def test_a_stored_case_gives_the_same_answer():
    assert solve_case(load_case(STORED / "case"), wind="interval").cost == pytest.approx(COSTS)


def test_a_stored_result_still_belongs_to_its_case(tmp_path):
    case, result = load_case(STORED / "case"), load_result(STORED / "result")
    assert case.fingerprint() == result.summary["case_fingerprint"]
    assert solve_case(case, wind="interval", known=[result]).cost == pytest.approx(COSTS)
    folder = shutil.copytree(STORED / "result", tmp_path / "solve")
    (folder / "audit.json").write_text(json.dumps(audit_result(case, result).as_dict()))
    assert load_study(case, [folder]).solves[0].cost("lower") == pytest.approx(COSTS["lower"])


@pytest.mark.parametrize(
    "edit",
    [
        {"setting": "co2_price", "set": 1},
        {"table": "units", "column": "availability", "set": 0.9},
        {"table": "wells-cost", "set": 100},
        {"table": "hydrogen_nodes", "insert": {"node": "H"}},
    ],
)
def test_anything_new_that_a_case_uses_makes_it_another(edit):
    stated = load_result(STORED / "result").summary["case_fingerprint"]
    assert not apply_edits(load_case(STORED / "case"), [edit]).matches(stated)


# What release 1.0 printed for the town with two wind scenarios added.
TOWN = STORED.parent / "release_1_0"
TOWN_COSTS = {
    "level": {"forecast": 58_684.06},
    "interval": {"lower": 63_319.44, "upper": 54_623.39},
    "stochastic": {"calm": 86_699.38, "windy": 59_258.34},
    "rolling": {"forecast": 58_901.80},
}


@pytest.mark.parametrize("form", ["town.xlsx", "town_parquet"])
@pytest.mark.parametrize("method", TOWN_COSTS)
def test_each_method_s_stored_result_belongs_to_each_form_of_its_case(form, method):
    case, result = load_case(TOWN / form), load_result(TOWN / method)
    assert result.cost == pytest.approx(TOWN_COSTS[method], abs=0.005)
    assert result.settings.method == method
    assert case.matches(result.summary["case_fingerprint"])
    assert audit_result(case, result).passed


# G gives the 40 MW of each of four hours at 10, and D at 50 what the lines cannot carry: over 60 MW, or over
# 35 with N-1. The worst outcome has 4 MW more in two hours, and the peak 70 MW in one.
GRID = STORED.parent / "release_1_1"
GRID_COSTS = {
    "secure": {"forecast": 4 * (350 + 250)},
    "rolling": {"forecast": 4 * (350 + 250)},
    "robust": {"forecast": 1600, "worst": 1600 + 80},
    "stochastic": {"usual": 1600, "peak": 1200 + 600 + 500},
}


@pytest.mark.parametrize("name", GRID_COSTS)
def test_stored_results_against_outages_and_uncertain_demand_pass_the_audit(name):
    case, result = load_case(GRID / "case"), load_result(GRID / name)
    assert result.cost == pytest.approx(GRID_COSTS[name])
    assert case.matches(result.summary["case_fingerprint"])
    assert audit_result(case, result).passed
