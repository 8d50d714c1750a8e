"""What one more unit of demand costs at each place."""

from dataclasses import replace

import numpy as np

from interlink.case.faults import warn
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Basis, Solution
from interlink.solve.gas_flow.exact_flow import step_program
from interlink.solve.gas_flow.weymouth import Pipes
from interlink.solve.kinks import Optimum, Slopes
from interlink.solve.lazy import broken, held_apart, with_outages
from interlink.solve.program import Program
from interlink.solve.tolerances import PLAY


def secure_optimum(
    solver: Solver, program: Program, pipes: Pipes, found: Solution
) -> tuple[Program, Optimum | None]:
    """`held_optimum` of what `solver` `found` on `pipes`, and `program` with its binding outage rows."""
    assert found.values is not None
    basis, stricter = found.basis, with_outages(program, found.values, tight=True)
    while True:
        if stricter and basis:  # the tangents' rows come after the new ones
            basis = basis.with_rows(len(program.rows), len(stricter.rows) - len(program.rows))
        program = stricter or program
        optimum = held_optimum(solver, program, pipes, found.values, basis)
        if optimum is None or (stricter := with_outages(program, optimum.values, tight=True)) is None:
            return program, optimum
        basis = optimum.basis


def held_optimum(
    solver: Solver, program: Program, pipes: Pipes, values: np.ndarray, basis: Basis | None = None
) -> Optimum | None:
    """Solve on `solver` the LP from which prices and steadying both start. None means that it failed.

    It is `program` with the binaries of the schedule `values`, the ways in which its stores and links run,
    and the tangents of `pipes` at its flows. It has no slack and no price on moves, so nothing but the case's
    own costs is in its duals. `basis` is that of an LP of the same shape.
    """
    solver, held = solver.doing("prices").unhurried(), on_tangents(pipes, program, values).relaxed()
    held = held_apart(held, values)
    if optimum := _one_way(solver, held, basis):
        return optimum
    # It has no solution as it stands, so every row may be missed by a little.
    wider = replace(held.rows, lower=held.rows.lower - PLAY, upper=held.rows.upper + PLAY)
    return _one_way(solver, replace(held, rows=wider), None)


def balance_prices(
    optimum: Optimum | None, rows: np.ndarray, shedding: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The cost of one more unit in each of the equations `rows` alone, and a mask of the ambiguous ones.

    `optimum` is from `held_optimum`. `shedding` is each row's cost of a unit that is not met, or infinite.
    A row that can take no more has what one unit less saves, and one that was too dear to settle its dual.
    Both are marked.
    """
    if optimum is None:
        warn("the LP that gives the prices failed, so every price is NaN. The schedule is not affected.")
        return np.full(len(rows), np.nan), np.zeros(len(rows), bool)
    # More demand may also be shed, which the LP does not know: its bound on shedding is the old demand.
    ceiling = np.where(optimum.program.rows.upper[rows] >= 0, shedding, np.inf)
    slopes = Slopes(optimum)
    prices = np.minimum(slopes.of(rows, 1.0), ceiling)
    full, unsettled = np.isinf(prices), np.isnan(prices)
    if full.any():
        prices[full] = -slopes.of(rows[full], -1.0)
    if unsettled.any():
        warn(
            f"{unsettled.sum():,} prices lie at a kink of the cost and could not be settled, so more demand "
            "may cost more than they say. They are marked in the quantity price_ambiguous."
        )
    prices = np.where(np.isfinite(prices), prices, np.minimum(optimum.duals[rows], ceiling))
    return prices, full | unsettled


def on_tangents(pipes: Pipes, program: Program, values: np.ndarray) -> Program:
    """`program` with the binaries of the schedule `values`, and the tangents of `pipes` at its flows.

    It has the shape of the LP that settled those flows, so that it can start from the same basis.
    """
    loading, slacks = pipes.loading(values), program.size + np.arange(2 * len(pipes))
    held = step_program(program.fixed(program.binaries, values), pipes, loading, unit=0.0, free=True)
    # Rounding error is allowed for, so that the schedule itself is feasible.
    miss = np.append(-pipes.tangents(loading).times(values), np.zeros(len(pipes)))
    held = held.with_bounds(slacks, miss, miss)
    for network in pipes.networks:
        held = held.with_rows(network.touching(values))
    return held


def _one_way(solver: Solver, program: Program, basis: Basis | None) -> Optimum | None:
    """A store or link that rests may start either way, unless the LP would then run it both ways."""
    stilled = np.zeros(len(program.exclusive), bool)
    while True:
        found = solver.linear(program, basis)
        if found.values is None or found.duals is None:
            return None
        if not (both_ways := broken(program, found.values) & ~stilled).any():
            return Optimum(program, found.values, found.duals, found.basis, stilled)
        program = program.with_bounds(program.exclusive[both_ways].ravel(), 0.0, 0.0)
        stilled, basis = stilled | both_ways, found.basis
