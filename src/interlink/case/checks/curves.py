"""The tables of points: CHP regions, cost curves and start-up costs."""

from collections.abc import Iterator
from itertools import pairwise
from math import atan2, dist, isnan

from interlink.case import limits
from interlink.case.checks.rows import exceeds
from interlink.case.draft import Draft, Record
from interlink.case.faults import shorten, warn

_Point = tuple[float, float]
_ROUNDING = 1e-6  # how far, relative to its size, a shape may be from convex


def check_regions(draft: Draft) -> None:
    """Corners may come in any order. One or two make a point or a line."""
    units, regions = draft.by_id("units"), draft.points("chp_regions")
    for name, unit in units.items():
        if unit["heat_area"] and name not in regions and "chp_regions" not in draft.damaged:
            home = draft.label("chp_regions")
            unit.fault("heat_area", f"is set, but {home} has no region for the unit. Add its corners there.")
        if name in regions and "heat_area" not in unit.given:
            unit.fault("heat_area", f"is empty, but {regions[name][0].source} gives a region. Name the area.")
    for unit, corners in _readable(draft, "chp_regions", "power_mw", "heat_mw"):
        hull = _hull(sorted(set(map(_corner, corners))))
        size = max(dist(hull[0], point) for point in hull)
        for corner in corners:
            if _depth(_corner(corner), hull) > _ROUNDING * size:
                text = "({:g}, {:g}) lies inside the other corners, so the region is not convex.".format(
                    *_corner(corner)
                )
                corner.fault("power_mw", f"{text} Remove the corner, or move it outwards.")
        _check_reach(unit, corners)


def anticlockwise(corners: list[Record]) -> list[Record]:
    """A region's corners in order around it, from the one of least heat and then least power."""
    start = min(map(_corner, corners), key=lambda point: point[::-1])
    points = sorted(map(_corner, corners))
    x, y = (sum(axis) / len(points) for axis in zip(*points, strict=True))

    def rank(corner: Record) -> tuple[bool, float, _Point]:
        angle = atan2(corner["heat_mw"] - y, corner["power_mw"] - x)
        return angle < atan2(start[1] - y, start[0] - x), angle, _corner(corner)

    return sorted(corners, key=rank)


def _corner(record: Record) -> _Point:
    return record["power_mw"], record["heat_mw"]


def _cross(a: _Point, b: _Point, c: _Point) -> float:
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _lower_chain(points: list[_Point]) -> list[_Point]:
    chain: list[_Point] = []
    for point in points:
        while len(chain) > 1 and _cross(chain[-2], chain[-1], point) <= 0:
            chain.pop()
        chain.append(point)
    return chain


def _hull(points: list[_Point]) -> list[_Point]:
    """The convex hull of sorted, distinct points, anticlockwise (Andrew's monotone chain)."""
    return _lower_chain(points)[:-1] + _lower_chain(points[::-1])[:-1] or points


def _depth(point: _Point, hull: list[_Point]) -> float:
    """How far inside the hull a point lies."""
    if len(hull) < 3 or point in hull:
        return 0.0
    return min(_cross(a, b, point) / dist(a, b) for a, b in pairwise([*hull, hull[0]]))


def _check_reach(unit: Record, corners: list[Record]) -> None:
    powers = [corner["power_mw"] for corner in corners]
    low, high = min(powers), max(powers)
    if exceeds(low, unit["p_max_mw"]) or exceeds(unit["p_min_mw"], high):
        text = f"the region spans {low:g} to {high:g} MW, outside the unit's {_range(unit)}."
        corners[0].fault("power_mw", f"{text} Make the two overlap.")
        return
    for name, verb in (("startup_limit_mw", "start"), ("shutdown_limit_mw", "stop")):
        if exceeds(low, unit[name]) and not unit["must_run"] and not exceeds(unit["p_min_mw"], unit[name]):
            warn(
                f"{unit.source}: {shorten(unit.id)} can never {verb}, since its {name} is {unit[name]:g} "
                f"and its region begins at {low:g} MW."
            )


def check_cost_curves(draft: Draft) -> None:
    for unit, points in _readable(draft, "cost_curves", "power_mw", "cost"):
        if not _is_distinct(points, "power_mw"):
            continue
        first, last = points[0]["power_mw"], points[-1]["power_mw"]
        starts_late = exceeds(first, unit["p_min_mw"])
        if starts_late or exceeds(unit["p_max_mw"], last):
            text = f"the curve spans {first:.12g} to {last:.12g} MW, but the unit runs from {_range(unit)}."
            points[0 if starts_late else -1].fault("power_mw", f"{text} Extend the curve.")
        for a, b, c in zip(points, points[1:], points[2:], strict=False):
            before, after = _slope(a, b), _slope(b, c)
            above_chord = (before - _slope(a, c)) * (b["power_mw"] - a["power_mw"])
            if above_chord > _ROUNDING * max(abs(point["cost"]) for point in (a, b, c)):
                text = (
                    f"the cost per MWh falls here from {before:g} to {after:g}, so the curve is not convex."
                )
                b.fault("cost", f"{text} Lower this cost, or remove the point.")


def check_startup_costs(draft: Draft) -> None:
    for _, steps in _readable(draft, "startup_costs", "off_h", "cost"):
        if not _is_distinct(steps, "off_h"):
            continue
        for a, b in pairwise(steps):
            if b["cost"] < a["cost"]:
                text = f"{b['cost']:g} is below the {a['cost']:g} of a start after only {a['off_h']:g} h."
                b.fault("cost", f"{text} The cost may not fall with time off; raise it.")


def _readable(draft: Draft, table: str, x: str, y: str) -> Iterator[tuple[Record, list[Record]]]:
    """Each known unit whose points were all read, with those points sorted by `x`."""
    units = draft.by_id("units")
    for name, points in draft.points(table).items():
        if len(points) > limits.POINTS:
            points[0].fault(x, f"the unit has more than the limit of {limits.POINTS:,} points. Use fewer.")
        elif name in units and table not in draft.damaged and not any(isnan(p[x] + p[y]) for p in points):
            yield units[name], sorted(points, key=lambda point: point[x])


def _is_distinct(points: list[Record], column: str) -> bool:
    repeats = [(a, b) for a, b in pairwise(points) if a[column] == b[column]]
    for a, b in repeats:
        b.fault(column, f"{b[column]:g} is already in row {a.number}. Remove one.")
    return not repeats


def _slope(a: Record, b: Record) -> float:
    return (b["cost"] - a["cost"]) / (b["power_mw"] - a["power_mw"])


def _range(unit: Record) -> str:
    return f"{unit['p_min_mw']:.12g} to {unit['p_max_mw']:.12g} MW"
