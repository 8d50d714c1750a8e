"""Solve a MILP, handing the solver a good schedule to start from."""

from dataclasses import replace
from typing import Any

import numpy as np

from interlink.errors import InputError
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import UNFINISHED, Session, Solution
from interlink.solve.milp.dive import dive, fractional
from interlink.solve.milp.limits import search_lazily
from interlink.solve.program import Program

_WHOLE = 1e-6
_LEAK = 0.1  # MW, or model units of gas
_TOO_LARGE = (
    "A limit is too large for the solver's precision: something that is switched off could still run. "
    "Put real sizes in place of figures such as 1e9 in p_max_mw (units.csv), in the limits of stores, "
    "hydrogen stores, links, converters and sources, and for the paper's gas model in pressure_max "
    "(gas_nodes.csv)."
)
_LARGE = 5000  # rows, from which a node of a search is dear
_FEW_BINARIES = 300
_GOOD = 0.5  # of the gap: a schedule this close to the LP is not improved on
_REACH = 2  # periods on either side
_FEW_NODES = 30
_NEAR_NODES = 200
_LEAN_NODES = 500


def within(value: float, bound: float, gap: float) -> bool:
    """Whether a bound proves a value to a relative gap."""
    return bool(np.isfinite(value) and value - bound <= (gap + 1e-9) * abs(value) + 1e-9)


def branch(solver: Solver, program: Program, basis: Any = None) -> Solution:
    """Solve to the solver's gap. An answer that only holds while a binary is not quite whole is refused."""
    found = _staged(solver, program, basis)
    if found.values is not None and _leaks(program, found.values):
        raise InputError(_TOO_LARGE)
    return found


def _leaks(program: Program, values: np.ndarray) -> bool:
    """Whether rounding the binaries breaks a row."""
    rows = program.rows
    before, after = rows.times(values), rows.times(np.where(program.integer, np.round(values), values))
    broken = np.maximum(rows.lower - after, after - rows.upper)
    return bool((np.minimum(broken, np.abs(after - before)) > _LEAK).any())


def _staged(solver: Solver, program: Program, basis: Any) -> Solution:
    """Search near the LP relaxation first: if its bound proves that result, the full search is spared."""
    choice = solver.settings.heuristics
    if choice == "on" or (choice == "auto" and solver.settings.gas == "paper"):
        return solver.discrete(program, solver.gap, heuristics=True)
    if not solver.remaining:
        return Solution("timed_out")
    session = solver.open(program.relaxed())
    relaxed = solver.checked(program, session.run(basis=basis))
    if relaxed.status == "failed":
        return solver.discrete(program, solver.gap, heuristics=True)
    if relaxed.values is None:
        return relaxed
    if not fractional(relaxed.values[program.binaries]).any() and not _leaks(program, relaxed.values):
        return relaxed
    best = _first_schedule(solver, program, session, relaxed)
    # The last search is for a hard one: it lets the solver use all it has.
    lean = solver.gap, {"nodes": _LEAN_NODES if solver.enough is None else _FEW_NODES}
    for gap, options in (lean, (solver.enough or solver.gap, {"heuristics": True})):
        if within(best.objective, best.bound, gap):
            return replace(best, status="optimal")
        if best.status in UNFINISHED and (best.values is not None or "heuristics" in options):
            best = _better(best, _search(solver, program, relaxed.values, gap, best.values, **options))
    return best


def _first_schedule(solver: Solver, program: Program, session: Session, relaxed: Solution) -> Solution:
    """A short search near the LP's answer settles most programs. Others get a dive to start from."""
    assert relaxed.values is not None
    near, ended = search_near(
        solver.with_share(0.3), program, relaxed.values, relaxed.bound, None, _FEW_NODES
    )
    best = replace(near, bound=max(near.bound, relaxed.bound))
    small, few = len(program.rows) <= _LARGE, len(program.binaries) <= _FEW_BINARIES
    if near.status not in UNFINISHED or (ended and (small or few)):
        return best
    if ended and not within(best.objective, best.bound, solver.gap):  # the root's cuts may prove it
        root = _search(solver.with_share(0.3), program, relaxed.values, solver.gap, best.values, nodes=1)
        best = _better(best, root)
    if within(best.objective, best.bound, solver.gap):
        return best
    best = _better(best, dive(solver, session, program.binaries, relaxed))
    if small and (few or best.values is None):  # more nodes are better spent on the whole program
        return best
    searched = ended and within(near.objective, best.objective, solver.gap / 4)  # the dive found nothing new
    if not searched and not within(best.objective, relaxed.bound, _GOOD * solver.gap):
        best = _better(best, search_near(solver, program, relaxed.values, relaxed.bound, best.values)[0])
    return best


def search_near(
    solver: Solver,
    program: Program,
    relaxed: np.ndarray,
    least: float,
    start: np.ndarray | None,
    nodes: int = _NEAR_NODES,
) -> tuple[Solution, bool]:
    """Search the binaries that an LP's answer, of cost `least`, leaves in doubt or `start` sets otherwise.

    It also returns whether that search came within the gap of its own bound.
    """
    binaries = program.binaries.reshape(-1, program.periods)
    doubt = in_doubt(relaxed[binaries])
    if start is not None:
        doubt |= np.abs(start[binaries] - relaxed[binaries]) > _WHOLE
    held = binaries[~doubt]
    options: dict[str, Any] = {"nodes": nodes if solver.enough is None else _FEW_NODES}
    if len(program.rows) > _LARGE:  # nodes are dear there, and it stops as soon as it may
        enough = least + _GOOD * solver.gap * abs(least)
        options = {"nodes": _FEW_NODES, "good_enough": enough, "sub_searches": not solver.large_network}
    found = _search(solver, program.fixed(held, relaxed), relaxed, solver.gap / 4, start, **options)
    ended = within(found.objective, found.bound, solver.gap)
    if (program.lower[held] < program.upper[held]).any():  # it proves nothing of the other schedules
        found = replace(
            found, status="timed_out" if found.status == "timed_out" else "stopped", bound=-np.inf
        )
    return found, ended


def _search(
    solver: Solver, program: Program, guide: np.ndarray, gap: float, start: np.ndarray | None, **options: Any
) -> Solution:
    if len(program.rows) > _LARGE:
        return search_lazily(solver, program, guide, gap, start, **options)
    return solver.discrete(program, gap, start, **options)


def _better(before: Solution, after: Solution) -> Solution:
    """A search that was stopped early may hold less than it was started with."""
    bound = max(before.bound, after.bound)
    if after.values is None and before.values is not None:
        after = replace(before, status=after.status if after.status in UNFINISHED else "failed")
    elif before.objective < after.objective:
        after = replace(before, status=after.status)
    return replace(after, bound=bound)


def in_doubt(values: np.ndarray) -> np.ndarray:
    """The binaries, by component and period, that are close in time to a fraction or a switch."""
    seeds = fractional(values)
    seeds[:, 1:] |= np.abs(np.diff(values)) > _WHOLE
    doubt = seeds.copy()
    for shift in range(1, _REACH + 1):
        doubt[:, shift:] |= seeds[:, :-shift]
        doubt[:, :-shift] |= seeds[:, shift:]
    return doubt
