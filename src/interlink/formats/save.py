"""A case as a folder of CSV files or a workbook, from which it loads back equal."""

import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from interlink.case.faults import listing, warn
from interlink.case.frames import as_given
from interlink.case.hashes import fingerprint
from interlink.case.schema import SERIES, SETTINGS, TABLES, Table
from interlink.case.system import Case
from interlink.errors import InputError
from interlink.formats.case_reader import read_quietly
from interlink.formats.options import FORMAT_VERSION
from interlink.formats.writing.folder import check_folder, render_folder, replace_folder
from interlink.formats.writing.grids import Grid, parse_time, series_grid
from interlink.formats.writing.targets import is_workbook


def save_case(case: Case, path: str | Path, *, force: bool = False) -> None:
    """Write `case` as a folder of CSV files, or as a workbook if `path` ends in `.xlsx`.

    A value that was worked out from others stays an empty cell, so it still follows them when the files are
    edited. A case that is already there is replaced only with `force`, and other files are left alone.
    """
    case, path = case.checked(), Path(path)
    if case.without:
        raise InputError(
            f"{path}: the case is a variant without {', '.join(case.without)}, which files cannot say. "
            "Save the case that it was made from, and leave those out when you solve it."
        )
    check_target(path, force, "force=True")
    settings, grids = _settings(case), _grids(case)
    write: Callable[[Path], list[str]] = (
        partial(_write_workbook, settings, grids)
        if is_workbook(path)
        else partial(replace_folder, files=render_folder(settings, grids))
    )
    try:
        with tempfile.TemporaryDirectory() as folder:
            write(trial := Path(folder, "case" + path.suffix))
            if fault := _difference(case, trial):
                raise InputError(f"{path}: not written, since it would not load back equal. {fault}")
        removed = write(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    if removed:
        warn(f"{path}: removed {listing(removed, 50)}, which the new case lacks.")
    has_others = path.is_dir() and len([*path.iterdir()]) > len(grids) + 1
    if has_others and (fault := _difference(case, path)):
        warn(f"{path}: another file in the folder keeps the case from loading as it was saved. {fault}")


def check_target(path: Path, force: bool, flag: str = "--force") -> None:
    """Refuse a `path` that a case may not be saved to. `flag` is how the user would pass `force`."""
    if not is_workbook(path):
        check_folder(path, force, flag)
    elif path.exists() and not force:
        raise InputError(f"{path}: already exists; choose another name, or pass {flag}")


def _settings(case: Case) -> dict[str, Any]:
    """Earlier results know their case by the step as it was written, so that is kept."""
    values = {name: getattr(case, name) for name in SETTINGS}
    values["step_hours"] = case.origin.written_step_hours or case.step_hours
    given = {
        name: value
        for name, value in values.items()
        if name in ("name", "step_hours") or value not in (None, SETTINGS[name].default)
    }
    prices = {"shed_cost": dict(case.shed_cost)} if case.shed_cost else {}
    return {"format_version": FORMAT_VERSION, **given, **prices}


def _grids(case: Case) -> dict[str, Grid]:
    grids = {name: _table_grid(case, table) for name, table in TABLES.items() if len(getattr(case, name))}
    frames = {name: getattr(case, name) for name in SERIES} | case.varying
    for name, series in SERIES.items():
        if series.filled and name != "wind_forecast":
            frames[name] = frames[name].loc[:, frames[name].any()]
    frames = {name: frame for name, frame in frames.items() if len(frame.columns)}
    if not frames:  # some series has to set the periods
        name = next(name for name in SERIES if len(getattr(case, name).columns))
        frames[name] = getattr(case, name)
    times = [*map(parse_time, case.timestamps)]
    return grids | {name: series_grid(frame.to_dict("list"), times) for name, frame in frames.items()}


def _table_grid(case: Case, table: Table) -> Grid:
    frame = as_given(case, table.name)
    frame = frame if table.points else frame.reset_index()
    return [list(table.by_name), *zip(*(frame[name].tolist() for name in table.by_name), strict=True)]


def _write_workbook(settings: dict[str, Any], grids: dict[str, Grid], path: Path) -> list[str]:
    from interlink.formats.writing.workbook import write_workbook

    pairs = [(key, value) for key, value in settings.items() if key != "shed_cost"]
    pairs += [(f"shed_cost.{carrier}", price) for carrier, price in settings.get("shed_cost", {}).items()]
    write_workbook(path, {"case": [("key", "value"), *pairs], **grids})
    return []


def _difference(case: Case, path: Path) -> str:
    """How the files fail to give the case. Its name and description may lose spaces at their ends."""
    try:
        loaded = read_quietly(path)
    except InputError as error:
        return error.faults[0]
    if [*map(parse_time, loaded.timestamps)] != [*map(parse_time, case.timestamps)]:
        return "Its timestamps would change."
    if fingerprint(replace(loaded, name=case.name, description=case.description)) == fingerprint(case):
        return ""
    changed = [name for name in (*TABLES, *SERIES) if not getattr(loaded, name).equals(getattr(case, name))]
    return f"Look for a name or label that files cannot hold in {listing(changed) or 'the settings'}."
