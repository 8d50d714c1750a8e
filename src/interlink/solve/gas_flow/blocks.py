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
from interlink.solve.tolerances import NOISE


@dataclass(frozen=True)
class Block:
    """`columns` and `entries` are the places of its columns and its pipes in the whole program."""

    program: Program
    pipes: Pipes
    columns: np.ndarray
    entries: np.ndarray

    @classmethod
    def cut(cls, program: Program, pipes: Pipes, columns: np.ndarray, entries: np.ndarray) -> "Block":
        """Some `columns` of `program`, among which are all its rows' and those of `entries` of `pipes`."""
        number, inside = np.zeros(program.size, int), pipes.take(entries.ravel())
        number[columns] = np.arange(len(columns))
        parts = {name: getattr(program, name)[columns] for name in ("cost", "lower", "upper", "integer")}
        small = Program(**parts, rows=replace(program.rows, index=number[program.rows.index]), periods=1)
        return cls(small, Pipes(number[inside.columns], inside.weymouth), columns, entries)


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
        loose = (self._period == 0) & (np.abs(self._reduced) > NOISE * np.abs(program.cost).max())
        ends = np.where(self._reduced > 0, program.lower, program.upper)
        self.constant = float(duals[priced] @ sides[priced] + self._reduced[loose] @ ends[loose])

    def of(self, period: int) -> Block:
        """The block of a `period`."""
        program, own = self._program, self._period == period
        rows = program.rows.take(self._home == period)
        cost = rows.charges(self._duals[self._home == period], program.size) + self._reduced * own
        priced = replace(program, cost=cost, integer=program.integer & own, rows=rows)
        entries = np.flatnonzero(own[self._pipes.columns[:, 0]])
        return Block.cut(priced, self._pipes, np.union1d(np.flatnonzero(own), rows.index), entries)


def _homes(program: Program, pipes: Pipes) -> np.ndarray:
    """The period of each row's block, or 0 if it is priced."""
    rows, owners = program.rows, program.rows.owners()
    counts = ~balances(program, pipes)[owners] | np.isin(rows.index, pipes.columns[:, 0])
    owners, period = owners[counts], program.period_of()[rows.index[counts]]
    first, last = np.full(len(rows), program.periods + 1), np.zeros(len(rows), int)
    np.minimum.at(first, owners, period)
    np.maximum.at(last, owners, period)
    return np.where(first == last, last, 0)
