"""Distance from a region in the plane. Points are complex numbers."""

import numpy as np


def distance_to_outline(points: np.ndarray, corners: np.ndarray) -> np.ndarray:
    """How far `points` lie outside the outline through `corners`, even a non-convex or flat one."""
    offset, edge = points[:, None] - corners, np.roll(corners, -1) - corners
    relative = offset / np.where(edge == 0, 1, edge)  # real part along the edge, imaginary part to its left
    distance = np.abs(offset - np.clip(relative.real, 0, 1) * edge).min(axis=1)
    turn = np.angle(np.roll(offset, -1, axis=1) * offset.conj()).sum(axis=1)  # ±2π inside, 0 outside
    return np.where(np.abs(turn) > 1.5 * np.pi, 0.0, distance)
