"""Cutting a non-convex outline into convex parts loses nothing and adds nothing."""

import numpy as np
import pytest
from matplotlib.path import Path

from interlink.case.regions import anticlockwise, convex_parts, inner_corners, is_outline


def area(points):
    x, y = np.array(points).T
    return (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def star(seed):
    """Corners round a centre, on a coarse grid so that some fall in line."""
    random = np.random.default_rng(seed)
    angles = np.linspace(0, 2 * np.pi, random.integers(5, 12), endpoint=False)
    corners = 10 + random.uniform(3, 9, len(angles)) * np.exp(1j * angles)
    return [(round(z.real), round(z.imag) + 10) for z in corners][:: random.choice([1, -1])]


@pytest.mark.parametrize("seed", range(60))
def test_the_parts_tile_the_outline(seed):
    corners = star(seed)
    assert is_outline(corners)
    outline = [corners[i] for i in anticlockwise(corners)]
    parts = convex_parts(outline)
    assert not any(inner_corners(part) for part in parts)
    assert sum(map(area, parts)) == pytest.approx(abs(area(corners)))
    probes = np.random.default_rng(seed).uniform(0, 20, (200, 2))
    covered = sum(Path(part).contains_points(probes).astype(int) for part in parts)
    assert list(covered) == list(Path(corners).contains_points(probes).astype(int))


def test_the_usual_six_corners_make_two_parts():
    outline = [(44, 0), (125.8, 0), (125.8, 32.4), (110.2, 135.6), (40, 75), (44, 15.9)]
    assert len(convex_parts(outline)) == 2
