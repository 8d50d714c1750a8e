"""Time whole processes, and print what they did as Markdown tables."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
_BYTES_PER_MAXRSS = 1 if sys.platform == "darwin" else 1024


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str
    summary: dict[str, Any] = field(default_factory=dict)


def run_python(*arguments: object, folder: Path = ROOT) -> Run:
    """Run Python in a process of its own. A failure stops the benchmark."""
    command = [sys.executable, *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = subprocess.Popen(
            command, stdout=output, stderr=output, cwd=folder, env=os.environ | _ONE_THREAD
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read()
    if process.returncode:
        raise SystemExit(f"{' '.join(command)} failed:\n{text}")
    return Run(seconds, usage.ru_maxrss * _BYTES_PER_MAXRSS / 1e6, text)


def run_script(name: str, *arguments: object) -> Run:
    """Run a benchmark script whose last line is its summary, as JSON."""
    run = run_python(ROOT / "benchmarks" / name, *arguments)
    run.summary = json.loads(run.output.splitlines()[-1])
    return run


def solve(case: Path, *flags: object, repeats: int = 1, out: Path | None = None) -> Run:
    """`interlink solve` on HiGHS with one thread, which audits its own result. The median of the repeats."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = out or Path(scratch)
        command = (
            "-m",
            "interlink",
            "solve",
            case,
            "--out",
            folder,
            "--solver",
            "highs",
            "--threads",
            1,
            *flags,
        )
        runs = [run_python(*command) for _ in range(repeats)]
        summary = json.loads((folder / "summary.json").read_text())
    return Run(
        statistics.median(run.seconds for run in runs), max(run.megabytes for run in runs), "", summary
    )


def print_row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def print_head(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    print_row(*columns)
    print_row("---", *["--:"] * (len(columns) - 1))


def print_solves_head(title: str) -> None:
    print_head(title, "Solve", "Seconds", "Peak MB", "Objective", "Proven gap", "Residual")


def print_solve(label: str, run: Run) -> Run:
    summary = run.summary
    residual = f"{summary['weymouth_residual']:.0e}" if summary.get("weymouth_residual") else "–"
    figures = (
        f"{run.seconds:.1f}",
        f"{run.megabytes:.0f}",
        f"{summary['objective']:,.0f}",
        f"{summary['gap']:.3%}",
    )
    print_row(label, *figures, residual)
    return run
