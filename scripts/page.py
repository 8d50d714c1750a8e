"""Audited solves and figures → the report."""

from pathlib import Path
from typing import Any

from interlink.analysis.study import load_study
from interlink.report.page import write_page
from interlink.study.records import audited_solves
from interlink.study.script import run_script


def main(
    case: Path,
    audits: list[Path],
    batches: list[Path],
    trial: list[Path],
    backtest: list[Path],
    stress: list[Path],
    figures: Path,
    config: dict[str, Any],
    out: Path,
) -> None:
    solves = list(audited_solves(audits))
    study = load_study(
        case,
        solves,
        width=config["width"],
        batches=batches,
        trial=next(iter(trial), None),
        backtest=backtest,
        stress=stress,
    )
    write_page(study, out, figures=figures, config=config, source=Path(config["case"]).expanduser())


run_script(main)
