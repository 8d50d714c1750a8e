"""One plan at the forecast and in the worst outcome that was found for it."""

import numpy as np

from interlink.audit.dispatch import SavedDispatch
from interlink.audit.methods import Schedule
from interlink.audit.plan import check_same_plan
from interlink.audit.summary import Figures
from interlink.case.bands import bands_of
from interlink.case.outcomes import at_level, certain
from interlink.case.system import Case
from interlink.case.values import changed_values, with_values
from interlink.errors import InputError
from interlink.results import Result
from interlink.settings import SolveSettings

SETTINGS = ("budget",)
FIGURES = ("worst_case",)
SHARES = ()


def schedules(case: Case, result: Result, settings: SolveSettings) -> list[Schedule]:
    """The two levels that a robust `result` of `case` under `settings` must hold."""
    forecast = at_level(case, "forecast", settings.width)
    return [Schedule(result.schedule, {"forecast": forecast, "worst": worst_outcome(case, result, settings)})]


def check(dispatches: dict[str, SavedDispatch], figures: Figures) -> float:
    """The audited `dispatches` share a plan, and the `figures` give the dearest as the worst case."""
    check_same_plan(*dispatches.values())
    return check_worst_case(dispatches, figures, "worst")


def worst_outcome(case: Case, result: Result, settings: SolveSettings) -> Case:
    """The worst outcome of `case` in `result`. It must keep to the bands and the budget of `settings`."""
    rows, bands = result.outcomes, bands_of(case, settings.width)
    if rows is None:
        raise InputError("The result has a level `worst`, but not its values in outcomes.parquet.")
    for row in rows.itertuples():
        low, high = bands.get(row.series, (None, None))
        fits = low is not None and high is not None and row.id in low and row.period in low.index
        if not (fits and low.at[row.period, row.id] <= row.value <= high.at[row.period, row.id]):
            raise InputError(
                f"The worst outcome's {row.series} of {row.id} in period {row.period} is outside its band."
            )
    outcome = with_values(case, rows)
    if settings.budget is not None and len(changed_values(case, outcome, list(bands))) > settings.budget:
        raise InputError(
            f"The worst outcome differs from the forecast in more than {settings.budget} values."
        )
    return certain(outcome)


def check_worst_case(dispatches: dict[str, SavedDispatch], figures: Figures, level: str) -> float:
    """`worst_case` in the `figures` is the cost at a `level`, and none of the `dispatches` is dearer."""
    costs = {name: dispatch.ledger.cost.net for name, dispatch in dispatches.items()}
    figures.recomputed("worst_case", costs[level])
    excess = float(np.max(list(costs.values()))) - costs[level]
    figures.at_most("worst_case", "worst_case", excess, "is below the cost of another level")
    return costs[level]
