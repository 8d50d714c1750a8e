"""Positions for the nodes of a network that has no coordinates."""

from itertools import pairwise

import networkx as nx
import numpy as np
from scipy.sparse import eye_array
from scipy.sparse.csgraph import shortest_path
from scipy.sparse.linalg import spsolve

_MOST_REFINED = 120
_PIVOTS = 40


def place_nodes(size: int, edges: np.ndarray) -> np.ndarray:
    """Points whose distances follow the number of branches between nodes, longest axis across.

    Scaling from a few pivot nodes (Brandes and Pich 2006) takes linear time. Small networks are then
    refined by the method of Kamada and Kawai. Neither draws random numbers.

    There are `size` nodes, and `edges` has the two node numbers of each branch.
    """
    if size <= 2:
        return np.array([[-1.0, 0.0], [1.0, 0.0]])[:size] * (size - 1)
    graph = nx.empty_graph(size)
    graph.add_edges_from(edges.tolist())
    # Islands are chained together for the layout alone, so that they lie side by side.
    islands = [sorted(island) for island in nx.connected_components(graph)]
    graph.add_edges_from((a[-1], b[0]) for a, b in pairwise(islands))
    points = _pivot_scaling(graph)
    if size <= _MOST_REFINED:
        turn = np.arange(size) * 2.4  # parts nodes that start on one spot
        start = points + 0.05 * np.column_stack([np.cos(turn), np.sin(turn)])
        refined = nx.kamada_kawai_layout(graph, pos=dict(enumerate(start)))
        points = np.array([refined[node] for node in range(size)])
    return _principal_axes(points)


def _pivot_scaling(graph: nx.Graph) -> np.ndarray:
    pivots = np.unique(np.linspace(0, len(graph) - 1, _PIVOTS).astype(int))
    squares = shortest_path(nx.to_scipy_sparse_array(graph), unweighted=True, indices=pivots).T ** 2
    return _principal_axes(squares - squares.mean(axis=1, keepdims=True))


def _principal_axes(points: np.ndarray) -> np.ndarray:
    centred = points - points.mean(axis=0)
    turned = centred @ np.linalg.svd(centred, full_matrices=False)[2][:2].T
    turned *= np.where(turned[0] > 0, -1, 1) * [1, -1]  # the first node goes to the upper left
    return turned / np.abs(turned).max()


def complete_places(given: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """Keep the `given` positions, scaled to ±1, and put each NaN among its neighbours along `edges`."""
    known = np.isfinite(given).all(axis=1)
    span = np.ptp(given[known], axis=0).max() if known.any() else 0.0
    if not span:
        return place_nodes(len(given), edges)
    points = np.zeros(given.shape)
    points[known] = (given[known] - (given[known].min(axis=0) + given[known].max(axis=0)) / 2) / (span / 2)
    if not known.all():
        graph = nx.empty_graph(len(given))
        graph.add_edges_from(edges.tolist())
        pull = (nx.laplacian_matrix(graph) + 1e-6 * eye_array(len(given))).tocsr()[~known]
        turn = np.flatnonzero(~known) * 2.4  # parts nodes that have the same neighbours
        means = spsolve(pull[:, ~known], -pull[:, known] @ points[known]).reshape(-1, 2)
        points[~known] = means + 0.6 / np.sqrt(len(given)) * np.column_stack([np.cos(turn), np.sin(turn)])
    return points
