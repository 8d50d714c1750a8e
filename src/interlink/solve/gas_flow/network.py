"""The gas network inside a program, read off the rows in which its pipes' flows stand."""

from dataclasses import replace

import numpy as np

from interlink.solve.gas_flow.weymouth import Pipes, loading_of
from interlink.solve.program import Program, Rows

_CANCELLED = 1e-12


def balances(program: Program, pipes: Pipes) -> np.ndarray:
    """A mask of the equations in which a pipe's flow stands: those of the nodes at its ends."""
    rows = program.rows
    return rows.touching(pipes.columns[:, 0]) & (rows.lower == rows.upper)


def summed_network(program: Program, pipes: Pipes) -> Program:
    """A relaxation in which nodes that pipes join have one balance, and so share their linepack.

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
    total.data[np.abs(total.data) < _CANCELLED] = 0
    # The N-1 rows stay last, so that a basis fits whether they were added before or after this.
    outage_rows = np.arange(len(chosen)) >= len(chosen) - sum(len(one.rows) for one in program.outage_rows)
    rows = program.rows.take(~chosen & ~outage_rows) + Rows.of(total, demand, demand)
    return replace(program, rows=rows + program.rows.take(~chosen & outage_rows))


def with_rest_held(program: Program, pipes: Pipes, values: np.ndarray) -> Program:
    """The program in which only the network and what has no other rule, such as most wells, may change."""
    elsewhere = np.unique(program.rows.take(~program.rows.touching(pipes.columns)).index)
    return program.with_bounds(elsewhere, values[elsewhere], values[elsewhere])


def steady_loading(program: Program, pipes: Pipes, values: np.ndarray) -> np.ndarray:
    """A first guess from the summed network's answer: its mean flows, shared out by the pipes' sizes."""
    from scipy.sparse import diags_array
    from scipy.sparse.linalg import lsqr

    nodes, flows = program.rows.take(balances(program, pipes)), pipes.columns[:, 0]
    ease = np.sqrt(pipes.weymouth)
    matrix = nodes.matrix(program.size)[:, flows] @ diags_array(ease)
    flow = values[flows] + ease * lsqr(matrix, nodes.lower - nodes.times(values))[0]
    mean = np.repeat(flow.reshape(-1, program.periods).mean(axis=1), program.periods)
    low, high = program.lower[pipes.columns[:, 1:]], program.upper[pipes.columns[:, 1:]]
    start, end = np.minimum((low + high) / 2, np.maximum(2 * low, np.median(high))).T
    return loading_of(mean / pipes.weymouth, start, end)
