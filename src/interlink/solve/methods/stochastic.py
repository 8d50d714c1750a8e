"""One plan for weighted scenarios. It minimises (1 − w) · the expected cost + w · CVaR."""

from collections.abc import Sequence

from interlink.case.outcomes import scenario_outcomes
from interlink.errors import InputError
from interlink.results import Result
from interlink.solve.backends.adapter import Solver
from interlink.solve.dispatch import Dispatch
from interlink.solve.objectives import Weighted
from interlink.solve.plan import find_plan
from interlink.solve.problem import Problems
from interlink.solve.summary import result_of


def solve(solver: Solver, problems: Problems, known: Sequence[Result]) -> Result:
    case, settings = problems.case, solver.settings
    if case.scenarios.empty:
        raise InputError("A stochastic solve needs scenarios. Add scenarios.csv and wind_scenarios.csv.")
    outcomes, weights = scenario_outcomes(case), case.scenarios["weight"]
    objective = Weighted(list(weights / weights.sum()), settings.cvar_weight, settings.cvar_level)
    named = {f"in scenario {name}": problems.of(outcome) for name, outcome in outcomes.items()}
    found = find_plan(solver, named, objective)
    dispatches = solver.each(lambda one, each: Dispatch.finished(each, one), list(found.dispatches.values()))
    costs = [dispatch.cost for dispatch in dispatches]
    result = result_of(
        solver,
        dict(zip(outcomes, dispatches, strict=True)),
        objective.of(costs),
        found.bound,
        found.timed_out,
    )
    result.summary.update(expected_cost=Weighted(objective.weights).of(costs), cvar=objective.cvar(costs))
    return result
