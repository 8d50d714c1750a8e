"""Files in and out: tables and workbooks, Parquet, and other tools' formats."""

from pathlib import Path

from interlink.case.system import Case
from interlink.formats.folder_kind import is_parquet_case

__all__ = ["load_case"]


def load_case(path: str | Path) -> Case:
    """Read the case at `path`: a folder, a workbook, or a folder written by `save_parquet`.

    Raises `InputError` with all the faults found. Components are sorted by identifier, so that the
    order of rows and columns in the files has no bearing on any result.
    """
    path = Path(path)
    # Each reader is imported only if used, so that a study's jobs start fast.
    if is_parquet_case(path):
        from interlink.formats.parquet import load_parquet

        return load_parquet(path)
    from interlink.formats.case_reader import read_raw

    return read_raw(path)[0]
