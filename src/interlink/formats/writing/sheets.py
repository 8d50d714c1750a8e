"""Tables for people to open in a spreadsheet program, as a workbook or a folder of CSV files."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from interlink.case.faults import listing
from interlink.errors import InputError
from interlink.files import write_text
from interlink.formats.folder_kind import settings_files
from interlink.formats.text_tables import as_text
from interlink.formats.writing.grids import Grid, csv_text
from interlink.formats.writing.targets import is_workbook


def write_sheets(out: Path, sheets: Mapping[str, Grid], force: bool, stale: Iterable[str] = ()) -> None:
    """Write `sheets` to `out`. Only `force` replaces files, and it removes those named in `stale`."""
    as_book = is_workbook(out)
    if not as_book and out.exists() and (not out.is_dir() or settings_files(out)):
        raise InputError(f"{out}: is a file or a case. Name an .xlsx workbook or another folder.")
    paths = [out] if as_book else [out / f"{name}.csv" for name in dict.fromkeys([*sheets, *stale])]
    if (present := [path for path in paths if path.exists()]) and not force:
        what = "already exists" if as_book else f"already holds {listing([path.name for path in present], 3)}"
        raise InputError(f"{out}: {what}. Choose another name, or pass --force.")
    try:
        if as_book:
            from interlink.formats.writing.workbook import write_workbook

            write_workbook(out, sheets)
            return
        for path in present:
            path.unlink()
        for name, grid in sheets.items():
            text = csv_text([[as_text(c) if isinstance(c, str) else c for c in row] for row in grid])
            mark = "" if text.isascii() else "\ufeff"  # tells Excel the encoding
            write_text(out / f"{name}.csv", mark + text)
    except OSError as error:
        raise InputError(f"{out}: cannot be written: {error.strerror}") from None
