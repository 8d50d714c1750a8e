"""Seeded small grids with uncertain series, and a plain MILP that writes out every outcome."""

from itertools import combinations, product

import highspy
import numpy as np
import pandas as pd

from interlink import build_case

PERIODS = 3


def draw_grid(seed, shed=True, **further):
    """Two buses and a line, three units with tight ramps, a battery, solar, an import and wind."""
    draw = np.random.default_rng(seed)

    def series(**spans):
        return pd.DataFrame({name: draw.uniform(*span, PERIODS).round(1) for name, span in spans.items()})

    ramps = draw.uniform(6, 25, 3).round()
    units = {
        "unit": ["G1", "G2", "G3"],
        "bus": ["A", "A", "B"],
        "p_min_mw": draw.uniform(8, 20, 3).round(),
        "p_max_mw": [110, 70, 60],
        "ramp_up_mw_h": ramps,
        "ramp_down_mw_h": ramps,
        "startup_limit_mw": 200,
        "shutdown_limit_mw": 200,
        "initial_status_h": -5,
        "cost_linear": np.sort(draw.uniform(15, 70, 3)).round(),
        "cost_no_load": draw.uniform(50, 400, 3).round(),
        "cost_startup": draw.uniform(50, 500, 3).round(),
        "quick_start": [False, False, further.pop("quick", False)],
    }
    sources = {"source": ["import", "sun"], "carrier": "power", "place": "B", "supply_max": [25, 0]}
    sources |= {"cost": [draw.uniform(40, 120), 0], "day_ahead": [further.pop("day_ahead", False), False]}
    store = {"store": "S", "carrier": "power", "place": "B", "charge_max": 8, "discharge_max": 8}
    return build_case(
        "grid",
        shed_cost={"power": 900} if shed else {},
        buses=pd.DataFrame({"bus": ["A", "B"]}),
        lines=pd.DataFrame(
            [{"line": "L", "from_bus": "A", "to_bus": "B", "reactance_pu": 0.1, "limit_mw": 70}]
        ),
        units=pd.DataFrame(units),
        sources=pd.DataFrame(sources),
        sources_supply_max=series(sun=(0, 25)),
        stores=pd.DataFrame([store | {"level_max": 20, "level_initial": 6}]),
        wind_farms=pd.DataFrame([{"farm": "W", "bus": "A", "capacity_mw": 100}]),
        wind_forecast=series(W=(5, 50)),
        power_demand=series(A=(20, 50), B=(70, 115)),
        **{name: pd.DataFrame(rows) for name, rows in further.items()},
    )


def corners(entries, budget):
    """`entries` maps (series, id, period) to its two ends. Each corner maps some of them to one end."""
    sizes = [len(entries)] if budget is None else range(budget + 1)
    for keys in (keys for size in sizes for keys in combinations(entries, size)):
        for ends in product(*(entries[key] for key in keys)):
            yield dict(zip(keys, ends, strict=True))


def optimum(case, outcomes, weights=None, pasts=(), relieved=()):
    """The least weighted cost, or without `weights` the least greatest cost. None if there is no plan.

    An outcome maps (series, id, period) to a value. `pasts` holds two outcomes and the periods that they
    share, and `relieved` the outcomes that need not refill the battery.
    """
    model, periods = highspy.Highs(), range(1, PERIODS + 1)
    model.silent()
    model.setOptionValue("mip_rel_gap", 1e-8)
    plan = {(name, t): model.addBinary() for name in case.units.index for t in periods}
    bought = {t: model.addVariable(0, 25) for t in periods}
    costs, decisions = [], []
    for number, outcome in enumerate(outcomes):
        cost, taken, level, before = 0, {t: [] for t in periods}, 6, {}
        for t in periods:

            def value(series, name, default, t=t, outcome=outcome):
                return outcome.get((series, name, t), default)

            given = {"A": 0, "B": 0}
            for unit in case.units.itertuples():
                share = value("units-availability", unit.Index, 1)
                on, start, power = (
                    model.addBinary(),
                    model.addBinary(),
                    model.addVariable(0, share * unit.p_max_mw),
                )
                was_on, last = before.get(unit.Index, (0, 0))
                if not share or not unit.quick_start:
                    model.addConstr(on == (plan[unit.Index, t] if share else 0))
                model.addConstrs(
                    [power >= unit.p_min_mw * on, power <= unit.p_max_mw * on, start >= on - was_on]
                )
                model.addConstr(power - last <= unit.ramp_up_mw_h + 200 * (1 - was_on))
                model.addConstr(last - power <= unit.ramp_down_mw_h + 200 * (1 - on))
                cost += unit.cost_linear * power + unit.cost_no_load * on + unit.cost_startup * start
                given[unit.bus], before[unit.Index] = given[unit.bus] + power, (on, power)
                taken[t] += [on, power]
            wind = model.addVariable(0, value("wind_forecast", "W", case.wind_forecast.at[t, "W"]))
            sun = model.addVariable(
                0, value("sources-supply_max", "sun", case.values("sources", "supply_max")[t - 1, 1])
            )
            supply = bought[t] if case.sources.at["import", "day_ahead"] else model.addVariable(0, 25)
            most = 70 * value("lines-in_service", "L", 1)
            flow, battery, stock = (
                model.addVariable(-most, most),
                model.addVariable(-8, 8),
                model.addVariable(0, 20),
            )
            model.addConstr(stock == level - battery)
            for bus, further in (("A", wind - flow), ("B", sun + supply + flow + battery)):
                demand = value("power_demand", bus, case.power_demand.at[t, bus])
                shed = model.addVariable(0, demand if case.shed_cost else 0)
                model.addConstr(given[bus] + further + shed == demand)
                cost += 900 * shed
            cost += value("sources-cost", "import", case.sources.at["import", "cost"]) * supply
            level, taken[t] = stock, [*taken[t], wind, sun, supply, flow, battery]
        model.addConstr(level >= (0 if number in relieved else 6))
        costs.append(cost)
        decisions.append(taken)
    for one, other, count in pasts:
        for t in range(1, count + 1):
            model.addConstrs([a == b for a, b in zip(decisions[one][t], decisions[other][t], strict=True)])
    if weights is None:
        model.addConstrs([cost <= top for top in [model.addVariable()] for cost in costs])
        model.minimize(model.getVariables()[-1])
    else:
        model.minimize(sum(weight / sum(weights) * cost for weight, cost in zip(weights, costs, strict=True)))
    return model.getObjectiveValue() if model.getModelStatus() == highspy.HighsModelStatus.kOptimal else None
