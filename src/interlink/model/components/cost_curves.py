"""A unit's running cost and its fuel curve, each as one convex piecewise-linear curve."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.model.ledger import Row, rows_of

_Points = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True)
class Segment:
    """A stretch of output, measured from the unit's minimum, with its cost or gas per MWh."""

    start: float
    width: float
    slope: float


@dataclass(frozen=True)
class CostCurve:
    at_minimum: float
    segments: tuple[Segment, ...]


def cost_curves(case: Case) -> dict[str, CostCurve]:
    """Each unit's quadratic and tabulated costs in `case`, summed. Its other costs may change with time."""
    tabulated, curves = _points(case.cost_curves, "cost"), {}
    for unit in rows_of(case.units):
        secant = np.linspace(
            unit.p_min_mw, unit.p_max_mw, (case.cost_segments if unit.cost_quadratic else 1) + 1
        )
        parts = [(secant, unit.cost_quadratic * secant**2)]
        curves[unit.Index] = _summed(unit, parts + tabulated.get(unit.Index, []))
    return curves


def fuel_curves(case: Case) -> dict[str, CostCurve]:
    """Gas per hour against output, for just the units of `case` that have a fuel curve."""
    tabulated = _points(case.fuel_curves, "gas")
    return {u.Index: _summed(u, tabulated[u.Index]) for u in rows_of(case.units) if u.Index in tabulated}


def _points(table: pd.DataFrame, column: str) -> dict[str, list[_Points]]:
    groups = table.groupby("unit") if len(table) else ()
    return {name: [(points["power_mw"].to_numpy(), points[column].to_numpy())] for name, points in groups}


def _summed(unit: Row, parts: list[_Points]) -> CostCurve:
    low, high = unit.p_min_mw, unit.p_max_mw
    power = np.unique(np.clip(np.concatenate([[low, high], *(x for x, _ in parts)]), low, high))
    power = power[np.diff(power, prepend=-np.inf) > 1e-9 * max(1.0, min(high - low, 1e4))]
    value = np.sum([np.interp(power, *part) for part in parts], axis=0)
    widths = np.diff(power)
    pieces = zip(
        (power[:-1] - low).tolist(), widths.tolist(), (np.diff(value) / widths).tolist(), strict=True
    )
    return CostCurve(float(value[0]), tuple(Segment(*piece) for piece in pieces))
