"""One unit against a market costs what the best of all its on-off patterns costs.

Outages and deratings meet minimum times, ramps, switching limits and reserve here.
INTERLINK_SEEDS=0:3000 tries more.
"""

import itertools
import math
import os
import random

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from interlink import Case, audit_result, solve_case
from interlink.errors import InfeasibleError

SEEDS = range(*map(int, os.environ.get("INTERLINK_SEEDS", "0:25").split(":")))
PERIODS = 7


def draw(seed):
    rng = random.Random(seed)
    pick, low = rng.choice, rng.choice([0, 20, 40])
    status = pick([-5, -1, 1, 2, 5])
    unit = {
        "p_min_mw": low,
        "p_max_mw": 100,
        "ramp_up_mw_h": pick([10, 25, 200]),
        "ramp_down_mw_h": pick([10, 25, 200]),
        "startup_limit_mw": low + pick([0, 15, 60]),
        "shutdown_limit_mw": low + pick([0, 15, 60]),
        "startup_floor_mw": pick([0, 0, low + 10]),
        "shutdown_floor_mw": pick([0, 0, low + 10]),
        "shutdown_reserve_mw": pick([0, 10]),
        "min_up_h": pick([0, 2, 3, 5]),
        "min_down_h": pick([0, 2, 3]),
        "initial_status_h": status,
        "initial_mw": pick([low, 70, 100, math.nan]) if status > 0 else 0,
        "must_run": status not in (-1, 1) and rng.random() < 0.3,
        "cost_no_load": pick([0, 200]),
        "cost_linear": 20,
        "cost_startup": pick([0, 300]),
        "cost_shutdown": pick([0, 150]),
    }
    series = {
        "availability": [pick([0, 0.1, 0.4, 0.7, 1, 1, 1, 1]) for _ in range(PERIODS)],
        "price": [pick([-40, 5, 30, 90]) for _ in range(PERIODS)],
        "sale": [pick([60, 200, 200, 200]) for _ in range(PERIODS)],
        "reserve": [pick([0, 0, 0, 12]) if seed % 3 == 0 else 0 for _ in range(PERIODS)],
    }
    series["reserve"] = [
        x * (a > 0.5) for x, a in zip(series["reserve"], series["availability"], strict=True)
    ]
    return unit, series, pick([{}, {1: 0, 2: 100, 4: 900}])


def as_case(unit, series, cold):
    def by_period(name, values):
        return pd.DataFrame({name: values}, range(1, PERIODS + 1))

    market = {"source": "market", "carrier": "power", "place": "A", "supply_max": 0}
    return Case(
        name="outages",
        buses=pd.DataFrame({"bus": ["A"]}),
        units=pd.DataFrame([{"unit": "G", "bus": "A", **unit}]),
        startup_costs=pd.DataFrame([{"unit": "G", "off_h": off, "cost": cost} for off, cost in cold.items()]),
        sources=pd.DataFrame([market]),
        power_demand=by_period("A", [0] * PERIODS),
        reserve_demand=by_period("system", series["reserve"]) if any(series["reserve"]) else pd.DataFrame(),
        varying={
            "units-availability": by_period("G", series["availability"]),
            "sources-cost": by_period("market", series["price"]),
            "sources-supply_min": by_period("market", [-most for most in series["sale"]]),
        },
    )


def switching_cost(unit, out, cold, pattern):
    """Infinite if the pattern breaks a rule of time."""
    was_on, held, cost = unit["initial_status_h"] > 0, abs(unit["initial_status_h"]), 0
    for on, is_out in zip(pattern, out, strict=True):
        barred = is_out or (not was_on and held < unit["min_down_h"])
        bound = unit["must_run"] or (was_on and held < unit["min_up_h"])
        if (on and barred) or (not on and bound and not barred):
            return math.inf
        if on and not was_on:
            cost += unit["cost_startup"] + max([0, *(extra for off, extra in cold.items() if held >= off)])
        cost += unit["cost_shutdown"] * (was_on and not on) + unit["cost_no_load"] * on
        was_on, held = on, held + 1 if on == was_on else 1
    return cost


