"""CHP units, (24)–(27)."""

import pyomo.core as pyo

from interlink.case import Case
from interlink.case.regions import convex_parts, outlines
from interlink.model.ledger import Ledger, every, rules, variables


def add_chp(block: pyo.Block, model: pyo.ConcreteModel, case: Case, ledger: Ledger) -> None:
    """Add the CHP regions of `case` to `block` and `ledger`, for the units that are on in `model`.

    Power and heat are a mix of the corners of one convex part. So are power plus reserve and heat.
    """
    regions = {
        name: [part for outline in parts for part in convex_parts(outline)]
        for name, parts in outlines(case.chp_regions).items()
    }
    keys = every(regions, case.periods)
    points = ("output",) if case.reserve_demand.empty else ("output", "reserve")
    choices = [
        (name, point, j) for name, parts in regions.items() for point in points for j in range(len(parts))
    ]
    block.heat = variables(keys)
    block.corner_weight = variables(
        (name, point, j, t, k)
        for name, point, j in choices
        for t in case.periods
        for k in range(len(regions[name][j]))
    )
    block.in_part = variables(
        [(*choice, t) for choice in choices if len(regions[choice[0]]) > 1 for t in case.periods], pyo.Binary
    )
    block.chp_region = rules("unit {name} has to be on, but no point of its CHP region is open to it")
    for name, t in keys:
        parts, heat, power = regions[name], block.heat[name, t], ledger.reported["unit", "power"][name, t]
        heat.setub(0 if "chp" in case.without else max(h for part in parts for _, h in part))
        for point in points:
            weights = [
                [block.corner_weight[name, point, j, t, k] for k in range(len(part))]
                for j, part in enumerate(parts)
            ]
            mix = [
                (w, p, h)
                for ws, part in zip(weights, parts, strict=True)
                for w, (p, h) in zip(ws, part, strict=True)
            ]
            top = power if point == "output" else power + ledger.reported["unit", "reserve"][name, t]
            block.chp_region[name, t, point, "on"] = sum(w for w, _, _ in mix) == model.on[name, t]
            block.chp_region[name, t, point, "power"] = sum(w * p for w, p, _ in mix) == top
            block.chp_region[name, t, point, "heat"] = sum(w * h for w, _, h in mix) == heat
            for j in range(len(parts) if len(parts) > 1 else 0):
                block.chp_region[name, t, point, j] = sum(weights[j]) == block.in_part[name, point, j, t]
        ledger.report("unit", (name, t), heat=heat)
    ledger.connect("units", "heat", block.heat)
