"""CHP units and boilers, (24)–(27)."""

from collections import defaultdict

import pyomo.core as pyo

from interlink.case import Case
from interlink.model.ledger import Ledger, every, rows_of, rules, variables


def add_chp(block: pyo.Block, model: pyo.ConcreteModel, case: Case, ledger: Ledger) -> None:
    """Power and heat are a mix of the region's corners. So are power plus reserve, and the same heat."""
    corners = defaultdict(list)
    for corner in rows_of(case.chp_regions):
        corners[corner.unit].append((corner.power_mw, corner.heat_mw))
    keys = every(corners, case.periods)
    points = ("output",) if case.reserve_demand.empty else ("output", "reserve")
    block.heat = variables(keys)
    block.corner_weight = variables(
        (name, t, point, k) for name, t in keys for point in points for k in range(len(corners[name]))
    )
    block.chp_region = rules()
    areas = case.units["heat_area"].to_dict()
    for name, t in keys:
        heat, power = block.heat[name, t], ledger.reported["unit", "power"][name, t]
        heat.setub(max(h for _, h in corners[name]) if areas[name] and "chp" not in case.without else 0)
        for point in points:
            mix = [(block.corner_weight[name, t, point, k], p, h) for k, (p, h) in enumerate(corners[name])]
            top = power if point == "output" else power + ledger.reported["unit", "reserve"][name, t]
            block.chp_region[name, t, point, "on"] = sum(w for w, _, _ in mix) == model.on[name, t]
            block.chp_region[name, t, point, "power"] = sum(w * p for w, p, _ in mix) == top
            block.chp_region[name, t, point, "heat"] = sum(w * h for w, _, h in mix) == heat
        ledger.heat[areas[name], t].append(heat)
        ledger.report("unit", (name, t), heat=heat)


def add_boilers(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    block.boiler_heat = variables(every(case.boilers.index, case.periods))
    for boiler in rows_of(case.boilers):
        for t in case.periods:
            heat = block.boiler_heat[boiler.Index, t]
            heat.setub(boiler.max_mw)
            ledger.heat[boiler.heat_area, t].append(heat)
            ledger.gas[boiler.gas_node, t].append(-boiler.gas_heat * heat)
            ledger.report("boiler", (boiler.Index, t), heat=heat)
