"""Finding the settings and tables of a case in a folder or a workbook, or opening a single table."""

from pathlib import Path

from interlink.case import limits
from interlink.case.faults import Faults, UnreadableError, nearest
from interlink.errors import InputError
from interlink.formats.folder_kind import list_folder, settings_files
from interlink.formats.opening.book import open_book
from interlink.formats.opening.files import CaseFiles, Source
from interlink.formats.opening.folder import open_folder, table_files
from interlink.formats.reading import workbook
from interlink.formats.reading.decoding import decode, read_bytes
from interlink.formats.reading.delimited import split_rows
from interlink.formats.reading.dialect import Dialect
from interlink.formats.reading.sheet import HeaderScore, Row

__all__ = ["CaseFiles", "Source", "open_case", "open_table", "settings_files", "table_files"]


def open_case(path: Path, faults: Faults) -> CaseFiles:
    """Open the case folder or workbook at `path`. What is wrong within it goes to `faults`."""
    if path.is_dir():
        return open_folder(path, faults)
    if not path.exists():
        match = (
            nearest(path.name, [entry.name for entry in list_folder(path.parent)])
            if path.parent.is_dir()
            else None
        )
        mend = (
            f"Did you mean {path.with_name(match)}?" if match else "Name a case folder or an .xlsx workbook."
        )
        raise InputError(f"{path}: no such case. {mend}")
    if path.suffix.lower() not in workbook.SUFFIXES:
        raise InputError(
            f"{path}: not a case. Name the folder that holds case.yaml, or an .xlsx workbook. "
            "Another tool's file needs `interlink import` first."
        )
    try:
        return open_book(path, faults)
    except UnreadableError as error:
        raise InputError(f"{path}: {error}") from None


def open_table(path: Path, dialect: Dialect) -> Source:
    """The single table at `path`: a text file in `dialect`, or a workbook of one sheet."""

    def split(score: HeaderScore) -> tuple[str, list[Row]]:
        if path.suffix.lower() not in workbook.SUFFIXES:
            data = read_bytes(path, limits.FILE_BYTES)
            return split_rows(decode(data, dialect.code_page({str(path): data})), score)
        book = workbook.open_workbook(path)
        filled = list(filter(None, map(book.rows, book.names)))
        if len(filled) > 1:
            raise UnreadableError(f"has {len(filled)} sheets with content. Save the one table on its own.")
        return "", filled[0] if filled else []

    return Source(str(path), split)
