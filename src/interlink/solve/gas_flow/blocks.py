"""Cut a program into a block for each period, by pricing what ties the periods together.

A block keeps the rows that lie within its period, and its gas balances. For those it has its own copies of
the pressures before it. The copies and all other rows are priced, so that for any prices the blocks' least
costs and a constant add up to a lower bound.
"""

from dataclasses import dataclass, replace

import numpy as np

from interlink.solve.gas_flow.network import balances
from interlink.solve.gas_flow.weymouth import Pipes
from interlink.solve.program import Program

_NOISE = 1e-9  # of the highest cost


@dataclass(frozen=True)
class Block:
    """`columns` and `entries` are the places of its columns and its pipes in the whole program."""

    program: Program
    pipes: Pipes
    columns: np.ndarray
    entries: np.ndarray


class Blocks:
    """The blocks of `program` at the prices `duals`, one for each of its rows."""

    def __init__(self, program: Program, pipes: Pipes, duals: np.ndarray) -> None:
        rows = program.rows
        self._program, self._pipes, self._period = program, pipes, program.period_of()
        self._home = _homes(program, pipes)
        sides = np.where(duals > 0, rows.lower, rows.upper)
        self._duals = duals = np.where(np.isfinite(sides), duals, 0)
        self._reduced = program.cost - rows.charges(duals, program.size)
        priced = (self._home == 0) & (duals != 0)
        loose = (self._period == 0) & (np.abs(self._reduced) > _NOISE * np.abs(program.cost).max())
        ends = np.where(self._reduced > 0, program.lower, program.upper)
        self.constant = float(duals[priced] @ sides[priced] + self._reduced[loose] @ ends[loose])

    def of(self, period: int) -> Block:
        program, own = self._program, self._period == period
        rows = program.rows.take(self._home == period)
        cost = rows.charges(self._duals[self._home == period], program.size) + self._reduced * own
        columns = np.union1d(np.flatnonzero(own), rows.index)
        entries = np.flatnonzero(own[self._pipes.columns[:, 0]])
        small = Program(
            cost[columns],
            program.lower[columns],
            program.upper[columns],
            (program.integer & own)[columns],
            replace(rows, index=np.searchsorted(columns, rows.index)),
            1,
        )
        pipes = self._pipes.take(entries)
        return Block(small, replace(pipes, columns=np.searchsorted(columns, pipes.columns)), columns, entries)


def _homes(program: Program, pipes: Pipes) -> np.ndarray:
    """The period of each row's block, or 0 if it is priced."""
    rows, owners = program.rows, program.rows.owners()
    counts = ~balances(program, pipes)[owners] | np.isin(rows.index, pipes.columns[:, 0])
    owners, period = owners[counts], program.period_of()[rows.index[counts]]
    first, last = np.full(len(rows), program.periods + 1), np.zeros(len(rows), int)
    np.minimum.at(first, owners, period)
    np.maximum.at(last, owners, period)
    return np.where(first == last, last, 0)
