"""Windows stitched into one schedule, which must hold as one horizon."""

from interlink.audit.dispatch import SavedDispatch
from interlink.audit.methods import Schedule, level
from interlink.audit.summary import Figures
from interlink.audit.summary_form import is_number
from interlink.case.system import Case
from interlink.errors import InputError
from interlink.results import Result
from interlink.settings import SolveSettings

SETTINGS = ("window", "lookahead")
FIGURES = SHARES = ()


def schedules(case: Case, result: Result, settings: SolveSettings) -> list[Schedule]:
    """A pipe with no initial stock starts from the one that the summary states, and must end no lower."""
    opening, pipes = result.summary.get("opening_linepack", {}), case.pipes
    free = pipes.index[pipes["initial_linepack"].isna()]
    if not isinstance(opening, dict) or not opening.keys() <= set(free):
        raise InputError("summary: opening_linepack may name only pipes that have no initial_linepack.")
    if not all(map(is_number, opening.values())):
        raise InputError("summary: opening_linepack must give each pipe a finite number.")
    if opening:
        pipes = pipes.assign(
            initial_linepack=[opening.get(name, own) for name, own in pipes["initial_linepack"].items()]
        )
        pipes = case.with_tables(pipes=pipes).checked().pipes
        least = (
            pipes[["initial_linepack", "final_linepack"]].max(axis=1).where(pipes.index.isin(list(opening)))
        )
        case = case.with_tables(pipes=pipes.assign(final_linepack=least.fillna(pipes["final_linepack"])))
    return level.schedules(case, result, settings)


def check(dispatches: dict[str, SavedDispatch], figures: Figures) -> float:
    """Check the stitched `dispatches` and the `figures`. Returns the objective."""
    return level.check(dispatches, figures)
