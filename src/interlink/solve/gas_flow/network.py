"""The gas network inside a program, read off the rows in which its pipes' flows stand."""

from dataclasses import replace

import numpy as np

from interlink.solve.gas_flow.weymouth import Pipes
from interlink.solve.program import Program, Rows
from interlink.solve.tolerances import TINY


def balances(program: Program, pipes: Pipes) -> np.ndarray:
    """A mask of the equations of `program` with a flow of `pipes`: those of the nodes at their ends."""
    rows = program.rows
    return rows.touching(pipes.columns[:, 0]) & (rows.lower == rows.upper)


def summed_network(program: Program, pipes: Pipes) -> Program:
    """A relaxation of `program` in which nodes that `pipes` join have one balance, and share linepack.

    Compressors and valves keep their rules, and stand between those groups.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    chosen = balances(program, pipes)
    nodes = program.rows.take(chosen)
    matrix = nodes.matrix(program.size)
    ends = abs(matrix[:, pipes.columns[:, 0]])
    _, group = connected_components(ends @ ends.T, directed=False)
    add = csr_array((np.ones(len(nodes)), (group, np.arange(len(nodes)))))
    total, demand = add @ matrix, add @ nodes.lower
    total.data[np.abs(total.data) < TINY] = 0
    before, after = _kept(program, chosen)
    rows = program.rows.take(before) + Rows.of(total, demand, demand) + program.rows.take(after)
    return replace(program, rows=rows)


def duals_beside_gas(program: Program, pipes: Pipes, summed_duals: np.ndarray) -> np.ndarray:
    """The `summed_duals` at the rows of `program`, and 0 at the balances of its `pipes`."""
    before, after = _kept(program, balances(program, pipes))
    duals = np.zeros(len(program.rows))
    duals[before], duals[after] = (
        summed_duals[: before.sum()],
        summed_duals[len(summed_duals) - after.sum() :],
    )
    return duals


def _kept(program: Program, summed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows before the sums and after. N-1 rows stay last, so a basis fits whenever they were added."""
    outage_rows = np.arange(len(summed)) >= len(summed) - sum(len(one.rows) for one in program.outage_rows)
    return ~summed & ~outage_rows, ~summed & outage_rows


def with_rest_held(program: Program, pipes: Pipes, values: np.ndarray) -> Program:
    """`program` at `values`, but for its `pipes` and what has no other rule, such as most wells."""
    elsewhere = np.unique(program.rows.take(~program.rows.touching(pipes.columns)).index)
    return program.with_bounds(elsewhere, values[elsewhere], values[elsewhere])
