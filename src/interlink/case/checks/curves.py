"""The tables of points: CHP regions, cost and fuel curves, and start-up costs."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf, isnan

from interlink.case import limits
from interlink.case.checks.rows import exceeds
from interlink.case.draft import CaseDraft, TableRow
from interlink.case.regions import Point, anticlockwise, inner_corners, is_outline, least_output

_ROUNDING = 1e-6  # how far, relative to its size, a curve may be from convex


def corner_of(record: TableRow) -> Point:
    """The power and heat of a `record` of a CHP region."""
    return record["power_mw"], record["heat_mw"]


def parts_of(corners: list[TableRow]) -> dict[str, list[TableRow]]:
    """A unit's `corners`, by the part of its region."""
    parts: dict[str, list[TableRow]] = {}
    for corner in corners:
        parts.setdefault(corner["part"], []).append(corner)
    return parts


def check_regions(draft: CaseDraft) -> dict[str, float]:
    """Return the least output that each sound region of `draft` allows its unit.

    A convex part's corners may come in any order, and one or two make a point or a line.
    """
    units, regions = draft.by_id("units"), draft.points("chp_regions")
    for name, unit in units.items():
        if unit["heat_area"] and name not in regions and "chp_regions" not in draft.damaged:
            home = draft.label("chp_regions")
            unit.fault("heat_area", f"is set, but {home} has no region for the unit. Add its corners there.")
        if name in regions and "heat_area" not in unit.given:
            unit.fault("heat_area", f"is empty, but {regions[name][0].source} gives a region. Name the area.")
    least = {}
    for unit, _ in _readable(draft, "chp_regions", "power_mw", "heat_mw"):
        parts = parts_of(regions[unit.id])
        if len(parts) > 1 and "" in parts:
            parts[""][0].fault(
                "part", "is empty, but other corners of the unit have a part. Name it for all."
            )
        if all([_is_sound(part) for part in parts.values()]):  # noqa: C419 (every part reports its faults)
            least[unit.id] = _reach(unit, list(parts.values()), "chp" in draft.without)
    return least


def _is_sound(corners: list[TableRow]) -> bool:
    points = [*map(corner_of, corners)]
    inner = inner_corners(points)
    if not inner or is_outline(points):
        return True
    for position in inner:
        text = "({:g}, {:g}) lies inside the other corners, so the region is not convex.".format(
            *points[position]
        )
        mend = "List the corners in order round the outline, or remove the corner, or move it outwards."
        corners[position].fault("power_mw", f"{text} {mend}")
    return False


def _reach(unit: TableRow, parts: list[list[TableRow]], without_heat: bool) -> float:
    outlines = [[corner_of(part[i]) for i in anticlockwise([*map(corner_of, part)])] for part in parts]
    low, high = unit["p_min_mw"], unit["p_max_mw"]
    if not low <= high:
        return low
    least = least_output(outlines, low, high)
    if least == inf:
        powers = [power for outline in outlines for power, _ in outline]
        text = f"the region spans {min(powers):g} to {max(powers):g} MW, outside the unit's {_range(unit)}."
        min(parts[0], key=corner_of).fault("power_mw", f"{text} Make the two overlap.")
        return low
    cold = least_output(outlines, low, high, heat=False) if without_heat else inf
    return least if cold == inf else cold


def check_curves(draft: CaseDraft) -> None:
    """The cost and fuel curves of `draft` must be convex, and span their unit's range."""
    for table, column in (("cost_curves", "cost"), ("fuel_curves", "gas")):
        for unit, points in _readable(draft, table, "power_mw", column):
            if column == "gas" and "gas_node" not in unit.given:
                unit.fault("gas_node", f"is empty, but {points[0].source} gives a curve. Name the node.")
            if _is_distinct(points, "power_mw"):
                _check_curve(unit, points, column)


def _check_curve(unit: TableRow, points: list[TableRow], column: str) -> None:
    first, last = points[0]["power_mw"], points[-1]["power_mw"]
    starts_late = exceeds(first, unit["p_min_mw"])
    if starts_late or exceeds(unit["p_max_mw"], last):
        text = f"the curve spans {first:.12g} to {last:.12g} MW, but the unit runs from {_range(unit)}."
        points[0 if starts_late else -1].fault("power_mw", f"{text} Extend the curve.")
    for a, b, c in zip(points, points[1:], points[2:], strict=False):
        before, after = _slope(a, b, column), _slope(b, c, column)
        above_chord = (before - _slope(a, c, column)) * (b["power_mw"] - a["power_mw"])
        if above_chord > _ROUNDING * max(abs(point[column]) for point in (a, b, c)):
            text = (
                f"the {column} per MWh falls here from {before:g} to {after:g}, so the curve is not convex."
            )
            b.fault(column, f"{text} Lower this {column}, or remove the point.")


def check_startup_costs(draft: CaseDraft) -> None:
    """No start-up cost of `draft` may fall with time off."""
    for _, steps in _readable(draft, "startup_costs", "off_h", "cost"):
        if not _is_distinct(steps, "off_h"):
            continue
        for a, b in pairwise(steps):
            if b["cost"] < a["cost"]:
                text = f"{b['cost']:g} is below the {a['cost']:g} of a start after only {a['off_h']:g} h."
                b.fault("cost", f"{text} The cost may not fall with time off; raise it.")


def _readable(draft: CaseDraft, table: str, x: str, y: str) -> Iterator[tuple[TableRow, list[TableRow]]]:
    """Each known unit whose points were all read, with those points sorted by `x`."""
    units = draft.by_id("units")
    for name, points in draft.points(table).items():
        if len(points) > limits.POINTS:
            points[0].fault(x, f"the unit has more than the limit of {limits.POINTS:,} points. Use fewer.")
        elif name in units and table not in draft.damaged and not any(isnan(p[x] + p[y]) for p in points):
            yield units[name], sorted(points, key=lambda point: point[x])


def _is_distinct(points: list[TableRow], column: str) -> bool:
    repeats = [(a, b) for a, b in pairwise(points) if a[column] == b[column]]
    for a, b in repeats:
        b.fault(column, f"{b[column]:g} is already in row {a.number}. Remove one.")
    return not repeats


def _slope(a: TableRow, b: TableRow, column: str) -> float:
    return (b[column] - a[column]) / (b["power_mw"] - a["power_mw"])


def _range(unit: TableRow) -> str:
    return f"{unit['p_min_mw']:.12g} to {unit['p_max_mw']:.12g} MW"
