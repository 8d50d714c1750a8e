"""Prices in a tree of scenarios, where demand in a shared period is that of several scenarios at once."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from interlink.case.carriers import CARRIERS
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Solution
from interlink.solve.dispatch import Dispatch, Reader, shedding_costs
from interlink.solve.joint import Joint
from interlink.solve.prices import balance_prices, secure_optimum


def priced(solver: Solver, joint: Joint, values: np.ndarray, chances: Sequence[float]) -> list[Dispatch]:
    """Each scenario's dispatch in the `values` of a `joint` program, with prices that `solver` finds.

    A price is the expected cost of more demand under the plan, given all that is known in that period.
    `chances` are the scenarios' probabilities.
    """
    problems, program = joint.problems, joint.program.with_cost(np.array(chances) @ np.array(joint.costs))
    values, first = values[: program.size], problems[0]
    supplies = first.decisions.supplies
    program = program.with_rows(replace(supplies, lower=supplies.times(values), upper=supplies.times(values)))
    own = np.array(
        [
            rows[np.concatenate([problem.balances[name] for name in CARRIERS])]
            for problem, rows in zip(problems, joint.rows, strict=True)
        ]
    )
    deciding = np.take_along_axis(own, np.tile(_deciders(joint), own.shape[1] // program.periods), axis=0)
    # The ties hold a follower to its balances. Without its own copies, one row stands for the shared demand.
    kept = np.ones(len(program.rows), bool)
    kept[own[own != deciding]] = False
    rows, place = np.unique(deciding, return_inverse=True)
    chance = np.bincount(place.ravel(), np.repeat(chances, own.shape[1]))
    shedding = np.zeros(len(rows))
    shedding[place.ravel()] = np.tile(shedding_costs(first), len(problems))
    program = replace(program, rows=program.rows.take(kept))
    _, optimum = secure_optimum(solver, program, joint.pipes, Solution("stopped", values))
    prices, marks = balance_prices(optimum, np.cumsum(kept)[rows] - 1, shedding * chance)
    return [
        problem.once(Reader).read(problem, values[columns], (prices / chance)[mine], marks[mine])
        for problem, columns, mine in zip(problems, joint.columns, place.reshape(own.shape), strict=True)
    ]


def _deciders(joint: Joint) -> np.ndarray:
    """By scenario and period, the scenario whose decision it takes: itself once it is known."""
    deciders = np.repeat(np.arange(len(joint.problems))[:, None], joint.program.periods, axis=1)
    for _ in joint.pasts:  # a line of ancestors is no longer than this
        for one, other, periods in joint.pasts:
            deciders[one, :periods] = deciders[other, :periods]
    return deciders
