"""Audited solves → tables."""

from pathlib import Path

from interlink.analysis.study import load_study
from interlink.report.tables import write_tables
from interlink.study.records import audited_solves
from interlink.study.script import run_script


def main(case: Path, audits: list[Path], batches: list[Path], width: float, out: Path) -> None:
    write_tables(load_study(case, list(audited_solves(audits)), width=width, batches=batches), out)


run_script(main)
