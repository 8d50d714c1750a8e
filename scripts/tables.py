"""Audited solves → tables."""

from pathlib import Path

from interlink.analysis.study import load_study
from interlink.report.tables import write_tables
from interlink.study.records import audited_solves
from interlink.study.script import run_script


def main(
    case: Path,
    audits: list[Path],
    batches: list[Path],
    trial: list[Path],
    backtest: list[Path],
    stress: list[Path],
    width: float,
    out: Path,
) -> None:
    solves = list(audited_solves(audits))
    study = load_study(
        case,
        solves,
        width=width,
        batches=batches,
        trial=next(iter(trial), None),
        backtest=backtest,
        stress=stress,
    )
    write_tables(study, out)


run_script(main)
