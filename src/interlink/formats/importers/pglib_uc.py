"""Unit commitment instances of pglib-uc. Numbers in brackets are the equations of its MODEL.pdf.

With its ramps RU and RD and its limits SU and SD, and each capped at the greatest output:

    startup_limit_mw    = min(SU, p_min + RU)
    shutdown_limit_mw   = min(SD, p_min + RD)
    shutdown_reserve_mw = SD − shutdown_limit_mw

An initial time of 0 becomes 0.001 h, to carry the sign.
"""

import math
from itertools import accumulate, pairwise
from pathlib import Path

from interlink.formats.importers.conversion import Cell, Conversion
from interlink.formats.importers.curves import Point, add_curve
from interlink.formats.importers.json_record import JsonObject, parse_json
from interlink.formats.importers.source import read_source

_BUS = "system"
_ROUNDING_MW = 1e-6
# A status of 0 hours has no sign. This one owes the same whole hours of up or down time.
_JUST_SWITCHED_H = 0.001


class _Thermal:
    """A thermal generator as its record states it. What is wrong there is noted in the conversion."""

    def __init__(self, conversion: Conversion, name: str, record: JsonObject) -> None:
        self.conversion, self.name = conversion, name
        self.on = record.flag("unit_on_t0")
        hours, other_hours = ("time_up_t0", "time_down_t0") if self.on else ("time_down_t0", "time_up_t0")
        self.p_min = record.number("power_output_minimum", minimum=0)
        self.must_run = record.flag("must_run")
        self.p_max = record.number("power_output_maximum", minimum=self.p_min)
        self.ramp_up = record.number("ramp_up_limit", minimum=0)
        self.ramp_down = record.number("ramp_down_limit", minimum=0)
        self.startup_limit = record.number("ramp_startup_limit", minimum=0)
        self.shutdown_limit = record.number("ramp_shutdown_limit", minimum=0)
        self.min_up = record.number("time_up_minimum", minimum=0)
        self.min_down = record.number("time_down_minimum", minimum=0)
        self.hours = record.number(hours, minimum=0) or _JUST_SWITCHED_H
        self.initial = record.number("power_output_t0")
        self.production = self._points(record, "piecewise_production", "mw")
        self.startups = self._points(record, "startup", "lag")
        if not self.production:
            record.fault("piecewise_production", "needs at least one point, with mw and cost")
        if any(min(step) < 0 for step in self.startups):
            record.fault("startup", "lag and cost must be at least 0")
        if record.has(other_hours) and record.number(other_hours):
            self.warn(f"{other_hours} contradicts unit_on_t0 and is left out")
        _warn_unread(conversion, name, record)

    def warn(self, message: str) -> None:
        self.conversion.warn("generator", self.name, message)

    def _points(self, record: JsonObject, key: str, along: str) -> list[Point]:
        """Pairs of `along` and cost in rising order. Of two at one place, a solve takes the cheaper."""
        points: dict[float, float] = {}
        for item in record.records(key):
            place, cost = item.number(along), item.number("cost")
            if points.setdefault(place, cost) != cost:
                self.warn(f"{key} has two costs at one {along}; the lower is used")
                points[place] = min(points[place], cost)
            _warn_unread(self.conversion, self.name, item)
        return sorted(points.items())


def convert_pglib_uc(file: Path) -> Conversion:
    """The JSON `file` as a one-bus case in hours. Every renewable generator becomes a wind farm."""
    conversion = Conversion(file, "pglib-uc")
    conversion.settings["currency"] = "USD"
    text = read_source(file)
    root = JsonObject(conversion, text, parse_json(text, file))
    periods = _period_count(conversion, root)
    conversion.add("buses", bus=_BUS)
    conversion.series["power_demand"][_BUS] = root.numbers("demand", periods)
    if root.has("reserves") and any(reserves := root.numbers("reserves", periods, minimum=0)):
        conversion.series["reserve_demand"]["system"] = reserves
    units = [_Thermal(conversion, *item) for item in root.named_records("thermal_generators").items()]
    if root.has("renewable_generators"):
        for name, record in root.named_records("renewable_generators").items():
            _add_renewable(conversion, name, record, periods)
    for key in root.unread():
        conversion.warn("key", repr(key), "not part of the pglib-uc format, left out")
    conversion.raise_faults()
    for unit in units:
        _add_unit(conversion, unit, periods)
        _add_production_cost(conversion, unit)
        _add_startup_costs(conversion, unit)
    return conversion


