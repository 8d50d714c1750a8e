"""Some days' series → each policy's plan, and what it really cost."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from interlink.analysis.backtest.run import run_days
from interlink.analysis.backtest.settings import Backtest
from interlink.formats import load_case
from interlink.formats.text_tables import write_csv
from interlink.settings import SolveSettings
from interlink.study.script import run_script


def main(
    case: Path,
    winds: Path,
    backtest: dict[str, Any],
    settings: dict[str, Any],
    batch: int,
    threads: int,
    out: Path,
) -> None:
    test, solve = Backtest(**backtest), replace(SolveSettings(**settings), threads=threads)
    write_csv(
        run_days(load_case(case), test, solve, pd.read_parquet(winds), test.batches()[batch], print), out
    )


run_script(main)
