"""What a unit pays beside the cost per MWh that its declared flow carries."""

import numpy as np

from interlink.case import Case
from interlink.case.clock import clock_hours

_ROUNDING_H = 1e-9


def switches(case: Case, on: np.ndarray) -> np.ndarray:
    """By period and unit of `case`, 1 for a start and −1 for a stop in the states `on`."""
    return np.diff(on.round(), axis=0, prepend=(case.units["initial_status_h"].to_numpy() > 0)[None])


def unit_costs(case: Case, on: np.ndarray, power: np.ndarray) -> np.ndarray:
    """By unit of `case`, the whole cost of being `on`, of its curves at `power`, and of switching."""
    units, change = case.units, switches(case, on)
    hourly = case.values("units", "cost_no_load")
    for k, unit in enumerate(units.itertuples()):
        knots = np.linspace(unit.p_min_mw, unit.p_max_mw, case.cost_segments + 1)
        hourly[:, k] += np.interp(power[:, k], knots, unit.cost_quadratic * knots**2)
    for name, curve in case.cost_curves.groupby("unit"):
        k = units.index.get_loc(name)
        hourly[:, k] += np.interp(power[:, k], curve["power_mw"], curve["cost"])
    cost = case.step_hours * (hourly * on.round()).sum(axis=0)
    cost += units["cost_startup"].to_numpy() * (change > 0).sum(axis=0)
    cost += units["cost_shutdown"].to_numpy() * (change < 0).sum(axis=0)
    for name, steps in case.startup_costs.groupby("unit"):
        k = units.index.get_loc(name)
        hours = _hours_off(change[:, k], units.at[name, "initial_status_h"], case.step_hours)
        reached = np.searchsorted(steps["off_h"].map(clock_hours), hours + _ROUNDING_H, "right")
        cost[k] += steps["cost"].to_numpy()[np.maximum(reached - 1, 0)].sum()
    return cost


def _hours_off(change: np.ndarray, initial_status_h: float, step_hours: float) -> np.ndarray:
    """Before each start. A unit that is off at first stopped before the horizon."""
    starts, stops = (step_hours * np.flatnonzero(change == way) for way in (1, -1))
    if initial_status_h < 0:
        stops = np.append(-clock_hours(-initial_status_h), stops)
    return starts - stops[: len(starts)]
