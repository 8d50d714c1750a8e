"""A case → what one variant leaves out of it."""

from pathlib import Path
from typing import Any

from interlink.formats import load_case
from interlink.study.script import run_script
from interlink.study.variants import save_variant


def main(case: Path, without: list[str], origin: dict[str, Any], out: Path) -> None:
    save_variant(load_case(case), without, out, origin)


run_script(main)
