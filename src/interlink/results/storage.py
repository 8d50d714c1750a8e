"""A solve's folder on disk.

`summary.json` is removed first and written last, so a folder with a summary is always whole.
"""

import json
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from interlink.errors import InfeasibleError, InputError, InterlinkError
from interlink.files import atomic_path, write_text
from interlink.results.result import FORMAT_VERSION, OUTCOME_COLUMNS, SCHEDULE_COLUMNS, Result
from interlink.settings import SolveSettings

SUMMARY = "summary.json"
SCHEDULE = "schedule.parquet"
REDISPATCH = "redispatch.parquet"
OUTCOMES = "outcomes.parquet"
ASSETS = "assets.parquet"
SOLVED = ("optimal", "feasible")
# What each table is, and the columns that show it.
_TABLES = {
    SCHEDULE: ("a schedule", SCHEDULE_COLUMNS),
    REDISPATCH: ("a schedule", SCHEDULE_COLUMNS),
    OUTCOMES: ("an outcome", OUTCOME_COLUMNS),
    ASSETS: ("a table of accounts", ("wind", "component", "id", "kind", "cost")),
}


def save_result(result: Result, folder: str | Path) -> None:
    """Write `result` to `folder`, in place of an earlier one. Other files there stay as they are."""
    folder = Path(folder)
    clear_result(folder)
    for name, frame in {
        SCHEDULE: result.schedule,
        REDISPATCH: result.redispatch,
        OUTCOMES: result.outcomes,
        ASSETS: result.assets,
    }.items():
        if frame is not None:
            with atomic_path(folder / name) as temporary, temporary.open("wb") as file:
                pq.write_table(pa.Table.from_pandas(frame, preserve_index=False), file)
    write_summary(folder, result.summary)


def failure_status(error: InterlinkError) -> str:
    """The status of a search that ended in this `error`."""
    return "infeasible" if isinstance(error, InfeasibleError) else "no_schedule"


def save_failure(error: InterlinkError, settings: SolveSettings, folder: str | Path) -> None:
    """Record in `folder` the `error` of a job with these `settings`, so that the other jobs can go on."""
    folder = Path(folder)
    clear_result(folder)
    summary = {"format_version": FORMAT_VERSION, "status": failure_status(error), "message": str(error)}
    write_summary(folder, {**summary, "settings": settings.as_dict()})


def clear_result(folder: str | Path) -> None:
    """Remove an earlier result from `folder`. Refuse if a file of the same name is something else."""
    folder = Path(folder)
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the result.")
    paths = [folder / name for name in (SUMMARY, *_TABLES) if (folder / name).exists()]
    foreign = [path for path in paths if not _is_result_file(path)]
    if foreign:
        raise InputError(
            f"{path} is not an Interlink result and would be overwritten. Move it, or name another folder."
            for path in foreign
        )
    for path in paths:
        path.unlink()


def load_summary(folder: str | Path) -> dict[str, Any]:
    """Read the `summary.json` in `folder`, also of a job that found no schedule."""
    path = Path(folder) / SUMMARY
    try:
        summary = json.loads(path.read_text(encoding="utf-8"))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Name the folder that a solve wrote.") from None
    except ValueError as error:
        raise InputError(f"{path}: not valid JSON ({error}). Solve again.") from None
    if not isinstance(summary, dict) or not {"format_version", "status", "settings"} <= summary.keys():
        raise InputError(f"{path}: not an Interlink summary; it needs format_version, status and settings.")
    if summary["format_version"] != FORMAT_VERSION:
        raise InputError(
            f"{path}: format_version is {summary['format_version']!r}, and this release reads "
            f"{FORMAT_VERSION}. Upgrade Interlink."
        )
    return summary


def load_result(folder: str | Path) -> Result:
    """Read the result in a solve's `folder`."""
    folder = Path(folder)
    summary = load_summary(folder)
    if summary["status"] not in SOLVED:
        raise InputError(f"{folder} holds no schedule: its status is {summary['status']!r}.")
    redispatch, outcomes, assets = (
        _read_table(folder / name) if (folder / name).exists() else None
        for name in (REDISPATCH, OUTCOMES, ASSETS)
    )
    return Result(summary, _read_table(folder / SCHEDULE), redispatch, outcomes=outcomes, assets=assets)


def write_summary(folder: Path, summary: dict[str, Any]) -> None:
    """Write `summary` as the `summary.json` of a solve's `folder`."""
    write_text(folder / SUMMARY, json.dumps(summary, indent=2, ensure_ascii=False, allow_nan=False) + "\n")


def _read_table(path: Path) -> pd.DataFrame:
    try:
        with path.open("rb") as file:
            frame = pq.ParquetFile(file).read(use_threads=False).to_pandas(use_threads=False)
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{path}: cannot be read as Parquet ({error}). Solve again.") from None
    kind, columns = _TABLES[path.name]
    if missing := [name for name in columns if name not in frame.columns]:
        raise InputError(f"{path}: not {kind}; it lacks the columns {', '.join(missing)}.")
    return frame


def _is_result_file(path: Path) -> bool:
    try:
        if path.name == SUMMARY:
            load_summary(path.parent)
        else:
            _read_table(path)
    except InputError:
        return False
    return True
