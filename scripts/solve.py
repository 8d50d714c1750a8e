"""A case and a variant → one schedule."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from interlink.formats import load_case
from interlink.settings import SolveSettings
from interlink.study.script import run_script
from interlink.study.solves import run_solve
from interlink.study.variants import load_origin, load_variant


def main(
    case: Path,
    variant: Path,
    known: list[Path],
    settings: dict[str, Any],
    share: float | None,
    judges: bool,
    threads: int,
    summary: Path,
    solver_log: Path,
) -> None:
    chosen = replace(SolveSettings(**settings), without=load_variant(variant), threads=threads)
    earlier = [file.parent for file in known]
    origin = load_origin(variant)
    run_solve(load_case(case), chosen, summary.parent, earlier, share, solver_log, origin, judges)


run_script(main)
