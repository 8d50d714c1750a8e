"""A history → what each policy knows on each day of a back-test, and what came."""

from pathlib import Path
from typing import Any

from interlink.analysis.backtest.prepare import prepare
from interlink.analysis.backtest.settings import Backtest
from interlink.case import apply_variant
from interlink.formats import load_case
from interlink.formats.case_reader import read_raw
from interlink.formats.folder_kind import is_parquet_case
from interlink.formats.reading.dialect import Dialect
from interlink.study.script import run_script


def main(
    case: Path, source: Path, without: list[str], backtest: dict[str, Any], winds: Path, setup: Path
) -> None:
    dialect = Dialect() if is_parquet_case(source) else read_raw(source)[1]
    prepare(apply_variant(load_case(case), without), Backtest(**backtest), dialect, winds, setup)


run_script(main)
