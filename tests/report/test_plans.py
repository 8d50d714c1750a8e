"""Plans side by side, on one hour that is worked by hand in `peaker_case`."""

import math
from dataclasses import replace

import pytest
from report.studies import peaker_case, run_config

from interlink.formats.parquet import save_parquet
from interlink.report.figures import draw
from interlink.report.findings import findings
from interlink.report.headline import headline
from interlink.report.key_figures import key_figures
from interlink.report.plans import describe_plans
from interlink.report.tables import build_tables, write_tables


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Low and high wind are equally likely, so the peaker's plan is expected to cost (1,050 + 500) / 2."""
    folder = tmp_path_factory.mktemp("plans")
    case = peaker_case(folder / "case", 100)
    (case / "scenarios.csv").write_text("scenario,weight\nlow,0.5\nhigh,0.5\n")
    (case / "wind_scenarios.csv").write_text("scenario,period,farm,mw\nlow,1,W,30\nhigh,1,W,70\n")
    return run_config(case, folder, plans={"budgets": [0, "all"]})


def test_every_plan_is_judged_on_the_same_outcomes(study):
    tables = build_tables(study)
    plans = tables["plans"]
    assert list(plans["method"]) == ["forecast", "interval", "stochastic", "robust", "robust"]
    assert list(plans["objective"]) == pytest.approx([500, 775, 775, 500, 1050])
    assert list(plans["cost_forecast"]) == pytest.approx([500, 700, 700, 500, 700])
    assert list(plans["worst_case"]) == pytest.approx([2050, 1050, 1050, 2050, 1050])
    assert list(plans["worst_shed_power_mwh"]) == pytest.approx([15, 0, 0, 15, 0])
    assert plans["worst_case_proven"].all() and set(plans["budget"]) == {math.inf}
    assert list(tables["costs"]["cost"]) == pytest.approx([1050, 500, 300])  # no plan stands in for a level


def test_the_page_and_the_terminal_say_what_is_proven_and_what_is_shed(study, tmp_path):
    answer, budgets, scenarios = describe_plans(study)
    assert (
        "and 2,050 in the worst outcome found within the bands (proven). That outcome sheds 15 MWh" in answer
    )
    assert "costs 700 EUR at the forecast, and 1,050 in the worst outcome found (proven)" in answer
    assert "500 EUR at a budget of 0 (proven) and 1,050 EUR with no limit (proven)" in budgets
    assert "expected to cost 775 EUR over 2 scenarios, and 1,050 over their dearest 10 %" in scenarios
    save_parquet(study.case, tmp_path / "case")
    write_tables(study, tmp_path / "tables")
    assert any("2,050 (proven) (sheds 15 MWh of power)" in line for line in headline(tmp_path))


def test_a_worst_case_without_proof_is_marked(study):
    doubted = tuple(replace(s, summary=s.summary | {"worst_case_proven": False}) for s in study.guarded)
    study = replace(study, guarded=doubted)
    text = " ".join(describe_plans(study))
    assert "(proven" not in text and text.endswith("A dearer one may exist.")
    labels = {line.get_label() for line in draw(study, "plans").figure.axes[0].lines}
    assert "Worst case, not proven" in labels and "Worst case, proven" not in labels


def test_the_picture_has_the_wind_40_per_cent_down(study):
    panel = draw(study, "worst_outcome").figure.axes[0]
    assert panel.collections[0].get_array().ravel().tolist() == pytest.approx([-40])


def test_a_band_on_demand_is_never_shown_as_a_wind_band(tmp_path):
    """With 110 MW of demand and 30 of wind, the peaker gives 25 MW. Without it there is no dispatch."""
    case = peaker_case(tmp_path / "case", None)
    (case / "bands.csv").write_text("series,up\npower_demand,0.1\n")
    study = run_config(case, tmp_path)
    sections = {finding.evidence: finding for finding in findings(study, None)}
    assert not {"schedule", "warnings"} & set(sections)
    assert "no dispatch of it was found in some outcome" in sections["plans"].paragraphs[0]
    assert key_figures(study)[1][:2] == ("Worst case found", "1,250")
    figure = study.guarded[-1].result.plot("dispatch", study.case, "worst")
    assert [
        line.get_ydata()[0] for line in figure.axes[0].lines if line.get_label() == "Demand"
    ] == pytest.approx([110])
