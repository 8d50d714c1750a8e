"""Windows stitched into one schedule, which must hold as one horizon of a level or an interval."""

from typing import cast

from interlink.audit.dispatch import SavedDispatch
from interlink.audit.methods import Method, Schedule, interval, level
from interlink.audit.summary import Figures
from interlink.audit.summary_form import is_number
from interlink.case.system import Case
from interlink.errors import InputError
from interlink.results import Result
from interlink.settings import SolveSettings

SETTINGS = ("window", "lookahead")
FIGURES = ()
SHARES = interval.SHARES


def schedules(case: Case, result: Result, settings: SolveSettings) -> list[Schedule]:
    """Those of a `result` of `case` under its `settings`. An interval states its opening stocks by level."""
    method, opening = _stitched(settings), result.summary.get("opening_linepack", {})
    if missing := [name for name in method.FIGURES if not is_number(result.summary.get(name))]:
        raise InputError(f"summary: {name} must be a finite number." for name in missing)
    by_level = opening if settings.wind == "interval" else {settings.wind: opening}
    if not isinstance(by_level, dict):
        raise InputError("summary: opening_linepack must be an object by level.")
    return [
        found._replace(
            outcomes={name: _opened(one, by_level.get(name, {})) for name, one in found.outcomes.items()}
        )
        for found in method.schedules(case, result, settings)
    ]


def check(dispatches: dict[str, SavedDispatch], figures: Figures) -> float:
    """Check the stitched `dispatches` and the `figures`. Returns the objective."""
    return _stitched(figures.settings).check(dispatches, figures)


def _stitched(settings: SolveSettings) -> Method:
    return cast(Method, interval if settings.wind == "interval" else level)


def _opened(case: Case, opening: object) -> Case:
    """A pipe with no initial stock starts from the one that the summary states, and must end no lower."""
    pipes = case.pipes
    free = pipes.index[pipes["initial_linepack"].isna()]
    if not isinstance(opening, dict) or not opening.keys() <= set(free):
        raise InputError("summary: opening_linepack may name only pipes that have no initial_linepack.")
    if not all(map(is_number, opening.values())):
        raise InputError("summary: opening_linepack must give each pipe a finite number.")
    if not opening:
        return case
    stocks = [opening.get(name, own) for name, own in pipes["initial_linepack"].items()]
    pipes = case.with_tables(pipes=pipes.assign(initial_linepack=stocks)).checked().pipes
    least = pipes[["initial_linepack", "final_linepack"]].max(axis=1).where(pipes.index.isin(list(opening)))
    return case.with_tables(pipes=pipes.assign(final_linepack=least.fillna(pipes["final_linepack"])))
