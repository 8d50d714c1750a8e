"""Lazy constraints: the model declares them, and a search takes one on only when its answer breaks it.

A search without them is a relaxation, so its bound holds, and most often its answer keeps to them anyway.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from interlink.case.limits import MAGNITUDE
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Basis, Solution, better, within
from interlink.solve.program import Program, Rows
from interlink.solve.tolerances import PLAY, ZERO

ALL = slice(None)
_TIGHT = 1e-4  # MW from a limit, within which its row may bear on a price
_NEAR = 0.85  # of a limit: a flow that is likely to reach it


def lazily(
    solver: Solver,
    program: Program,
    enforce: Callable[[Program, np.ndarray], Program | None],
    search: Callable[[Program, Solution], Solution],
    repair: Callable[[Program, Solution], Solution],
    best: Solution | None = None,
) -> Solution:
    """Search `program`, adding each lazy constraint that an answer breaks, to the gap of `solver`.

    `enforce` gives the program with what some values break, or None. `search` is handed the `best` schedule
    so far. `repair` mends a broken answer under its own binaries, which most often spares the next search.
    """
    best = best or Solution("stopped")
    while True:
        found = search(program, best)
        if found.values is None or (stricter := enforce(program, found.values)) is None:
            return better(best, found)
        program, mended = stricter, repair(stricter, found)
        best = better(best, replace(mended, status=found.status, bound=found.bound))
        if within(best.objective, best.bound, solver.gap):
            return replace(best, status="optimal")
        as_good = within(best.objective, found.objective, solver.route.slight * solver.gap)
        if best.values is not None and found.status != "optimal" and (as_good or not solver.remaining):
            return best


# Exclusive pairs. A store that charges and discharges at once, a link that runs both ways and a fuel curve
# that is filled out of order each have a pair of columns above 0, and get rid of energy by it.


def broken(program: Program, values: np.ndarray) -> np.ndarray:
    """Which exclusive pairs of `program` have both their `values` above 0."""
    return values[program.exclusive].min(axis=1) > ZERO


def held_apart(program: Program, values: np.ndarray, chosen: np.ndarray | slice | None = None) -> Program:
    """`program` with the smaller of each `chosen` pair of `values` at 0: by default, of those that run."""
    pairs = program.exclusive[values[program.exclusive].max(axis=1) > ZERO if chosen is None else chosen]
    return program.with_bounds(pairs[np.arange(len(pairs)), values[pairs].argmin(axis=1)], 0.0, 0.0)


def with_switches(original: Program, program: Program, values: np.ndarray) -> Program | None:
    """`program` with a binary for each pair of a component whose `values` break one.

    If it has outgrown the `original`, getting rid of energy pays and would only move on, so all get one.
    """
    if not (chosen := broken(program, values)).any():
        return None
    by_component = chosen.reshape(-1, program.run).any(axis=1) | (program.size > original.size)
    return switched(program, np.repeat(by_component, program.run))


def switched(program: Program, chosen: np.ndarray) -> Program:
    """The program with a binary for each chosen pair: at 1 its first column may run, and at 0 its second."""
    first, second = program.exclusive[chosen].T
    switches, ones = program.size + np.arange(len(first)), np.ones(len(first))
    most, other = program.upper[first], program.upper[second]
    rows = Rows.dense(np.c_[first, switches], np.c_[ones, -most], -np.inf, 0)
    rows += Rows.dense(np.c_[second, switches], np.c_[ones, other], -np.inf, other)
    wider = program.with_columns(0 * ones, 0, 1).with_rows(rows)
    integer = np.concatenate([program.integer, ones.astype(bool)])
    return replace(wider, integer=integer, exclusive=program.exclusive[~chosen])


# Line limits. The solver's presolve eliminates a flow that has none, which leaves far smaller LPs.


def without_far_limits(program: Program, guide: np.ndarray) -> Program:
    """`program` without the lazy bounds that a `guide`, such as its LP's answer, is far from."""
    columns = program.lazy_bounds
    return program.with_bounds(columns[~_near_limit(program, guide)], -np.inf, np.inf)


def with_limits(original: Program, program: Program, values: np.ndarray) -> Program | None:
    """If `values` pass a bound that only the `original` has, `program` with all that they are near."""
    columns = original.lazy_bounds
    beyond = np.maximum(values - original.upper, original.lower - values)[columns] > PLAY
    if not (beyond & (np.isinf(program.upper) & np.isinf(program.lower))[columns]).any():
        return None
    near = columns[_near_limit(original, values)]
    return program.with_bounds(near, original.lower[near], original.upper[near])


def _near_limit(program: Program, values: np.ndarray) -> np.ndarray:
    return ((values >= _NEAR * program.upper) | (values <= _NEAR * program.lower))[program.lazy_bounds]


# Outages. Each line, outage and period has a row, and hardly any of them binds.


def with_outages(program: Program, values: np.ndarray, tight: bool = False) -> Program | None:
    """`program` with the rows against outages that `values` break. With `tight`, all that they reach."""
    if not program.contingencies:
        return None
    from interlink.solve.security.contingencies import outage_rows_for

    new = outage_rows_for(
        program.contingencies, program.outage_rows, values, _TIGHT if tight else -PLAY / 2, tight
    )
    return program.with_outage_rows(program.outage_rows + new) if new else None


def with_all_outages(program: Program) -> Program:
    """`program` with the row of every line, outage and period."""
    from interlink.solve.security.contingencies import outage_rows_for

    new = outage_rows_for(program.contingencies, program.outage_rows, np.zeros(program.size), MAGNITUDE, True)
    return program.with_outage_rows(program.outage_rows + new)


def secure_linear(solver: Solver, program: Program, basis: Basis | None = None) -> Solution:
    """Solve `program` on `solver` as an LP that no outage breaks, from `basis` and then from each round's."""

    def attempt(stricter: Program, last: Solution) -> Solution:
        added = len(stricter.rows) - last.basis.rows if last.basis else 0
        afresh = solver.interior and added > solver.route.warm_rows
        found = solver.linear(stricter, None if afresh else last.basis)
        return replace(found, outage_rows=stricter.outage_rows)

    def repair(_: Program, found: Solution) -> Solution:
        return Solution("stopped", basis=found.basis)

    return lazily(solver, program, with_outages, attempt, repair, Solution("stopped", basis=basis))
