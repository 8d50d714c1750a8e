"""Time whole processes, and print what they did as Markdown tables."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
REFERENCE = Path(os.environ.get("INTERLINK_REFERENCE_DATA", ROOT.parent / "shared"))
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
_BYTES_PER_MAXRSS = 1 if sys.platform == "darwin" else 1024


@dataclass
class Run:
    """`seconds` are CPU seconds, of the process and of those that it started."""

    seconds: float
    wall: float
    megabytes: float
    output: str
    summary: dict[str, Any] = field(default_factory=dict)


def run_python(*arguments: object, folder: Path = ROOT, tree: Path = ROOT) -> Run:
    """Run Python in a process of its own, on the source in `tree`. A failure stops the benchmark."""
    environment = os.environ | _ONE_THREAD | {"PYTHONPATH": str(tree / "src")}
    command = [sys.executable, *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=output, cwd=folder, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read()
    if process.returncode:
        raise SystemExit(f"{' '.join(command)} failed:\n{text}")
    return Run(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss * _BYTES_PER_MAXRSS / 1e6, text)


def run_script(name: str, *arguments: object) -> Run:
    """Run a benchmark script whose last line is its summary, as JSON."""
    run = run_python(ROOT / "benchmarks" / name, *arguments)
    run.summary = json.loads(run.output.splitlines()[-1])
    return run


def solve(case: Path, *flags: object, repeats: int = 1, out: Path | None = None, tree: Path = ROOT) -> Run:
    """`interlink solve` on HiGHS, which audits its own result. The repeat of median CPU time."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = out or Path(scratch)
        command = ("-m", "interlink", "solve", case, "--out", folder, "--solver", "highs", *flags)
        runs = sorted((run_python(*command, tree=tree) for _ in range(repeats)), key=lambda run: run.seconds)
        run = runs[len(runs) // 2]
        run.summary = json.loads((folder / "summary.json").read_text())
    return run


def seconds_by_rule(folder: Path) -> dict[str, list[float]]:
    """Each job's wall time, from the record that Snakemake keeps of every output."""
    jobs: dict[str, dict[str, float]] = defaultdict(dict)
    for file in filter(Path.is_file, (folder / ".snakemake" / "metadata").rglob("*")):
        record = json.loads(file.read_text())
        if record.get("starttime"):
            jobs[record["rule"]][record["shellcmd"]] = record["endtime"] - record["starttime"]
    return {rule: list(jobs[rule].values()) for rule in sorted(jobs)}


def reference(relative: str) -> Path | None:
    if (REFERENCE / relative).exists():
        return REFERENCE / relative
    print(f"\nSkipped: {relative} is not in the folder that INTERLINK_REFERENCE_DATA names.")
    return None


def print_row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def print_head(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    print_row(*columns)
    print_row("---", *["--:"] * (len(columns) - 1))


def print_solves_head(title: str) -> None:
    print_head(title, "Solve", "CPU seconds", "Peak MB", "Objective", "Proven gap", "Residual")


def print_solve(label: str, run: Run) -> Run:
    summary = run.summary
    residual = f"{summary['weymouth_residual']:.0e}" if summary.get("weymouth_residual") else "–"
    figures = (
        f"{run.seconds:.1f}",
        f"{run.megabytes:.0f}",
        f"{summary['objective']:,.0f}",
        "none" if summary["gap"] is None else f"{summary['gap']:.3%}",
    )
    print_row(label, *figures, residual)
    return run
