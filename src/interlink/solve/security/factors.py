"""Line-outage distribution factors: which share of a lost line's flow each other line takes over."""

from collections.abc import Iterator
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
from scipy.sparse import block_array, csr_array, diags_array
from scipy.sparse.linalg import splu

from interlink.case import Case
from interlink.case.faults import listing
from interlink.errors import InputError
from interlink.solve.tolerances import NOISE

_BLOCK = 256  # outages that are worked out at once
_MOST_TIED = 12  # buses in a mesh of lines without reactance, whose cuts double with each
_CANCEL = (
    "lines.csv: the reactances round a loop add up to 0 {}, which leaves the flows open, so `secure` cannot "
    "check them. Correct reactance_pu, or set contingency to false."
)


class Factors:
    """For one set of lines in service. Lines are numbered as in their table.

    After the loss of `outages[k]`, what is watched carries `watched @ flows + factors[:, k] * its flow`.
    What is watched is a line, except in a loop of lines without reactance. Those share their flow freely,
    and can stay within their limits just if every cut through the loop can (Gale's theorem).
    """

    def __init__(self, lines: pd.DataFrame, in_service: np.ndarray, limited: np.ndarray) -> None:
        grid, rigid = _graph(lines, in_service), _graph(lines, in_service & (lines["reactance_pu"] == 0))
        self.outages = np.flatnonzero(in_service & lines["contingency"].to_numpy() & ~_bridges(grid, lines))
        looped = in_service & (lines["reactance_pu"] == 0).to_numpy() & ~_bridges(rigid, lines)
        cuts = [{int(line): 1} for line in np.flatnonzero(in_service & limited & ~looped)]
        cuts += _cuts(lines, _graph(lines, looped))
        entries = np.array([(n, *item) for n, cut in enumerate(cuts) for item in cut.items()], int)
        row, line, sign = entries.reshape(-1, 3).T
        self.watched = csr_array((sign.astype(float), (row, line)), shape=(len(cuts), len(lines)))
        self.looped = looped[self.outages]  # the loss of one of these changes no angle

        spanning = [key for *_, key in nx.minimum_spanning_edges(rigid, data=False)]
        needed = np.union1d(np.flatnonzero(in_service & ~looped), spanning).astype(int)
        self.factors = np.zeros((len(cuts), len(self.outages)))
        references = [min(island) for island in nx.connected_components(grid)]
        columns = np.flatnonzero(~self.looped)
        for block, shares in _shares(
            lines.iloc[needed], references, needed.searchsorted(self.outages[columns])
        ):
            self.factors[:, columns[block]] = self.watched[:, needed] @ shares
        self.factors[np.abs(self.factors) < NOISE] = 0


def skipped_outages(case: Case) -> set[str]:
    """The contingencies of `case` whose loss would split the grid in some period."""
    lines, splits = case.lines, np.zeros(len(case.lines), bool)
    for in_service in np.unique(case.values("lines", "in_service") == 1, axis=0) if len(lines) else ():
        splits |= _bridges(_graph(lines, in_service), lines)
    return set(lines.index[splits & lines["contingency"].to_numpy()])


def _graph(lines: pd.DataFrame, chosen: np.ndarray) -> nx.MultiGraph:
    """An edge's key is its line's number."""
    numbers, graph = np.flatnonzero(chosen), nx.MultiGraph()
    ends = (lines[side].to_numpy()[numbers] for side in ("from_bus", "to_bus"))
    graph.add_edges_from((*edge, {}) for edge in zip(*ends, numbers.tolist(), strict=True))
    return graph


def _bridges(graph: nx.MultiGraph, lines: pd.DataFrame) -> np.ndarray:
    return np.isin(np.arange(len(lines)), [key for a, b in nx.bridges(graph) for key in graph[a][b]])


def _cuts(lines: pd.DataFrame, loops: nx.MultiGraph) -> Iterator[dict[int, int]]:
    """Each way to cut a mesh in two: its lines, with 1 for those that leave the first part and else -1."""
    starts = lines["from_bus"].to_numpy()
    for mesh in (loops.subgraph(buses) for buses in nx.connected_components(loops)):
        first, *others = sorted(mesh)
        if len(mesh) > _MOST_TIED:
            names = listing([lines.index[key] for key in sorted(key for *_, key in mesh.edges)])
            raise InputError(
                f"lines.csv: {names} have no reactance and form loops through {len(mesh)} buses. `secure` "
                f"can check such loops of up to {_MOST_TIED}. Merge these buses, or give a reactance_pu."
            )
        for part in ({first, *rest} for size in range(len(others)) for rest in combinations(others, size)):
            if nx.is_connected(mesh.subgraph(part)) and nx.is_connected(mesh.subgraph(set(mesh) - part)):
                crossing = nx.edge_boundary(mesh, part, keys=True)
                yield {key: 1 if starts[key] in part else -1 for *_, key in crossing}


def _shares(
    lines: pd.DataFrame, references: list[str], lost: np.ndarray
) -> Iterator[tuple[slice, np.ndarray]]:
    """Blocks of line × lost line. A loss acts like a phase shift in that line which cancels its flow.

    The flows are unknowns beside the angles, so that no reactance has to be inverted.
    """
    if not len(lost):
        return
    count, (ends, buses) = len(lines), pd.factorize(pd.concat([lines["from_bus"], lines["to_bus"]]))
    leaves = csr_array((np.repeat([1.0, -1.0], count), (ends, np.tile(np.arange(count), 2))))
    reactance, grounded = lines["reactance_pu"].to_numpy(float), buses.isin(references).astype(float)
    laws = block_array([[diags_array(reactance), -leaves.T], [leaves, diags_array(grounded)]], format="csc")
    try:
        solve = splu(laws).solve
    except RuntimeError:
        raise InputError(_CANCEL.format("in the whole grid")) from None
    for block in (slice(first, first + _BLOCK) for first in range(0, len(lost), _BLOCK)):
        own = lost[block], np.arange(len(lost[block]))
        shifts = np.zeros((laws.shape[0], len(own[1])))
        shifts[own] = 1
        flows = solve(shifts)[:count]
        if (open_ended := np.abs(flows[own]) <= NOISE * np.abs(flows).max(axis=0)).any():
            raise InputError(_CANCEL.format(f"without {listing(list(lines.index[own[0][open_ended]]))}"))
        yield block, -flows / flows[own]
