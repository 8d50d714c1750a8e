"""Solve a MILP in stages, of which each hands the next a better schedule to start from."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from interlink.errors import InputError
from interlink.solve import lazy
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import UNFINISHED, Session, Solution, better, within
from interlink.solve.milp.dive import dive, fractional
from interlink.solve.milp.rounding import round_commitment
from interlink.solve.program import Program
from interlink.solve.route import Route

_LEAK = 0.1  # MW, or model units of gas
_TOO_LARGE = (
    "A limit is too large for the solver's precision: something that is switched off could still run. "
    "Put real sizes in place of figures such as 1e9 in p_max_mw (units.csv), in the limits of stores, "
    "hydrogen stores, links, converters and sources, and for the paper's gas model in pressure_max "
    "(gas_nodes.csv)."
)


def branch(solver: Solver, program: Program, basis: Any = None) -> Solution:
    """Solve `program` from a `basis` to the gap of `solver`. An answer with a leaky binary is refused."""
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
    names = solver.route.milp_stages(program, solver.gap)
    if names == ("full",) or not solver.remaining:
        return solver.discrete(program, solver.gap, heuristics=True)
    session = solver.open(program.relaxed())
    relaxed = solver.checked(program, session.run(basis=basis))
    if relaxed.status == "failed":
        return solver.discrete(program, solver.gap, heuristics=True)
    if relaxed.values is None:
        return relaxed
    if not fractional(relaxed.values[program.binaries]).any() and not _leaks(program, relaxed.values):
        return relaxed
    run = _Milp(solver, program, session, relaxed, relaxed.values, Solution("stopped", bound=relaxed.bound))
    for name in names:
        run.best = better(run.best, STAGES[name](run))
        if within(run.best.objective, run.best.bound, solver.gap):
            return replace(run.best, status="optimal", root=relaxed.basis)
        if run.best.status not in UNFINISHED:
            break
    return replace(run.best, root=relaxed.basis)


@dataclass
class _Milp:
    """`session` holds the LP relaxation, and `guide` is its answer."""

    solver: Solver
    program: Program
    session: Session
    relaxed: Solution
    guide: np.ndarray
    best: Solution
    searched: bool = False  # whether the search near the LP ran to its end

    def rounding(self) -> Solution:
        found = round_commitment(self.solver, self.session, self.program, self.relaxed)
        binaries = self.program.binaries
        self.session.set_bounds(binaries, self.program.lower[binaries], self.program.upper[binaries])
        return found

    def near(self) -> Solution:
        solver = self.solver.with_share(self.solver.route.side_share)
        found, self.searched = search_near(
            solver, self.program, self.guide, self.relaxed.bound, self.best.values
        )
        return found

    def cuts(self) -> Solution:
        """The solver's cuts at the root may prove the schedule in hand."""
        if self.best.values is None:
            return self.best
        return self._whole(self.solver.with_share(self.solver.route.side_share), nodes=1)

    def dive(self) -> Solution:
        if self.searched and not self.solver.route.has_dear_nodes(self.program):
            return self.best
        return dive(self.solver, self.session, self.program.binaries, self.relaxed)

    def brief(self) -> Solution:
        """Where a wider gap will do, the finer one gets only a few nodes."""
        if self.best.values is None or not self.solver.enough:
            return self.best
        return self._whole(self.solver, nodes=self.solver.route.few_nodes)

    def lean(self) -> Solution:
        if self.best.values is None:
            return self.best
        return self._until_enough(nodes=self.solver.route.lean_nodes)

    def full(self) -> Solution:
        """For a hard one: the solver may use all that it has."""
        return self._until_enough(heuristics=True)

    def _until_enough(self, **options: Any) -> Solution:
        gap = self.solver.enough or self.solver.gap
        if within(self.best.objective, self.best.bound, gap):
            return replace(self.best, status="optimal")
        return self._whole(replace(self.solver, gap=gap), **options)

    def _whole(self, solver: Solver, **options: Any) -> Solution:
        return _search(solver, self.program, self.guide, self.best.values, **options)


STAGES: dict[str, Callable[[_Milp], Solution]] = {
    name: getattr(_Milp, name) for name in ("rounding", "near", "cuts", "dive", "brief", "lean", "full")
}


def search_near(
    solver: Solver, program: Program, relaxed: np.ndarray, least: float, start: np.ndarray | None
) -> tuple[Solution, bool]:
    """Search the binaries of `program` that the LP's answer `relaxed` leaves in doubt or `start` changes.

    `least` is that answer's cost. It also returns whether `solver` came within the gap of its own bound.
    """
    route, binaries = solver.route, program.binaries.reshape(-1, program.run)
    doubt = in_doubt(relaxed[binaries], route.reach)
    if start is not None:
        doubt |= np.abs(start[binaries] - relaxed[binaries]) > 1 / 2
    held = binaries[~doubt]
    options: dict[str, Any] = {"nodes": route.few_nodes}
    if route.is_large(program):  # nodes are dear there, so it stops as soon as half the gap is met
        options |= {"good_enough": least + solver.gap / 2 * abs(least), "sub_searches": not solver.interior}
    finer = replace(solver, gap=route.slight * solver.gap)
    found = _search(finer, program.fixed(held, relaxed), relaxed, start, **options)
    ended = within(found.objective, found.bound, solver.gap)
    if (program.lower[held] < program.upper[held]).any():  # it proves nothing of the other schedules
        found = replace(found, status="timed_out" if found.timed_out else "stopped", bound=-np.inf)
    return found, ended


def _search(
    solver: Solver, program: Program, guide: np.ndarray, start: np.ndarray | None, **options: Any
) -> Solution:
    """Branch and bound. A large program goes without the line limits that `guide` is far from."""
    if not solver.route.is_large(program):
        return solver.discrete(program, solver.gap, start, **options)

    def attempt(loose: Program, best: Solution) -> Solution:
        return solver.discrete(loose, solver.gap, best.values, **options)

    def repair(_: Program, found: Solution) -> Solution:
        assert found.values is not None
        return solver.unhurried().linear(program.fixed(program.binaries, found.values))

    first = None if start is None else Solution("stopped", start, float(program.cost @ start))
    loose = lazy.without_far_limits(program, guide)
    return lazy.lazily(solver, loose, partial(lazy.with_limits, program), attempt, repair, first)


def in_doubt(values: np.ndarray, reach: int = Route.reach) -> np.ndarray:
    """Which `values` of binaries, by component and period, are within `reach` of a fraction or a switch."""
    seeds = fractional(values)
    seeds[:, 1:] |= np.abs(np.diff(values)) > 1 / 2
    doubt = seeds.copy()
    for shift in range(1, reach + 1):
        doubt[:, shift:] |= seeds[:, :-shift]
        doubt[:, :-shift] |= seeds[:, shift:]
    return doubt
