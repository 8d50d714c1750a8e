"""What runs again after each kind of change, and what is left alone."""

import json
import os
import shutil
import sys
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from study.studies import (
    CASE,
    RESULTS,
    SUMMARIES,
    dates,
    jobs,
    pending,
    rows,
    run,
    snakemake,
    write_config,
    write_study,
    write_tiny_case,
)
from support import ROOT

from interlink.study.digests import case_digest

SOLVES = {"solve_level": 6, "solve_interval": 2, "solve_front": 1}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = write_study(tmp_path_factory.mktemp("première étude"))
    return folder, snakemake(folder, "--cores", 2)


@pytest.fixture
def study(finished, tmp_path):
    """A finished study, moved elsewhere."""
    return shutil.copytree(finished[0], tmp_path / "my study")


@pytest.fixture
def checkout(tmp_path):
    """A copy of the code to edit, in which every file is newer than the results."""
    root = tmp_path / "my {checkout}"
    for name in ("src", "scripts", "workflow"):
        shutil.copytree(ROOT / name, root / name, copy_function=shutil.copy)
    shutil.copy(ROOT / "Snakefile", root)
    return root


def append(path, text):
    with path.open("a", encoding="utf-8") as file:
        file.write(text)


@pytest.mark.slow
def test_an_infeasible_variant_does_not_cost_the_others(finished):
    folder, output = finished
    costs = {(row["variant"], row["wind"]): row for row in rows(folder / RESULTS / "tables/costs.csv")}
    for wind, cost in {"lower": 13_680, "forecast": 12_080, "upper": 10_480}.items():
        assert float(costs["full", wind]["cost"]) == pytest.approx(cost)
        assert (costs["no_linepack", wind]["status"], costs["no_linepack", wind]["cost"]) == (
            "infeasible",
            "",
        )
    assert f"infeasible: {RESULTS}/solves/no_linepack-forecast" in output
    assert "infeasible" in (folder / RESULTS / "report.html").read_text(encoding="utf-8")
    audit = json.loads((folder / RESULTS / "solves/no_linepack-forecast/audit.json").read_text())
    assert audit == {"passed": None, "status": "infeasible"}


def test_a_second_run_does_nothing(study, checkout):
    """Nor do new dates, a note in the case, a spreadsheet's lock file, other cores or 0.10 for 0.1 matter."""
    os.utime(study / CASE / "units.csv")
    (study / CASE / "README.md").write_text("notes")
    (study / CASE / "~$units.csv").write_text("open")
    config = study / "config/config.yaml"
    config.write_text(config.read_text(encoding="utf-8").replace("- 0.1", "- 0.10"), encoding="utf-8")
    assert jobs(snakemake(study, "--cores", 1, root=checkout)) == {}


@pytest.mark.slow
def test_new_weights_run_only_their_own_solves_and_removed_ones_leave_no_row(study):
    before = dates(study)
    write_config(study, weights=[0.333, 0.3333])
    assert pending(study) == {"solve_front": 2, "audit": 1} | dict.fromkeys(SUMMARIES, 1)
    snakemake(study, "tables", "--cores", 2)
    front = [row for row in rows(study / RESULTS / "tables/front.csv") if row["variant"] == "full"]
    assert sorted(float(row["parameter"]) for row in front) == [0.333, 0.3333, 1]
    assert before.items() <= dates(study).items()


def test_removing_a_weight_reruns_the_summaries(study):
    write_config(study, weights=[])
    assert pending(study) == {"audit": 1} | dict.fromkeys(SUMMARIES, 1)


def change_a_table_but_not_its_date(case):
    path = case / "wells.csv"
    path.write_text(path.read_text().replace("10,2", "10,3"))
    os.utime(path, (0, 0))


@pytest.mark.parametrize(
    "change",
    [
        change_a_table_but_not_its_date,
        lambda case: (case / "wind_minimum.csv").write_text("period,W\n1,1\n2,1\n3,1\n4,1\n"),
        lambda case: (case / "gas_demand.csv").unlink(),
    ],
    ids=["changed", "added", "removed"],
)
def test_a_table_changes_the_hash_that_reruns_the_solves(tmp_path, change):
    before = case_digest(write_tiny_case(tmp_path))
    change(tmp_path)
    assert case_digest(tmp_path) != before


@pytest.fixture
def copied(finished, tmp_path):
    """Without Snakemake's records or any hidden file, and with inputs that are newer than their results."""
    hidden = shutil.ignore_patterns(".*")
    folder = shutil.copytree(finished[0], tmp_path / "copy", ignore=hidden, copy_function=shutil.copy)
    for path in (folder / RESULTS).rglob("*"):
        age = 0 if {"case", "variants"} & set(path.parts) else 1000
        os.utime(path, (path.stat().st_mtime - age,) * 2)
    return folder


