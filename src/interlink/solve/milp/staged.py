"""Solve a MILP, handing the solver a good schedule to start from."""

from dataclasses import replace

import numpy as np

from interlink.errors import InputError
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import UNFINISHED, Solution
from interlink.solve.program import Program

_WHOLE = 1e-6
_LEAK = 0.1  # MW, or model units of gas
_TOO_LARGE = (
    "A limit is too large for the solver's precision: something that is switched off could still run. "
    "Put real sizes in place of figures such as 1e9 in p_max_mw (units.csv), charge_max_mw, "
    "discharge_max_mw and level_max_mwh (hydrogen_stores.csv), and for the paper's gas model "
    "pressure_max (gas_nodes.csv)."
)
_REACH = 2  # periods on either side
_NEAR_NODES = 200
_LEAN_NODES = 500


def within(value: float, bound: float, gap: float) -> bool:
    """Whether a bound proves a value to a relative gap."""
    return bool(np.isfinite(value) and value - bound <= (gap + 1e-9) * abs(value) + 1e-9)


def branch(solver: Solver, program: Program) -> Solution:
    """Solve to the solver's gap. An answer that only holds while a binary is not quite whole is refused."""
    found = _staged(solver, program)
    if found.values is not None and _leaks(program, found.values):
        raise InputError(_TOO_LARGE)
    return found


def _leaks(program: Program, values: np.ndarray) -> bool:
    """Whether rounding the binaries breaks a row."""
    rows = program.rows
    before, after = rows.times(values), rows.times(np.where(program.integer, np.round(values), values))
    broken = np.maximum(rows.lower - after, after - rows.upper)
    return bool((np.minimum(broken, np.abs(after - before)) > _LEAK).any())


def _staged(solver: Solver, program: Program) -> Solution:
    """Search near the LP relaxation first: if its bound proves that result, the full search is spared."""
    choice = solver.settings.heuristics
    if choice == "on" or (choice == "auto" and solver.settings.gas == "paper"):
        return solver.discrete(program, solver.gap, heuristics=True)
    relaxed = solver.linear(program)
    if relaxed.status == "failed":
        return solver.discrete(program, solver.gap, heuristics=True)
    if relaxed.values is None:
        return relaxed
    binaries = program.binaries.reshape(-1, program.periods)
    values = relaxed.values[binaries]
    if not _fractional(values).any() and not _leaks(program, relaxed.values):
        return relaxed
    settled = binaries[~_in_doubt(values)]
    # This search is cheap, so it goes finer than asked. On a large network it is not, and stops when it may.
    enough = relaxed.bound + 0.8 * solver.gap * abs(relaxed.bound) if solver.large_network else -np.inf
    neighbourhood = program.fixed(settled, relaxed.values)
    near = solver.discrete(neighbourhood, solver.gap / 4, nodes=_NEAR_NODES, good_enough=enough)
    if within(near.objective, relaxed.bound, solver.gap):
        return replace(near, status="optimal", bound=relaxed.bound)
    if near.status in ("optimal", "infeasible") and (program.lower[settled] == program.upper[settled]).all():
        return near  # that was the full search
    best = replace(near, status="stopped", bound=relaxed.bound)
    if best.values is not None:
        best = _better(best, solver.discrete(program, solver.gap, best.values, nodes=_LEAN_NODES))
    if best.status in UNFINISHED:  # a hard one: let the solver use all it has
        best = _better(best, solver.discrete(program, solver.gap, best.values, heuristics=True))
    return best


def _better(before: Solution, after: Solution) -> Solution:
    """A search that was stopped early may hold less than it was started with."""
    if after.values is None and before.values is not None:
        after = replace(before, status=after.status if after.status in UNFINISHED else "failed")
    return replace(after, bound=max(before.bound, after.bound))


def _fractional(values: np.ndarray) -> np.ndarray:
    return np.abs(values - np.round(values)) > _WHOLE


def _in_doubt(values: np.ndarray) -> np.ndarray:
    """The binaries, by component and period, that are close in time to a fraction or a switch."""
    seeds = _fractional(values)
    seeds[:, 1:] |= np.abs(np.diff(values)) > _WHOLE
    doubt = seeds.copy()
    for shift in range(1, _REACH + 1):
        doubt[:, shift:] |= seeds[:, :-shift]
        doubt[:, :-shift] |= seeds[:, shift:]
    return doubt
