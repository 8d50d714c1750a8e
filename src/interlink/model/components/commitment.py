"""Which units run when, (3)–(18), in the three-variable form of Knueven, Ostrowski and Watson (2020)."""

import math
from collections import defaultdict

import numpy as np
import pyomo.core as pyo

from interlink.case import Case
from interlink.case.clock import clock_hours
from interlink.model.components.outages import Spells, spells_of
from interlink.model.ledger import Row, Term, every, rows_of, rules, variables

_ROUNDING = 1e-9


def whole_periods(hours: float, case: Case, passed: float = 0.0) -> int:
    """The periods of `case` until some `hours` are over, of which some may have `passed`."""
    return max(0, math.ceil((clock_hours(hours) - clock_hours(passed)) / case.step_hours - _ROUNDING))


def add_commitment(model: pyo.ConcreteModel, case: Case) -> dict[int, list[Term]]:
    """Add `on`, `start` and `stop` for `case` to `model`. Return the costs of switching, by period."""
    keys = every(case.units.index, case.periods)
    model.on = variables(keys, pyo.Binary)
    model.start = variables(keys, pyo.UnitInterval)  # whole whenever `on` is
    model.stop = variables(keys, pyo.UnitInterval)
    model.switching, model.minimum_up, model.minimum_down = rules(), rules(), rules()
    model.initial_state, model.must_run, model.outage = rules(), rules(), rules()
    costs: dict[int, list[Term]] = defaultdict(list)
    spells = spells_of(case)
    for unit in rows_of(case.units):
        _add_switching(model, case, unit, spells[unit.Index])
        _add_initial_state(model, case, unit, spells[unit.Index])
        for t in case.periods:
            key = unit.Index, t
            costs[t] += [unit.cost_startup * model.start[key], unit.cost_shutdown * model.stop[key]]
    _add_given_states(model, case, spells)
    for t, cost in _add_startup_by_time_off(model, case):
        costs[t].append(cost)
    return costs


def _add_given_states(model: pyo.ConcreteModel, case: Case, spells: dict[str, Spells]) -> None:
    model.given_state = rules("unit {name} cannot keep to its on_min and on_max")
    for state, held in enumerate((case.values("units", "on_max") < 1, case.values("units", "on_min") > 0)):
        for row, column in np.argwhere(held).tolist():
            name, t = case.units.index[column], row + 1
            if not spells[name].out[t]:
                model.given_state[name, t, state] = model.on[name, t] == state


def _add_switching(model: pyo.ConcreteModel, case: Case, unit: Row, spells: Spells) -> None:
    """(7), and (14)–(18): a recent start keeps the unit on unless it is out, and a recent stop off."""
    name = unit.Index
    up, down = (max(1, whole_periods(hours, case)) for hours in (unit.min_up_h, unit.min_down_h))
    ran = unit.initial_status_h > 0
    back_in = 1 if ran else 1 + whole_periods(unit.min_down_h, case, -unit.initial_status_h)
    for t in case.periods:
        on = model.on[name, t]
        before = model.on[name, t - 1] if t > 1 else int(unit.initial_status_h > 0)
        model.switching[name, t] = model.start[name, t] - model.stop[name, t] == on - before
        starts = sum(model.start[name, s] for s in range(max(spells.first[t], t - up + 1), t + 1))
        model.minimum_up[name, t] = starts <= on
        stops = sum(model.stop[name, s] for s in range(max(1, t - down + 1), t + 1))
        model.minimum_down[name, t] = stops + on <= 1
        if spells.out[t]:
            model.outage[name, t] = on == 0
            ran, back_in = False, t + down if ran else back_in
        elif unit.must_run and t >= back_in:
            model.must_run[name, t] = on == 1
            ran = True


def _add_initial_state(model: pyo.ConcreteModel, case: Case, unit: Row, spells: Spells) -> None:
    """(11)–(13), (16): hours still owed from before. A unit above its shut-down limit cannot stop at once."""
    was_on = unit.initial_status_h > 0
    owed = whole_periods(unit.min_up_h if was_on else unit.min_down_h, case, abs(unit.initial_status_h))
    if was_on and unit.initial_mw > unit.shutdown_limit_mw + _ROUNDING:
        owed = max(owed, 1)
    if was_on:
        owed = min(owed, 0 if spells.out[1] else spells.last[1])
    for t in case.periods[:owed]:
        model.initial_state[unit.Index, t] = model.on[unit.Index, t] == int(was_on)


def _add_startup_by_time_off(model: pyo.ConcreteModel, case: Case) -> list[tuple[int, Term]]:
    """Every start pays the cold price, less a saving if it is matched with a recent stop."""
    steps: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for row in rows_of(case.startup_costs):
        steps[row.unit].append((clock_hours(row.off_h), row.cost))
    savings = {}
    for unit in rows_of(case.units):
        if unit.Index in steps:
            savings.update(_warm_start_savings(case, unit, steps[unit.Index]))
    model.warm_start = variables(savings, pyo.UnitInterval)
    by_start, by_stop = defaultdict(list), defaultdict(list)
    for (name, stopped, started), match in model.warm_start.items():
        by_start[name, started].append(match)
        by_stop[name, stopped].append(match)
    model.one_match_per_start, model.one_match_per_stop = rules(), rules()
    for key, matches in by_start.items():
        model.one_match_per_start[key] = sum(matches) <= model.start[key]
    for key, matches in by_stop.items():
        model.one_match_per_stop[key] = sum(matches) <= (model.stop[key] if key[1] else 1)
    cold = [(t, steps[name][-1][1] * model.start[name, t]) for name, t in every(steps, case.periods)]
    return cold + [(key[2], -saving * model.warm_start[key]) for key, saving in savings.items()]


def _warm_start_savings(
    case: Case, unit: Row, steps: list[tuple[float, float]]
) -> dict[tuple[str, int, int], float]:
    """The saving for each pair of stop and start. Stop 0 is the one before the horizon."""
    shortest = max(1, whole_periods(unit.min_down_h, case))
    longest = whole_periods(steps[-1][0], case)
    savings = {}
    for t in case.periods:
        hours_off = {t - off: off * case.step_hours for off in range(shortest, min(longest, t))}
        if unit.initial_status_h < 0:
            hours_off[0] = (t - 1) * case.step_hours + clock_hours(-unit.initial_status_h)
        for stopped, hours in hours_off.items():
            reached = [cost for off_h, cost in steps if off_h <= hours + _ROUNDING]
            saving = steps[-1][1] - (reached[-1] if reached else steps[0][1])
            if saving > 0:
                savings[unit.Index, stopped, t] = saving
    return savings