def test_a_copy_knows_what_it_was_made_from(copied):
    assert pending(copied) == {}
    before = dates(copied, "**/*")
    change_a_table_but_not_its_date(copied / CASE)
    assert SOLVES.items() <= pending(copied).items()
    assert dates(copied, "**/*") == before


def test_a_copy_solves_again_only_what_has_no_receipt(copied):
    (copied / RESULTS / "made_from/solves/full-forecast/summary.json.receipt").unlink()
    assert pending(copied) == {"solve_level": 1, "audit": 1} | dict.fromkeys(SUMMARIES, 1)


def test_a_solver_setting_reruns_the_solves(study):
    assert pending(study, "--config", "solver={gap: 0.01}") == SOLVES | {"audit": 2} | dict.fromkeys(
        SUMMARIES, 1
    )


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("model/components/units.py", {*SOLVES, "audit", *SUMMARIES}),
        ("audit/__init__.py", {"audit", *SUMMARIES}),
        ("report/figures/__init__.py", SUMMARIES - {"tables"}),
    ],
)
@pytest.mark.slow_after(1)
def test_changed_code_reruns_what_depends_on_it(study, checkout, source, expected):
    append(checkout / "src/interlink" / source, "CHANGED = True\n")
    assert set(pending(study, root=checkout)) == expected


def test_a_lost_schedule_is_solved_again(study):
    (study / RESULTS / "solves/full-forecast/schedule.parquet").unlink()
    assert pending(study) == {"solve_level": 1, "audit": 1} | dict.fromkeys(SUMMARIES, 1)


@pytest.mark.slow
def test_a_deleted_audit_is_restored_each_time_without_a_solve(study, checkout):
    """The jobs run from a checkout whose path has braces."""
    audit = study / RESULTS / "solves/full-forecast/audit.json"
    text = audit.read_text()
    audit.unlink()
    assert jobs(snakemake(study, f"{RESULTS}/audits/full.json", "--cores", 1, root=checkout)) == {"audit": 1}
    assert audit.read_text() == text
    assert pending(study) == {}
    audit.unlink()
    assert pending(study) == {"audit": 1} | dict.fromkeys(SUMMARIES, 1)


def test_a_corrupted_schedule_fails_its_audit_once_and_reaches_no_table(study):
    path = study / RESULTS / "solves/full-forecast/schedule.parquet"
    schedule = pd.read_parquet(path)
    schedule.loc[(schedule["id"] == "G") & (schedule["quantity"] == "power"), "value"] -= 5
    schedule.to_parquet(path)
    before = dates(study, "tables/*")
    output = run([sys.executable, "-m", "interlink", "run"], study, status=1)
    assert "Error in rule audit" in output
    assert json.loads(path.with_name("audit.json").read_text())["violations"][0]["message"] in output
    assert json.loads(path.with_name("audit.json").read_text())["passed"] is False
    assert dates(study, "tables/*").items() <= before.items()
    assert output.count((study / RESULTS / "logs/audit-full.log").read_text(encoding="utf-8").strip()) == 1
    assert "12,080" not in output


def test_interlink_run_quotes_the_costs_also_when_nothing_is_to_be_done(study):
    output = run([sys.executable, "-m", "interlink", "run"], study)
    assert "Building DAG" not in output
    lines = [line.split() for line in output.splitlines()]
    assert ["full", "13,680", "12,080", "10,480", "0", "%"] in lines
    assert ["no_linepack", *["infeasible"] * 3, "–"] in lines
    assert "Building DAG" in run([sys.executable, "-m", "interlink", "run", "--verbose"], study)


def test_bad_input_is_refused_with_the_words_of_validate_and_costs_no_result(study):
    append(study / CASE / "units.csv", "H,Z,200,1,100\n")
    before = dates(study, "**/*")
    output = snakemake(study, "--cores", 1, status=2)
    validated = run([sys.executable, "-m", "interlink", "validate", "--", CASE], study, status=2)
    faults = [line for line in validated.splitlines() if "units.csv" in line]
    assert faults
    assert all(fault in output for fault in faults)
    assert "Traceback" not in output
    assert dates(study, "**/*") == before


def test_snakemake_writes_its_own_report(study):
    snakemake(study, "--report", "report.zip")
    names = {Path(name).name for name in zipfile.ZipFile(study / "report.zip").namelist()}
    assert {"costs.csv", "front.png", "report.html"} <= names
