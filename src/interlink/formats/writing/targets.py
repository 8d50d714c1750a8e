"""Whether a path that is to be written means a workbook or a folder."""

from pathlib import Path

from interlink.errors import InputError

_FILE_ENDINGS = (".xls", ".xlsm", ".xlsb", ".ods", ".csv", ".tsv", ".yaml", ".json", ".parquet", ".zip")


def is_workbook(path: Path) -> bool:
    """No folder is made under a name that was plainly meant for a file."""
    suffix = path.suffix.lower()
    if suffix == ".xlsx" and path.is_dir():
        raise InputError(f"{path}: is a folder, so no workbook can take its name. Choose another.")
    if suffix in _FILE_ENDINGS and not path.is_dir():
        raise InputError(f"{path}: no {suffix} file can be written. Name an .xlsx workbook or a folder.")
    return suffix == ".xlsx"
