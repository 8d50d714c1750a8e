"""The chosen commitments → one batch of wind paths, re-dispatched."""

from pathlib import Path
from typing import Any

from interlink.analysis.robustness import PathSettings, run_batch
from interlink.analysis.study import load_study
from interlink.study.records import audited_solves
from interlink.study.script import run_script


def main(
    case: Path, audit: Path, width: float, paths: dict[str, Any], batch: int, batches: int, out: Path
) -> None:
    study = load_study(case, list(audited_solves([audit])), width=width)
    run_batch(study, out, PathSettings(**paths), batch=batch, batches=batches, variant=audit.stem)


run_script(main)
