"""A long case in windows. Each looks further ahead than the periods that it keeps, and hands on its state."""

import shutil
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd

from interlink.case import Case, available_wind
from interlink.case.clock import clock_hours
from interlink.case.hashes import sealed
from interlink.case.windows import window
from interlink.errors import InfeasibleError, InputError, NoScheduleError
from interlink.results import Result, load_result, save_result
from interlink.results.carry import carry, stocks, with_opening
from interlink.solve.backends.adapter import Solver
from interlink.solve.dispatch import Dispatch
from interlink.solve.levels import LevelSolver, Solved
from interlink.solve.methods import level
from interlink.solve.summary import level_result


def solve(solver: Solver, levels: LevelSolver, known: Sequence[Result]) -> Result:
    """Windows prove nothing about the whole horizon, so there is a bound only if one window spans it."""
    case, settings = levels.case, solver.settings
    kept, ahead = (_periods(case, name, getattr(settings, name)) for name in ("window", "lookahead"))
    total = 1 + max(0, -(-(len(case.periods) - kept - ahead) // kept))
    if total == 1:
        result = level.solve(solver, levels, known)
        result.summary.update(windows=1, opening_linepack={})
        return result
    opened, parts = _roll(solver, case, kept, ahead, total)
    tables = [_kept_rows(part, k * kept, None if k + 1 == total else kept) for k, part in enumerate(parts)]
    stitched = pd.concat(tables, ignore_index=True)
    courses = stitched.groupby(["component", "quantity", "id"], sort=False).ngroup()
    stitched = stitched.iloc[np.argsort(courses, kind="stable")]
    cost = sum(
        sum(part.summary["cost_by_period"][: kept if part is not parts[-1] else None]) for part in parts
    )
    solved = Solved(Dispatch.saved(stitched, settings.wind, cost), -np.inf, timed_out=False)
    result = level_result(
        solver, case, solved, settings.wind, available_wind(case, settings.wind, settings.width)
    )
    periodic = case.pipes["initial_linepack"].isna() & (case.pipes["linepack"] > 0)
    hurried = any(part.summary["status"] == "feasible" for part in parts)
    result.summary.update(
        status="feasible",
        ended_by="time_limit" if hurried else "windows",
        windows=total,
        opening_linepack=opened.pipes.loc[periodic, "initial_linepack"].to_dict(),
    )
    return result


def forget_windows(folder: Path) -> None:
    """Remove the windows that a rolling run saved in this folder, and the folder if it holds nothing else."""
    for number in count(1):
        if not (folder / str(number)).is_dir():
            break
        shutil.rmtree(folder / str(number))
    if folder.is_dir() and not any(folder.iterdir()):
        folder.rmdir()


def _periods(case: Case, name: str, hours: float) -> int:
    periods = clock_hours(hours) / case.step_hours
    if abs(periods - round(periods)) > 1e-9:
        raise InputError(f"{name}: {hours:g} h is not a whole number of periods of {case.step_hours:g} h.")
    return round(periods)


def _roll(solver: Solver, case: Case, kept: int, ahead: int, total: int) -> tuple[Case, list[Result]]:
    """The case with the opening stocks that its first window chose, and each window's result."""
    rest, parts = case, []
    for number in range(1, total + 1):
        first, length = (number - 1) * kept + 1, min(kept + ahead, len(rest.periods))
        piece = window(rest, 1, length)
        if number < total:
            piece = _aimed(piece, case, first + length - 1, length / len(rest.periods))
        worker = solver.doing(f"window {number} of {total}").with_share(1 / (total - number + 1))
        parts.append(_solve_window(worker, piece, number, first))
        if number == 1:
            rest = case = _closing_stores(case, with_opening(case, parts[0].schedule))
        if number < total:
            rest = carry(rest, parts[-1].schedule, kept)
    return case, parts


def _aimed(piece: Case, whole: Case, end: int, share: float) -> Case:
    """A window that ends at period `end` of the whole must leave each stock on its way from start to end.

    The aim comes from the whole case and not from the window's own start, so stocks neither ratchet up nor
    drain. The window may emit its share of what is left under a CO₂ limit.
    """
    for table, initial, final in stocks(whole):
        start, finish = (whole.values(table.name, column.name)[0] for column in (initial, final))
        aim = np.where(np.isnan(start), finish, start + (finish - start) * end / len(whole.periods))
        for ceiling in final.at_most:
            aim = np.minimum(aim, whole.values(table.name, ceiling)[end - 1])
        piece = piece.with_tables(**{table.name: getattr(piece, table.name).assign(**{final.name: aim})})
    limit = piece.co2_limit_t
    return sealed(piece if limit is None else replace(piece, co2_limit_t=limit * share))


def _closing_stores(case: Case, opened: Case) -> Case:
    """A periodic store ends exactly as it began, and no higher."""
    periodic = case.stores["level_initial"].isna()
    if not periodic.any():
        return opened
    most = pd.DataFrame(opened.values("stores", "level_max"), case.power_demand.index, case.stores.index)
    most.loc[len(most), periodic] = opened.stores.loc[periodic, "level_initial"]
    return sealed(replace(opened, varying=opened.varying | {"stores-level_max": most}))


def _solve_window(solver: Solver, piece: Case, number: int, first: int) -> Result:
    """A window that an earlier run saved is taken over, if its case and settings are the same."""
    settings, folder = solver.settings, solver.windows and solver.windows / str(number)
    if folder and (saved := _saved_window(folder, solver, piece)):
        return saved
    wind = available_wind(piece, settings.wind, settings.width)
    try:
        solved = LevelSolver(piece, settings).commit(solver, wind, settings.wind)
    except (InfeasibleError, NoScheduleError) as error:
        raise NoScheduleError(
            f"Window {number}, periods {first} to {first + len(piece.periods) - 1}, has no schedule. That "
            f"proves nothing about the whole case: a longer look-ahead may help. With its periods counted "
            f"from 1:\n{error}"
        ) from None
    result = level_result(solver, piece, solved, settings.wind, wind)
    result.summary.update(
        case_fingerprint=piece.fingerprint(), cost_by_period=list(solved.dispatch.by_period)
    )
    if folder:
        save_result(result, folder)
    return result


def _saved_window(folder: Path, solver: Solver, piece: Case) -> Result | None:
    try:
        saved = load_result(folder)
    except InputError:
        return None
    wanted = replace(solver.settings, gap=solver.gap, time_limit=saved.settings.time_limit)
    return (
        saved if saved.settings == wanted and piece.matches(saved.summary.get("case_fingerprint")) else None
    )


def _kept_rows(part: Result, before: int, kept: int | None) -> pd.DataFrame:
    rows = part.schedule if kept is None else part.schedule[part.schedule["period"] <= kept]
    return rows.assign(period=rows["period"] + before)
