"""Solve seeded meshes with stations, each built round a known schedule. Takes a count and a first seed."""

import sys
import tempfile
import time
from pathlib import Path

from measure import ROOT, print_head, print_row

from interlink import NoScheduleError, audit_result, solve_case

sys.path.append(str(ROOT / "tests"))
from solve.station_meshes import station_mesh


def main(count: int = 100, first: int = 0) -> None:
    print_head("Meshes with stations", "Seed", "CPU seconds", "Cost over the known one", "Proven gap")
    excesses = []
    for seed in range(first, first + count):
        with tempfile.TemporaryDirectory() as folder:
            case, known = station_mesh(seed, Path(folder))
        started, figures = time.process_time(), ("no schedule", "–")
        try:
            result = solve_case(case, solver="highs", threads=1, time_limit=120)
            if not audit_result(case, result).passed:
                raise SystemExit(f"The schedule of seed {seed} fails the audit.")
            excesses.append(result.summary["objective"] / known - 1)
            figures = f"{excesses[-1]:+.2%}", f"{result.summary['gap']:.2%}"
        except NoScheduleError:
            pass
        print_row(seed, f"{time.process_time() - started:.1f}", *figures)
    close = sum(excess <= 0.01 for excess in excesses)
    print(
        f"\nOf {count}, {len(excesses)} have a schedule, and {close} are within 1 % of the known or better."
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
