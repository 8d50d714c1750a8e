"""The scheduling problem written afresh for SCIP, which solves the Weymouth equation to global optimality.

It shares no code with Interlink's model, and takes the plainest form of each rule: big-M ramps, bus angles,
and q·|q| as it stands.
"""

import math
from collections import defaultdict
from itertools import pairwise

import numpy as np
from pyscipopt import Model, quicksum

from interlink.case import apply_variant, available_wind


def scip_optimum(case, settings, time_limit=120):
    """SCIP's status, best objective and lower bound. An interval needs a weight of at least ½."""
    case, model = apply_variant(case, settings.without), Model()
    model.hideOutput()
    model.setParams({"limits/gap": 1e-7, "limits/time": time_limit, "numerics/feastol": 1e-7})
    # SCIP 10 cuts off feasible points on a few random systems, and on fewer if it substitutes no variables.
    model.setParams({"presolving/donotaggr": True, "presolving/donotmultaggr": True})
    commitments = {unit.Index: _Commitment(model, case, unit) for unit in case.units.itertuples()}
    shares = {settings.wind: 1}
    if settings.wind == "interval":
        assert settings.weight >= 0.5
        shares = {"lower": 0.5, "upper": settings.weight - 0.5}
    costs = {
        level: _Dispatch(model, case, commitments, available_wind(case, level, settings.width)).cost
        for level in shares
    }
    model.setObjective(quicksum(share * costs[level] for level, share in shares.items()))
    model.optimize()
    return model.getStatus(), model.getPrimalbound(), model.getDualbound()


class _Commitment:
    """`on[0]` is the state before the horizon."""

    def __init__(self, model, case, unit):
        self.unit, self.step, periods = unit, case.step_hours, case.periods
        self.on = {t: model.addVar(vtype="B", lb=int(unit.must_run)) for t in periods}
        self.on[0] = int(unit.initial_status_h > 0)
        self.start, self.stop = ({t: model.addVar(vtype="B") for t in periods} for _ in range(2))
        for t in periods:
            model.addCons(self.start[t] - self.stop[t] == self.on[t] - self.on[t - 1])
            model.addCons(self.start[t] + self.stop[t] <= 1)
        self._minimum_times(model, periods)
        steps = case.startup_costs[case.startup_costs["unit"] == unit.Index]
        self.cost = quicksum(
            unit.cost_startup * self.start[t]
            + unit.cost_shutdown * self.stop[t]
            + self._cost_by_time_off(model, steps, t)
            for t in periods
        )

    def _minimum_times(self, model, periods):
        unit = self.unit
        owed = (unit.min_up_h if self.on[0] else unit.min_down_h) - abs(unit.initial_status_h)
        for t in periods:
            if (t - 1) * self.step < owed - 1e-9:
                model.addCons(self.on[t] == self.on[0])
            for earlier in range(1, t):
                if (t - earlier) * self.step < unit.min_up_h - 1e-9:
                    model.addCons(self.on[t] >= self.start[earlier])
                if (t - earlier) * self.step < unit.min_down_h - 1e-9:
                    model.addCons(self.on[t] <= 1 - self.stop[earlier])

    def _cost_by_time_off(self, model, steps, t):
        """A start costs at least the price of each pause that it has certainly had."""
        if steps.empty:
            return 0
        cost = model.addVar()
        for first in range(1, t + 1):
            hours = (t - first) * self.step + (max(-self.unit.initial_status_h, 0) if first == 1 else 0)
            price = max([steps["cost"].iloc[0], *steps["cost"][steps["off_h"] <= hours + 1e-9]])
            model.addCons(cost >= price * (self.start[t] - quicksum(self.on[k] for k in range(first, t))))
        return cost


