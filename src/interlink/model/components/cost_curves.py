"""A unit's running cost as one convex piecewise-linear curve."""

from dataclasses import dataclass

import numpy as np

from interlink.case import Case
from interlink.model.ledger import Row, rows_of


@dataclass(frozen=True)
class Segment:
    """A stretch of output, measured from the unit's minimum, with its cost per MWh."""

    start: float
    width: float
    slope: float


@dataclass(frozen=True)
class CostCurve:
    at_minimum: float
    segments: tuple[Segment, ...]


def cost_curves(case: Case) -> dict[str, CostCurve]:
    """Each unit's no-load, linear, quadratic and tabulated costs, summed."""
    tabulated = {
        name: (points["power_mw"].to_numpy(), points["cost"].to_numpy())
        for name, points in case.cost_curves.groupby("unit")
    }
    return {
        unit.Index: _curve(unit, case.cost_segments, tabulated.get(unit.Index))
        for unit in rows_of(case.units)
    }


def _curve(unit: Row, pieces: int, tabulated: tuple[np.ndarray, np.ndarray] | None) -> CostCurve:
    low, high = unit.p_min_mw, unit.p_max_mw
    secant = np.linspace(low, high, (pieces if unit.cost_quadratic else 1) + 1)
    power = secant if tabulated is None else np.concatenate([secant, np.clip(tabulated[0], low, high)])
    power = np.unique(power)
    power = power[np.diff(power, prepend=-np.inf) > 1e-9 * max(1.0, high - low)]
    cost = unit.cost_no_load + unit.cost_linear * power
    cost = cost + np.interp(power, secant, unit.cost_quadratic * secant**2)
    if tabulated is not None:
        cost = cost + np.interp(power, *tabulated)
    widths = np.diff(power)
    parts = zip((power[:-1] - low).tolist(), widths.tolist(), (np.diff(cost) / widths).tolist(), strict=True)
    return CostCurve(float(cost[0]), tuple(Segment(*part) for part in parts))
