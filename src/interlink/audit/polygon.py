"""Distance from a convex region in the plane. Points are complex numbers."""

import numpy as np


def distance_to_hull(points: np.ndarray, corners: np.ndarray) -> np.ndarray:
    """0 inside the convex hull of `corners`, which may come in any order or span only a line or a point."""
    hull = np.array(_hull(corners))
    offset = points[:, None] - hull
    if len(hull) == 1:
        return np.abs(offset[:, 0])
    edge = np.roll(hull, -1) - hull
    relative = offset / edge  # real part along the edge, imaginary part to its left
    distance = np.abs(offset - np.clip(relative.real, 0, 1) * edge).min(axis=1)
    inside = (relative.imag > 0).all(axis=1) & (len(hull) > 2)
    return np.where(inside, 0.0, distance)


def _hull(corners: np.ndarray) -> list[complex]:
    """The hull's corners, anticlockwise (Andrew's monotone chain)."""
    ordered = np.unique(corners).tolist()
    return _chain(ordered)[:-1] + _chain(ordered[::-1])[:-1] or ordered


def _chain(points: list[complex]) -> list[complex]:
    chain: list[complex] = []
    for point in points:
        while len(chain) > 1 and ((point - chain[-2]) / (chain[-1] - chain[-2])).imag <= 1e-12:
            chain.pop()
        chain.append(point)
    return chain
