"""Units: commitment, availability, output limits, ramps, reserve, CHP regions, fuel and costs."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from interlink.audit.arrays import column, previous
from interlink.audit.dispatch import SavedComponent, SavedDispatch
from interlink.audit.polygon import distance_to_outline
from interlink.audit.tolerances import FRACTION, HOURS
from interlink.case.clock import clock_hours

_clock = np.vectorize(clock_hours, otypes=[float])


class _Units(SavedComponent):
    """With what the checks derive from `on`."""

    def __init__(self, dispatch: SavedDispatch, checked: bool = True) -> None:
        super().__init__(dispatch, "unit")
        self.power, self.reserve = self["power"], self.optional("reserve")
        self.has_reserve = len(self.case.reserve_demand.columns) > 0
        self.output = "power plus reserve" if self.has_reserve else "power"
        self.on = self.checker(FRACTION).switch("on_or_off", "on", self["on"]) if checked else self["on"]
        self.was_on = previous(self.on, self.hours("initial_status_h") > 0)
        self.start, self.stop = self.on * (1 - self.was_on), self.was_on * (1 - self.on)
        self.most = np.minimum(self.column("p_max_mw"), self.column("availability") * self.column("p_max_mw"))

    def hours(self, name: str) -> np.ndarray:
        return _clock(column(self.frame, name))

    @cached_property
    def hours_held(self) -> np.ndarray:
        """Hours since a unit last switched, as each period begins. Those before the horizon count."""
        period = np.arange(len(self.on))[:, None]
        switch = np.where(self.start + self.stop == 1, period, -1)
        last = previous(np.maximum.accumulate(switch), np.full(switch.shape[1], -1))
        step, initial = clock_hours(self.case.step_hours), np.abs(self.hours("initial_status_h"))
        held = np.where(last < 0, initial + period * step, (period - last) * step)
        return np.where(np.isnan(np.cumsum(self.was_on, axis=0)), np.nan, held)

    @cached_property
    def regions(self) -> dict[int, list[np.ndarray]]:
        """The corners of each part as power + i·heat, by the unit's position."""
        regions: dict[int, list[np.ndarray]] = {}
        for (unit, _), part in self.case.chp_regions.groupby(["unit", "part"]):
            corners = column(part, "power_mw") + 1j * column(part, "heat_mw")
            regions.setdefault(self.frame.index.get_loc(unit), []).append(corners)
        return regions

    @cached_property
    def out(self) -> np.ndarray:
        """Whether too little of a unit is available for it to run at all."""
        least, high = column(self.frame, "p_min_mw").copy(), column(self.frame, "p_max_mw")
        for k, parts in self.regions.items():
            spans = _power_spans(parts, heat="chp" not in self.case.without)
            starts = [(max(least[k], low), min(high[k], top)) for low, top in spans]
            least[k] = min((low for low, top in starts if not _below(top, low)), default=np.inf)
        return (self.column("availability") == 0) | _below(self.most, least)

    @cached_property
    def chosen_stop(self) -> np.ndarray:
        """A stop that no outage forces."""
        return (self.stop == 1) & ~self.out

    def curves(self, table: str, name: str) -> np.ndarray:
        """Each running unit's curve at its power, or 0."""
        values = np.zeros_like(self.power)
        for unit, curve in getattr(self.case, table).groupby("unit"):
            k = self.frame.index.get_loc(unit)
            values[:, k] = np.interp(self.power[:, k], column(curve, "power_mw"), column(curve, name))
        return values * self.on


def _below(value: np.ndarray | float, limit: np.ndarray | float) -> np.ndarray:
    """By more than rounding: 0.3 × 100 MW is 30 MW."""
    return np.asarray(limit - value > 1e-9 * (1 + np.abs(value)))


def _power_spans(parts: list[np.ndarray], heat: bool) -> Iterator[tuple[float, float]]:
    """Ranges that cover the power in a region, or without `heat`, in its corners and edges that give none."""
    for corners in parts:
        for a, b in zip(corners, np.roll(corners, -1), strict=True):
            if ends := [end.real for end in (a, b) if heat or end.imag == 0]:
                yield min(ends), max(ends)


def audit_units(saved: SavedComponent) -> None:
    """Check the `saved` units of one dispatch, and enter their flows, costs and emissions in its ledger."""
    units = _Units(saved.dispatch)
    _check_states(units)
    _check_limits(units)
    _check_ramps(units)
    _check_switching_limits(units)
    if units.has_reserve:
        _check_reserve(units)
    _check_heat(units)
    _check_regions(units)
    _burn(units)
    _pay(units)
    units.ledger.inject("power", units.labels("bus"), units.power)
    units.ledger.inject("heat", units.labels("heat_area"), units["heat"])
    units.ledger.emit(units.column("co2_t_mwh") * units.power)


def outages(dispatch: SavedDispatch) -> np.ndarray:
    """Where too little of a unit is available in a `dispatch` for it to run at all."""
    return _Units(dispatch, checked=False).out


def _check_states(units: _Units) -> None:
    held, min_down, check = units.hours_held, units.hours("min_down_h"), units.checker(FRACTION)
    free = (units.was_on == 1) | (held >= min_down - HOURS.size)
    must = (units.column("must_run") == 1) & ~units.out & free
    check.at_least("must_run", units.on, 1.0, "must run, but on is below 1", must)
    held_on, held_off = (units.column("on_min") > 0) & ~units.out, units.column("on_max") < 1
    check.equal("given_state", units.on, held_on, "on differs from on_min and on_max", held_on | held_off)
    check.at_most("availability", units.on, 0.0, "is not available, but on is above 0", units.out)

    check = units.checker(HOURS)
    check.at_least("min_up", held, units.hours("min_up_h"), "stops too early", units.chosen_stop)
    check.at_least("min_down", held, min_down, "starts too early", units.start == 1)


