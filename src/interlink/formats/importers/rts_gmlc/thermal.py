"""The rows of gen.csv that burn fuel. Gas is bought from a well; any other fuel is a cost of its unit."""

from itertools import count, takewhile

from interlink.formats.importers.conversion import Cell, Conversion
from interlink.formats.importers.curves import Point, add_curve, cost_at
from interlink.formats.importers.rts_gmlc.data import RtsRow, read_rows

_PRICE = "Fuel Price $/MMBTU"
_TONNES_PER_POUND = 0.45359237e-3
_MWH_PER_MMBTU = 0.29307107


def add_thermal_units(conversion: Conversion, rows: list[RtsRow]) -> None:
    """Add these `rows` of gen.csv to `conversion` as units, with a well for each price of gas."""
    gas_fired = [row for row in rows if row.text("Fuel") == "NG"]
    prices = sorted({row.number(_PRICE) for row in gas_fired})
    nodes = {price: "gas" if len(prices) == 1 else f"gas_{place}" for place, price in enumerate(prices, 1)}
    gas_co2 = min(map(_co2, gas_fired), default=0.0)
    if gas_fired:
        conversion.settings.update(gas_unit="MMBtu", gas_mwh=_MWH_PER_MMBTU, gas_co2=round(gas_co2, 12))
    # More than all units can burn in one hour, so that the well sets no limit.
    plenty = round(2 * sum(_fuel_curve(row)[-1][1] + _start_fuel(row)[-1][1] for row in gas_fired)) + 1
    for price, node in nodes.items():
        conversion.add("gas_nodes", node=node, pressure_min=1, pressure_max=1)
        conversion.add("wells", well=node, node=node, supply_max=plenty, cost=price)
    states = read_rows(conversion.source / "initial_status.csv", optional=True)
    for row in rows:
        node = nodes[row.number(_PRICE)] if row in gas_fired else ""
        cells = _limits(row) | _initial_state(row, states) | _add_fuel(conversion, row, node, gas_co2)
        conversion.add("units", row.place, unit=row.text("GEN UID"), bus=row.text("Bus ID"), **cells)


def _limits(row: RtsRow) -> dict[str, Cell]:
    ramp, p_min = 60 * row.number("Ramp Rate MW/Min"), row.number("PMin MW")
    return {
        "p_min_mw": p_min,
        "p_max_mw": row.number("PMax MW"),
        "ramp_up_mw_h": ramp,
        "ramp_down_mw_h": ramp,
        "min_up_h": row.number("Min Up Time Hr"),
        "min_down_h": row.number("Min Down Time Hr"),
        "kind": row.cells.get("Category") or row.text("Unit Type"),
    }


def _initial_state(row: RtsRow, states: list[RtsRow]) -> dict[str, Cell]:
    """The data have none. As in Egret, a unit is on and free to stop, unless initial_status.csv has it."""
    name = row.text("GEN UID")
    defaults = (row.number("Min Up Time Hr") + 1, row.number("PMin MW"))
    given = [state.number(name, default) for state, default in zip(states, defaults, strict=False)]
    status, output = (*given, *defaults[len(given) :])
    return {"initial_status_h": status, "initial_mw": output if status > 0 else 0}


def _add_fuel(conversion: Conversion, row: RtsRow, node: str, gas_co2: float) -> dict[str, Cell]:
    """Add the unit's curve and start-up steps, and return its columns for costs, gas and CO₂."""
    name, price, p_max = row.text("GEN UID"), row.number(_PRICE), row.number("PMax MW")
    curve, starts = _fuel_curve(row), _start_fuel(row)
    points = curve if node else [(power, fuel * price) for power, fuel in curve]
    if not add_curve(conversion, name, points, row.number("PMin MW"), p_max, of_gas=bool(node)):
        conversion.warn("generator", name, "its heat-rate curve is not convex; the convex hull is used")
    gas_startup = starts[0][1] if node else 0.0
    if starts[-1][1] > gas_startup:
        for hours, fuel in starts:
            cost = (fuel - gas_startup) * price
            conversion.add("startup_costs", row.place, unit=name, off_h=hours, cost=cost)
    if other_co2 := _co2(row) - (gas_co2 if node else 0):
        message = "CO₂ is counted per MWh at the full-load heat rate, and none for starts"
        conversion.warn("fuel", row.text("Fuel"), message)
    return {
        "gas_node": node,
        "gas_startup": gas_startup,
        "cost_linear": row.number("VOM", 0),
        "cost_startup": row.number("Non Fuel Start Cost $", 0),
        "cost_shutdown": row.number("Non Fuel Shutdown Cost $", 0),
        "co2_t_mwh": other_co2 * cost_at(curve, p_max) / p_max if p_max else 0,
    }


def _co2(row: RtsRow) -> float:
    """Tonnes per MMBtu."""
    return row.number("Emissions CO2 Lbs/MMBTU", 0) * _TONNES_PER_POUND


def _fuel_curve(row: RtsRow) -> list[Point]:
    """MMBtu per hour by MW: an average heat rate up to the first point, and incremental ones after it."""
    points = [(0.0, 0.0)]
    for index in takewhile(lambda index: index == 0 or row.has(f"Output_pct_{index}"), count()):
        power = round(row.number(f"Output_pct_{index}") * row.number("PMax MW"), 4)  # shares have 9 digits
        rate = row.number(f"HR_incr_{index}" if index else "HR_avg_0") / 1000
        if power > points[-1][0] or not index:
            points.append((power, points[-1][1] + rate * (power - points[-1][0])))
        elif 0 < power < points[-1][0]:
            raise row.fault(f"Output_pct_{index}", "is below the point before it; give rising outputs")
    return points[1:]


def _start_fuel(row: RtsRow) -> list[Point]:
    """MMBtu per start, by the hours off from which it applies. Of two from the same hour, the colder."""
    steps = {
        max(row.number(f"Start Time {state} Hr"), row.number("Min Down Time Hr")): row.number(heat)
        for state in ("Hot", "Warm", "Cold")
        if row.has(f"Start Time {state} Hr") and row.has(heat := f"Start Heat {state} MBTU")
    }
    return sorted(steps.items()) or [(0.0, 0.0)]
