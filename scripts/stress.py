"""A variant's schedule → what each failure sheds and costs."""

from pathlib import Path
from typing import Any

from interlink.formats import load_case
from interlink.study.script import run_script
from interlink.study.stress import run_stress


def main(case: Path, summary: Path, failures: dict[str, Any], threads: int, out: Path) -> None:
    run_stress(load_case(case), summary.parent, out, **failures, threads=threads)


run_script(main)
