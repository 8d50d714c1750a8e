import hashlib
from dataclasses import replace
from html.parser import HTMLParser

import pytest
from report.studies import NOT_DRAWN, cut_short, drawn_figures, interval, peaker_case, run_study
from support import SIX_BUS, SMALL

from interlink import InputError, load_case
from interlink.report.catalog import FIGURES
from interlink.report.figures import write_figures
from interlink.report.findings import findings
from interlink.report.key_figures import key_figures
from interlink.report.page import write_page
from interlink.report.page_tables import page_tables
from interlink.report.tables import build_tables, write_tables


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.pieces = [], []
        self.feed(path.read_text(encoding="utf-8"))
        self.text = " ".join(" ".join(self.pieces).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        if self.cdata_elem != "script":
            self.pieces.append(data)

    def values(self, attribute, tag=None):
        return [attrs[attribute] for name, attrs in self.tags if attribute in attrs and tag in (None, name)]


@pytest.fixture(scope="module")
def source(odd_study):
    return odd_study.solves[0].folder.parents[1] / "case"


@pytest.fixture(scope="module")
def page(odd_study, odd_figures, source, tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "report.html"
    write_page(
        odd_study,
        path,
        figures=odd_figures,
        config={"study": "</pre><u>", "case": source, "claims": True},
        source=source,
    )
    return Page(path)


def test_the_sections_come_in_order(page):
    sections = page.values("id", "section")
    assert sections[:6] == ["summary", "cost", "accounts", "savings", "origins", "schedule"]
    assert sections[-3:] == ["case", "audit", "provenance"]
    assert {"explorer", "supply", "stores", "emissions", "prices", "physics"} <= set(sections)


def test_the_sections_stand_under_four_headings(page):
    ids = page.values("id")
    assert [ids[ids.index(part) + 1] for part in page.values("id", "h2")] == [
        "cost",
        "schedule",
        "supply",
        "physics",
    ]


def test_every_table_is_folded_and_a_figure_comes_before_the_first(page):
    tags = [tag for tag, _ in page.tags]
    assert tags.index("img") < tags.index("h2") < tags.index("table")
    folded = [name for name in page.values("id", "details") if name.startswith("table-")]
    assert len(folded) >= tags.count("table") > 5
    assert page.values("open") == []


def test_the_page_needs_no_other_file(page):
    assert len(page.values("src")) == len(FIGURES) - len(NOT_DRAWN)
    assert all(source.startswith("data:image/png;base64,") for source in page.values("src"))
    assert {link.removeprefix("#") for link in page.values("href", "a")} <= set(page.values("id"))
    assert "url(" not in page.text


def test_names_stay_text(page):
    tags = [tag for tag, _ in page.tags]
    assert not {"i", "u", "h"} & set(tags)
    assert tags.count("script") == 3  # the explorer's data, its library and its code
    assert page.values("onerror") == []
    for name in ("<script>alert(1)</script> $x_1$ & co", "<img src=x onerror=alert(1)>", "</pre><u>"):
        assert name in page.text


def test_the_findings_state_savings_and_failures(page):
    assert "The system without linepack is infeasible in 2 of 2 solves" in page.text
    assert "Hydrogen storage saves 400 =$<i>" in page.text
    assert "Linepack is needed for feasibility in the full system" in page.text


def test_the_page_says_how_the_system_runs(page):
    assert "Hydrogen comes from _<i>$k$ (100.0 %)." in page.text
    assert "emits 3 t of CO₂" in page.text  # 1 + 2 + 3 MWh at 0.5
    assert "the stores take in 20 MWh of power. They give out 8 MWh of power." in page.text


def test_the_key_figures_and_merged_rows(tmp_path):
    jobs = [{}, *(interval(weight=weight) for weight in (0, 0.1, 0.8, 0.9, 1))]
    study = run_study(peaker_case(tmp_path / "case", 100), tmp_path, jobs)
    assert [(key.label, key.value) for key in key_figures(study)] == [
        ("Cost at forecast wind", "500"),
        ("Cost across the wind band", "500 to 1,050"),
        ("Audit passed", "6 of 6"),
    ]
    (front,) = (table for table in page_tables(study, build_tables(study)) if table.name == "front")
    assert [[cell.text for cell in row[1:4]] for row in front.rows] == [
        ["weights 0 and 0.1", "1,050", "1,050"],
        ["3 weights from 0.8 to 1", "1,050", "500"],
    ]


def test_a_failed_replay_stands_beside_the_audit(odd_study, tmp_path):
    (tmp_path / "replay.json").write_text('{"passed": false, "outside": 0.031}')
    shown = odd_study.level("full", "forecast")
    solves = tuple(replace(one, folder=tmp_path) if one is shown else one for one in odd_study.solves)
    audit = key_figures(replace(odd_study, solves=solves))[-1]
    assert "up to 3.1 % outside" in audit.note
    assert key_figures(odd_study)[-1][1:4] == ("14 of 16", "solves", "")


def test_only_a_case_that_says_so_is_called_a_reconstruction(page):
    assert "reconstruction" not in page.text
    assert "reconstruction" in load_case(SIX_BUS).description


def test_the_inputs_are_hashed(page, source):
    assert f"units.csv {hashlib.sha256((source / 'units.csv').read_bytes()).hexdigest()}" in page.text


def test_a_time_limit_is_the_first_thing_said_and_marks_the_saving(odd_study):
    study = cut_short(odd_study, "no_hes")
    first, _, _, savings, *_ = findings(study, build_tables(study)["claims"])
    assert first.warning
    assert "A time limit cut 3 of 16 solves short" in first.paragraphs[-1]
    assert "no lower bound was proven" in first.paragraphs[-1]
    assert "within the proven gaps; time limit)" in savings.paragraphs[0]


def test_missing_figures_are_named(odd_study, tmp_path):
    with pytest.raises(InputError, match="holds no figures"):
        write_page(odd_study, tmp_path / "report.html", figures=tmp_path)


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    ("case", "jobs", "sentence", "drawn"),
    [
        ("no_dumping", [{}], "there was nothing to audit", {"networks", "demand_wind"}),
        (
            "forced_flow",
            [{"gas": "paper"}, interval(gas="paper")],
            "Every cost here comes from the paper's gas model",
            {
                "networks",
                "demand_wind",
                "gas_network",
                "gas_physics",
                "gas_balance",
                "prices",
                "cost_intervals",
                "cost_by_kind",
            },
        ),
        (
            "hydrogen_shift",
            [interval()],
            "The front has only one point",
            set(FIGURES)
            - NOT_DRAWN
            - {"heat_balance", "gas_balance", "hydrogen_balance", "emissions", "savings", "saving_by_kind"}
            - {"chp_region", "gas_network", "gas_physics", "width_sweep", "wind_path_costs"},
        ),
    ],
)
@pytest.mark.slow_after(1)
def test_a_study_of_any_shape_has_a_page(tmp_path, case, jobs, sentence, drawn):
    study = run_study(SMALL / case, tmp_path, jobs)
    write_tables(study, tmp_path / "tables")
    write_figures(study, tmp_path / "figures")
    write_page(study, tmp_path / "report.html", figures=tmp_path / "figures")
    page = Page(tmp_path / "report.html")
    assert drawn_figures(tmp_path / "figures") == drawn
    assert len(page.values("src")) == len(drawn)
    assert sentence in page.text
    assert "claims" not in page.values("id") and "claims drawn from the paper" not in page.text
    assert not {"nan", "None", "inf"} & set(page.text.replace(".", " ").split())
