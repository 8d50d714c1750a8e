"""One commitment for weighted wind scenarios, each with a dispatch of its own.

The objective is (1 − w) · the expected cost + w · CVaR: the expected cost in the dearest share of outcomes.
"""

from collections.abc import Sequence
from typing import NoReturn

import numpy as np
import pandas as pd
import pyomo.core as pyo

from interlink.case.wind import scenario_winds
from interlink.errors import InfeasibleError, InputError, NoScheduleError
from interlink.results import Result
from interlink.settings import SolveSettings
from interlink.solve.backends.adapter import Solver
from interlink.solve.dispatch import Dispatch
from interlink.solve.gas_flow.exact_search import Outcome
from interlink.solve.gas_flow.search import search
from interlink.solve.levels import LevelSolver
from interlink.solve.problem import Problem
from interlink.solve.program import Program
from interlink.solve.shared import Draft, dispatch_each, draft, has_own_binaries
from interlink.solve.summary import summarise

Winds = dict[str, pd.DataFrame]


def solve(solver: Solver, levels: LevelSolver, known: Sequence[Result]) -> Result:
    case, settings = levels.case, solver.settings
    if case.scenarios.empty:
        raise InputError("A stochastic solve needs scenarios. Add scenarios.csv and wind_scenarios.csv.")
    winds, weights = scenario_winds(case), case.scenarios["weight"].to_numpy()
    chances = weights / weights.sum()
    if len(winds) == 1:
        ((name, wind),) = winds.items()
        alone = levels.commit(solver, wind, f"scenario {name}'s")
        dispatches, bound, timed_out = dict.fromkeys(winds, alone.dispatch), alone.bound, alone.timed_out
    else:
        dispatches, bound, timed_out = _commit(solver, levels, winds, chances)
    objective, expected, tail = _objective(dispatches, chances, settings)
    summary = summarise(solver, case, dispatches, objective, bound, timed_out)
    rows = [dispatch.schedule(name, winds[name]) for name, dispatch in dispatches.items()]
    return Result(summary | {"expected_cost": expected, "cvar": tail}, pd.concat(rows, ignore_index=True))


def _objective(
    dispatches: dict[str, Dispatch], chances: np.ndarray, settings: SolveSettings
) -> tuple[float, float, float]:
    """The objective, and its parts: the expected cost and CVaR."""
    costs = np.array([dispatch.cost for dispatch in dispatches.values()])
    expected, tail = float(chances @ costs), _tail_mean(costs, chances, settings.cvar_level)
    return (1 - settings.cvar_weight) * expected + settings.cvar_weight * tail, expected, tail


def _tail_mean(costs: np.ndarray, chances: np.ndarray, level: float) -> float:
    """CVaR as Rockafellar and Uryasev's minimum over a threshold, which one of the costs attains."""
    return float(min(cost + chances @ np.maximum(costs - cost, 0) / (1 - level) for cost in costs))


def _commit(
    solver: Solver, levels: LevelSolver, winds: Winds, chances: np.ndarray
) -> tuple[dict[str, Dispatch], float, bool]:
    joint = Problem(levels.case, solver.settings, count=len(winds))
    program = _weighted(joint.program(*winds.values()), joint.costs, chances, solver.settings)
    first, proven, near = None, -np.inf, levels.rough_loadings(solver, winds.values())
    if has_own_binaries(joint):
        found = draft(solver.doing("all scenarios").with_share(0.7), joint, program, near)
        if first := _dispatched(solver, levels, winds, found):
            proven = found.bound
            if found.vouches_for(_objective(first[0], chances, solver.settings)[0], solver.gap):
                return first[0], proven, first[1]
    outcome = search(solver.doing("all scenarios").with_share(0.9), program, joint.pipes, near)
    bound = max(proven, outcome.bound)
    if first and _objective(first[0], chances, solver.settings)[0] <= outcome.objective:
        return first[0], proven if outcome.infeasible else bound, outcome.timed_out
    if outcome.values is None:
        _explain(solver, levels, winds, outcome)
    commitment, dispatches = np.round(outcome.values[joint.on]), {}
    shared = joint.compiled.columns(joint.model.component_data_objects(pyo.Var, descend_into=False))
    for block, (name, wind) in zip(joint.blocks, winds.items(), strict=True):
        own = np.concatenate([shared, joint.compiled.columns(block.component_data_objects(pyo.Var))])
        worker, held = solver.doing(f"scenario {name}"), levels.problem.program(wind, commitment=commitment)
        dispatches[name] = levels.reader.read(worker, held, outcome.values[own])
        if (
            solver.settings.cvar_weight > 0.99
        ):  # outside the tail, a dispatch had next to no reason to be cheap
            dispatches[name] = _cheapest(worker, levels, wind, commitment, dispatches[name])
    return dispatches, bound, outcome.timed_out


def _dispatched(
    solver: Solver, levels: LevelSolver, winds: Winds, found: Draft
) -> tuple[dict[str, Dispatch], bool] | None:
    """Each scenario's dispatch of a draft, if all have one, and whether time ran short."""
    if found.commitment is None:
        return None
    each = dispatch_each(
        solver, levels, winds, found.commitment, dict(zip(winds, found.loadings, strict=True))
    )
    solved = {name: one for name, one in each.items() if one}
    if len(solved) < len(winds):
        return None
    timed_out = found.timed_out or any(one.timed_out for one in solved.values())
    return {name: one.dispatch for name, one in solved.items()}, timed_out


def _weighted(
    program: Program, costs: list[np.ndarray], chances: np.ndarray, settings: SolveSettings
) -> Program:
    """For CVaR, further columns: a threshold, and by how much each scenario's cost passes it."""
    weight, size, count = settings.cvar_weight, program.size, len(costs)
    program = program.with_cost((1 - weight) * chances @ np.array(costs))
    if not weight:
        return program
    unit = max(1.0, float(np.abs(costs[0]).max()))  # of cost, so that the rows are of the size of the others
    prices = weight * unit * np.append(1.0, chances / (1 - settings.cvar_level))
    program = program.with_columns(prices, np.append(-np.inf, np.zeros(count)))
    for number, cost in enumerate(costs):
        row = np.append(cost, np.zeros(count + 1))
        row[[size, size + 1 + number]] = -unit
        program = program.with_limit(row, 0.0, 1000 * unit)
    return program


def _cheapest(
    solver: Solver, levels: LevelSolver, wind: pd.DataFrame, commitment: np.ndarray, found: Dispatch
) -> Dispatch:
    try:
        again = levels.redispatch(solver.unhurried(), wind, commitment, found, "thorough").dispatch
    except (InfeasibleError, NoScheduleError):
        return found
    return again if again.cost < found.cost else found


def _explain(solver: Solver, levels: LevelSolver, winds: Winds, outcome: Outcome) -> NoReturn:
    """A scenario that has no schedule even alone says most. The calmest is the likeliest."""
    if not outcome.infeasible:
        reason = (
            "within the time limit" if outcome.timed_out else "although it is not proven that there is none"
        )
        raise NoScheduleError(f"No commitment for all scenarios was found, {reason}.")
    for name in sorted(winds, key=lambda name: winds[name].to_numpy().sum()):
        try:
            levels.commit(solver.doing(f"scenario {name}"), winds[name], f"scenario {name}'s")
        except NoScheduleError:
            continue
    raise InfeasibleError("The case is infeasible: no one commitment serves all its scenarios.")