class _Dispatch:
    """One wind level. `net[carrier, node, t]` lists what enters a node, less what leaves."""

    def __init__(self, model, case, commitments, wind):
        self.model, self.case, self.step = model, case, case.step_hours
        self.net, self.hourly, self.reserve = defaultdict(list), [], defaultdict(list)
        for commitment in commitments.values():
            self._unit(commitment.unit, commitment)
        for store in case.hydrogen_stores.itertuples():
            self._store(store)
        self.pressure = {
            (node.Index, t): self._var(node.pressure_min, node.pressure_max)
            for node in case.gas_nodes.itertuples()
            for t in case.periods
        }
        for pipe in case.pipes.itertuples():
            self._pipe(pipe)
        for t in case.periods:
            self._lines(t)
            self._compressors(t)
            self._sources(t, wind)
            self._balances(t)
        self.cost = self.step * quicksum(self.hourly) + quicksum(c.cost for c in commitments.values())

    def _var(self, low=-math.inf, high=math.inf):
        return self.model.addVar(lb=None if low == -math.inf else low, ub=None if high == math.inf else high)

    def _unit(self, unit, state):
        add, on = self.model.addCons, state.on
        before, reserve_before = unit.initial_mw, 0
        for t in self.case.periods:
            power, heat = self._var(), self._var(0, math.inf if self._gives_heat(unit) else 0)
            reserve = self._var(0, math.inf if len(self.case.reserve_demand.columns) else 0)
            add(power >= unit.p_min_mw * on[t])
            add(power + reserve <= unit.p_max_mw * on[t])
            big = 2 * (abs(unit.p_max_mw) + abs(unit.p_min_mw))
            add(power + reserve <= unit.startup_limit_mw + big * (1 - state.start[t]))
            if t > 1 or not math.isnan(before):
                idle, not_stopping = big * (2 - on[t] - on[t - 1]), big * (1 - state.stop[t])
                add(power + reserve - before <= min(unit.ramp_up_mw_h * self.step, big) + idle)
                add(before - power <= min(unit.ramp_down_mw_h * self.step, big) + idle)
                last = unit.shutdown_limit_mw + not_stopping
                add(last >= before)
                add(last + unit.shutdown_reserve_mw >= before + reserve_before)
            self._region(unit, on[t], power, heat)
            self._region(unit, on[t], power + reserve, heat)
            self._running_cost(unit, on[t], power)
            switching = unit.gas_startup * state.start[t] + unit.gas_shutdown * state.stop[t]
            running = unit.gas_no_load * on[t] + unit.gas_linear * power + unit.gas_heat * heat
            self.net["gas", unit.gas_node, t].append(-running - switching / self.step)
            self.net["power", unit.bus, t].append(power)
            self.net["heat", unit.heat_area, t].append(heat)
            self.reserve[t].append(reserve)
            before, reserve_before = power, reserve

    def _gives_heat(self, unit):
        return unit.heat_area != "" and "chp" not in self.case.without

    def _region(self, unit, on, power, heat):
        corners = self.case.chp_regions[self.case.chp_regions["unit"] == unit.Index]
        if len(corners):
            weights = [self._var(0) for _ in range(len(corners))]
            self.model.addCons(quicksum(weights) == on)
            for value, name in ((power, "power_mw"), (heat, "heat_mw")):
                self.model.addCons(
                    value == quicksum(x * w for x, w in zip(corners[name], weights, strict=True))
                )

    def _running_cost(self, unit, on, power):
        self.hourly.append(unit.cost_no_load * on + unit.cost_linear * power)
        knots = np.linspace(unit.p_min_mw, unit.p_max_mw, self.case.cost_segments + 1).tolist()
        given = self.case.cost_curves[self.case.cost_curves["unit"] == unit.Index]
        curves = [
            [(x, unit.cost_quadratic * x * x) for x in knots],
            given[["power_mw", "cost"]].values.tolist(),
        ]
        for points in filter(None, curves):
            cost = self._var()
            self.hourly.append(cost)
            for (x0, y0), (x1, y1) in pairwise(points):
                self.model.addCons(cost >= y0 * on + (y1 - y0) / (x1 - x0) * (power - x0 * on))

    def _store(self, store):
        add, level = self.model.addCons, store.level_initial_mwh
        for t in self.case.periods:
            charging, discharging = self.model.addVar(vtype="B"), self.model.addVar(vtype="B")
            charge, discharge = self._var(0), self._var(0)
            add(charging + discharging <= 1)
            add(charge >= store.charge_min_mw * charging)
            add(charge <= store.charge_max_mw * charging)
            add(discharge >= store.discharge_min_mw * discharging)
            add(discharge <= store.discharge_max_mw * discharging)
            level = level + self.step * (
                store.charge_efficiency * charge - discharge / store.discharge_efficiency
            )
            add(level >= store.level_min_mwh)
            add(level <= store.level_max_mwh)
            self.net["power", store.bus, t].append(discharge - charge)
            self.hourly.append(store.cost_discharge * discharge)
        add(level >= store.level_initial_mwh)

    def _in_service(self, table, name, t):
        states = self.case.varying.get(f"{table}-in_service", {})
        return name not in states or states[name][t] == 1

    def _pipe(self, pipe):
        periods, last = self.case.periods, self.case.periods[-1]
        ends = {t: (self.pressure[pipe.from_node, t], self.pressure[pipe.to_node, t]) for t in periods}
        stock = {t: pipe.linepack * (start + end) / 2 for t, (start, end) in ends.items()}
        stock[0] = stock[last] if math.isnan(pipe.initial_linepack) else pipe.initial_linepack
        out = [t for t in periods if not self._in_service("pipes", pipe.Index, t)]
        if out:
            filled, stock = stock, {t: self._var(0, None) for t in (0, *periods)}
            self.model.addCons(stock[0] == (stock[last] if math.isnan(pipe.initial_linepack) else filled[0]))
            for t in periods:
                self.model.addCons(stock[t] == (stock[t - 1] if t in out else filled[t]))
            ends = {t: pair for t, pair in ends.items() if t not in out}
        if not math.isnan(pipe.initial_linepack):
            self.model.addCons(stock[last] >= stock[0])
        most = self.case.gas_nodes["pressure_max"].max()
        for t, (start, end) in ends.items():
            scaled = self._var(-most, most)
            self.model.addCons(scaled * abs(scaled) == start * start - end * end)
            half_packed = (stock[t] - stock[t - 1]) / (2 * self.step)
            self.net["gas", pipe.from_node, t].append(-pipe.weymouth * scaled - half_packed)
            self.net["gas", pipe.to_node, t].append(pipe.weymouth * scaled - half_packed)

    def _lines(self, t):
        angle = {bus: self._var() for bus in self.case.buses.index}
        for line in self.case.lines.itertuples():
            if not self._in_service("lines", line.Index, t):
                continue
            flow = self._var(-line.limit_mw, line.limit_mw)
            difference = angle[line.from_bus] - angle[line.to_bus] - math.radians(line.phase_shift_deg)
            self.model.addCons(flow == self.case.base_mva / line.reactance_pu * difference)
            self.net["power", line.from_bus, t].append(-flow)
            self.net["power", line.to_bus, t].append(flow)

    def _compressors(self, t):
        for item in self.case.compressors.itertuples():
            flow = self._var(item.flow_min, item.flow_max)
            inlet, outlet = self.pressure[item.from_node, t], self.pressure[item.to_node, t]
            self.model.addCons(outlet >= item.ratio_min * inlet)
            self.model.addCons(outlet <= item.ratio_max * inlet)
            self.net["gas", item.from_node, t].append(-(1 + item.fuel_fraction) * flow)
            self.net["gas", item.to_node, t].append(flow)

    def _sources(self, t, wind):
        for farm, bus in self.case.wind_farms["bus"].items():
            self.net["power", bus, t].append(self._var(self.case.wind_minimum.at[t, farm], wind.at[t, farm]))
        for well in self.case.wells.itertuples():
            supply = self._var(well.supply_min, well.supply_max)
            self.net["gas", well.node, t].append(supply)
            self.hourly.append(well.cost * supply)
        for boiler in self.case.boilers.itertuples():
            heat = self._var(0, boiler.max_mw)
            self.net["heat", boiler.heat_area, t].append(heat)
            self.net["gas", boiler.gas_node, t].append(-boiler.gas_heat * heat)

    def _balances(self, t):
        for carrier in ("power", "heat", "gas"):
            for node, demand in getattr(self.case, f"{carrier}_demand").loc[t].items():
                shed = self._var(0, max(demand, 0) if carrier in self.case.shed_cost else 0)
                self.hourly.append(self.case.shed_cost.get(carrier, 0) * shed)
                self.model.addCons(quicksum(self.net[carrier, node, t]) + shed == demand)
        for demand in self.case.reserve_demand.loc[t]:
            self.model.addCons(quicksum(self.reserve[t]) >= demand)
