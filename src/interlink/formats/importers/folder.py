"""Write a converted case, after checking it, without harm to what is already there."""

import csv
import io
import math
import os
import tempfile
from collections.abc import Collection, Iterable
from pathlib import Path

import yaml

from interlink.case.schema import ALL_SERIES, TABLES
from interlink.errors import InputError
from interlink.files import write_text
from interlink.formats.importers.conversion import Cell, Conversion
from interlink.formats.load import load_case
from interlink.formats.sources import settings_files, table_files


def check_target(out: Path, force: bool) -> None:
    """Refuse a folder that holds any file of a case, unless it may be replaced."""
    try:
        if out.exists() and not out.is_dir():
            raise InputError(f"{out}: is a file; --out names the folder to write the case to")
        present = _case_files(out)
    except OSError as error:
        raise InputError(f"{out}: cannot be used as a folder: {error.strerror}") from None
    if folders := [path for path in present if path.is_dir()]:
        raise InputError(f"{folders[0]}: is a folder with the name of a case file; choose another --out")
    if present and not force:
        names = ", ".join(path.name for path in present)
        raise InputError(f"{out}: already holds a case ({names}); choose another folder, or pass --force")


def write_folder(conversion: Conversion, out: Path) -> None:
    """Replace the case in `out`. Its settings go first and come last, so half a case never loads."""
    files = _render(conversion)
    try:
        _check(files, conversion.source)
        for path in _case_files(out):
            path.unlink()
        for name, text in files.items():
            write_text(out / name, text)
        _warn_of_clashes(conversion, out, files)
    except OSError as error:
        raise InputError(f"{out}: cannot be written: {error.strerror}") from None


def _case_files(folder: Path) -> list[Path]:
    """What would be read as a case, the settings first."""
    if not folder.is_dir():
        return []
    return settings_files(folder) + [
        path for name in (*TABLES, *ALL_SERIES) for path in table_files(folder, name)
    ]


def _warn_of_clashes(conversion: Conversion, out: Path, written: Collection[str]) -> None:
    """A file that was left alone may look like a table, and so keep the case from loading."""
    if any(path.name not in written for path in out.iterdir()):
        try:
            load_case(out)
        except InputError as error:
            conversion.warn(
                "folder", out, f"another file in it keeps the case from loading: {error.faults[0]}"
            )


def _check(files: dict[str, str], source: Path) -> None:
    with tempfile.TemporaryDirectory() as trial:
        for name, text in files.items():
            write_text(Path(trial, name), text)
        try:
            load_case(trial)
        except InputError as error:
            raise InputError(
                f"{source}: gives a case that is not valid: {fault.replace(trial + os.sep, '')}"
                for fault in error.faults
            ) from None


def _render(conversion: Conversion) -> dict[str, str]:
    files = {}
    for name, rows in conversion.tables.items():
        used = {column for row in rows for column in row}
        if header := [column.name for column in TABLES[name].columns if column.name in used]:
            files[f"{name}.csv"] = _csv(header, ([row.get(column, "") for column in header] for row in rows))
    for name, columns in conversion.series.items():
        periods = enumerate(zip(*columns.values(), strict=True), start=1)
        files[f"{name}.csv"] = _csv(["period", *columns], ([period, *values] for period, values in periods))
    files["case.yaml"] = yaml.safe_dump(conversion.settings, sort_keys=False, allow_unicode=True)
    return files


def _csv(header: list[str], rows: Iterable[list[Cell]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue()


def _cell(value: Cell) -> str:
    """Fifteen digits keep every figure of the source and drop the noise of arithmetic. No limit is blank."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return value
    return "" if value == math.inf else f"{value + 0.0:.15g}"
