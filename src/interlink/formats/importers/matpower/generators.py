"""MATPOWER's generators and their costs."""

import math
from dataclasses import replace
from itertools import pairwise

from interlink.formats.importers.conversion import Cell, Conversion
from interlink.formats.importers.curves import Point
from interlink.formats.importers.matlab import Script
from interlink.formats.importers.matpower.columns import MatpowerRow, rows
from interlink.formats.importers.matpower.costs import Generator, add_costs
from interlink.formats.importers.matpower.grid import in_service

_MAX_COEFFICIENTS = 12
_UNLIMITED_MW = 1e7  # a PMAX from here up stands for none, and its cost could overflow


def add_generators(conversion: Conversion, script: Script, types: dict[str, float]) -> None:
    """Add the generators of `script` to `conversion`, with their costs. `types` has each bus's type."""
    machines = list(rows(conversion, script, "gen"))
    if not machines:
        script.required("gen", "MATPOWER")
    generators = [
        _read(row, cost)
        for row, cost in zip(machines, _cost_rows(conversion, script, len(machines)), strict=True)
        if in_service(row, row.value("GEN_STATUS") > 0, [row.bus("GEN_BUS")], types)
    ]
    conversion.raise_faults()
    demands = [values[0] for values in conversion.series["power_demand"].values()]
    generators = _bounded(conversion, generators, demands)
    for unit, costs in zip(generators, add_costs(conversion, generators, sum(demands)), strict=True):
        limits = {"p_min_mw": unit.p_min, "p_max_mw": unit.p_max}
        held_on = {"initial_status_h": 1, "must_run": True}
        unit.row.add("units", unit=unit.name, **limits, **held_on, **unit.cells, **costs)


def _cost_rows(conversion: Conversion, script: Script, count: int) -> list[MatpowerRow] | list[None]:
    costs = list(rows(conversion, script, "gencost"))
    if not costs:
        conversion.warn(
            "field", f"{script.prefix}gencost", "is absent, so all output is free; add costs to units.csv"
        )
        return [None] * count
    if len(costs) not in (count, 2 * count):
        raise script.fault("gencost", f"has {len(costs)} rows; give one for each of the {count} generators")
    for row in costs[count:]:
        row.warn("costs of reactive power, left out")
    return costs[:count]


def _read(row: MatpowerRow, cost: MatpowerRow | None) -> Generator:
    p_min, p_max = row.value("PMIN", unlimited=True), row.value("PMAX", unlimited=True)
    if p_min > p_max or p_min == math.inf or p_max == -math.inf:
        row.fault(f"no output lies between PMIN {p_min:g} and PMAX {p_max:g}; correct one")
    generator = Generator(row, p_min, p_max, {"bus": row.bus("GEN_BUS")})
    if cost is None:
        return generator
    generator.cells.update(_switching_costs(cost))
    model = cost.value("MODEL")
    if model == 1:
        return replace(generator, points=_points(cost, p_min == p_max))
    if model != 2:
        cost.fault(f"MODEL is {model:g}; give 1 for a piecewise linear cost or 2 for a polynomial")
    coefficients = _parameters(cost, 1)[::-1]
    if any(coefficients[_MAX_COEFFICIENTS:]):
        cost.fault(f"a polynomial may have at most {_MAX_COEFFICIENTS} coefficients; give a piecewise cost")
    return replace(generator, coefficients=(*coefficients[:_MAX_COEFFICIENTS], 0.0, 0.0, 0.0))


def _switching_costs(cost: MatpowerRow) -> dict[str, Cell]:
    """A unit that is held on never pays these. They are kept for a user who frees it."""
    costs = {"cost_startup": cost.value("STARTUP"), "cost_shutdown": cost.value("SHUTDOWN")}
    if min(costs.values()) < 0:
        cost.warn("a negative STARTUP or SHUTDOWN cost is left out")
    return {column: value for column, value in costs.items() if value > 0}


def _parameters(cost: MatpowerRow, each: int) -> list[float]:
    count = cost.value("NCOST")
    if not (count.is_integer() and 0 <= count * each <= len(cost.cells) - 4):
        cost.fault(
            f"NCOST is {count:g}, which does not fit the {len(cost.cells) - 4} values after it; correct it"
        )
        return []
    used = int(count) * each
    if any(cell != 0 and cell == cell for cell in cost.cells[4 + used :]):  # NaN fills a short row
        cost.warn("values beyond those that NCOST counts are left out")
    return [cost.value("COST", offset) for offset in range(used)]


def _points(cost: MatpowerRow, fixed_output: bool) -> list[Point]:
    values = _parameters(cost, 2)
    points = list(dict.fromkeys(zip(values[::2], values[1::2], strict=True)))
    if len(points) < (1 if fixed_output else 2) or any(a[0] >= b[0] for a, b in pairwise(points)):
        cost.fault("a piecewise linear cost needs two or more points, in order of rising output")
    return points


def _bounded(conversion: Conversion, generators: list[Generator], demands: list[float]) -> list[Generator]:
    """Replace each infinite limit or huge PMAX by more than all other limits and demands could call for."""
    limits = [abs(unit.p_min) for unit in generators]
    limits += [abs(unit.p_max) for unit in generators if unit.p_max < _UNLIMITED_MW]
    arriving = math.prod(float(link.get("efficiency", 1)) for link in conversion.tables.get("links", []))
    enough = (sum(map(abs, demands)) + sum(filter(math.isfinite, limits))) / max(arriving, 0.01)
    for unit in generators:
        if math.isinf(unit.p_max - unit.p_min):
            unit.row.warn(f"an infinite PMIN or PMAX is set to ±{enough:.10g} MW")
        elif unit.p_max > enough:
            unit.row.warn(f"a PMAX beyond all demand is lowered to {enough:.10g} MW")
    return [
        replace(unit, p_min=max(unit.p_min, -enough), p_max=min(unit.p_max, enough)) for unit in generators
    ]
