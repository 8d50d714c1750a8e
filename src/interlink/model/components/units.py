"""What running units give and cost: (2), (5), (6), (9), (10). Output is measured from the minimum."""

import math
from dataclasses import dataclass

import numpy as np
import pyomo.core as pyo

from interlink.case import Case
from interlink.model.components.commitment import whole_periods
from interlink.model.components.cost_curves import CostCurve, cost_curves
from interlink.model.components.fuel import add_fuel
from interlink.model.components.heat import add_chp
from interlink.model.components.outages import Spells, spells_of
from interlink.model.ledger import Ledger, Row, Term, every, rows_of, rules, variables


@dataclass(frozen=True)
class _Limits:
    """A unit's limits in MW above its minimum, and its ramps in MW per period."""

    name: str
    span: float
    first: float
    last: float
    last_with_reserve: float
    up: float
    down: float
    shortest_run: int
    spells: Spells
    cuts: dict[int, float]  # by period, the most by which a derating can take the unit down beyond its ramp

    @classmethod
    def of(cls, unit: Row, case: Case, usable: float, spells: Spells) -> "_Limits":
        span = max(0.0, min(unit.p_max_mw, usable) - unit.p_min_mw)
        down = unit.ramp_down_mw_h * case.step_hours
        return cls(
            name=unit.Index,
            span=span,
            first=min(span, unit.startup_limit_mw - unit.p_min_mw),
            last=min(span, unit.shutdown_limit_mw - unit.p_min_mw),
            last_with_reserve=min(span, unit.shutdown_limit_mw + unit.shutdown_reserve_mw - unit.p_min_mw),
            up=unit.ramp_up_mw_h * case.step_hours,
            down=down,
            shortest_run=max(1, whole_periods(unit.min_up_h, case)),
            spells=spells,
            cuts=spells.cuts(unit.p_min_mw + span, down),
        )


