"""The geometry of a CHP unit's region. A point is (power, heat), and an outline goes anticlockwise."""

from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise
from math import atan2, dist, inf

import pandas as pd

Point = tuple[float, float]
_ROUNDING = 1e-6  # how far, relative to its size, a shape may be from convex


def outlines(regions: pd.DataFrame) -> dict[str, list[list[Point]]]:
    """The outline of each part, by unit, from the checked table `regions`."""
    parts: dict[str, dict[str, list[Point]]] = {}
    for row in regions.itertuples():
        parts.setdefault(row.unit, {}).setdefault(row.part, []).append((row.power_mw, row.heat_mw))
    return {unit: list(by_part.values()) for unit, by_part in parts.items()}


def inner_corners(points: Sequence[Point]) -> list[int]:
    """The positions of the `points` that lie inside the convex hull. None do if the shape is convex."""
    hull = _hull(sorted(set(points)))
    if len(hull) < 3:
        return []
    margin = _ROUNDING * max(dist(hull[0], point) for point in hull)
    return [
        position
        for position, point in enumerate(points)
        if point not in hull and min(_cross(a, b, point) / dist(a, b) for a, b in _edges(hull)) > margin
    ]


def is_outline(points: Sequence[Point]) -> bool:
    """Whether the `points`, in their order, go round an area without the path meeting itself."""
    edges = _edges(_ring(points))
    return not any(
        _meet(edges[i], edges[j]) for i, j in combinations(range(len(edges)), 2) if 1 < j - i < len(edges) - 1
    )


def anticlockwise(points: Sequence[Point]) -> list[int]:
    """The positions of `points` in order around the shape, from that of least heat and then least power."""
    start = min(points, key=lambda point: point[::-1])
    order = list(range(len(points)))
    if inner_corners(points):
        order = order if sum(_cross(start, *edge) for edge in _edges(points)) > 0 else order[::-1]
        first = order.index(points.index(start))
        return order[first:] + order[:first]
    x, y = (sum(axis) / len(points) for axis in zip(*sorted(points), strict=True))

    def rank(position: int) -> tuple[bool, float, Point]:
        angle = atan2(points[position][1] - y, points[position][0] - x)
        return angle < atan2(start[1] - y, start[0] - x), angle, points[position]

    return sorted(order, key=rank)


def convex_parts(outline: list[Point]) -> list[list[Point]]:
    """Cut an outline into triangles, and join those again that stay convex (Hertel and Mehlhorn)."""
    if not inner_corners(outline):
        return [outline]
    ring, parts, cuts = _ring(outline), [], []
    while len(ring) > 3:
        tip = next(i for i in range(len(ring)) if _is_ear(ring, i))
        parts.append([ring[tip - 1], ring[tip], ring[(tip + 1) % len(ring)]])
        cuts.append((parts[-1][2], parts[-1][0]))
        del ring[tip]
    parts.append(ring)
    for a, b in cuts:
        first, second = (next(part for part in parts if edge in _edges(part)) for edge in ((a, b), (b, a)))
        joined = _starting_at(first, b)[:-1] + _starting_at(second, a)[:-1]
        if all(_cross(joined[i - 2], joined[i - 1], joined[i]) >= 0 for i in range(len(joined))):
            parts = [*(part for part in parts if part is not first and part is not second), joined]
    return parts


def least_output(parts: Iterable[list[Point]], low: float, high: float, heat: bool = True) -> float:
    """The least power from `low` to `high` in `parts`, with or without `heat`. Infinite if none."""
    pieces = [piece for outline in parts for piece in convex_parts(outline)]
    spans = [[power for power, given in piece if heat or given == 0] for piece in pieces]
    ranges = [(max(low, min(span)), min(high, max(span))) for span in spans if span]
    return min((min(a, b) for a, b in ranges if a - b <= 1e-9 * (1 + abs(b))), default=inf)


def _ring(points: Sequence[Point]) -> list[Point]:
    """Without a corner that repeats the one before it, as the last may repeat the first."""
    return [b for a, b in _edges([points[-1], *points[:-1]]) if a != b]


def _edges(points: Sequence[Point]) -> list[tuple[Point, Point]]:
    return list(pairwise([*points, points[0]]))


def _starting_at(points: list[Point], first: Point) -> list[Point]:
    return points[points.index(first) :] + points[: points.index(first)]


def _cross(a: Point, b: Point, c: Point) -> float:
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _meet(first: tuple[Point, Point], second: tuple[Point, Point]) -> bool:
    (a, b), (c, d) = first, second
    straddle = _cross(a, b, c) * _cross(a, b, d) <= 0 and _cross(c, d, a) * _cross(c, d, b) <= 0
    return straddle and max(min(a, b), min(c, d)) <= min(max(a, b), max(c, d))


def _is_ear(ring: list[Point], tip: int) -> bool:
    triangle = [ring[tip - 1], ring[tip], ring[(tip + 1) % len(ring)]]
    others = (point for point in ring if point not in triangle)
    covers = any(all(_cross(a, b, point) >= 0 for a, b in _edges(triangle)) for point in others)
    return _cross(*triangle) > 0 and not covers


def _lower_chain(points: list[Point]) -> list[Point]:
    chain: list[Point] = []
    for point in points:
        while len(chain) > 1 and _cross(chain[-2], chain[-1], point) <= 0:
            chain.pop()
        chain.append(point)
    return chain


def _hull(points: list[Point]) -> list[Point]:
    """The convex hull of sorted, distinct points, anticlockwise (Andrew's monotone chain)."""
    return _lower_chain(points)[:-1] + _lower_chain(points[::-1])[:-1] or points
