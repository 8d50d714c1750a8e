"""The cost of a dispatch, from its quantities and the case's prices."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from interlink.audit.arrays import column
from interlink.audit.dispatch import SavedDispatch
from interlink.audit.tolerances import HOURS

_SHED_AT = {"power": "bus", "heat": "heat_area", "gas": "gas_node"}


class Cost(NamedTuple):
    """`gross` counts revenues as positive, and so gives the size of the rounding errors in `total`."""

    total: float
    gross: float


def recompute_cost(dispatch: SavedDispatch) -> Cost:
    terms = [dispatch.case.step_hours * rate for rate in _hourly_costs(dispatch)]
    terms += _switching_costs(dispatch)
    return Cost(float(sum(term.sum() for term in terms)), float(sum(np.abs(term).sum() for term in terms)))


def _hourly_costs(dispatch: SavedDispatch) -> Iterator[np.ndarray]:
    case, power = dispatch.case, dispatch["unit", "power"]
    yield column(case.units, "cost_no_load") * dispatch.on
    yield column(case.units, "cost_linear") * power
    yield column(case.units, "cost_quadratic") * _secant_of_square(dispatch) * dispatch.on
    for unit, curve in case.cost_curves.groupby("unit"):
        k = case.units.index.get_loc(unit)
        yield np.interp(power[:, k], column(curve, "power_mw"), column(curve, "cost")) * dispatch.on[:, k]
    yield column(case.wells, "cost") * dispatch["well", "supply"]
    yield column(case.hydrogen_stores, "cost_discharge") * dispatch["hydrogen_store", "discharge"]
    for carrier, price in case.shed_cost.items():
        yield price * dispatch[_SHED_AT[carrier], "shed"]


def _secant_of_square(dispatch: SavedDispatch) -> np.ndarray:
    """P² on the chord of the segment that holds P. Between a and b that is (a + b)·P − a·b."""
    units, segments, power = dispatch.case.units, dispatch.case.cost_segments, dispatch["unit", "power"]
    low = column(units, "p_min_mw")
    width = (column(units, "p_max_mw") - low) / segments
    segment = np.clip(np.floor((power - low) / np.where(width > 0, width, 1.0)), 0, segments - 1)
    left = low + segment * width
    return (2 * left + width) * power - left * (left + width)


def _switching_costs(dispatch: SavedDispatch) -> Iterator[np.ndarray]:
    case = dispatch.case
    yield column(case.units, "cost_startup") * dispatch.start
    yield column(case.units, "cost_shutdown") * dispatch.stop
    for unit, steps in case.startup_costs.groupby("unit"):
        k = case.units.index.get_loc(unit)
        reached = np.searchsorted(column(steps, "off_h"), dispatch.hours_held[:, k] + HOURS.size, "right")
        yield column(steps, "cost")[np.maximum(reached - 1, 0)] * dispatch.start[:, k]
