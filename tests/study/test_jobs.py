"""The functions behind the rules, without Snakemake."""

import logging
import os
import sys

import pytest
from snakemake_interface_logger_plugins.common import LogEvent
from study.studies import run, write_tiny_case
from support import ROOT

from interlink.errors import InputError
from interlink.formats import load_case
from interlink.results import load_summary
from interlink.settings import SolveSettings
from interlink.study import run_workflow
from interlink.study.bundle import PACKAGE
from interlink.study.config_files import load_config
from interlink.study.digests import TRANSIENT, source_files
from interlink.study.progress import RunDisplay, progress_text
from interlink.study.solves import run_solve


def solve_half_the_deviation(folder, without):
    case = load_case(write_tiny_case(folder / "case"))
    settings = SolveSettings(wind="interval", without=without, solver="highs")
    run_solve(case, settings, folder / "whole", [], None, folder / "log")
    run_solve(case, settings, folder / "half", [folder / "whole"], 0.5, folder / "log")
    return load_summary(folder / "half")


def test_a_share_limits_the_deviation(tmp_path):
    """The costs at the bounds are 13,680 and 10,480, so half the deviation is 800."""
    summary = solve_half_the_deviation(tmp_path, ())
    assert summary["settings"]["max_deviation"] == pytest.approx(800)
    assert summary["average"] == pytest.approx(13_680 - 800, rel=1e-4)


def test_a_share_of_an_infeasible_variant_is_infeasible(tmp_path):
    assert solve_half_the_deviation(tmp_path, ("linepack",))["status"] == "infeasible"


def test_a_rerun_watches_every_module_that_a_solve_loads(tmp_path):
    write_tiny_case(tmp_path / "case")
    code = (
        "import sys; from interlink import load_case, solve_case;"
        "solve_case(load_case('case'), wind='interval');"
        "print(*(m.__file__ for name, m in sys.modules.items() if name.startswith('interlink.')), sep='\\n')"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT / "src")}
    loaded = set(run([sys.executable, "-c", code], tmp_path, env=environment).splitlines())
    assert str(PACKAGE / "model/components/units.py") in loaded
    assert loaded <= {str(file) for file in source_files("solve", TRANSIENT)}
    assert PACKAGE / "audit/replay/simulate.py" in source_files("solve")


@pytest.mark.parametrize("script", ["check_case", "variant", "solve", "audit", "wind_paths"])
def test_no_solve_or_audit_watches_the_figures(script):
    assert [file for file in source_files(script) if "figures" in file.relative_to(PACKAGE).parts] == []


@pytest.mark.parametrize(
    ("done", "elapsed", "text"),
    [
        (1, 3, "1 of 100 jobs done in 3 s"),
        (25, 60, "25 of 100 jobs done in 60 s, about 3 min left"),
        (10, 1000, "10 of 100 jobs done in 17 min, about 2 h 30 min left"),
    ],
)
def test_the_time_left_follows_from_the_rate_so_far(done, elapsed, text):
    assert progress_text(done, 100, elapsed) == text


def test_a_job_killed_for_memory_gives_its_reason(tmp_path, capsys):
    logs = {"job.log": "", "job.solver.log": "simplex iterations", "7.log": "Detected 1 oom_kill event"}
    for name, text in logs.items():
        (tmp_path / name).write_text(text)
    error = {
        "event": LogEvent.JOB_ERROR,
        "rule_name": "solve_level",
        "rule_msg": "SLURM status is: 'OUT_OF_MEMORY'.",
        "log": [str(tmp_path / name) for name in logs],
    }
    RunDisplay(active=True).filter(logging.makeLogRecord(error))
    shown = capsys.readouterr().err
    assert "OUT_OF_MEMORY" in shown
    assert "oom_kill" in shown
    assert "simplex" not in shown


@pytest.mark.parametrize(
    ("line", "name"), [("\tgap: 0.1", "tab"), ("\xa0 gap: 0.1", "no-break space"), ("  gap:\t0.1", "tab")]
)
def test_an_odd_space_in_a_config_is_named_with_its_line(tmp_path, line, name):
    file = tmp_path / "study.yaml"
    file.write_text(f"study: a # a\ttab\ncase: 'b\xa0c'\nsolver:\n{line}\n", encoding="utf-8")
    for read in (lambda: load_config([file]), lambda: run_workflow(["--configfile", str(file)])):
        with pytest.raises(InputError) as error:
            read()
        assert str(error.value) == f"{file}, line 4: has a {name}. Type plain spaces in its place."
