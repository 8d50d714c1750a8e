"""The entry points that the command line, the workflow and the Python API share."""

import logging
import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import pandas as pd

from interlink.case import Case, apply_variant, with_wind
from interlink.errors import InfeasibleError, InputError, NoScheduleError
from interlink.results import Result
from interlink.settings import SolveSettings
from interlink.solve.backends.adapter import Solver, check_gurobi
from interlink.solve.backends.session import LicenceError
from interlink.solve.dispatch import Dispatch
from interlink.solve.levels import LevelSolver
from interlink.solve.methods import METHODS
from interlink.solve.milp.staged import within
from interlink.solve.summary import level_result


def solve_case(
    case: Case,
    settings: SolveSettings | None = None,
    *,
    known: Sequence[Result] = (),
    progress: Callable[[str], None] | None = None,
    log_file: Path | None = None,
    windows: str | Path | None = None,
    **overrides: Any,
) -> Result:
    """Schedule a case. Keyword arguments such as `wind="interval"` override `settings`.

    `known` are earlier results of the same case, variant, gas model and width. An interval solve builds on
    them, and searches only where they leave the answer open. Raises `InfeasibleError` or `NoScheduleError`
    if it has no schedule to give. A rolling run saves each window in the folder `windows`, and resumes there.
    """
    case = case.checked()
    settings = replace(settings or SolveSettings(), **overrides)
    settings = replace(settings, without=(*case.without, *settings.without))
    _check_known(case, settings, known)
    if log_file is not None:
        log_file = Path(log_file)
        log_file.parent.mkdir(parents=True, exist_ok=True)
    levels = LevelSolver(apply_variant(case, settings.without), settings)
    solver = replace(Solver.for_case(case, settings), log_file=log_file, progress=progress)
    solver = replace(solver, windows=None if windows is None else Path(windows))
    return _run(solver, case, partial(METHODS[settings.method], levels=levels, known=known))


def redispatch(
    case: Case, base: Result, winds: Iterable[pd.DataFrame]
) -> Iterator[Result | InfeasibleError | NoScheduleError]:
    """The cheapest dispatch of a result's commitment under each table of wind, or why there is none.

    Each result has the single level `forecast` and belongs to `with_wind(case, wind)`. Its lower bound
    may be absent.
    """
    case = case.checked()
    settings = replace(
        base.settings,
        cvar_weight=0.0,
        window=None,
        lookahead=0.0,
        wind="forecast",
        weight=1.0,
        max_deviation=None,
        tighten=0,
        prove=None,
    )
    levels = LevelSolver(apply_variant(case, settings.without), settings)
    level, cost = next(iter(base.cost.items()))
    near = Dispatch.saved(base.schedule, level, cost)
    commitment, loading = near.commitment(levels.case), levels.loading(near)
    # Where Gurobi's licence fell short once, it would again on every table, part of the way through.
    name = "highs" if base.summary.get("solver") == "highs" and settings.solver == "auto" else settings.solver

    def solve(solver: Solver, wind: pd.DataFrame) -> Result:
        solved = levels.redispatch(solver, wind, commitment, loading, "quick")
        return level_result(solver, levels.case, solved, "forecast", wind)

    for wind in winds:
        windy, solver = with_wind(case, wind).checked(), replace(Solver.for_case(case, settings), name=name)
        try:
            yield _run(solver, windy, partial(solve, wind=windy.wind_forecast))
        except (InfeasibleError, NoScheduleError) as error:
            yield error


def _run(solver: Solver, case: Case, work: Callable[[Solver], Result]) -> Result:
    """Choose the solver. `auto` turns to HiGHS once Gurobi's licence falls short."""
    started = time.monotonic()
    result = None
    if solver.name != "highs":
        try:
            check_gurobi()
            result = work(replace(solver, name="gurobi"))
        except LicenceError as error:
            if solver.name == "gurobi":
                raise
            solver.failures.clear()
            say_why_highs(error)
    if result is None:
        result = work(replace(solver, name="highs"))
    result.summary.update(seconds=round(time.monotonic() - started, 3), case_fingerprint=case.fingerprint())
    if "ended_by" not in result.summary:
        _note_ending(solver, result.summary)
    return replace(result, case=case)


def say_why_highs(error: LicenceError) -> None:
    """Tell the user, once per reason, why `auto` left Gurobi."""
    _say_once(f"{error.reason}, so HiGHS is used.")


@cache
def _say_once(message: str) -> None:
    logging.getLogger("interlink").warning(message)


def _note_ending(solver: Solver, summary: dict[str, Any]) -> None:
    """Record why the work on the gap ended."""
    bound = -math.inf if summary["lower_bound"] is None else summary["lower_bound"]
    if summary["status"] == "feasible":
        summary["ended_by"] = "time_limit"
    elif within(summary["objective"], bound, solver.target):
        summary["ended_by"] = "gap"
    elif solver.out_of_memory:
        summary["ended_by"] = "memory_limit"
    elif solver.failures:
        summary["ended_by"] = "numerical_trouble"
    else:
        summary["ended_by"] = "no_gain"


def _check_known(case: Case, settings: SolveSettings, known: Sequence[Result]) -> None:
    """Bounds and dispatches of another problem would give a wrong answer, so they are refused."""
    same = ["without", "gas", *(["paper_grid"] if settings.gas == "paper" else [])]
    if not (len(case.wind_lower.columns) and len(case.wind_upper.columns)):
        same.append("width")
    for result in known:
        differences = [name for name in same if getattr(result.settings, name) != getattr(settings, name)]
        if not case.matches(result.summary.get("case_fingerprint")):
            differences.insert(0, "case")
        if differences:
            raise InputError(f"known: an earlier result differs from this solve in: {', '.join(differences)}")
