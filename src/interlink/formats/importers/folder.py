"""Write a converted case, after checking it, without harm to what is already there."""

import os
import re
import tempfile
from collections.abc import Collection
from pathlib import Path

from interlink.case.schema import TABLES
from interlink.errors import InputError
from interlink.formats import load_case
from interlink.formats.importers.conversion import Cell, Conversion
from interlink.formats.writing.folder import render_folder, replace_folder
from interlink.formats.writing.grids import Grid, series_grid

_PLACE = re.compile(r"([\w-]+)\.csv(?:, row (\d+)(?: \(.*?\))?)?(?:, column (.+?))?: ")
_FILE_ENDING = re.compile(r"\.(?:csv|yaml)\b")


def write_folder(conversion: Conversion, out: Path) -> None:
    """Write `conversion` as the case folder `out`, if it passes every check."""
    files = _render(conversion)
    try:
        _check(files, conversion)
        if gone := replace_folder(out, files):
            conversion.warn("folder", out, f"--force removed {', '.join(gone)}, which the new case lacks")
        _warn_of_clashes(conversion, out, files)
    except OSError as error:
        raise InputError(f"{out}: cannot be written: {error.strerror}") from None


def _warn_of_clashes(conversion: Conversion, out: Path, written: Collection[str]) -> None:
    """A file that was left alone may look like a table, and so keep the case from loading."""
    if any(path.name not in written for path in out.iterdir()):
        try:
            load_case(out)
        except InputError as error:
            conversion.warn(
                "folder", out, f"another file in it keeps the case from loading: {error.faults[0]}"
            )


def _check(files: dict[str, str], conversion: Conversion) -> None:
    with tempfile.TemporaryDirectory() as trial:
        replace_folder(Path(trial), files)
        try:
            load_case(trial)
        except InputError as error:
            faults = (fault.replace(trial + os.sep, "") for fault in error.faults)
            raise InputError(_in_source(conversion, fault) for fault in faults) from None


def _in_source(conversion: Conversion, fault: str) -> str:
    """Restate a fault of the trial case, whose files the user never sees, as one of the source."""
    origin, parts = str(conversion.source), []
    if found := _PLACE.match(fault):
        name, row, column = found.groups()
        parts = [f"the case's {name}"]
        if row and name in TABLES:
            origin = conversion.origins.get((name, int(row) - 2), origin)
            parts = [f"{TABLES[name].key} {conversion.tables[name][int(row) - 2].get(TABLES[name].key)}"]
        elif row:
            parts.append(f"period {int(row) - 1}")
        fault = f"{', '.join([*parts, *filter(None, [column])])}: {fault[found.end() :]}"
    return f"{origin}: gives a case that is not valid: {_FILE_ENDING.sub('', fault)}"


def _prices_left_at_zero(conversion: Conversion, table: str) -> dict[str, Cell]:
    """Beside a series of other rows' prices, an empty cell would look like an oversight."""
    free = (c.name for c in TABLES[table].columns if c.unit.startswith("currency") and c.default == 0)
    return {column: 0.0 for column in free if conversion.series.get(f"{table}-{column}")}


def _render(conversion: Conversion) -> dict[str, str]:
    """Fifteen digits keep every figure of the source and drop the noise of arithmetic."""
    grids: dict[str, Grid] = {}
    for name, given in conversion.tables.items():
        zeros = _prices_left_at_zero(conversion, name)
        rows = [zeros | row for row in given]
        used = {column for row in rows for column in row}
        if header := [column.name for column in TABLES[name].columns if column.name in used]:
            grids[name] = [header, *([row.get(column) for column in header] for row in rows)]
    for name, columns in conversion.series.items():
        if columns:
            grids[name] = series_grid(columns, conversion.timestamps)
    return conversion.notices | render_folder(conversion.settings, grids, digits=15)
