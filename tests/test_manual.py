"""The manual names what the code has. `make docs` checks its links and formulas."""

import re
import shutil
import sys

import pyomo.core as pyo
import pytest
import typer
import yaml
from study.studies import jobs, run
from support import ROOT

from interlink import load_case
from interlink.cli import app
from interlink.model.build import build_model

COMMANDS = typer.main.get_command(app).commands
FLAG = r"--[a-z][a-z-]*"


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_has_a_section_with_just_its_flags(name):
    section = page("cli.md").split(f"\n## {name}\n")[1].split("\n## ")[0]
    listed = set(re.findall(FLAG, re.sub(r"\]\(.*?\)", "", section)))
    command = COMMANDS[name]
    if name == "run":  # its flags are Snakemake's, of which its help names some
        assert listed >= set(re.findall(FLAG, command.help))
    else:
        assert listed == {flag for option in command.params for flag in option.opts if flag.startswith("--")}


def test_the_formulation_names_just_the_constraints_of_the_model():
    model = build_model(load_case(ROOT / "resources/cases/town"), paper_grid=2)
    built = {family.local_name for family in model.component_objects(pyo.Constraint)}
    named = re.findall(r"\w+", " ".join(re.findall(r"\*\*(`.*?)\*\*", page("model.md"))))
    assert set(named) == built - {"store_mode"}  # always empty: only a hydrogen store has a least power


def test_the_overview_and_the_readme_link_every_page():
    pages = {path.name for path in (ROOT / "docs").glob("*.md")} - {"index.md"}
    for text in (page("index.md"), (ROOT / "README.md").read_text("utf-8")):
        assert pages - set(re.findall(r"\((?:docs/)?([\w-]+\.md)", text)) == set()


def test_the_questions_of_the_how_to_make_a_study(tmp_path):
    (config,) = re.findall(r"```yaml.*?\n(.*?)```", page("variants.md"), re.DOTALL)
    (tmp_path / "questions.yaml").write_text(config)
    case = yaml.safe_load(config)["case"]
    shutil.copytree(ROOT / case, tmp_path / case)
    listed = run([sys.executable, "-m", "interlink", "run", "--configfile", "questions.yaml", "-n"], tmp_path)
    assert jobs(listed)["edit_case"] == 2 + 3
