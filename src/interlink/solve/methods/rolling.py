"""A long case in windows. Each looks further ahead than the periods that it keeps, and hands on its state."""

import shutil
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.case.clock import clock_hours
from interlink.case.faults import warn
from interlink.case.hashes import sealed
from interlink.case.outcomes import at_level
from interlink.case.windows import window, with_series
from interlink.errors import InfeasibleError, InputError, NoScheduleError
from interlink.results import Result, load_result, save_result
from interlink.results.carry import carry, stocks, with_opening
from interlink.solve.backends.adapter import Solver
from interlink.solve.dispatch import Dispatch
from interlink.solve.methods import level
from interlink.solve.plan import schedule
from interlink.solve.problem import Problem, Problems
from interlink.solve.route import route_for
from interlink.solve.summary import level_result

_STRICTNESS = (1.0, 0.5, 0.0)  # how far a window is held to its aims, at each attempt


def solve(solver: Solver, problems: Problems, known: Sequence[Result]) -> Result:
    """Windows prove nothing about the whole horizon, so there is a bound only if one window spans it."""
    case, settings = problems.case, solver.settings
    kept, ahead = (_periods(case, name, getattr(settings, name)) for name in ("window", "lookahead"))
    total = 1 + max(0, -(-(len(case.periods) - kept - ahead) // kept))
    if total == 1:
        result = level.solve(solver, problems, known)
        result.summary.update(windows=1, opening_linepack={})
        return result
    if solver.route == route_for(case, settings):  # it is not forced
        solver = replace(solver, route=route_for(window(case, 1, kept + ahead), settings))
    opened, parts = _roll(solver, case, kept, ahead, total)
    tables = [_kept_rows(part, k * kept, None if k + 1 == total else kept) for k, part in enumerate(parts)]
    stitched = pd.concat(tables, ignore_index=True)
    courses = stitched.groupby(["component", "quantity", "id"], sort=False).ngroup()
    stitched = stitched.iloc[np.argsort(courses, kind="stable")]
    cost = sum(
        sum(part.summary["cost_by_period"][: kept if part is not parts[-1] else None]) for part in parts
    )
    outcome = at_level(case, settings.wind, settings.width)
    result = level_result(solver, Dispatch.saved(outcome, stitched, settings.wind, cost), settings.wind)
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

    def solved(number: int, rest: Case, whole: Case) -> Result:
        first, length = (number - 1) * kept + 1, min(kept + ahead, len(rest.periods))
        pieces = [window(rest, 1, length)]
        if number < total:
            end, share = first + length - 1, length / len(rest.periods)
            pieces = [_aimed(pieces[0], whole, end, share, strictness) for strictness in _STRICTNESS]
        worker = solver.doing(f"window {number} of {total}").with_share(1 / (total - number + 1))
        return _solve_window(worker, pieces, number, first)

    parts = [solved(1, case, case)]
    opened = with_opening(case, parts[0].schedule)
    rest = whole = _closing_stores(case, opened)
    if not whole.stores.equals(opened.stores):
        parts = [solved(1, whole, whole)]
    for number in range(2, total + 1):
        rest = carry(rest, parts[-1].schedule, kept)
        parts.append(solved(number, rest, whole))
    return whole, parts


def _aimed(piece: Case, whole: Case, end: int, share: float, strictness: float) -> Case:
    """A window that ends at period `end` of the whole must leave each stock on its way from start to end.

    The aim comes from the whole case and not from the window's own start, so stocks neither ratchet up nor
    drain. The window may emit its share of what is left under a CO₂ limit. At strictness 0 no aim holds.
    """
    for table, initial, final in stocks(whole):
        start, finish = (whole.values(table.name, column.name)[0] for column in (initial, final))
        aim = np.where(np.isnan(start), finish, start + (finish - start) * end / len(whole.periods))
        for ceiling in final.at_most:
            aim = np.minimum(aim, whole.values(table.name, ceiling)[end - 1])
        frame = getattr(piece, table.name).assign(**{final.name: aim * strictness})
        piece = piece.with_tables(**{table.name: frame})
    if len(piece.stores):  # nor may a store be fuller than the last period allows
        least, most, aim = (piece.values("stores", f"level_{name}") for name in ("min", "max", "final"))
        closing = np.fmax(whole.values("stores", "level_max")[-1], np.fmax(least[-1], aim[-1]))
        most[-1] = np.minimum(most[-1], strictness * closing + (1 - strictness) * most[-1])
        piece = with_series(piece, "stores", "level_max", most)
    if (limit := piece.co2_limit_t) is not None:
        piece = replace(piece, co2_limit_t=limit * share * strictness + max(limit, 0) * (1 - strictness))
    return sealed(piece)


def _closing_stores(case: Case, opened: Case) -> Case:
    """A periodic store ends exactly as it began, so it begins at a level that the last period allows."""
    stores, periodic = opened.stores.copy(), case.stores["level_initial"].isna().to_numpy()
    if not periodic.any():
        return opened
    least, most, final = (case.values("stores", f"level_{name}") for name in ("min", "max", "final"))
    level = np.clip(stores["level_initial"].to_numpy(), np.fmax(least[-1], final[-1]), most[-1])[periodic]
    stores.loc[periodic, "level_initial"] = stores.loc[periodic, "level_final"] = most[-1, periodic] = level
    return sealed(with_series(opened.with_tables(stores=stores), "stores", "level_max", most))


def _solve_window(solver: Solver, pieces: list[Case], number: int, first: int) -> Result:
    """The first of these forms of a window that has a schedule.

    A window that an earlier run saved is taken over, if its case and settings are the same.
    """
    settings, folder = solver.settings, solver.windows and solver.windows / str(number)
    pieces = [*{piece.origin.seal: piece for piece in pieces}.values()]
    if folder and (saved := _saved_window(folder, solver, pieces)):
        return saved
    for piece in pieces:
        try:
            problem = Problem(at_level(piece, settings.wind, settings.width), settings)
            solved = schedule(solver, problem, level.at(piece, settings.wind)).finished(solver)
            break
        except (InfeasibleError, NoScheduleError) as error:
            if piece is pieces[-1] or not solver.remaining:
                raise NoScheduleError(
                    f"Window {number}, periods {first} to {first + len(piece.periods) - 1}, has no schedule. "
                    f"That proves nothing about the whole case: a longer look-ahead may help. With its "
                    f"periods counted from 1:\n{error}"
                ) from None
    if piece is not pieces[0]:
        warn(f"window {number} had to draw on the stocks or the CO₂ that were kept for later windows.")
    result = level_result(solver, solved, settings.wind)
    result.summary.update(case_fingerprint=piece.fingerprint(), cost_by_period=list(solved.by_period))
    if folder:
        save_result(result, folder)
    return result


def _saved_window(folder: Path, solver: Solver, pieces: list[Case]) -> Result | None:
    try:
        saved = load_result(folder)
    except InputError:
        return None
    wanted = replace(solver.settings, gap=solver.gap, time_limit=saved.settings.time_limit)
    is_same = any(piece.matches(saved.summary.get("case_fingerprint")) for piece in pieces)
    return saved if is_same and saved.settings == wanted else None


def _kept_rows(part: Result, before: int, kept: int | None) -> pd.DataFrame:
    rows = part.schedule if kept is None else part.schedule[part.schedule["period"] <= kept]
    return rows.assign(period=rows["period"] + before)
