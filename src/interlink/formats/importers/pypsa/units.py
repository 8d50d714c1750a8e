"""Commitment, ramps and cost curves, which in a case only a unit has."""

import math
from collections import defaultdict

import numpy as np

from interlink.case.limits import COST_SEGMENTS
from interlink.formats.importers.conversion import Cell
from interlink.formats.importers.curves import Point, add_curve
from interlink.formats.importers.pypsa.asset import Asset, outside
from interlink.formats.importers.pypsa.target import Outlet, Target, Values, scaled, varies

Cells = dict[str, Cell | np.ndarray]
_RAMPS = ("ramp_limit_up", "ramp_limit_down", "ramp_limit_start_up", "ramp_limit_shut_down")
_SECANT_ERROR, _WORST_SECANT_ERROR = 2e-5, 1e-4  # shares of the cost: the aim, and the most that is accepted


def needs_unit(asset: Asset) -> bool:
    """Whether `asset` has commitment, ramps or a curved cost."""
    return bool(
        asset.static["committable"]
        or _has_ramps(asset)
        or asset["marginal_cost_quadratic"].any()
        or asset.curve("marginal_cost") is not None
    )


def _has_ramps(asset: Asset) -> bool:
    return not all(np.isnan(asset[name]).all() for name in _RAMPS)


def add_unit(
    asset: Asset,
    target: Target,
    outlets: list[Outlet],
    scale: float,
    co2: Values,
    fuel: Outlet | None = None,
) -> None:
    """Add `asset` to `target` as a unit whose power is `scale` × PyPSA's p.

    The ratios of `outlets` and `fuel`, and the tonnes of `co2`, are per unit of p. What its row cannot state
    is left to a flow from a bus of its own to the outlets.
    """
    points = _cost_points(asset)
    low, high = asset.limits()
    if points:
        low, high = np.maximum(low, points[0][0]), np.minimum(high, points[-1][0])
    committed = bool(asset.static["committable"])
    if committed and (low.min() < 0 or np.isinf(asset.nominal)):
        asset.cannot_state("commitment with a negative p_min_pu or an infinite p_nom")
        return
    limits = scaled(low, high, scale)
    cells = _committed(asset, target, scale, *limits) if committed else _always_on(asset, scale, *limits)
    cells |= _costs(asset, scale) | _ramps(asset, target.step, scale)
    cells["quick_start"] = bool(asset.network.scenarios)  # PyPSA commits within each scenario
    if fuel:
        cells |= {"gas_node": fuel[0].name, "gas_linear": fuel[1] / scale}

    limits = scaled(*asset.held("p_set", np.zeros_like(low) if committed else low, high), scale)
    outlets, co2 = [(place, ratio / scale) for place, ratio in outlets], co2 / scale
    availability = _availability(asset, cells, *limits, committed)
    if availability is not None and _is_one_bus(outlets) and not varies(co2):
        bus = outlets[0][0]
        cells |= {"availability": availability, "co2_t_mwh": co2}
    else:
        bus = target.inner(asset, "power", "output")
        target.flow(asset, "", bus, outlets, limits, co2=co2)
    name = target.add("units", asset, bus=bus.name, **cells)
    curve = sorted((p * scale, cost) for p, cost in points)
    p_min, p_max = float(cells["p_min_mw"]), float(cells["p_max_mw"])
    if curve and not add_curve(target.conversion, name, curve, p_min, p_max):
        asset.cannot_state("a piecewise marginal_cost that is not convex")


def _is_one_bus(outlets: list[Outlet]) -> bool:
    return len(outlets) == 1 and outlets[0][0].carrier == "power" and np.allclose(outlets[0][1], 1, 1e-12, 0)


def _always_on(asset: Asset, scale: float, low: np.ndarray, high: np.ndarray) -> Cells:
    before = asset.static["p_init"] * scale if _has_ramps(asset) else np.nan
    least, most = np.fmin(low.min(), before), np.fmax(high.max(), before)
    return {
        "p_min_mw": least,
        "p_max_mw": most,
        "must_run": True,
        "initial_status_h": 1,
        "initial_mw": before,
    }


def _committed(asset: Asset, target: Target, scale: float, low: np.ndarray, high: np.ndarray) -> Cells:
    static, step, possible = asset.static, target.step, (low <= high) & (high > 0)
    least = float(low[possible].min()) if possible.any() else float(low.min())
    most = max(float(high.max()), least)
    if (low[high >= np.minimum(low, least)] != least).any():
        asset.cannot_state("commitment with a p_min_pu that changes with time")
    if static["p_nom_mod"] > 0 and (asset.extendable or static["p_nom_mod"] != asset.nominal):
        asset.cannot_state("commitment by modules of p_nom_mod; give each module a row of its own")
    was_on = static["up_time_before"] > 0 and not static["down_time_before"] > 0
    off_for = static["down_time_before"] or max(static["min_down_time"], 1)
    cells: Cells = {
        "p_min_mw": least,
        "p_max_mw": most,
        "initial_status_h": (static["up_time_before"] if was_on else -off_for) * step,
        "min_up_h": static["min_up_time"] * step,
        "min_down_h": static["min_down_time"] * step,
        "cost_no_load": asset.cost("stand_by_cost"),
        "cost_startup": asset["start_up_cost"],
        "cost_shutdown": asset["shut_down_cost"],
        **_switching(asset, asset.nominal * scale, least, most),
    }
    if was_on and _has_ramps(asset):
        before = asset["p_init"][:1] * scale
        cells["initial_mw"] = np.clip(before, least, most)
        if outside(before, np.array(least), np.array(most)):
            asset.cannot_state("a p_init outside the range of a unit that was on; see up_time_before")
    return cells


