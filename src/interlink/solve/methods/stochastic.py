"""One plan for weighted scenarios. It minimises (1 − w) · the expected cost + w · CVaR."""

from collections.abc import Sequence
from dataclasses import replace

from interlink.case.outcomes import scenario_outcomes, shared_pasts
from interlink.errors import InputError
from interlink.results import Result
from interlink.solve.backends.adapter import Solver
from interlink.solve.dispatch import Dispatch
from interlink.solve.objectives import Weighted
from interlink.solve.plan import find_plan
from interlink.solve.problem import Problems
from interlink.solve.summary import result_of
from interlink.solve.tree import priced


def solve(solver: Solver, problems: Problems, known: Sequence[Result]) -> Result:
    """One plan by `solver` for the scenarios of `problems`, with a level for each. `known` is not used."""
    case, settings = problems.case, solver.settings
    if case.scenarios.empty:
        raise InputError("A stochastic solve needs scenarios. Add scenarios.csv and scenario_values.csv.")
    outcomes, weights = scenario_outcomes(case), case.scenarios["weight"]
    objective = Weighted(list(weights / weights.sum()), settings.cvar_weight, settings.cvar_level)
    named = {f"in scenario {name}": problems.of(outcome) for name, outcome in outcomes.items()}
    order = list(outcomes)
    pasts = [(order.index(name), order.index(other), count) for name, other, count in shared_pasts(case)]
    # In a tree no later dispatch makes those outside the tail cheap, so they keep a little weight.
    goal = replace(objective, tail_weight=min(objective.tail_weight, 1 - solver.gap)) if pasts else objective
    found = find_plan(solver, named, goal, pasts=pasts)
    if found.joint:
        dispatches = priced(solver, *found.joint, objective.weights)
    else:
        dispatches = solver.each(lambda one, each: Dispatch.finished(each, one), [*found.dispatches.values()])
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
