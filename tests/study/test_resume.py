"""A killed run resumes, and a living one keeps its lock."""

import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from study.studies import RESULTS, command, dates, jobs, rows, snakemake, write_study

from interlink.study import locks


def wait_for(condition, process):
    deadline = time.monotonic() + 300
    while not condition():
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.slow
def test_a_run_killed_in_a_solve_resumes_without_redoing_finished_jobs(tmp_path):
    study = write_study(tmp_path, variants=["full"], weights=[])
    results = study / RESULTS
    solving = results / "solves/full-weight_1-width_0.2"
    process = subprocess.Popen(
        command("tables", "--cores", 1), cwd=study, stderr=subprocess.DEVNULL, start_new_session=True
    )
    try:
        wait_for((results / f"logs/{solving.name}.log").exists, process)
        os.killpg(process.pid, signal.SIGSTOP)
        assert "cannot be locked" in snakemake(study, "tables", "--cores", 1, status=1)
        held = shutil.move(study / ".snakemake/locks", tmp_path / "held")  # as the end of another study does
        before = dates(study, "**/*")
        assert f"process {process.pid} on" in snakemake(study, "tables", "--cores", 1, status=1)
        assert jobs(snakemake(study, "tables", "--dry-run"))["tables"] == 1
        assert dates(study, "**/*") == before
        shutil.copytree(held, study / ".snakemake/locks", dirs_exist_ok=True)
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
    assert list(study.glob(".snakemake/locks/*"))
    finished = dates(study, "solves/*/summary.json")
    assert len(finished) >= 2
    for name in ("summary.json", "schedule.parquet", "redispatch.parquet"):
        (solving / name).write_text("half")

    resumed = jobs(snakemake(study, "tables", "--cores", 1))

    assert resumed["solve_interval"] == 1
    assert finished.items() <= dates(study).items()
    (point,) = rows(results / "tables/front.csv")
    assert float(point["deviation"]) == pytest.approx(1600)


@pytest.mark.parametrize(("host", "study"), [("another-machine", "a"), (None, "b")])
def test_the_lock_of_another_machine_or_study_stays(tmp_path, monkeypatch, host, study):
    monkeypatch.chdir(tmp_path)
    lock = Path(".snakemake/locks/0.output.lock")
    marker = Path(".snakemake/interlink/a.lock")
    for path, text in {lock: f"results/{study}/case\n", marker: host or locks.socket.gethostname()}.items():
        path.parent.mkdir(parents=True)
        path.write_text(text)
    locks.clear_stale_locks(Path("results/a"))
    assert lock.exists()
