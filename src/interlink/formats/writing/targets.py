"""Whether a path that is to be written means a workbook or a folder."""

from pathlib import Path

from interlink.errors import InputError

_FILE_ENDINGS = (".xls", ".xlsm", ".xlsb", ".ods", ".csv", ".tsv", ".yaml", ".json", ".parquet", ".zip")


def is_workbook(path: Path) -> bool:
    """Whether `path` means a workbook. No folder is made under a name that was plainly meant for a file."""
    suffix = path.suffix.lower()
    if suffix == ".xlsx" and path.is_dir():
        raise InputError(f"{path}: is a folder, so no workbook can take its name. Choose another.")
    if suffix in _FILE_ENDINGS and not path.is_dir():
        raise InputError(f"{path}: no {suffix} file can be written. Name an .xlsx workbook or a folder.")
    return suffix == ".xlsx"


def check_result_folder(path: Path) -> None:
    """Refuse to make a solve's folder at a `path` that names a spreadsheet or another file."""
    if path.suffix.lower() in (".xlsx", *_FILE_ENDINGS) and not path.is_dir():
        folder, book = path.with_suffix(""), path.with_suffix(".xlsx")
        raise InputError(
            f"{path}: a solve writes a folder. Solve with --out {folder}, and then make a workbook with: "
            f"interlink export {folder} --out {book}"
        )