def _period_count(conversion: Conversion, root: JsonObject) -> int:
    periods = root.number("time_periods", minimum=1)
    if not periods.is_integer():
        root.fault("time_periods", f"must be a whole number, not {periods:g}")
    conversion.raise_faults()
    return int(periods)


def _warn_unread(conversion: Conversion, name: str, record: JsonObject) -> None:
    for key in record.unread():
        if key != "name":
            conversion.warn("generator", name, f"{key!r} is not part of the pglib-uc format and is left out")


def _add_unit(conversion: Conversion, unit: _Thermal, periods: int) -> None:
    """The library's ramps (19), (20) act on output above the minimum, at a start and a stop too.

    Its shut-down limit (18) covers output and reserve, while the ramp down covers output alone.
    """
    start = max(min(unit.startup_limit, unit.p_min + unit.ramp_up, unit.p_max), unit.p_min)
    stop_with_reserve = max(min(unit.shutdown_limit, unit.p_max), unit.p_min)
    stop = min(stop_with_reserve, unit.p_min + unit.ramp_down)
    conversion.add(
        "units",
        unit=unit.name,
        bus=_BUS,
        p_min_mw=unit.p_min,
        p_max_mw=unit.p_max,
        ramp_up_mw_h=unit.ramp_up,
        ramp_down_mw_h=unit.ramp_down,
        startup_limit_mw=start,
        shutdown_limit_mw=stop,
        shutdown_reserve_mw=stop_with_reserve - stop,
        initial_status_h=unit.hours if unit.on else -unit.hours,
        initial_mw=_initial_output(unit),
        must_run=unit.must_run,
        **_minimum_times(unit, periods),
    )


def _minimum_times(unit: _Thermal, periods: int) -> dict[str, Cell]:
    """A limit below the minimum output forbids the switch, (17) and (18), as a long minimum time does."""
    min_up, min_down = unit.min_up, unit.min_down
    if unit.startup_limit < unit.p_min - _ROUNDING_MW:
        min_down = periods + (0 if unit.on else math.ceil(unit.hours))
        unit.warn("ramp_startup_limit is below the minimum; min_down_h bars any start")
    if unit.shutdown_limit < unit.p_min - _ROUNDING_MW:
        min_up = periods + (math.ceil(unit.hours) if unit.on else 0)
        unit.warn("ramp_shutdown_limit is below the minimum; min_up_h bars any stop")
    return {"min_up_h": min_up, "min_down_h": min_down}


def _initial_output(unit: _Thermal) -> float:
    output = min(max(unit.initial, unit.p_min), unit.p_max) if unit.on else 0.0
    if abs(output - unit.initial) > _ROUNDING_MW:
        unit.warn("power_output_t0 is moved to the nearest output its status allows")
    return output


def _add_production_cost(conversion: Conversion, unit: _Thermal) -> None:
    """The library mixes the points freely, (21) to (23), which is their convex hull."""
    if max(unit.production[0][0] - unit.p_min, unit.p_max - unit.production[-1][0]) > _ROUNDING_MW:
        unit.warn("piecewise_production is extended to span the output range")
    if not add_curve(conversion, unit.name, unit.production, unit.p_min, unit.p_max):
        unit.warn("piecewise_production is not convex; its convex hull is used")


def _add_startup_costs(conversion: Conversion, unit: _Thermal) -> None:
    costs = [cost for _, cost in unit.startups]
    if any(later < earlier for earlier, later in pairwise(costs)):
        unit.warn("a start that costs more than a colder one is given the lower cost")
        costs = list(accumulate(reversed(costs), min))[::-1]
    if len(set(costs)) > 1 and unit.startups[0][0] > max(unit.min_down, 1):
        unit.warn("a start before the first lag is given that lag's cost, not the last's")
    for (lag, _), cost in zip(unit.startups, costs, strict=True):
        conversion.add("startup_costs", unit=unit.name, off_h=lag, cost=cost)


def _add_renewable(conversion: Conversion, name: str, record: JsonObject, periods: int) -> None:
    least = record.numbers("power_output_minimum", periods, minimum=0)
    most = record.numbers("power_output_maximum", periods, minimum=0)
    pairs = list(zip(least, most, strict=False))
    if crossed := [period for period, (low, high) in enumerate(pairs, 1) if low > high + _ROUNDING_MW]:
        record.fault("power_output_minimum", f"is above the maximum in period {crossed[0]}; lower it")
    conversion.add("wind_farms", farm=name, bus=_BUS, capacity_mw=max(most, default=0.0))
    conversion.series["wind_forecast"][name] = most
    if any(least):
        conversion.series["wind_minimum"][name] = [min(pair) for pair in pairs]
    _warn_unread(conversion, name, record)
