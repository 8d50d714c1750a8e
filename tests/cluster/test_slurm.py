"""A sweep on a real Slurm. It starts daemons as root, so it is opt-in."""

import json
import os
import signal

import pandas as pd
import pytest
from cluster import loopback
from cluster.loopback import ask, loopback_slurm, running, wait_for
from study.studies import RESULTS, command, snakemake, write_study
from support import ROOT

opt_in = pytest.mark.skipif(not os.environ.get("INTERLINK_TEST_CLUSTER"), reason="run `make test-cluster`")

SWEEP = {
    "variants": ["full"],
    "weights": [0, 0.5],
    "deviation_shares": [0.5],
    "resources": {"mem_mb": 500, "runtime_minutes": 5},
}
# This Slurm has two CPUs and no accounting database.
ON_SLURM = (
    *("--profile", ROOT / "workflow/profiles/slurm", "--latency-wait", 5),
    *("--slurm-status-command", "squeue", "--slurm-no-account"),
    *("--slurm-init-seconds-before-status-checks", 1, "--seconds-between-status-checks", 1),
    *("--resources", "gurobi_tokens=2", "--config", "solver={name: auto, threads: 2}"),
)


@pytest.fixture
def slurm():
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that a stopped test cleans up
    with loopback_slurm():
        yield
    signal.signal(signal.SIGTERM, previous)
    assert not loopback.CONFIG.exists()


def queue(states):
    """Each job's id, state, CPUs, memory and time, oldest first."""
    lines = ask("squeue", "--noheader", f"--states={states}", "--sort=i", "--format=%i|%T|%C|%m|%l")
    return [line.split("|") for line in lines.splitlines()]


@opt_in
def test_a_sweep_survives_a_cancelled_job_and_gives_the_tables_of_a_local_run(slurm, tmp_path):
    remote, local = (write_study(tmp_path / name, **SWEEP) for name in ("on the cluster", "local"))

    with running(command("tables", *ON_SLURM), tmp_path / "snakemake.log", cwd=remote) as process:
        wait_for(lambda: list(remote.glob(f"{RESULTS}/logs/*.solver.log")) or process.poll(), "a solve")
        ask("scancel", queue("running")[0][0])
        assert process.wait(900) == 0

    # Three levels in one job, twice; weight 1; three points of the front in one job; the audit.
    cancelled, retried, *rest = queue("all")
    assert [job[1] for job in (cancelled, retried, *rest)] == ["CANCELLED"] + ["COMPLETED"] * 4
    assert cancelled[2:] == ["2", "500M", "15:00"]
    assert retried[2:] == ["2", "1000M", "30:00"]
    summaries = [json.loads(path.read_text()) for path in remote.glob(f"{RESULTS}/solves/*/summary.json")]
    assert [summary["settings"]["threads"] for summary in summaries] == [2] * 7

    snakemake(local, "tables", "--cores", 2, *ON_SLURM[-2:])
    tables = sorted((local / RESULTS / "tables").glob("*.csv"))
    assert len(tables) >= 3
    for table in tables:
        here, there = (pd.read_csv(study / table.relative_to(local)) for study in (local, remote))
        pd.testing.assert_frame_equal(*(t.drop(columns="seconds", errors="ignore") for t in (here, there)))


def test_an_existing_slurm_configuration_is_left_alone(tmp_path, monkeypatch):
    existing = tmp_path / "slurm.conf"
    existing.write_text("ClusterName=theirs")
    monkeypatch.setattr(loopback, "CONFIG", existing)
    with pytest.raises(RuntimeError, match="will not touch"), loopback_slurm():
        pass
    assert existing.read_text() == "ClusterName=theirs"
