"""Keep a schedule from getting rid of energy through slack, with binaries only where that would pay.

A store that charges and discharges at once, a link that runs both ways and a fuel curve filled out of order
are each a pair of columns that are both above 0. A search without that rule is a relaxation, and most often
its answer keeps to the rule anyway.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.gas_flow.exact_search import Outcome
from interlink.solve.gas_flow.weymouth import Pipes
from interlink.solve.milp.staged import within
from interlink.solve.program import Program, Rows

_ZERO = 1e-7
_TIE = 1e-9


def guarded(
    search: Callable[..., Outcome],
    solver: Solver,
    program: Program,
    pipes: Pipes,
    *further: Any,
    **named: Any,
) -> Outcome:
    """Search, and while the answer breaks a guard, give that component binaries and search again."""
    outcome = search(solver, program, pipes, *further, **named)
    enforced = np.zeros(len(program.guards), bool)
    while outcome.values is not None and (new := broken(program, outcome.values) & ~enforced).any():
        # A second breach shows that getting rid of energy pays, so it would only move on to the next.
        enforced = np.ones_like(new) if enforced.any() else _whole_runs(new, program.periods)
        strict, bound = _with_switches(program, enforced), outcome.bound
        found = _as_cheap(search, solver, strict, pipes, outcome) or search(
            solver, strict, pipes, *further, **named
        )
        values = None if found.values is None else found.values[: program.size]
        outcome = replace(found, values=values, bound=min(max(bound, found.bound), found.objective))
    return outcome


def broken(program: Program, values: np.ndarray) -> np.ndarray:
    """Which guards have both their columns above 0."""
    return values[program.guards].min(axis=1) > _ZERO


def held_apart(program: Program, guards: np.ndarray, values: np.ndarray) -> Program:
    """The program with the smaller column of each of these guards held at 0."""
    pairs = program.guards[guards]
    return program.with_bounds(pairs[np.arange(len(pairs)), values[pairs].argmin(axis=1)], 0.0, 0.0)


def _as_cheap(
    search: Callable[..., Outcome], solver: Solver, strict: Program, pipes: Pipes, loose: Outcome
) -> Outcome | None:
    """Where slack gained nothing, or next to nothing, the other binaries can stay as they are."""
    assert loose.values is not None
    own = strict.binaries[strict.binaries < len(loose.values)]
    near = pipes.loading(loose.values)
    found = search(solver.unhurried(), strict.fixed(own, loose.values), pipes, near, "quick")
    if within(found.objective, loose.objective, _TIE) or within(found.objective, loose.bound, solver.gap):
        return replace(loose, values=found.values, objective=found.objective)
    if found.values is not None and not solver.remaining:
        return replace(loose, values=found.values, objective=found.objective, timed_out=True)
    return None


def _whole_runs(chosen: np.ndarray, periods: int) -> np.ndarray:
    return np.repeat(chosen.reshape(-1, periods).any(axis=1), periods)


def _with_switches(program: Program, chosen: np.ndarray) -> Program:
    """A binary for each chosen guard: at 1 its first column may run, and at 0 its second."""
    first, second = program.guards[chosen].T
    switches, ones = program.size + np.arange(len(first)), np.ones(len(first))
    most, other = program.upper[first], program.upper[second]
    rows = Rows.dense(np.c_[first, switches], np.c_[ones, -most], -np.inf, 0)
    rows += Rows.dense(np.c_[second, switches], np.c_[ones, other], -np.inf, other)
    wider = program.with_columns(0 * ones, 0, 1).with_rows(rows)
    return replace(wider, integer=np.concatenate([program.integer, ones.astype(bool)]))
