"""Sequential LPs that bring a dispatch onto the Weymouth equation."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.gas_flow.ties import tied
from interlink.solve.gas_flow.weymouth import Pipes
from interlink.solve.program import Program

EXACT = 5e-7  # the largest residual that is ever returned as exact
CONVERGED = 1e-9
ROUGH = 1e-4  # a residual that is good enough to place tangents
_MOST_STEPS = 60
_PATIENCE = 15  # steps after which the move limit shrinks whichever way the steps go

# Prices, as multiples of the cost of one model unit of gas for one period.
_MOVE, _LONG_MOVE, _SLACK, _MOST_SLACK = 1e-4, 3.0, 1e3, 1e6


@dataclass(frozen=True)
class Flow:
    """Where the steps ended. `basis` warm-starts another run on a program of the same shape."""

    values: np.ndarray
    objective: float
    residual: float
    basis: Any
    duals: np.ndarray  # of the program's own rows
    scarcity: float = 1.0  # by how many times the price of missing a tangent had to be raised

    @property
    def exact(self) -> bool:
        return self.residual <= EXACT


def price_unit(program: Program, values: np.ndarray) -> float:
    """About what one model unit of gas is worth for one period, going by `program` at `values`."""
    return max(float(np.abs(program.cost) @ np.abs(values)) / (100 * program.periods), 1e-3)


def linearised(
    program: Program, pipes: Pipes, loading: np.ndarray, unit: float, slack: float = _SLACK
) -> Program:
    """`program` with the tangents of `pipes` at a `loading`. A miss costs `slack` times the price `unit`."""
    return program.with_soft_rows(pipes.tangents(loading), slack * unit)


def find_flow(
    solver: Solver,
    program: Program,
    pipes: Pipes,
    loading: np.ndarray,
    unit: float,
    basis: Any = None,
    tolerance: float = CONVERGED,
    steps: int = _MOST_STEPS,
) -> Flow | None:
    """Newton's method with a cost: solve `program` on the tangents of `pipes`, move them there, repeat.

    `solver` starts at a `loading` and a `basis`, and takes up to so many `steps` to a residual of
    `tolerance`. `unit` is from `price_unit`.

    An optimum between two vertices makes the steps swing, so a limit on them is halved at each reversal.
    Moves beyond the limit are dear rather than barred, which keeps every LP feasible. None means that the
    program has no solution even without the equation, or that time ran out before the first step.
    """
    solver, limit, long_move, slack = solver.on_network(), np.inf, _LONG_MOVE, _SLACK
    still = tied(program, pipes)
    program, loading = program.with_bounds(pipes.columns[still, 0], 0, 0), np.where(still, 0, loading)
    last_step = np.zeros(len(pipes))
    best = None
    for number in range(steps):
        free = solver.interior and solver.route.free_moves and basis is not None and limit == np.inf
        solution = solver.linear(
            step_program(program, pipes, loading, unit, limit, long_move, slack, free), basis
        )
        if solution.values is None or solution.duals is None:
            break
        values, duals = solution.values[: program.size], solution.duals[: len(program.rows)]
        basis, residual = solution.basis, float(pipes.residuals(values).max())
        flow = Flow(values, float(program.cost @ values), residual, basis, duals, slack / _SLACK)
        if best is None or not best.exact or flow.exact:
            best = flow
        if flow.residual <= tolerance:
            break
        missed, _, beyond = np.split(solution.values[program.size :], 3)
        step = (pipes.loading(values) - loading) * values[pipes.columns[:, 1:]].sum(axis=1)
        loading, longest = pipes.loading(values), float(np.abs(step).max())
        if missed.max() > longest**2 / 10:  # the error is slack, which further steps do not remove
            if slack >= _MOST_SLACK and longest < 1e-3:
                break
            slack = min(slack * 10, _MOST_SLACK)
        if number > 1 and (step @ last_step < 0 or number > _PATIENCE):
            limit = min(limit, longest) / 2
            long_move *= 3 if beyond.max() > limit and long_move < slack / 100 else 1
        last_step = step
    return best


def fractional_loadings(solver: Solver, parts: list[tuple[Program, Pipes]]) -> np.ndarray | None:
    """The loadings of the exact flows with fractional binaries that `solver` finds for like `parts`."""
    program, pipes = parts[0]
    if (relaxed := solver.on_network().linear(pipes.relaxation(program)).values) is None:
        return None
    unit, loading, basis, loadings = price_unit(program, relaxed), pipes.loading(relaxed), None, []
    for program, pipes in parts:
        if not (flow := find_flow(solver, program, pipes, loading, unit, basis, ROUGH)):
            return None
        loading, basis = pipes.loading(flow.values), flow.basis
        loadings.append(loading)
    return np.concatenate(loadings)


def step_program(
    program: Program,
    pipes: Pipes,
    loading: np.ndarray,
    unit: float,
    limit: float = np.inf,
    long_move: float = _LONG_MOVE,
    slack: float = _SLACK,
    free: bool = False,
) -> Program:
    """`linearised(program, pipes, loading, unit, slack)`, with a price on moving off that loading.

    It is `long_move` units beyond the `limit`, and slight within it. Even that costs a pivot for every pipe
    whose move changes sign. `free` drops it, for a step from the last basis, which stays close anyway.
    """
    slight, least = (0.0, -np.inf) if free else (_MOVE * unit, 0.0)
    # A move down and one up within the limit, and then the same beyond it.
    prices = np.c_[[slight, slight, long_move * unit, long_move * unit]]
    lower, upper = np.c_[[least, least, 0.0, 0.0]], np.c_[[limit, limit, np.inf, np.inf]]
    program, moves = linearised(program, pipes, loading, unit, slack), pipes.rows(0, 1, -loading, 0, 0)
    return program.with_soft_rows(moves, prices, (1, -1, 1, -1), (lower, upper))
