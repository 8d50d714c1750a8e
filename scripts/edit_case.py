"""A case and a variant's edits → that variant's case, checked."""

from pathlib import Path
from typing import Any

from interlink.formats import load_case
from interlink.formats.parquet import save_parquet
from interlink.study.script import run_script
from interlink.study.variants import edit_case


def main(case: Path, edits: list[dict[str, Any]], out: Path) -> None:
    save_parquet(edit_case(load_case(case), edits), out)


run_script(main)
