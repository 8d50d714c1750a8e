"""One stress job. A variant without a schedule has no failures to try."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from interlink.analysis.stress import stress
from interlink.case import Case
from interlink.errors import AuditError
from interlink.formats.text_tables import write_csv
from interlink.results import load_result, load_summary
from interlink.results.storage import SOLVED


def run_stress(
    case: Case,
    solve: Path,
    out: Path,
    components: Sequence[str],
    periods: Sequence[int],
    hours: float,
    threads: int = 1,
) -> None:
    """Write the table of `interlink stress`, with further columns for the hours and the default prices.

    Args:
        case: The variant's case.
        solve: The folder of the schedule to test.
        out: The file to write.
        components: The tables whose rows fail, or none for all.
        periods: When they fail, or none for when each carries most.
        hours: For how long.
        threads: Failures that are tried at once.
    """
    table = pd.DataFrame(columns=["component", "id"])
    if load_summary(solve)["status"] in SOLVED:
        table = stress(case, load_result(solve), components, periods, hours, threads)
        if len(failed := table[table["status"] == "audit_failed"]):
            raise AuditError(f"These failures have a dispatch that fails its audit:\n{failed.iloc[:, :3]}")
    prices = {f"default_price_{name}": price for name, price in table.attrs.get("shed_cost", {}).items()}
    write_csv(table.assign(hours=hours, **prices), out)
