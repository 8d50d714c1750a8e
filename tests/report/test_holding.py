"""A study recommends a schedule that holds between the hours, and warns only where it has none."""

import json
from dataclasses import replace

import pytest
from report.studies import peaker_case, run_config

from interlink.audit.replay.report import VERDICT
from interlink.report.advice import recommend
from interlink.report.key_figures import key_figures
from interlink.report.replay import replay_findings

ALARM = "but between the hours, pressures go up to 2.0 % outside their limits"


@pytest.fixture(scope="module")
def hourly(tmp_path_factory):
    """The forecast costs 500, and the band 500 to 1,050. Each schedule is given a failed replay."""
    folder = tmp_path_factory.mktemp("holding")
    study = run_config(peaker_case(folder / "case", 100), folder)
    for solve in study.solves:
        (solve.folder / VERDICT).write_text(json.dumps({"passed": False, "outside": 0.02, "tolerance": 1e-3}))
    return study


def with_transient(study, extra, winds=("forecast", "interval"), status="optimal"):
    """`study` with a twin of each solve of those `winds`, which costs `extra` more."""
    twins = []
    for solve in (solve for solve in study.solves if solve.settings.wind in winds):
        changes = {
            "status": status,
            "settings": solve.summary["settings"] | {"gas": "transient"},
            "cost": {level: cost + extra for level, cost in solve.summary["cost"].items()},
        }
        twin = replace(
            solve, folder=solve.folder.with_name(solve.settings.wind), summary=solve.summary | changes
        )
        vars(twin)["result"] = solve.result
        twins.append(twin)
    return replace(study, solves=(*study.solves, *twins))


def holding_figures(study):
    return [key for key in key_figures(study) if key.section == "replay"]


def test_the_schedule_that_holds_is_recommended_with_its_price(hourly):
    study = with_transient(hourly, 21)
    advice, price, *_ = recommend(study)
    assert "between 500 and 1,071 EUR" in advice and advice.endswith("The schedule is in solves/interval.")
    assert "costs 21 EUR (2.0 %) more" in price and "the same commitment" in price
    assert "solves/forecast: it holds, and costs 21 EUR (4.2 %) more" in next(replay_findings(study))
    assert [key.value for key in holding_figures(study)] == ["21"]


@pytest.mark.parametrize("extra", [0, -1])
def test_there_is_no_alarm_where_holding_is_free(hourly, extra):
    study = with_transient(hourly, extra)
    assert holding_figures(study) == []
    assert "it holds, and costs no more" in next(replay_findings(study))


def test_the_alarm_stays_where_no_schedule_holds(hourly):
    failed = with_transient(hourly, 0, status="no_schedule")
    for study in (hourly, failed, with_transient(hourly, 0, ["forecast"])):
        assert [key.note for key in holding_figures(study)] == [ALARM]
        assert "a pressure in it goes 2.0 % outside" in next(recommend(study))
    assert "transient_gas" in " ".join(replay_findings(hourly))
    assert "No schedule that holds was found for the forecast." in list(replay_findings(failed))