def _switching(asset: Asset, size: float, least: float, most: float) -> dict[str, float]:
    """One row of PyPSA's limits every rise, and another every fall, whether or not the status changes.

    At a stop the first also holds the last output above start-up ramp − ramp up. The second does the like at
    a start. A floor above its limit bars that switch. An extendable asset has other rows, with no floors.
    """
    cells: dict[str, float] = defaultdict(float)
    for switch, other, jump, ramp in (
        ("startup", "shutdown", "ramp_limit_start_up", "ramp_limit_up"),
        ("shutdown", "startup", "ramp_limit_shut_down", "ramp_limit_down"),
    ):
        shares = np.array([asset.static[jump], np.fmin.reduce(asset[ramp])])
        limit, pace = (most, most) if np.isnan(shares).all() else np.nan_to_num(shares, nan=1.0) * size
        cells[f"{switch}_limit_mw"] = min(max(limit, least), most)
        if limit < least * (1 - 1e-9):
            cells[f"{switch}_floor_mw"] = 2 * most
        if limit - pace > least and not asset.extendable:
            cells[f"{other}_floor_mw"] = max(cells[f"{other}_floor_mw"], limit - pace)
    return cells


def _availability(
    asset: Asset, cells: Cells, least: np.ndarray, high: np.ndarray, committed: bool
) -> np.ndarray | None:
    """The share of `p_max_mw` that states these limits. None if a derating would lift a rule of PyPSA's."""
    p_min, p_max = float(cells["p_min_mw"]), float(cells["p_max_mw"])
    if not np.allclose(least, 0 if committed else p_min, 1e-12, 0):
        return None
    if np.allclose(high, p_max, 1e-12, 0):
        return np.ones_like(high)
    if _has_ramps(asset) or p_min < 0 or p_max <= 0 or (high < 0).any():
        return None
    bound = committed and (asset.static["min_up_time"] > 1 or p_min == 0)
    if bound and ((high < p_min) | (high == 0)).any():
        return None
    return high / p_max


def _ramps(asset: Asset, step: float, scale: float) -> Cells:
    """PyPSA's are per snapshot, as shares of the capacity. An empty one is 1 beside a ramp at a switch."""
    ramps = []
    for ramp, jump in zip(_RAMPS[:2], _RAMPS[2:], strict=True):
        empty = np.nan if np.isnan(asset.static[jump]) or np.isinf(asset.nominal) else asset.nominal
        ramps.append(np.where(np.isnan(asset[ramp]), empty, asset.sized(ramp)) * abs(scale) / step)
    up, down = ramps if scale > 0 else reversed(ramps)
    return {"ramp_up_mw_h": up, "ramp_down_mw_h": down}


def _costs(asset: Asset, scale: float) -> Cells:
    linear = 0.0 if asset.curve("marginal_cost") is not None else asset.cost("marginal_cost") / scale
    return {"cost_linear": linear, "cost_quadratic": asset.cost("marginal_cost_quadratic") / scale**2}


def _cost_points(asset: Asset) -> list[Point]:
    """Each breakpoint's marginal cost applies to the segment that ends there."""
    curve = asset.curve("marginal_cost")
    if curve is None:
        return []
    power, weight = curve["p_pu"].to_numpy(float) * asset.nominal, asset.network.weight["objective"]
    if varies(weight):
        asset.cannot_state("a piecewise marginal_cost under weightings that change with time")
    costs = np.cumsum(np.diff(power, prepend=power[0]) * curve["marginal_cost"].to_numpy(float))
    return list(zip(power.tolist(), (costs * weight.mean()).tolist(), strict=True))


def choose_segments(target: Target, periods: int) -> None:
    """Enough that the secants' error over `periods` is lost in the cost of the mean demand in `target`."""
    conversion = target.conversion
    curved = [unit for unit in conversion.tables.get("units", []) if "cost_quadratic" in unit]
    if not curved:
        return
    square, linear, low, high = (
        np.array([float(unit.get(column, 0)) for unit in curved])
        for column in ("cost_quadratic", "cost_linear", "p_min_mw", "p_max_mw")
    )
    demand = sum(np.abs(values).mean() for values in conversion.series.get("power_demand", {}).values())
    demand = min(demand or np.inf, (high - low).sum() / 4)
    hourly = demand**2 / (1 / square).sum() + demand * max(linear.min(), 0)
    error = square @ (high - low) ** 2 / 4
    needed = math.sqrt(error / (_SECANT_ERROR * hourly)) if hourly > 0 else 1
    conversion.settings["cost_segments"] = count = min(max(math.ceil(needed), 1), COST_SEGMENTS)
    if error / count**2 > _WORST_SECANT_ERROR * hourly:
        widest = curved[int(np.argmax(square * (high - low) ** 2))]["unit"]
        text = f"{count} segments cannot follow marginal_cost_quadratic over so wide a range; lower p_nom"
        conversion.fault(f"unit {widest}", text)
    most = error / count**2 * target.step * periods
    text = (
        f"its quadratic cost is a secant curve of {count} segments; all such add at most {most:.3g} in total"
    )
    for unit in curved:
        conversion.warn("unit", unit["unit"], text)
