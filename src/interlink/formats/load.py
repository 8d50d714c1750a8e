"""Opening a case in any of its forms."""

from pathlib import Path

from interlink.case.system import Case
from interlink.formats.layout import is_parquet_case


def load_case(path: str | Path) -> Case:
    """Read a case folder, an .xlsx workbook or a folder written by `save_parquet`.

    Raises `InputError` with all the faults found. Components are sorted by identifier, so that the
    order of rows and columns in the files has no bearing on any result.
    """
    path = Path(path)
    # Each reader is imported only if used, so that a study's jobs start fast.
    if is_parquet_case(path):
        from interlink.formats.parquet import load_parquet

        return load_parquet(path)
    from interlink.formats.raw import read_raw

    return read_raw(path)[0]
