"""The manual says what the code does. `make docs` checks its links and formulas."""

import inspect
import json
import re
import shutil
import sys
from dataclasses import fields

import make_reference
import pyomo.core as pyo
import pytest
import yaml
from reference.api import members
from study.studies import jobs, run
from support import ROOT, SIX_BUS
from typer.testing import CliRunner

import interlink
from interlink.case import limits
from interlink.case.schema import COMPONENTS
from interlink.cli import app
from interlink.formats.options import READERS
from interlink.model.build import build_model


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


@pytest.mark.parametrize("name", make_reference.PARTS)
def test_a_generated_page_follows_the_source(name):
    assert make_reference.page(name) == page(name), "Run `python docs/make_reference.py`."


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("case-reference.md", "| `limit_mw` (t) | MW | no limit | Greatest flow |"),
        ("case-reference.md", "| `cost_linear` (t) | ±currency/MWh | 0 |"),
        ("case-reference.md", "| `store` | `level` | carrier |"),
        ("cli.md", "interlink join CASE CASE --out CASE [--force]"),
        ("cli.md", "| `--cvar-level` | 0.9 |"),
        ("workflow.md", "| `variants` | `[full, no_linepack, no_hes]` |"),
        ("python.md", "`save_case(case, path, *, force=False)`"),
    ],
)
def test_what_is_generated(name, text):
    assert text in make_reference.page(name)


def test_every_setting_and_limit_is_listed():
    pages = page("case-reference.md") + page("file-spellings.md")
    expected = [f"| `{re.sub(r'[.].*', '.X', key)}` |" for key in READERS]
    expected += [f"- {int(value):,} " for name, value in vars(limits).items() if name.isupper()]
    assert [text for text in expected if text not in pages] == []


def parameters(item):
    if isinstance(item, property) or (inspect.isclass(item) and issubclass(item, Exception)):
        return []
    if item is interlink.SolveSettings:
        return ["method", *(field.name for field in fields(item))]
    if item is interlink.Case:  # its fields are the case reference's
        return []
    return [name for name in inspect.signature(item).parameters if name != "self"]


@pytest.mark.parametrize("name", interlink.__all__)
def test_an_export_has_a_docstring_that_names_its_parameters(name):
    exported = getattr(interlink, name)
    for item in [exported, *(members(exported).values() if inspect.isclass(exported) else ())]:
        assert item.__doc__, item
        unnamed = [p for p in parameters(item) if not re.search(rf"`{p}`|\b{p}[\w, ]*:", item.__doc__)]
        assert unnamed == [], item


def test_the_formulation_names_just_the_constraints_of_the_model():
    model = build_model(interlink.load_case(ROOT / "resources/cases/town"), paper_grid=2)
    built = {family.local_name for family in model.component_objects(pyo.Constraint)}
    named = re.findall(r"\w+", " ".join(re.findall(r"\*\*(`.*?)\*\*", page("model.md"))))
    assert set(named) == built - {"store_mode"}  # always empty: only a hydrogen store has a least power


def test_the_index_lists_every_page_once():
    pages = sorted(path.name for path in (ROOT / "docs").glob("*.md") if path.name != "index.md")
    assert sorted(re.findall(r"^- \[.*?\]\((.*?)\)", page("index.md"), re.MULTILINE)) == pages


def test_every_shipped_config_is_listed():
    assert [
        path.name for path in (ROOT / "config").iterdir() if f"`{path.name}`" not in page("workflow.md")
    ] == []


def test_the_readme_links_the_index_and_only_headings_that_exist():
    links = re.findall(r"\(docs/([\w-]+\.md)#?([\w-]*)\)", (ROOT / "README.md").read_text("utf-8"))
    assert ("index.md", "") in links
    for name, anchor in links:
        headings = re.findall(r"^#+ (.*)", page(name), re.MULTILINE)
        assert anchor in ["", *(re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings)]


def test_the_drawing_has_every_part_of_the_six_bus_case():
    case, drawing = interlink.load_case(SIX_BUS), page("images/six_bus.svg")
    names = {*case.buses.index, *case.gas_nodes.index}.union(*map(case.identifiers, COMPONENTS))
    assert set(re.findall(r"\b[A-Z]\d\b", " ".join(re.findall(r">([^<]+)<", drawing)))) == names


def test_the_questions_of_the_how_to_make_a_study(tmp_path):
    (config,) = re.findall(r"```yaml.*?\n(.*?)```", page("variants.md"), re.DOTALL)
    (tmp_path / "questions.yaml").write_text(config)
    case = yaml.safe_load(config)["case"]
    shutil.copytree(ROOT / case, tmp_path / case)
    listed = run([sys.executable, "-m", "interlink", "run", "--configfile", "questions.yaml", "-n"], tmp_path)
    assert jobs(listed)["edit_case"] == 2 + 3 + 2


@pytest.mark.parametrize("number", range(4))
def test_a_recipe_costs_what_the_page_works_out(number, tmp_path, monkeypatch):
    sections = page("recipes.md").split("\n## ")
    assert len(sections) == 4
    recipe = sections[number]
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site").mkdir()
    for name, content in re.findall(r"`([\w.-]+)`\n```\w+\n(.*?)```", sections[0] + recipe, re.DOTALL):
        (tmp_path / "site" / name).write_text(content)
    (command,) = re.findall(r"`interlink (solve .*?)`", recipe)
    outcome = CliRunner().invoke(app, command, catch_exceptions=False)
    assert outcome.exit_code == 0
    (stated,) = re.findall(r"\*\*([\d,]+)\*\*", recipe)
    summary = json.loads((tmp_path / "day/summary.json").read_text())
    assert summary["objective"] == pytest.approx(float(stated.replace(",", "")))
