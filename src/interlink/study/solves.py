"""One solve job. Having no schedule is a result too, so that the other jobs go on."""

import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd

from interlink.case import Case
from interlink.errors import InfeasibleError, NoScheduleError
from interlink.files import atomic_path, write_text
from interlink.results import SCHEDULE_COLUMNS, load_result, load_summary, save_failure, save_result
from interlink.results.storage import REDISPATCH, SCHEDULE, SOLVED, SUMMARY
from interlink.settings import SolveSettings
from interlink.solve import solve_case


def run_solve(
    case: Case,
    settings: SolveSettings,
    folder: Path,
    known: list[Path],
    share: float | None,
    solver_log: Path,
    origin: Mapping[str, Any] | None = None,
) -> None:
    """Solve and save. With `share`, the deviation is held to that share of the last known solve's.

    `origin` goes into the summary, to say which variant this is where the settings do not.
    """
    noted = {"variant": dict(origin)} if origin else {}
    (folder / "audit.json").unlink(missing_ok=True)
    solver_log.write_bytes(b"")
    earlier = [load_result(other) for other in known if load_summary(other)["status"] in SOLVED]
    try:
        if share is not None:
            settings = replace(settings, max_deviation=0.0)  # stands if there is no deviation to share
            settings = replace(settings, max_deviation=share * _deviation(known[-1]))
        result = solve_case(case, settings, known=earlier, progress=_print_changes(), log_file=solver_log)
    except (InfeasibleError, NoScheduleError) as error:
        print(error)
        save_failure(error, settings, folder)
        write_text(
            folder / SUMMARY, json.dumps(load_summary(folder) | noted, indent=2, ensure_ascii=False) + "\n"
        )
        _save_empty_schedules(folder, settings)
    else:
        save_result(replace(result, summary=result.summary | noted), folder)


def _print_changes() -> Callable[[str], None]:
    """A solver repeats its progress many times a second, and a log needs it once."""
    return lru_cache(maxsize=1)(print)


def _deviation(folder: Path) -> float:
    summary = load_summary(folder)
    if summary["status"] not in SOLVED:
        raise (InfeasibleError if summary["status"] == "infeasible" else NoScheduleError)(summary["message"])
    return max(summary["deviation"], 0.0)


def _save_empty_schedules(folder: Path, settings: SolveSettings) -> None:
    """Snakemake watches the schedule files for loss and change, so every job must write them."""
    for name in (SCHEDULE, REDISPATCH) if settings.method == "interval" else (SCHEDULE,):
        with atomic_path(folder / name) as temporary:
            pd.DataFrame(columns=list(SCHEDULE_COLUMNS)).to_parquet(temporary)
