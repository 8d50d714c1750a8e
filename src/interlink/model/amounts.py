"""Demands and supplies are plain limits in the model, so one model can serve outcomes that differ in them."""

import numpy as np

from interlink.case.carriers import CARRIERS
from interlink.case.components.gas import closable
from interlink.case.declare import holds_reserve
from interlink.case.outcomes import differences
from interlink.model.usable import Usable

SUPPLIES = ("wind_farms", "sources", "wells")
_WIND = {"wind_forecast", "wind_minimum"}
_AMOUNTS = {
    *_WIND,
    *(f"{table}-supply_{end}" for table in ("sources", "wells") for end in ("min", "max")),
    *(carrier.demand for carrier in CARRIERS.values()),
}


def can_restate(built: Usable, other: Usable) -> bool:
    """Whether the model of the case `built` becomes that of `other`, once supplies and demands are set.

    All that the model derived from those must hold for the other case too.
    """
    case = built.case
    if not (changed := differences(case, other.case)) <= _AMOUNTS:
        return False
    if changed - _WIND and (
        case.converters["blend_max"].notna().any() or (case.values("sources", "co2") < 0).any()
    ):
        return False  # which rows those have depends on signs
    if "sources-supply_max" in changed and holds_reserve(case, "sources"):
        return False  # that limit also stands in the rows of their reserve
    switched = len(case.valves) or (case.compressors["bypass"] | closable(case)).any()
    if switched and other.turnover("gas") > built.turnover("gas"):
        return False
    limits = {key: built.limits(*key) for key in built.flows if key[0] not in SUPPLIES}
    return all(
        np.all(low <= other.low[key]) and np.all(other.high[key] <= high)
        for key, (low, high) in limits.items()
    )
