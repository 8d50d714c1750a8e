"""Pipes whose two ends open valves and bypasses tie together, so that nothing can flow in them.

Tangents never find that out: at equal pressures each only halves the flow, and the tangent at no flow lets
any flow pass.
"""

import numpy as np

from interlink.solve.gas_flow.weymouth import Pipes
from interlink.solve.program import Program
from interlink.solve.tolerances import NOISE


def tied(program: Program, pipes: Pipes) -> np.ndarray:
    """A mask of the `pipes` whose end pressures the rows of `program` make equal, under its held binaries.

    Rows of the form a ≤ b are the arcs of a graph, and all the columns on a cycle are equal.
    """
    rows, owners = program.rows, program.rows.owners()
    held = program.integer & (program.lower == program.upper)
    free = ~held[rows.index] & (rows.value != 0)
    given = rows.times(np.where(held, program.lower, 0))
    pairs = np.flatnonzero(free & (np.bincount(owners[free], minlength=len(rows)) == 2)[owners])
    first, second = pairs.reshape(-1, 2).T
    first, second = np.where(rows.value[first] > 0, [first, second], [second, first])
    row, opposite = owners[first], rows.value[first] == -rows.value[second]
    ends = rows.index[np.array([first, second])]
    below = opposite & (rows.upper[row] - given[row] <= NOISE)
    above = opposite & (rows.lower[row] - given[row] >= -NOISE)
    arcs = np.hstack([ends[:, below], ends[::-1, above]])
    if not np.isin(pipes.columns[:, 1:], np.intersect1d(*arcs)).all(axis=1).any():
        return np.zeros(len(pipes), bool)
    group = _cycles(arcs, program.size)
    return group[pipes.columns[:, 1]] == group[pipes.columns[:, 2]]


def switches(program: Program, pipes: Pipes) -> np.ndarray:
    """The free binaries of valves and compressors in `program`: in inequalities with `pipes`' pressures."""
    rows = program.rows
    columns = np.unique(rows.take(rows.touching(pipes.columns[:, 1:]) & (rows.lower < rows.upper)).index)
    return columns[(program.integer & (program.lower < program.upper))[columns]]


def _cycles(arcs: np.ndarray, size: int) -> np.ndarray:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(arcs.shape[1]), tuple(arcs)), shape=(size, size))
    return connected_components(graph, connection="strong")[1]
