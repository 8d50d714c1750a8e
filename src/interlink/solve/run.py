"""The entry points that the command line, the workflow and the Python API share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from interlink.case import Case, apply_variant, with_wind
from interlink.case.bands import band_of
from interlink.errors import InfeasibleError, InputError, NoScheduleError
from interlink.results import Result
from interlink.settings import WIND_LEVELS, SolveSettings
from interlink.solve.backends.adapter import Solver
from interlink.solve.dispatch import Dispatch, plan_of
from interlink.solve.methods import METHODS
from interlink.solve.plan import dispatch
from interlink.solve.problem import Problems
from interlink.solve.route import Route
from interlink.solve.size import check_memory
from interlink.solve.summary import completed, level_result


def solve_case(
    case: Case,
    settings: SolveSettings | None = None,
    *,
    known: Sequence[Result] = (),
    progress: Callable[[str], None] | None = None,
    log_file: Path | None = None,
    windows: str | Path | None = None,
    route: Route | None = None,
    **overrides: Any,
) -> Result:
    """Schedule a case. Raises `InfeasibleError` or `NoScheduleError` if it has no schedule to give.

    Args:
        case: The system.
        settings: What to solve, and how hard to try.
        known: Earlier results of the same case, variant, gas model and width. An interval solve builds on
            them, and searches only where they leave the answer open.
        progress: Is told each step.
        log_file: Where the steps and the solver's log are added.
        windows: The folder in which a run in windows saves each one, and from which it resumes.
        route: Forces a route, in place of the one that `route_for` chooses.
        overrides: Single settings, such as `method="robust"`.
    """
    case = case.checked()
    settings = settings or SolveSettings()
    if overrides.get("method", "level") != "level" or settings.wind not in WIND_LEVELS:
        overrides = ({"wind": "forecast"} if "method" in overrides else {}) | overrides
    settings = replace(settings, **overrides)
    settings = replace(settings, without=(*case.without, *settings.without))
    _check_known(case, settings, known)
    _check_budget(case, settings)
    if log_file is not None:
        log_file = Path(log_file)
        log_file.parent.mkdir(parents=True, exist_ok=True)
    problems = Problems(apply_variant(case, settings.without), settings)
    if settings.window is None:
        check_memory(problems.case, settings, len(case.periods))
    solver = replace(Solver.for_case(problems.case, settings, route), log_file=log_file, progress=progress)
    solver = replace(solver, windows=None if windows is None else Path(windows))
    if log_file is not None:
        solver.say(f"route {solver.route.name}: {', '.join(solver.route.early + solver.route.stages)}")
    return completed(solver, case, partial(METHODS[settings.method], problems=problems, known=known))


def redispatch(
    case: Case, base: Result, winds: Iterable[pd.DataFrame]
) -> Iterator[Result | InfeasibleError | NoScheduleError]:
    """The cheapest dispatch of a result's plan in other outcomes, or why there is none.

    Each result has the single level `forecast`, and its lower bound may be absent.

    Args:
        case: The system that was solved.
        base: The result whose plan is held.
        winds: Tables of wind by period and farm. Each stands for the outcome `with_wind(case, wind)`.
    """
    case, settings = case.checked(), base.settings.for_dispatch()
    problems = Problems(apply_variant(case, settings.without), settings)
    saved = [Dispatch.saved(problems.case, base.schedule, *item) for item in base.cost.items()]
    plan, near = plan_of(saved), saved[0].loading
    # Where Gurobi's licence fell short once, it would again in every outcome, part of the way through.
    name = "highs" if base.summary.get("solver") == "highs" and settings.solver == "auto" else settings.solver

    def solve(solver: Solver, outcome: Case) -> Result:
        found = dispatch(solver, problems.of(apply_variant(outcome, settings.without)), plan, near)
        return level_result(solver, found.finished(solver, steady=False), "forecast")

    for wind in winds:
        outcome, solver = with_wind(case, wind).checked(), Solver.for_case(problems.case, settings)
        try:
            yield completed(replace(solver, name=name), outcome, partial(solve, outcome=outcome))
        except (InfeasibleError, NoScheduleError) as error:
            yield error


def _check_budget(case: Case, settings: SolveSettings) -> None:
    """Without its network a carrier has one place, so a budget could not count its demands one by one."""
    for network, demand in (("grid", "power_demand"), ("gas_network", "gas_demand")):
        low, high = band_of(case, demand)
        if settings.budget is not None and network in settings.without and (low < high).any().sum() > 1:
            raise InputError(
                f"budget: without {network}, the bands of {demand} are summed. Drop one of the two."
            )


def _check_known(case: Case, settings: SolveSettings, known: Sequence[Result]) -> None:
    """Bounds and dispatches of another problem would give a wrong answer, so they are refused."""
    same = ["without", "gas", "secure", *(["paper_grid"] if settings.gas == "paper" else [])]
    if not (len(case.wind_lower.columns) and len(case.wind_upper.columns)):
        same.append("width")
    for result in known:
        differences = [name for name in same if getattr(result.settings, name) != getattr(settings, name)]
        if not case.matches(result.summary.get("case_fingerprint")):
            differences.insert(0, "case")
        if differences:
            raise InputError(f"known: an earlier result differs from this solve in: {', '.join(differences)}")
