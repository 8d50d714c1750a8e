"""A solve at one wind level."""

from interlink.audit.dispatch import SavedDispatch
from interlink.audit.methods import Schedule
from interlink.audit.summary import Figures
from interlink.case.outcomes import at_level
from interlink.case.system import Case
from interlink.results import Result
from interlink.settings import SolveSettings

SETTINGS = FIGURES = SHARES = ()


def schedules(case: Case, result: Result, settings: SolveSettings) -> list[Schedule]:
    """`result` must hold just the level of `case` that its `settings` name."""
    return [Schedule(result.schedule, {settings.wind: at_level(case, settings.wind, settings.width)})]


def check(dispatches: dict[str, SavedDispatch], figures: Figures) -> float:
    """The objective is the cost of the one of `dispatches` that the settings in `figures` name."""
    return dispatches[figures.settings.wind].ledger.cost.net