def running_cost(unit, series, out, pattern, cut):
    """A linear program in the power before the horizon, and each period's power and reserve.

    In the periods `cut`, the unit gives all that is available and is free of its ramp down.
    """
    power, reserve = np.split(np.eye(2 * PERIODS + 2), 2)
    known, rows = not math.isnan(unit["initial_mw"]), []
    states = [unit["initial_status_h"] > 0, *pattern]
    bounds = [(unit["initial_mw"],) * 2 if known else (None, None)]
    for t in range(1, PERIODS + 1):
        bounds.append((unit["p_min_mw"] * states[t], series["sale"][t - 1]))
        rows.append((power[t] + reserve[t], 100 * series["availability"][t - 1] * states[t]))
        if states[t] and not states[t - 1]:
            rows.append((power[t] + reserve[t], unit["startup_limit_mw"]))
            rows.append((-power[t], -unit["startup_floor_mw"]))
        elif states[t] and (known or t > 1):
            rows.append((power[t] + reserve[t] - power[t - 1], unit["ramp_up_mw_h"]))
            if t in cut:
                rows.append((-power[t], -100 * series["availability"][t - 1]))
            else:
                rows.append((power[t - 1] - power[t], unit["ramp_down_mw_h"]))
        elif states[t - 1] and not states[t] and not out[t - 1]:
            rows.append((power[t - 1], unit["shutdown_limit_mw"]))
            rows.append((-power[t - 1], -unit["shutdown_floor_mw"] * (known or t > 1)))
            rows.append(
                (power[t - 1] + reserve[t - 1], unit["shutdown_limit_mw"] + unit["shutdown_reserve_mw"])
            )
    bounds += [(needed, None) for needed in (0, *series["reserve"])]
    costs = (unit["cost_linear"] - np.array(series["price"])) @ power[1:]
    solved = linprog(costs, *zip(*rows, strict=True), bounds=bounds)
    return solved.fun if solved.success else math.inf


def subsets(items):
    return [chosen for size in range(len(items) + 1) for chosen in itertools.combinations(items, size)]


def cheapest(unit, series, cold):
    out = [share == 0 or 100 * share < unit["p_min_mw"] for share in series["availability"]]
    fixed = {
        on: switching_cost(unit, out, cold, on) for on in itertools.product((False, True), repeat=PERIODS)
    }
    shares = [1, *series["availability"]]
    falls = [t for t in range(1, PERIODS + 1) if 100 * (shares[t - 1] - shares[t]) > unit["ramp_down_mw_h"]]
    costs = (
        cost + running_cost(unit, series, out, on, cut)
        for on, cost in fixed.items()
        if cost < math.inf
        for cut in subsets([t for t in falls if on[t - 1] and (t == 1 or on[t - 2])])
    )
    return min(costs, default=math.inf)


@pytest.mark.parametrize("seed", SEEDS)
def test_cost_is_that_of_the_best_pattern(seed):
    drawn = draw(seed)
    case, best = as_case(*drawn), cheapest(*drawn)
    if best == math.inf:
        with pytest.raises(InfeasibleError):
            solve_case(case, solver="highs", gap=0)
    else:
        result = solve_case(case, solver="highs", gap=0)
        assert result.cost["forecast"] == pytest.approx(best, abs=1e-4)
        assert audit_result(case, result).violations == ()


@pytest.mark.parametrize("options", [{}, {"window": 1, "lookahead": 0}])
@pytest.mark.parametrize(
    ("shares", "price", "power"),
    [
        ((0.5, 0.5, 0.5), 60, [50, 50, 50]),
        ((1, 0.5, 1), 60, [90, 50, 70]),  # the way back up keeps to the ramp
        ((0.6, 0.6, 0.6), 1, [60, 40, 30]),  # a unit that would rather fall is cut no further than it must be
        ((0.95, 0.9, 0.85), 1, [70, 50, 30]),
    ],
)
def test_a_derating_overrides_the_ramp(solve, options, shares, price, power):
    result = solve(
        options=options,
        buses="bus | A",
        power_demand="period,A | 1,90 | 2,90 | 3,90",
        sources=f"source,carrier,place,supply_max,cost | S,power,A,200,{price}",
        units="""unit,bus,p_min_mw,p_max_mw,initial_status_h,initial_mw,cost_linear,ramp_up_mw_h,ramp_down_mw_h,must_run
            G,A,30,100,8,90,20,20,20,true""",
        **{"units-availability": "period,G | 1,{} | 2,{} | 3,{}".format(*shares)},
    )
    assert result.table("unit", "power")["G"].tolist() == pytest.approx(power)
