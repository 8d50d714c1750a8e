"""Custom variants and sweeps in the tables, the figures and the page."""

import pytest
from report.studies import drawn_figures, peaker_case, run_config
from support import SMALL

from interlink.report import wording
from interlink.report.figures import write_figures
from interlink.report.page import write_page
from interlink.report.tables import build_tables

CONFIG = {
    "custom_variants": {
        "no_base": {"table": "units", "id": "base", "remove": True},
        "elsewhere": {"case": str(SMALL / "hydrogen_shift")},
    },
    "sweeps": {
        "price": {"table": "units", "id": "base", "column": "cost_linear", "set": [12, 8]},
        "size": {"table": "units", "column": "p_max_mw", "scale": [0.1]},
    },
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("variants")
    return run_config(peaker_case(folder / "case", None), folder, **CONFIG)


def test_a_sweep_has_a_row_per_value_and_level(study):
    """The base unit gives 55, 50 and 30 MW. At the lower bound the peaker adds 500."""
    table = build_tables(study)["sweeps"]
    price = table[table["sweep"] == "price"]
    assert list(price["value"]) == [8] * 3 + [12] * 3
    assert list(price["cost"]) == pytest.approx([940, 400, 240, 1160, 600, 360])
    assert list(price["saving"]) == pytest.approx([110, 100, 60, -110, -100, -60])
    assert set(table.loc[table["sweep"] == "size", "status"]) == {"infeasible"}


def test_the_feature_columns_follow_each_variant_s_own_case(study):
    costs = build_tables(study)["costs"]
    assert set(costs.loc[costs["hes"], "variant"]) == {"elsewhere"}
    assert study.variants == ["full", "elsewhere", "no_base"]


def test_a_name_is_looked_up_and_never_parsed():
    assert wording.variant_label("no_base") == "no_base"
    assert wording.variant_label("no_hes_gas_network") == "No hydrogen or gas network"
    assert wording.variant_phrase("big_chp") == "the variant big_chp"


def test_the_page_shows_variants_with_other_units_and_periods(study, tmp_path):
    write_figures(study, tmp_path)
    write_page(study, tmp_path / "report.html", figures=tmp_path)
    assert {"dispatch", "commitment", "cost_intervals", "sweeps"} <= drawn_figures(tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "raises the cost by 700 EUR" in page  # the peaker gives 50 MW for 1,200
    assert "It covers 2 h, and the full system 1 h." in page
    assert "from 400 (price=8) to 600 EUR (price=12)" in page
