"""What is shed stands beside every cost that includes it."""

import pytest
from report.studies import LEVELS, interval, peaker_case, run_study

from interlink.formats.parquet import save_parquet
from interlink.report.findings import findings
from interlink.report.headline import headline
from interlink.report.key_figures import key_figures
from interlink.report.page_tables import page_tables
from interlink.report.tables import build_tables, write_tables


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Shedding at 15 beats the peaker. So the lower bound sheds 100 − 30 − 55 MWh, and costs 550 + 225."""
    folder = tmp_path_factory.mktemp("shedding")
    return run_study(peaker_case(folder / "case", 15), folder, [*LEVELS, interval()])


def test_the_tables_give_the_amount_at_each_level(study):
    tables = build_tables(study)
    assert list(tables["costs"]["shed_power_mwh"]) == pytest.approx([15, 0, 0])
    (point,) = tables["front"].itertuples()
    assert (point.worst_shed_power_mwh, point.redispatched_shed_power_mwh) == pytest.approx((15, 0))


def test_the_page_flags_just_the_costs_that_include_it(study):
    tables = {table.name: table for table in page_tables(study, build_tables(study))}
    for name in ("costs", "front"):
        flagged = [(cell.text, cell.flags) for cell in tables[name].rows[0] if cell.flags]
        assert flagged == [("775", ("sheds 15 MWh of power",))]
    sections = {finding.evidence: finding for finding in findings(study, None)}
    assert sections["warnings"].answer == "demand is shed in 2 solves"
    for name in ("cost", "schedule"):
        assert "775 EUR. The worst case sheds 15 MWh of power." in sections[name].paragraphs[0]
    assert key_figures(study)[1].note.endswith("the lower wind bound sheds 15 MWh of power")


def test_the_closing_lines_say_it(study, tmp_path):
    save_parquet(study.case, tmp_path / "case")
    write_tables(study, tmp_path / "tables")
    lines = list(headline(tmp_path))
    assert lines[2].split()[:5] == ["full", "775", "(sheds)", "500", "300"]
    assert lines[-1] == "  full at the lower wind bound sheds 15 MWh of power"
    assert "15 MWh of power" in (tmp_path / "tables/costs.md").read_text(encoding="utf-8")
