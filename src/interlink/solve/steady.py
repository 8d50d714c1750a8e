"""Of several equally cheap schedules, the steady one: the least sum of changes from period to period."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from interlink.case.carriers import CARRIERS
from interlink.solve.backends.adapter import Solver
from interlink.solve.gas_flow.exact_flow import find_flow
from interlink.solve.lazy import held_apart
from interlink.solve.problem import Problem
from interlink.solve.program import Program, Rows

_SAME_COST = 1e-9
_STEPS = 12
_FREE = 1e-5  # a reduced cost that counts as none
_GAIN, _GAS_GAIN = 1e-4, 1.0  # in MW, or model units of gas: a swing that is worth removing


class Steadier:
    """The binaries are held. First the pipes are too, which leaves an LP, and then all but the gas side."""

    def __init__(self, problem: Problem) -> None:
        self.problem, block = problem, problem.block
        changes = (after - before for course in block.ledger.steady for before, after in pairwise(course))
        self.changes: Rows = problem.compiled.linear(changes)[0]
        rows = problem.compiled.program.rows
        others = (block.component(f"{carrier}_balance").values() for carrier in CARRIERS if carrier != "gas")
        balances = problem.compiled.rows(row for family in others for row in family)
        self.beside_gas = np.unique(rows.index[np.isin(rows.owners(), balances)])
        self.gas_changes = self.changes.take(
            ~np.isin(self.changes.index[self.changes.start[:-1]], self.beside_gas)
        )

    def steadied(self, solver: Solver, program: Program, values: np.ndarray) -> np.ndarray:
        """`values` as they are, unless a steadier schedule of the same cost is found in the time left."""
        solver, pipes = solver.doing("steadying"), self.problem.pipes
        held = held_apart(
            program.fixed(program.binaries, values), values, np.ones(len(program.exclusive), bool)
        )
        gas = np.concatenate(
            [pipes.columns.ravel(), *(network.pressure.indices for network in pipes.networks)]
        )
        if self._swing(values) > _GAIN:
            simplex = solver
            fixed = np.union1d(gas, _dear_to_move(simplex, held.with_bounds(gas, values[gas], values[gas])))
            found = simplex.linear(self._calming(held, values, fixed))
            values = self._better(program, values, found.values, _GAIN)
        if len(pipes) and not pipes.networks and np.abs(self.gas_changes.times(values)).sum() > _GAS_GAIN:
            calming, loading = self._calming(held, values, self.beside_gas), pipes.loading(values)
            first = find_flow(solver, calming, pipes, loading, 1.0, tolerance=np.inf)
            if first and self._swing(first.values) < self._swing(values) - _GAS_GAIN:
                flow = find_flow(
                    solver, calming, pipes, pipes.loading(first.values), 1.0, first.basis, steps=_STEPS
                )
                values = self._better(
                    program, values, flow.values if flow and flow.exact else None, _GAS_GAIN
                )
        return values

    def _swing(self, values: np.ndarray) -> float:
        return float(np.abs(self.changes.times(values)).sum())

    def _calming(self, program: Program, values: np.ndarray, fixed: np.ndarray) -> Program:
        """Minimise rises plus falls, at no higher cost and with some columns as they are."""
        cost, count = float(program.cost @ values), len(self.changes)
        most = cost + _SAME_COST / 10 * abs(cost)  # or rounding could rule out the schedule itself
        calm = program.with_bounds(fixed, values[fixed], values[fixed]).with_limit(program.cost, most, cost)
        swings, zero = program.size + np.arange(2 * count), np.zeros(count)
        rows = self.changes.with_entries(np.tile(np.arange(count), 2), swings, np.repeat([-1.0, 1.0], count))
        calm = calm.with_cost(np.zeros(0)).with_columns(np.ones(2 * count))
        return calm.with_rows(replace(rows, lower=zero, upper=zero))

    def _better(self, program: Program, old: np.ndarray, new: np.ndarray | None, gain: float) -> np.ndarray:
        if new is None:
            return old
        new = np.clip(new[: program.size], program.lower, program.upper)
        same = abs(program.cost @ (new - old)) <= _SAME_COST * (np.abs(program.cost) @ np.abs(old))
        return new if same and self._swing(new) < self._swing(old) - gain else old


def _dear_to_move(solver: Solver, program: Program) -> np.ndarray:
    """The columns that are the same in every cheapest answer. Holding them leaves a far smaller LP."""
    duals = solver.linear(program).duals
    reduced = np.zeros(0) if duals is None else program.cost - program.rows.charges(duals, program.size)
    return np.flatnonzero(np.abs(reduced) > _FREE)
