"""Raw tables → a checked Parquet case."""

from pathlib import Path

from interlink.formats import load_case
from interlink.formats.parquet import save_parquet
from interlink.study.script import run_script


def main(source: Path, out: Path) -> None:
    save_parquet(load_case(source), out)


run_script(main)
