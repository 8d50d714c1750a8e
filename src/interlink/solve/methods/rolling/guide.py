"""The whole horizon with fractions in place of binaries, and in longer periods if it is large.

It gives a window a level to aim for and a value, for each stock and for the CO₂ that may still be emitted.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.case.windows import coarsened
from interlink.errors import NoScheduleError
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Solution
from interlink.solve.diagnosis import explain
from interlink.solve.dispatch import read_dispatch
from interlink.solve.gas_flow.exact_flow import ROUGH, find_flow, linearised, price_unit
from interlink.solve.lazy import secure_linear
from interlink.solve.methods.level import at
from interlink.solve.methods.rolling.horizon import Horizon
from interlink.solve.methods.rolling.stocks import emission_rows, final_values, stock_rows, stock_values
from interlink.solve.problem import Problem
from interlink.solve.program import Program

_MIXED = (4, 8)  # the fewest stretches of longer periods, and the most such periods in one
_MISS = 10.0  # what a missed row costs where longer periods leave no solution, in times the highest cost
_LEAST_PRICE = 0.01  # of the mean cost of a unit of demand: the price of a miss for a stock that has no value


@dataclass(frozen=True)
class Guide:
    """Arrays have a column for each stock, and a last one for CO₂. Amounts are in the model's units.

    `aims` and `values` have a row for each count of periods that have passed, from 0. The aim for CO₂ is what
    the later periods emit. `values` leave out any `final_value`, which is in every cost already.
    `prices` is what each stock is usually worth. `closing` is the last period of the
    schedule. `bound` holds for the whole case, and is infinite if the periods were made longer.
    """

    aims: np.ndarray
    values: np.ndarray
    prices: np.ndarray
    closing: pd.DataFrame
    cost: float
    bound: float


def guide_for(solver: Solver, horizon: Horizon, level: str, rest: Case | None = None) -> Guide:
    """The guide of one `level` of a `horizon`, from LPs on `solver`: of all of it, or of the `rest` alone."""
    outcome = rest or horizon.outcomes[level]
    periods = len(outcome.periods)
    count = min(periods, horizon.longest)
    mixed = int(np.clip(count // _MIXED[0], 1, _MIXED[1])) if count < periods else 1
    problem = horizon.problem(coarsened(outcome, count, mixed) if count < periods else outcome)
    is_true, program, solver = count == horizon.periods, problem.program.relaxed(), solver.on_network()
    found = relaxed = secure_linear(solver, problem.pipes.relaxation(program))
    if found.infeasible and not is_true:  # that proves nothing
        program = _elastic(program)
        found = solver.linear(problem.pipes.relaxation(program))
    if found.infeasible:
        raise explain(solver, problem, found, at(horizon.case, level))
    if found.values is None:
        raise NoScheduleError(f"The whole horizon's relaxation was not solved{solver.obstacle(found) or '.'}")
    found = _on_network(solver, problem, program.with_outage_rows(found.outage_rows), found)
    assert found.values is not None and found.duals is not None
    values = found.values[: problem.program.size]
    table = read_dispatch(problem, problem.program.relaxed(), replace(found, values=values)).table
    aims, worth = _aims(problem, values), _values(problem, found.duals)
    gross = float(np.abs(problem.program.cost) @ np.abs(values))
    # Within a stretch whose periods were sorted, only the ends and the mean value mean anything.
    seams = np.append(np.arange(0, count, mixed), count)
    means = np.add.reduceat(worth, seams[:-1]) / np.diff(seams)[:, None]
    passed = np.maximum(np.arange(periods - horizon.periods, periods + 1), 0) * count / periods
    return Guide(
        aims=np.stack([np.interp(passed, seams, course[seams]) for course in aims.T], axis=1),
        values=means[passed.astype(int) % count // mixed] - np.append(final_values(problem), 0.0),
        prices=_prices(problem, worth, aims, gross),
        closing=table[table["period"] == count],
        cost=gross,
        bound=relaxed.bound if is_true else -np.inf,
    )


def _elastic(program: Program) -> Program:
    elastic = program.elastic()
    misses = np.full(elastic.size - program.size, _MISS * max(np.abs(program.cost).max(), 1.0))
    return elastic.with_cost(np.concatenate([program.cost, misses]))


def _on_network(solver: Solver, problem: Problem, program: Program, relaxed: Solution) -> Solution:
    """The LP on the tangents at a flow that obeys the Weymouth equation, if one is found."""
    assert relaxed.values is not None
    pipes, unit = problem.pipes, price_unit(program, relaxed.values)
    flow = len(pipes) and find_flow(solver, program, pipes, pipes.loading(relaxed.values), unit, None, ROUGH)
    if not flow:
        return relaxed
    found = solver.linear(linearised(program, pipes, pipes.loading(flow.values), unit))
    return relaxed if found.values is None else replace(found, values=flow.values)


def _aims(problem: Problem, values: np.ndarray) -> np.ndarray:
    """Before the first period, and after each."""
    periods = problem.case.periods
    rows, constants = stock_rows(problem, 1, *periods)
    emitted = np.append(0.0, emission_rows(problem).times(values).cumsum())
    return np.c_[(rows.times(values) + constants).reshape(len(periods) + 1, -1), emitted[-1] - emitted]


def _values(problem: Problem, duals: np.ndarray) -> np.ndarray:
    co2 = -duals[problem.compiled.rows(problem.block.co2_limit.values())].sum()
    values = stock_values(problem, duals)
    return np.c_[values, np.full(len(values), max(co2, 0.0))]


def _prices(problem: Problem, values: np.ndarray, aims: np.ndarray, gross: float) -> np.ndarray:
    """A limit on CO₂ that does not bind here may yet bind in the windows, so it has a price too."""
    rows = np.concatenate(list(problem.balances.values()))
    demand = np.abs(problem.program.rows.lower[rows]).sum() * problem.case.step_hours
    least = np.full(values.shape[1], _LEAST_PRICE * gross / max(demand, 1.0))
    least[-1] = gross / max(np.abs(np.diff(aims[:, -1])).sum(), 1.0) if not values[0, -1] else 0.0
    return np.maximum(np.abs(values).mean(axis=0), least)
