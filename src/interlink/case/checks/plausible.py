"""Figures that a case may hold, but that its author hardly meant. Each gets a warning."""

from collections.abc import Iterator
from math import inf

import numpy as np

from interlink.case.checks.rows import exceeds
from interlink.case.draft import CaseDraft, TableRow
from interlink.case.faults import listing
from interlink.case.measures import gas_mwh, most_gas_mwh

# The higher heating value over the lower. A plant that condenses its flue gas gains so much, as heat.
_CONDENSING = {"gas": 1.11, "hydrogen": 1.18}
_HIGHEST_COP = 10.0
_WIDEST_PIPE_M = 5.0

_Doubts = Iterator[tuple[TableRow, str]]


def warn_of_implausible(draft: CaseDraft) -> None:
    """Add the warnings to `draft`, which must have no faults. Rows with the same doubt share one."""
    names: dict[tuple[str, str], list[str]] = {}
    for doubts in (_units, _boilers, _converters, _pipes, _lines):
        for row, text in doubts(draft):
            names.setdefault((row.source, text), []).append(row.id)
    draft.warnings += [f"{source}, {listing(ids)}: {text}" for (source, text), ids in names.items()]


def _gain(given: float, taken: float, columns: str) -> str:
    size = f"an efficiency of {100 * given / taken:,.0f} %" if taken else "energy from no fuel"
    return f"more energy comes out than goes in, with {size}. Check {columns}."


def _units(draft: CaseDraft) -> _Doubts:
    mwh = most_gas_mwh(draft.settings)
    regions, curves = draft.points("chp_regions"), draft.points("fuel_curves")
    for unit in (unit for unit in draft.records["units"] if unit["gas_node"]):
        curve = sorted((point["power_mw"], point["gas"]) for point in curves.get(unit.id, ()))
        for power, heat in _operating_points(unit, regions.get(unit.id, []), [power for power, _ in curve]):
            gas = unit["gas_no_load"] + unit["gas_linear"] * power + unit["gas_heat"] * heat
            if curve:
                gas += np.interp(power, *np.transpose(curve))
            if exceeds(power, gas * mwh) or exceeds(power + heat, gas * mwh * _CONDENSING["gas"]):
                yield unit, _gain(power + heat, gas * mwh, "its gas figures, which are in gas units per MWh")
                break


def _operating_points(
    unit: TableRow, corners: list[TableRow], kinks: list[float]
) -> list[tuple[float, float]]:
    """Power and heat where the efficiency may be highest, the greatest output first."""
    low, high = max(unit["p_min_mw"], 0), unit["p_max_mw"]
    points = [(corner["power_mw"], corner["heat_mw"]) for corner in corners]
    points = points or [(power, 0.0) for power in (low, high, *kinks)]
    return sorted([point for point in points if low <= point[0] <= high] or points, key=sum, reverse=True)


def _boilers(draft: CaseDraft) -> _Doubts:
    mwh = most_gas_mwh(draft.settings)
    for boiler in draft.records["boilers"]:
        if exceeds(1, boiler["gas_heat"] * mwh * _CONDENSING["gas"]):
            column = "efficiency" if "efficiency" in boiler.given else "gas_heat"
            yield boiler, _gain(1, boiler["gas_heat"] * mwh, f"its {column}")


def _converters(draft: CaseDraft) -> _Doubts:
    """Gas of unknown energy counts at its most where it is taken, and as 0 where it is given."""
    most, least = {"gas": most_gas_mwh(draft.settings)}, {"gas": gas_mwh(draft.settings) or 0.0}
    for row in draft.records["converters"]:
        source, product, other = row["from_carrier"], row["to_carrier"], row["byproduct_carrier"]
        main, side = np.broadcast_arrays(
            *(draft.by_period("converters", row, name) for name in ("efficiency", "byproduct_efficiency"))
        )
        taken = most.get(source, 1.0) + np.where(side < 0, -side * most.get(other, 1.0), 0)
        outputs = [(product, main * least.get(product, 1.0)), (other, side.clip(0) * least.get(other, 1.0))]
        given = np.sum([energy for _, energy in outputs], axis=0)
        heat = sum(energy for carrier, energy in outputs if carrier == "heat")
        limit = _HIGHEST_COP if (source, product) == ("power", "heat") else _CONDENSING.get(source, 1.0)
        if (wrong := exceeds(given - heat, taken) | exceeds(given, limit * taken)).any():
            worst = np.where(wrong, given / taken, -inf).argmax()
            yield row, _gain(given[worst], taken[worst], "its efficiency, in which 0.65 means 65 %")


def _pipes(draft: CaseDraft) -> _Doubts:
    for pipe in draft.records["pipes"]:
        if pipe["diameter_m"] > pipe["length_m"]:
            yield pipe, "a pipe is wider than it is long. Check length_m and diameter_m, which are in metres."
        elif pipe["diameter_m"] > _WIDEST_PIPE_M:
            yield pipe, f"a pipe is over {_WIDEST_PIPE_M:g} m wide. Check diameter_m, which is in metres."


def _lines(draft: CaseDraft) -> _Doubts:
    text = (
        "a limit of 0 still ties the angles of the line's two ends, which blocks the paths beside it. "
        f"To take a line out, give it 0 in {draft.label('lines-in_service')}."
    )
    for line in draft.records["lines"]:
        forward, reverse = (draft.by_period("lines", line, name) for name in ("limit_mw", "limit_reverse_mw"))
        in_service = draft.by_period("lines", line, "in_service")
        if ((forward == 0) & ~(reverse > 0) & (in_service != 0)).any():
            yield line, text
