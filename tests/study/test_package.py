"""The package works outside the checkout. This installs from the package index, so it is opt-in."""

import json
import os
import shutil
import sys
from pathlib import Path

import pytest
from study.studies import RESULTS, jobs, rows, run, write_study
from support import ROOT

from interlink import __version__

pytestmark = pytest.mark.skipif(
    not os.environ.get("INTERLINK_TEST_PACKAGE"), reason="run `make test-package`"
)


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    """The programs of a new environment, which gets only what the package itself asks for."""
    folder = tmp_path_factory.mktemp("new environment")
    run([sys.executable, "-m", "venv", "."], folder)
    return folder / "bin"


def install(programs, source):
    """The wheel and all that it needs come by uv, if `make` has fetched that, since pip takes minutes."""
    python, uv = programs / "python", shutil.which("uv", path=Path(sys.executable).parent)
    run([python, "-m", "pip", "--quiet", "uninstall", "--yes", "interlink"], programs)
    quick = uv and not sys.dont_write_bytecode and str(source).endswith(".whl")
    installer = [uv, "pip", "install", "--python", python] if quick else [python, "-m", "pip", "install"]
    run([*installer, "--quiet", "--constraint", ROOT / "requirements.txt", source], programs)


def test_the_wheel_runs_a_study_from_an_empty_folder(programs, tmp_path):
    run([sys.executable, "-m", "build", "--outdir", tmp_path / "dist"], ROOT)  # by way of the source archive
    install(programs, next(tmp_path.glob("dist/*.whl")))
    interlink, study = programs / "interlink", tmp_path / "my study"
    assert __version__ in run([interlink, "--version"], tmp_path)

    run([interlink, "init", study], tmp_path)
    planned = jobs(run([interlink, "run", "-n", "--profile", "profiles/slurm"], study))
    assert planned["variant"] == 8 + 4 + 1  # with those that ignore a network, and the one for N-1
    run([interlink, "run", "--cores", "2", "--configfile", "config/test.yaml"], study)

    costs = {
        (r["variant"], r["gas"], r["wind"]): r["cost"] for r in rows(study / "results/test/tables/costs.csv")
    }
    assert float(costs["full", "exact", "forecast"]) == pytest.approx(244_444, rel=2e-3)
    assert (study / "results/test/report.html").exists()


def test_an_install_from_git_runs_a_solve_from_an_empty_folder(programs, tmp_path):
    install(programs, f"git+{ROOT.as_uri()}")
    interlink = programs / "interlink"

    run([interlink, "init", "."], tmp_path)
    run([interlink, "validate", "resources/cases/six_bus"], tmp_path)
    write_study(tmp_path, variants=["full"], weights=[])
    target = f"{RESULTS}/solves/full-forecast/summary.json"
    run([interlink, "run", target, "--cores", "2"], tmp_path)

    summary = json.loads((tmp_path / target).read_text())
    assert summary["cost"]["forecast"] == pytest.approx(12_080)