def add(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    """Add the units of `case` to one dispatch's `block`, and enter their flows and costs in its `ledger`."""
    model = block.model()
    _add_output(block, model, case, ledger)
    _add_floors(block, model, case, ledger)
    add_chp(block, model, case, ledger)
    add_fuel(block, model, case, ledger)


def _usable_output(case: Case, ledger: Ledger) -> dict[str, float]:
    """More than each unit could ever give with its reserve, or has given before the first period."""
    if case.units.empty:
        return {}
    power = ledger.usable.limits("units", "power")[1].max(axis=0)
    most = np.fmax(
        power + 2 * case.reserve_demand.to_numpy(float).max(initial=0), 2 * case.units["initial_mw"]
    )
    return dict(zip(case.units.index, most.tolist(), strict=True))


def _add_output(block: pyo.Block, model: pyo.ConcreteModel, case: Case, ledger: Ledger) -> None:
    """Add each unit's output, reserve and running cost."""
    keys = every(case.units.index, case.periods)
    curves, usable, spells = cost_curves(case), _usable_output(case, ledger), spells_of(case)
    no_load = ledger.values("units", "cost_no_load")
    with_reserve = not case.reserve_demand.empty
    block.above_minimum = variables(keys)
    block.with_reserve = variables(keys if with_reserve else [])
    block.segment = variables(
        (name, t, k) for name, t in keys if (count := len(curves[name].segments)) > 1 for k in range(count)
    )
    block.output_limit, block.reserve_limit, block.availability = rules(), rules(), rules()
    block.ramp_up = rules("unit {name} cannot ramp up into its operating range")
    block.ramp_down = rules("unit {name} cannot ramp down into its operating range")
    block.segment_limit, block.segment_sum = rules(), rules()
    units = [
        (unit, _Limits.of(unit, case, usable[unit.Index], spells[unit.Index])) for unit in rows_of(case.units)
    ]
    block.cut = variables(
        every([limits.name for _, limits in units if limits.cuts], case.periods), pyo.Binary
    )
    block.derating = rules()
    for unit, limits in units:
        for t in case.periods:
            key = unit.Index, t
            above = block.above_minimum[key]
            top = block.with_reserve[key] if with_reserve else above
            above.setub(limits.span)
            _add_output_limits(block, model, limits, t, top)
            available = limits.spells.most[t] - unit.p_min_mw
            if not limits.spells.out[t] and available < limits.span:
                block.availability[key] = top <= max(available, 0) * model.on[key]
            _add_ramps(block, model, unit, limits, t, top)
            ledger.hourly_cost[t] += _running_cost(block, model, curves[unit.Index], limits, t)
            ledger.hourly_cost[t].append(no_load[key] * model.on[key])
            power = unit.p_min_mw * model.on[key] + above
            ledger.report("unit", key, on=model.on[key], power=power, heat=0, gas=0)
            if with_reserve:
                top.setub(limits.span)
                block.reserve_limit[key] = above <= top
                ledger.injections["reserve", "system", t].append(top - above)
                ledger.report("unit", key, reserve=top - above)
    ledger.connect("units", "power", ledger.reported["unit", "power"], steady=True)


def _add_floors(block: pyo.Block, model: pyo.ConcreteModel, case: Case, ledger: Ledger) -> None:
    """The least output in a run's first and last periods."""
    block.output_floor = rules("unit {name} cannot keep to its startup_floor_mw or shutdown_floor_mw")
    units = [unit for unit in rows_of(case.units) if unit.startup_floor_mw or unit.shutdown_floor_mw]
    power, spells = ledger.reported["unit", "power"], spells_of(case) if units else {}
    for unit in units:
        for name, t in every([unit.Index], case.periods):
            idle = min(unit.p_min_mw, 0)  # what the rows allow where there is no switch
            first, last = unit.startup_floor_mw - idle, unit.shutdown_floor_mw - idle
            if unit.startup_floor_mw:
                block.output_floor[name, t, "start"] = power[name, t] >= idle + first * model.start[name, t]
            applies = t > 1 or unit.initial_mw < unit.shutdown_floor_mw - 1e-7
            if unit.shutdown_floor_mw and applies and not spells[name].out[t]:
                before = power.get((name, t - 1), unit.initial_mw)
                block.output_floor[name, t, "stop"] = before >= idle + last * model.stop[name, t]


def _caps(
    model: pyo.ConcreteModel, limits: _Limits, t: int, size: float, rising: list[float], falling: list[float]
) -> list[Term]:
    """Upper limits on an amount that may reach `size` in steady running.

    `rising[i]` is the most it can be i periods after a start, and `falling[i]` i periods before the last
    period of a run. The lists must together be no longer than the shortest run, unless that is one period.
    """
    name = limits.name
    reach = min([limits.spells.last[t], *(cut for cut in limits.cuts if cut > t)])  # the ramp holds so far
    behind, ahead = enumerate(rising[: t + 1 - limits.spells.first[t]]), enumerate(falling[: reach - t])
    starts = [(size - most) * model.start[name, t - i] for i, most in behind if most < size]
    stops = [(size - most) * model.stop[name, t + 1 + i] for i, most in ahead if most < size]
    full = size * model.on[name, t]
    if limits.shortest_run > 1 or not (starts and stops):
        return [full - sum(starts) - sum(stops)]
    difference = rising[0] - falling[0]  # a run of one period keeps to the lower of the two
    return [
        full - starts[0] - max(difference, 0) * model.stop[name, t + 1],
        full - stops[0] - max(-difference, 0) * model.start[name, t],
    ]


def _trajectory(first: float, step: float, size: float, length: int) -> list[float]:
    """The most a unit can give in the periods after a start, as far as that is below `size`."""
    count = min(length, math.ceil((size - first) / step)) if step > 0 else length
    return [first] + [first + i * step for i in range(1, count)]


def _add_output_limits(
    block: pyo.Block, model: pyo.ConcreteModel, limits: _Limits, t: int, top: Term
) -> None:
    """(2) with the start-up and shut-down limits, and the ramps that lead away from and up to them."""
    above, span, run = block.above_minimum[limits.name, t], limits.span, limits.shortest_run
    rising = _trajectory(limits.first, limits.up, span, run - 1)
    bounds = [top <= cap for cap in _caps(model, limits, t, span, rising, [limits.last_with_reserve])]
    falling = _trajectory(limits.last, limits.down, span, run - 1)
    if len(falling) > 1 or limits.last < limits.last_with_reserve:
        rising = rising[: max(1, run - len(falling))]
        bounds += [above <= cap for cap in _caps(model, limits, t, span, rising, falling)]
    for index, bound in enumerate(bounds):
        block.output_limit[limits.name, t, index] = bound


def _add_ramps(
    block: pyo.Block, model: pyo.ConcreteModel, unit: Row, limits: _Limits, t: int, top: Term
) -> None:
    """(9) and (10). In the first period they run from `initial_mw`, if the unit was on and that is known.

    A derating may cut the output faster than the ramp, but only down to what is available.
    """
    key, before = (limits.name, t), (limits.name, t - 1)
    above, on = block.above_minimum, model.on
    if limits.cuts and t not in limits.cuts:
        block.cut[key].setub(0)
    if limits.spells.out[t]:
        return
    available = max(limits.spells.most[t] - unit.p_min_mw, 0)
    if t == 1:
        if unit.initial_status_h > 0 and not math.isnan(unit.initial_mw):
            initial = unit.initial_mw - unit.p_min_mw
            if initial + limits.up < limits.span:
                block.ramp_up[key] = top <= (initial + limits.up) * on[key]
            if initial - limits.down > 0:
                block.ramp_down[key] = above[key] >= min(initial - limits.down, available) * on[key]
        return
    if limits.up < limits.span:
        rise = limits.up * on[key] + (limits.first - limits.up) * model.start[key]
        block.ramp_up[key] = top - above[before] <= rise
    if limits.down < limits.span:
        fall = limits.down * on[before] + (limits.last - limits.down) * model.stop[key]
        if t in limits.cuts:
            fall += limits.cuts[t] * block.cut[key]
            block.derating[*key, "running"] = block.cut[key] <= on[key]
            block.derating[*key, "no further"] = above[key] >= available * block.cut[key]
        block.ramp_down[key] = above[before] - above[key] <= fall


def _running_cost(
    block: pyo.Block, model: pyo.ConcreteModel, curve: CostCurve, limits: _Limits, t: int
) -> list[Term]:
    """Cost per hour. The curve is convex, so a cheapest dispatch fills its segments in order."""
    name = limits.name
    above = block.above_minimum[name, t]
    costs = [curve.at_minimum * model.on[name, t]]
    if len(curve.segments) <= 1:
        return costs + [segment.slope * above for segment in curve.segments if segment.slope]
    parts = [block.segment[name, t, k] for k in range(len(curve.segments))]
    block.segment_sum[name, t] = sum(parts) == above
    for k, (part, segment) in enumerate(zip(parts, curve.segments, strict=True)):
        width, first, last = (
            min(max(most - segment.start, 0), segment.width)
            for most in (limits.span, limits.first, limits.last)
        )
        part.setub(width)
        for index, cap in enumerate(_caps(model, limits, t, width, [first], [last])):
            block.segment_limit[name, t, k, index] = part <= cap
        costs.append(segment.slope * part)
    return costs