def _check_limits(units: _Units) -> None:
    check = units.checker("power")
    check.within("unit_limits", "power", units.power, units.column("p_min_mw"), units.most, units.on == 1)
    check.equal("unit_limits", units.power, 0.0, "is off, but power differs from 0", units.on == 0)


def _check_ramps(units: _Units) -> None:
    rise = units.power - previous(units.power, column(units.frame, "initial_mw"))
    running, check = units.on * units.was_on == 1, units.checker("power")
    up, down = (units.column(f"ramp_{way}_mw_h") * units.case.step_hours for way in ("up", "down"))
    check.at_most("ramp_up", rise + units.reserve, up, f"{units.output} rises too fast", running)
    forced = units.power - rise - units.most  # the fall that a derating demands
    check.at_most("ramp_down", -rise, np.fmax(down, forced), "power falls too fast", running)


def _check_switching_limits(units: _Units) -> None:
    """A shut-down limit is reported in the period of the stop, since the output may precede the horizon."""
    check, starts, stops = units.checker("power"), units.start == 1, units.chosen_stop
    first, last = units.power, previous(units.power, column(units.frame, "initial_mw"))
    message = f"starts with {units.output} above its start-up limit"
    check.at_most("startup_limit", first + units.reserve, units.column("startup_limit_mw"), message, starts)
    message = "stops from an output above its shut-down limit"
    check.at_most("shutdown_limit", last, units.column("shutdown_limit_mw"), message, stops)
    for name, power, where in (("startup_floor", first, starts), ("shutdown_floor", last, stops)):
        floor = units.column(f"{name}_mw")
        check.at_least(name, power, floor, f"switches at an output below {name}_mw", where & (floor > 0))


def _check_reserve(units: _Units) -> None:
    check = units.checker("power")
    headroom = np.maximum(units.most - units.power, 0) * units.on
    check.within("reserve_limits", "reserve", units.reserve, 0.0, headroom)
    check.at_most(
        "shutdown_reserve",
        previous(units.power + units.reserve, np.full(len(units.frame), np.nan)),
        units.column("shutdown_limit_mw") + units.column("shutdown_reserve_mw"),
        "stops from power plus reserve above what its shut-down limit allows",
        units.chosen_stop,
    )


def _check_heat(units: _Units) -> None:
    heat, check = units["heat"], units.checker("heat")
    chp = np.isin(np.arange(len(units.frame)), list(units.regions)) & (units.labels("heat_area") != "")
    chp &= "chp" not in units.case.without
    check.equal("unit_heat", heat, 0.0, "gives no heat in this variant, but heat differs from 0", ~chp)
    check.equal("unit_heat", heat, 0.0, "is off, but heat differs from 0", chp & (units.on == 0))


def _check_regions(units: _Units) -> None:
    outputs = {"power": units.power, units.output: units.power + units.reserve}
    for name, power in outputs.items():
        points = power + 1j * units["heat"]
        distance = np.full(points.shape, np.nan)
        for k, parts in units.regions.items():
            distance[:, k] = np.min([distance_to_outline(points[:, k], part) for part in parts], axis=0)
        message = f"{name} and heat lie outside its region"
        units.checker("power").at_most("chp_region", distance, 0.0, message, units.on == 1)


def _burn(units: _Units) -> None:
    switching = units.column("gas_startup") * units.start + units.column("gas_shutdown") * units.stop
    draw = (
        units.column("gas_no_load") * units.on
        + units.column("gas_linear") * units.power
        + units.column("gas_heat") * units["heat"]
        + units.curves("fuel_curves", "gas")
        + switching / units.case.step_hours
    )
    draw = np.where(units.labels("gas_node") != "", draw, 0.0)
    units.checker("gas").equal("unit_gas", units["gas"], draw, "gas differs from what its operation burns")
    units.ledger.burn(units.labels("gas_node"), draw)


def _pay(units: _Units) -> None:
    ledger = units.ledger
    ledger.pay(units.column("cost_no_load") * units.on)
    ledger.pay(units.column("cost_linear") * units.power)
    ledger.pay(units.column("cost_quadratic") * _secant_of_square(units) * units.on)
    ledger.pay(units.curves("cost_curves", "cost"))
    ledger.pay_once(units.column("cost_startup") * units.start + units.column("cost_shutdown") * units.stop)
    for unit, steps in units.case.startup_costs.groupby("unit"):
        k = units.frame.index.get_loc(unit)
        reached = np.searchsorted(
            _clock(column(steps, "off_h")), units.hours_held[:, k] + HOURS.size, "right"
        )
        ledger.pay_once(column(steps, "cost")[np.maximum(reached - 1, 0)] * units.start[:, k])


def _secant_of_square(units: _Units) -> np.ndarray:
    """P² on the chord of the segment that holds P. Between a and b that is (a + b)·P − a·b."""
    segments, low = units.case.cost_segments, units.column("p_min_mw")
    width = (units.column("p_max_mw") - low) / segments
    segment = np.clip(np.floor((units.power - low) / np.where(width > 0, width, 1.0)), 0, segments - 1)
    left = low + segment * width
    return (2 * left + width) * units.power - left * (left + width)


AUDITED = {"unit": audit_units}
