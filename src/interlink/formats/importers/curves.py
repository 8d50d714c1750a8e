"""Fit a piecewise linear cost to what a case needs: convex, and spanning the unit's range."""

from itertools import pairwise

from interlink.formats.importers.conversion import Conversion

Point = tuple[float, float]

# A point this far above the convex curve, as a share of the largest cost, is put down to rounding.
_ROUNDING = 1e-5


def cost_at(points: list[Point], power: float) -> float:
    """The cost at `power` on a curve of `points` with rising outputs, whose end segments run on."""
    if len(points) == 1:
        return points[0][1]
    (x0, y0), (x1, y1) = next((pair for pair in pairwise(points) if power <= pair[1][0]), points[-2:])
    return y1 if power == x1 else y0 + (y1 - y0) * (power - x0) / (x1 - x0)


def add_curve(
    conversion: Conversion, unit: str, points: list[Point], low: float, high: float, of_gas: bool = False
) -> bool:
    """Give `unit` in `conversion` the convex curve under `points` from `low` to `high` MW.

    It is a fuel curve if `of_gas`, else a cost curve. Return whether the points lie on it.
    """
    table, column = ("fuel_curves", "gas") if of_gas else ("cost_curves", "cost")
    margin = 1e-9 * max(abs(low), abs(high))
    spanned = [
        (low, cost_at(points, low)),
        *(point for point in points if low + margin < point[0] < high - margin),
        *([(high, cost_at(points, high))] if high - low > margin else []),
    ]
    hull, excess = _lower_hull(spanned)
    if len(hull) == 1:
        hull.append((high + 1, hull[0][1]))  # a fixed output still needs a segment
    for power, cost in hull:
        conversion.add(table, unit=unit, power_mw=power, **{column: cost})
    return excess <= _ROUNDING * max(abs(cost) for _, cost in spanned)


def _lower_hull(points: list[Point]) -> tuple[list[Point], float]:
    """The corners of the greatest convex curve under the points, and how far any lies above it."""
    corners: list[int] = []
    for index, point in enumerate(points):
        while len(corners) > 1:
            power, cost = points[corners[-1]]
            if cost < cost_at([points[corners[-2]], point], power) - 1e-12 * abs(cost):
                break
            corners.pop()
        corners.append(index)
    excesses = (
        cost - cost_at([points[left], points[right]], power)
        for left, right in pairwise(corners)
        for power, cost in points[left + 1 : right]
    )
    return [points[index] for index in corners], max(excesses, default=0.0)
