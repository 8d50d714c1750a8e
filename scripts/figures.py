"""Audited solves → one group of figures."""

from pathlib import Path

from interlink.analysis.study import load_study
from interlink.report.catalog import FIGURE_GROUPS
from interlink.report.figures import write_figures
from interlink.study.records import audited_solves
from interlink.study.script import run_script


def main(
    case: Path,
    audits: list[Path],
    batches: list[Path],
    backtest: list[Path],
    stress: list[Path],
    width: float,
    group: str,
    promised: list[str],
    out: Path,
) -> None:
    study = load_study(
        case, list(audited_solves(audits)), width=width, batches=batches, backtest=backtest, stress=stress
    )
    write_figures(study, out, FIGURE_GROUPS[group], promised)


run_script(main)
