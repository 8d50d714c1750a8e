"""The shipped configs, as a user gets them from `interlink init`."""

import json
import re
import sys

import pytest
from report.studies import drawn_figures
from study.studies import jobs, rows, run, snakemake

from interlink.errors import InputError
from interlink.study import init_study


@pytest.mark.slow  # `make test-package` runs this study too
def test_the_small_study_runs_end_to_end(tmp_path):
    init_study(tmp_path)
    arguments = ["run", "--configfile", "config/test.yaml"]
    output = run([sys.executable, "-m", "interlink", *arguments], tmp_path)

    (log,) = tmp_path.glob(".snakemake/log/*.log")
    # Exactly what test.yaml describes, with nothing of config.yaml's merged in.
    solves = {rule: count for rule, count in jobs(log.read_text()).items() if rule.startswith("solve")}
    assert solves == {"solve_level": 6, "solve_interval": 2, "solve_front": 2, "solve_paper": 1}
    results = tmp_path / "results/test"
    costs = {
        (r["variant"], r["gas"], r["wind"]): float(r["cost"]) for r in rows(results / "tables/costs.csv")
    }
    assert costs["full", "exact", "forecast"] == pytest.approx(244_444, rel=2e-3)  # the best known costs
    assert costs["no_hes", "exact", "upper"] == pytest.approx(243_414, rel=2e-3)
    assert costs["full", "paper", "forecast"] < costs["full", "exact", "forecast"]
    assert [json.loads(path.read_text())["passed"] for path in results.glob("solves/*/audit.json")] == [
        True
    ] * 11
    assert {row["path"] for row in rows(results / "tables/wind_paths.csv")} == {"1", "2", "3", "4"}
    assert {path.stem for path in results.glob("figures/*.pdf")} == drawn_figures(results / "figures")
    assert (results / "report.html").exists()
    assert len(list(results.glob("benchmarks/*.tsv"))) == 11 + 1

    lines = output.splitlines()
    assert len(lines) < 60 and max(map(len, lines)) < 200
    assert f"{costs['full', 'exact', 'forecast']:,.0f}" in output
    assert lines[-1] == "The report is results/test/report.html"


def test_init_writes_over_nothing(tmp_path):
    init_study(tmp_path)
    (tmp_path / "config/config.yaml").write_text("mine")
    (tmp_path / "config/test.yaml").unlink()
    with pytest.raises(InputError, match=r"config\.yaml exists"):
        init_study(tmp_path)
    assert (tmp_path / "config/config.yaml").read_text() == "mine"
    assert not (tmp_path / "config/test.yaml").exists()


def test_init_refuses_a_file_as_its_folder(tmp_path):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(InputError, match="Name a folder"):
        init_study(tmp_path / "file")


def test_lint_finds_only_what_is_meant(tmp_path):
    """Every rule runs in Snakemake's own environment; docs/workflow.md says why.

    The case's path is no parameter, so that a case may move without a rerun.
    """
    init_study(tmp_path)
    output = snakemake(tmp_path, "--lint", status=1)
    titles = set(re.findall(r"^ +\* (.*):$", output, re.MULTILINE))
    assert titles == {
        "Specify a conda environment or container for each rule.",
        "Shell command directly uses variable SOURCE_FLAG from outside of the rule",
    }
