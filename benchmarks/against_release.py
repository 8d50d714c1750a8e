"""The same work on an earlier commit and on the present source, one after the other."""

import io
import shutil
import subprocess
import tarfile
from pathlib import Path
from statistics import geometric_mean

from generate import SIX_BUS, generate
from measure import ROOT, print_head, print_row, reference, run_python, seconds_by_rule, solve

RELEASE = "7c77ea4"
DAYS = ("summer", "winter", "tight")


def release_small(scratch: Path) -> None:
    six_bus = _six_bus(scratch)
    work = {
        "six buses": (six_bus,),
        "six buses, tighten 2": (six_bus, "--tighten", 2),
        "six buses, paper, heuristics off": (six_bus, "--gas", "paper", "--heuristics", "off"),
        "six buses, 168 periods": (generate(scratch / "week", 1, 7, six_bus),),
    }
    if calm := reference("cases/six_bus_calm"):
        work["six_bus_calm, interval"] = calm, "--wind", "interval"
    if tiny := reference("faults/solver/tiny_interval"):
        work["tiny_interval"] = tiny, "--wind", "interval", "--width", 0.5
    if case := reference("cases/ieee24_gaslib40"):
        work["24 buses, gap 0.1 %"] = case, "--gap", 1e-3
        work["24 buses, interval, gap 0.2 %"] = case, "--wind", "interval", "--gap", 2e-3
    _compare(scratch, "Small systems", work, pairs=3)


def release_medium(scratch: Path) -> None:
    six_bus = _six_bus(scratch)
    work = {
        "six buses, paper": (six_bus, "--gas", "paper"),
        "10 systems": (generate(scratch / "ten", 10, 1, six_bus),),
    }
    if case := reference("cases/ieee24_gaslib40"):
        work |= {"24 buses": (case,), "24 buses, interval": (case, "--wind", "interval")}
    _compare(scratch, "Medium systems", work)


def release_pglib(scratch: Path) -> None:
    if folder := reference("data/pglib_uc"):
        work = {}
        for day in ("2020-06-09", "2020-08-12"):
            file, out = folder / f"{day}.json", scratch / day
            run_python("-m", "interlink", "import", "pglib-uc", file, "--out", out, tree=_release(scratch))
            work[f"pglib-uc {day}"] = out, "--gap", 1e-3
        _compare(scratch, "pglib-uc, gap 0.1 %", work, pairs=5)


def release_real_size(scratch: Path) -> None:
    if all(cases := {day: reference(f"cases/rts_gaslib134_{day}") for day in DAYS}):
        work = {day: (case, "--gap", 0.005) for day, case in cases.items()}
        _compare(scratch, "RTS-GMLC with GasLib-134, gap 0.5 %", work)


def release_study(scratch: Path) -> None:
    """Each runs its own default study."""
    old, runs, rules = _release(scratch), [], []
    for number, tree in enumerate([old, ROOT]):
        folder = scratch / str(number)
        for name in ("config", "resources"):
            shutil.copytree(tree / name, folder / name)
        runs.append(run_python("-m", "interlink", "run", "--cores", 2, folder=folder, tree=tree))
        rules.append(seconds_by_rule(folder))
    print_head(f"The default study of {RELEASE}", "Seconds", "Then", "Now", "Ratio")
    rows = {"CPU": [run.seconds for run in runs], "wall": [run.wall for run in runs]}
    rows |= {
        f"{rule} × {len(jobs)}": [sum(jobs), sum(rules[1].get(rule, [1e-9]))]
        for rule, jobs in rules[0].items()
    }
    for label, (then, now) in rows.items():
        print_row(label, f"{then:.0f}", f"{now:.0f}", f"{then / now:.2f}")
    start = run_python("-c", "import gc, os; gc.disable(); import interlink.study.solves; os._exit(0)")
    print(f"\nA solve job's imports take {start.seconds:.2f} s.")


def _compare(scratch: Path, title: str, work: dict[str, tuple], pairs: int = 1) -> None:
    """Each row is the pair with the median ratio. `Solve alone` is the ratio without start-up and audit."""
    times = "CPU seconds then", "Now", "Ratio", "Solve alone"
    columns = *times, "Cost then", "Now", "Gap then", "Now", "Peak MB"
    print_head(f"{title}, against {RELEASE}", "Solve", *columns)
    ratios = []
    for label, arguments in work.items():
        tried = [(solve(*arguments, tree=_release(scratch)), solve(*arguments)) for _ in range(pairs)]
        runs = then, now = sorted(tried, key=lambda pair: pair[0].seconds / pair[1].seconds)[pairs // 2]
        ratios.append(then.seconds / now.seconds)
        alone = then.summary["seconds"] / now.summary["seconds"]
        figures = [f"{then.seconds:.1f}", f"{now.seconds:.1f}", f"{ratios[-1]:.2f}", f"{alone:.2f}"]
        costs = [f"{run.summary['objective']:,.0f}" for run in runs]
        gaps = [f"{run.summary['gap']:.3%}" for run in runs]
        print_row(label, *figures, *costs, *gaps, f"{now.megabytes:.0f}")
    print(f"\nGeometric mean of the ratios: {geometric_mean(ratios):.1f}.")


def _six_bus(scratch: Path) -> Path:
    """The earlier commit's own copy, since it cannot read later columns."""
    return _release(scratch) / SIX_BUS.relative_to(ROOT)


def _release(scratch: Path) -> Path:
    tree = scratch / RELEASE
    if not tree.exists():
        archive = subprocess.run(
            ["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True
        ).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(tree, filter="data")
        run_python("-m", "compileall", "-q", tree / "src", ROOT / "src")
    return tree


BENCHMARKS = release_small, release_medium, release_pglib, release_real_size, release_study
