"""Of several equally cheap schedules, the steady one: the least sum of changes from period to period."""

import time
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from interlink.case.carriers import CARRIERS
from interlink.solve.backends.adapter import Solver
from interlink.solve.gas_flow.exact_flow import find_flow
from interlink.solve.gas_flow.weymouth import Pipes
from interlink.solve.kinks import Optimum
from interlink.solve.lazy import ALL, held_apart, secure_linear
from interlink.solve.problem import Problem
from interlink.solve.program import Program, Rows
from interlink.solve.tolerances import NOISE, ZERO

_GAIN, _GAS_GAIN = 1e-4, 1.0  # in MW, or model units of gas: a swing that is worth removing


@dataclass(frozen=True)
class Steadier:
    """The binaries are held. First the pipes are too, which leaves an LP, and then all but the gas side.

    `changes` has a row for each change from one period to the next. `beside_gas` holds the columns that
    stand in a balance of another carrier than gas.
    """

    changes: Rows
    beside_gas: np.ndarray
    pipes: Pipes

    @classmethod
    def of(cls, problem: Problem) -> "Steadier":
        """That of a `problem`."""
        compiled, courses, rows = problem.compiled, problem.ledger.steady, problem.compiled.program.rows
        changes = compiled.linear(after - before for course in courses for before, after in pairwise(course))
        others = np.concatenate([problem.balances[name] for name in CARRIERS if name != "gas"])
        return cls(changes[0], np.unique(rows.index[np.isin(rows.owners(), others)]), problem.pipes)

    def steadied(
        self, solver: Solver, program: Program, values: np.ndarray, optimum: Optimum | None
    ) -> np.ndarray:
        """`values`, unless `solver` finds a steadier schedule of `program` at the same cost in time.

        `optimum` is from `prices.held_optimum`.
        """
        route = solver.route
        seconds = max(route.finish_share * (time.monotonic() - solver.started), route.finish_seconds)
        solver = replace(solver.doing("steadying"), deadline=min(solver.deadline, time.monotonic() + seconds))
        held = held_apart(program.fixed(program.binaries, values), values, ALL)
        if optimum is not None and self._swing(values) > _GAIN:
            values = self._better(program, values, self._beside_pipes(solver, held, values, optimum), _GAIN)
        if len(self.pipes) and not self.pipes.networks:
            values = self._better(program, values, self._gas_side(solver, held, values), _GAS_GAIN)
        return values

    def _beside_pipes(
        self, solver: Solver, held: Program, values: np.ndarray, optimum: Optimum
    ) -> np.ndarray | None:
        """The cost stays the same if only tied columns move, and no row with a dual: a small LP."""
        pipes, rows = self.pipes, held.rows
        gas = np.concatenate([pipes.columns.ravel(), *(each.pressure.indices for each in pipes.networks)])
        fixed, body = np.union1d(gas, np.flatnonzero(~optimum.tied()[: held.size])), rows.times(values)
        tight = np.abs(optimum.duals[: len(rows)]) > ZERO
        rows = replace(rows, lower=np.where(tight, body, rows.lower), upper=np.where(tight, body, rows.upper))
        face = replace(held, rows=rows).with_bounds(fixed, values[fixed], values[fixed])
        return secure_linear(solver, self._calming(face)).values

    def _gas_side(self, solver: Solver, held: Program, values: np.ndarray) -> np.ndarray | None:
        own = ~self.changes.touching(self.beside_gas)
        if np.abs(self.changes.times(values)[own]).sum() <= _GAS_GAIN:
            return None
        pipes, fixed, cost = self.pipes, self.beside_gas, float(held.cost @ values)
        most = cost + NOISE / 10 * abs(cost)  # or rounding could rule out the schedule itself
        held = held.with_bounds(fixed, values[fixed], values[fixed]).with_limit(held.cost, most, cost)
        calming = self._calming(held)
        first = find_flow(solver, calming, pipes, pipes.loading(values), 1.0, tolerance=np.inf)
        if not first or self._swing(first.values) >= self._swing(values) - _GAS_GAIN:
            return None
        loading = pipes.loading(first.values)
        flow = find_flow(solver, calming, pipes, loading, 1.0, first.basis, steps=solver.route.steady_steps)
        return flow.values if flow and flow.exact else None

    def _swing(self, values: np.ndarray) -> float:
        return float(np.abs(self.changes.times(values)).sum())

    def _calming(self, program: Program) -> Program:
        """Minimise rises plus falls, of the changes that the program leaves open."""
        changes = self.changes.take(self.changes.touching(np.flatnonzero(program.lower < program.upper)))
        zero = np.zeros(len(changes))
        return program.without_cost().with_soft_rows(replace(changes, lower=zero, upper=zero), 1.0, (-1, 1))

    def _better(self, program: Program, old: np.ndarray, new: np.ndarray | None, gain: float) -> np.ndarray:
        if new is None:
            return old
        new = np.clip(new[: program.size], program.lower, program.upper)
        same = abs(program.cost @ (new - old)) <= NOISE * (np.abs(program.cost) @ np.abs(old))
        return new if same and self._swing(new) < self._swing(old) - gain else old
