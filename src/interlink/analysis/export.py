"""A solve or a whole study as a workbook or CSV files."""

import csv
import re
from operator import attrgetter
from pathlib import Path

from interlink.analysis.study import load_study
from interlink.case import Case
from interlink.errors import InputError
from interlink.formats import load_case
from interlink.formats.text_tables import from_text
from interlink.formats.writing.grids import Cell, Grid
from interlink.results import Result, load_result
from interlink.results.export import export_result, labelled, quantity_grids, write_export
from interlink.results.storage import SUMMARY

_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?(e[-+]\d+)?")
_NAMES = ("variant", "sweep", "solve")  # text, even where it reads as a number
_ABOUT = ("name", "description", "step_hours", "currency", "gas_unit", "pressure_unit")
_SETTINGS = ("gas", "wind", "width", "weight", "max_deviation")
_INDEX = ("solve", "variant", *_SETTINGS, "status")


def export(
    source: Result | str | Path,
    out: str | Path,
    *,
    case: Case | str | Path | None = None,
    force: bool = False,
) -> None:
    """Write `source`, a result or the folder of a solve or a study, as a workbook or CSV files.

    `out` is an `.xlsx` file or a folder. Each quantity gets a sheet, with periods down and identifiers
    across. A study adds its tables. `case` supplies the accounts, timestamps and units that a solve lacks.
    Only `force` replaces files.
    """
    if not isinstance(source, Result) and not Path(source, SUMMARY).exists():
        write_export(Path(out), _study_grids(Path(source)), force)
        return
    result = source if isinstance(source, Result) else load_result(source)
    export_result(result, out, case=load_case(case) if isinstance(case, str | Path) else case, force=force)


def _study_grids(folder: Path) -> dict[str, Grid]:
    """The solves are those of the study's tables, since its folder may keep others from an earlier config."""
    if not (folder / "tables" / "audit.csv").is_file():
        if (folder / "solves").is_dir():
            mend = f"Run it to its end, or export one of the folders in {folder / 'solves'}."
            raise InputError(f"{folder}: the study has no tables yet. {mend}")
        raise InputError(f"{folder}: holds no solve and no study. Name the folder that one of them wrote.")
    paths = sorted((folder / "tables").glob("*.csv"), key=lambda path: (path.stem != "costs", path.stem))
    tables = {path.stem: _read_table(path) for path in paths if re.fullmatch(r"\w{1,31}", path.stem)}
    study = load_study(folder / "case", [folder / str(location) for location, *_ in tables["audit"][1:]])
    index = [
        [solve.folder.name, solve.variant, *attrgetter(*_SETTINGS)(solve.settings), solve.status]
        for solve in study.every_solve
    ]
    results = {
        solve.folder.name: labelled(solve.result, solve.edited or study.case)
        for solve in study.every_solve
        if solve.solved
    }
    filled = {name: grid for name, grid in tables.items() if len(grid) > 1}
    about = [("key", "value"), *((name, getattr(study.case, name)) for name in _ABOUT)]
    return {"summary": about} | filled | {"solves": [_INDEX, *index]} | quantity_grids(results)


def _read_table(path: Path) -> Grid:
    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = [*csv.reader(file)] or [[]]
    return [header, *([_cell(*pair) for pair in zip(header, row, strict=False)] for row in rows)]


def _cell(column: str, text: str) -> Cell:
    if column not in _NAMES and _NUMBER.fullmatch(text):
        return float(text)
    return text == "true" if column not in _NAMES and text in ("true", "false") else from_text(text)
