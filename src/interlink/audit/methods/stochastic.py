"""One plan for weighted scenarios."""

import numpy as np

from interlink.audit.dispatch import SavedDispatch
from interlink.audit.methods import Schedule
from interlink.audit.plan import check_same_past, check_same_plan
from interlink.audit.summary import Figures
from interlink.case.outcomes import scenario_outcomes, shared_pasts
from interlink.case.system import Case
from interlink.errors import InputError
from interlink.results import Result
from interlink.settings import SolveSettings

SETTINGS = ("cvar_weight", "cvar_level")
FIGURES = ("expected_cost", "cvar")
SHARES = ()


def schedules(case: Case, result: Result, settings: SolveSettings) -> list[Schedule]:
    """`result` must hold a level for each scenario of `case`, whatever its `settings`."""
    if case.scenarios.empty:
        raise InputError("The result is that of a stochastic solve, but the case has no scenarios.csv.")
    return [Schedule(result.schedule, scenario_outcomes(case))]


def check(dispatches: dict[str, SavedDispatch], figures: Figures) -> float:
    """The `dispatches` share a plan and their pasts, and the `figures` give their mean cost and CVaR."""
    check_same_plan(*dispatches.values())
    case = next(iter(dispatches.values())).case
    for name, parent, periods in shared_pasts(case):
        check_same_past(dispatches[name], dispatches[parent], periods)
    weights = case.scenarios["weight"]
    cost = np.array([dispatch.ledger.cost.net for dispatch in dispatches.values()])
    chance = weights[list(dispatches)].to_numpy() / weights.sum()
    # The tail takes outcomes from the dearest down, and of the last one only as much as still fits.
    order, tail = np.argsort(-cost), 1 - figures.settings.cvar_level
    inside = np.diff(np.minimum(np.cumsum(chance[order]), tail), prepend=0)
    expected, cvar = float(chance @ cost), float(inside @ cost[order] / tail)
    figures.recomputed("expected_cost", expected)
    figures.recomputed("cvar", cvar)
    return expected + figures.settings.cvar_weight * (cvar - expected)
