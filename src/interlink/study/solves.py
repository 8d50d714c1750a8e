"""One solve job. Having no schedule is a result too, so that the other jobs go on."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd

from interlink.case import Case
from interlink.errors import InfeasibleError, NoScheduleError
from interlink.files import atomic_path
from interlink.results import SCHEDULE_COLUMNS, load_result, load_summary, save_failure, save_result
from interlink.results.storage import REDISPATCH, SCHEDULE, SOLVED, write_summary
from interlink.settings import SolveSettings
from interlink.solve import solve_case
from interlink.solve.methods.robust import judge
from interlink.solve.methods.rolling import forget_windows


def run_solve(
    case: Case,
    settings: SolveSettings,
    folder: Path,
    known: list[Path],
    share: float | None,
    solver_log: Path,
    origin: Mapping[str, Any] | None = None,
    judges: bool = False,
) -> None:
    """Solve and save.

    Args:
        case: The variant's case.
        settings: What to solve.
        folder: Where the result goes.
        known: The folders of earlier solves to build on.
        share: Holds the deviation to this share of the last known solve's.
        solver_log: The file for the solver's own log.
        origin: Goes into the summary, to say which variant this is where the settings do not.
        judges: Makes no plan, but finds the worst outcome for that of the last known solve.
    """
    noted: dict[str, Any] = {"variant": dict(origin)} if origin else {}
    if judges:
        noted["judges"] = known[-1].name
    (folder / "audit.json").unlink(missing_ok=True)
    solver_log.write_bytes(b"")
    earlier = [load_result(other) for other in known if load_summary(other)["status"] in SOLVED]
    try:
        if share is not None:
            settings = replace(settings, max_deviation=0.0)  # stands if there is no deviation to share
            settings = replace(settings, max_deviation=share * max(_solved(known[-1])["deviation"], 0.0))
        if judges:
            _solved(known[-1])
            result = judge(case, earlier[-1], settings)
        else:
            result = solve_case(
                case,
                settings,
                known=earlier,
                progress=_print_changes(),
                log_file=solver_log,
                windows=folder / "windows",
            )
    except (InfeasibleError, NoScheduleError) as error:
        print(error)
        save_failure(error, settings, folder)
        write_summary(folder, load_summary(folder) | noted)
        _save_empty_schedules(folder, settings)
    else:
        save_result(replace(result, summary=result.summary | noted), folder)
    forget_windows(folder / "windows")


def _print_changes() -> Callable[[str], None]:
    """A solver repeats its progress many times a second, and a log needs it once."""
    return lru_cache(maxsize=1)(print)


def _solved(folder: Path) -> dict[str, Any]:
    """The summary in `folder`. A job that rests on a solve without a schedule ends as that did."""
    summary = load_summary(folder)
    if summary["status"] not in SOLVED:
        raise (InfeasibleError if summary["status"] == "infeasible" else NoScheduleError)(summary["message"])
    return summary


def _save_empty_schedules(folder: Path, settings: SolveSettings) -> None:
    """Snakemake watches the schedule files for loss and change, so every job must write them."""
    for name in (SCHEDULE, REDISPATCH) if settings.wind == "interval" else (SCHEDULE,):
        with atomic_path(folder / name) as temporary:
            pd.DataFrame(columns=list(SCHEDULE_COLUMNS)).to_parquet(temporary)
