"""The gas that units draw: (5), (6), (47), (48), and fuel curves."""

import pyomo.core as pyo

from interlink.case import Case
from interlink.model.components.cost_curves import fuel_curves
from interlink.model.ledger import Key, Ledger, Term, rows_of, rules, variables


def add_fuel(block: pyo.Block, model: pyo.ConcreteModel, case: Case, ledger: Ledger) -> None:
    """Enter in `ledger` the gas that units of `case` burn to run in `block` and to switch in `model`."""
    power, heat = ledger.reported["unit", "power"], ledger.reported["unit", "heat"]
    on_curves, drawn = _add_curves(block, model, case, ledger), {}
    for unit in (unit for unit in rows_of(case.units) if unit.gas_node):
        for t in case.periods:
            key = unit.Index, t
            switching = unit.gas_startup * model.start[key] + unit.gas_shutdown * model.stop[key]
            running = (
                unit.gas_no_load * model.on[key] + unit.gas_linear * power[key] + unit.gas_heat * heat[key]
            )
            drawn[key] = running + on_curves.get(key, 0) + switching / case.step_hours
            ledger.report("unit", key, gas=drawn[key])
    ledger.connect("units", "gas", drawn)


def _add_curves(block: pyo.Block, model: pyo.ConcreteModel, case: Case, ledger: Ledger) -> dict[Key, Term]:
    """Where burning gas pays, a later segment could be filled first. So none runs while the last has room."""
    curves = fuel_curves(case)
    keys = [
        (name, k, t)
        for name, curve in curves.items()
        for k in range(len(curve.segments))
        for t in case.periods
    ]
    block.fuel_segment, block.fuel_room, block.fuel_curve = variables(keys), variables(keys), rules()
    for name, k, t in keys:
        filled, room = block.fuel_segment[name, k, t], block.fuel_room[name, k, t]
        segment = curves[name].segments[k]
        width = min(segment.width, max(block.above_minimum[name, t].ub - segment.start, 0))
        filled.setub(width)
        room.setub(width)
        block.fuel_curve[name, t, k] = filled + room == width * model.on[name, t]
        if k:
            ledger.exclusive.append((block.fuel_room[name, k - 1, t], filled))
    gas = {}
    for name, curve in curves.items():
        for t in case.periods:
            parts = [
                (block.fuel_segment[name, k, t], segment.slope) for k, segment in enumerate(curve.segments)
            ]
            block.fuel_curve[name, t, "sum"] = sum(part for part, _ in parts) == block.above_minimum[name, t]
            gas[name, t] = curve.at_minimum * model.on[name, t] + sum(slope * part for part, slope in parts)
    return gas
