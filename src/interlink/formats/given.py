"""A checked case's tables as the user gave them."""

import pandas as pd

from interlink.case.schema import TABLES
from interlink.case.system import Case


def as_given(case: Case, table: str) -> pd.DataFrame:
    """A copy of a table, with NaN for each value that the checks worked out from others."""
    frame = getattr(case, table).copy()
    for column in TABLES[table].by_name:
        if derived := case.origin.derived.get(f"{table}-{column}"):
            frame[column] = frame[column].where([derived.get(name) is None for name in frame.index])
    return frame
