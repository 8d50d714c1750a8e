"""Audited solves and figures → the report."""

from pathlib import Path
from typing import Any

from interlink.analysis.study import load_study
from interlink.report.page import write_page
from interlink.study.records import audited_solves
from interlink.study.script import run_script


def main(
    case: Path, audits: list[Path], batches: list[Path], figures: Path, config: dict[str, Any], out: Path
) -> None:
    study = load_study(case, list(audited_solves(audits)), width=config["width"], batches=batches)
    write_page(study, out, figures=figures, config=config, source=Path(config["case"]).expanduser())


run_script(main)
