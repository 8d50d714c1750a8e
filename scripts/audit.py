"""A variant's solves → their audits."""

from pathlib import Path

from interlink.formats import load_case
from interlink.study.audits import audit_solves
from interlink.study.script import run_script


def main(case: Path, summaries: list[Path], replayed: list[str], out: Path) -> None:
    audit_solves(load_case(case), [file.parent for file in summaries], out, replayed)


run_script(main)
