"""The commitment made without the gas network → what it costs or sheds on that network."""

from pathlib import Path

from interlink.analysis.study import load_study
from interlink.analysis.trial import run_trial
from interlink.study.records import audited_solves
from interlink.study.script import run_script


def main(case: Path, audits: list[Path], out: Path) -> None:
    run_trial(load_study(case, list(audited_solves(audits))), out)


run_script(main)
