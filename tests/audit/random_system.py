"""Seeded random systems with every kind of component. Anything may be shed, so that most have a schedule."""

import random
from collections import defaultdict

import pandas as pd
from audit.random_additions import add_everything, link_costs, outages, reserve
from audit.systems import System


def random_system(seed, most_periods=5, everything=False, with_outages=False):
    """Without `everything`, only the paper's components. `with_outages` takes lines and pipes out."""
    draw = _Draw(seed, most_periods)
    draw.gas_network()
    draw.grid()
    draw.units()
    draw.wind_and_stores()
    settings = {
        "step_hours": draw.choice([0.25, 0.5, 0.75, 1, 1.5, 2]),
        "cost_segments": draw.randint(1, 4),
        "base_mva": draw.choice([100, 50]),
        "shed_cost": {"power": 500.0, "heat": 300.0, "gas": 150.0},
    }
    if everything:
        add_everything(draw, settings)
    if everything or with_outages:
        outages(draw)
    if everything:
        reserve(draw, settings)
        link_costs(draw)
    tables = {name: pd.DataFrame(rows) for name, rows in draw.rows.items()}
    for name, columns in draw.series.items():
        tables[name] = pd.DataFrame({"period": range(1, draw.periods + 1), **columns})
    return System(settings, tables)


class _Draw(random.Random):
    def __init__(self, seed, most_periods):
        super().__init__(seed)
        self.periods = self.randint(2, most_periods)
        self.buses = [f"B{k}" for k in range(self.randint(2, 5))]
        self.nodes = [f"N{k}" for k in range(self.randint(2, 5))]
        self.rows, self.series = defaultdict(list), defaultdict(dict)

    def number(self, low, high):
        return round(self.uniform(low, high), 3)

    def maybe(self, chance, value, otherwise=None):
        return value if self.random() < chance else otherwise

    def profile(self, low, high):
        return [self.number(low, high) for _ in range(self.periods)]

    def add(self, table, key, **cells):
        name = f"{key}{len(self.rows[table])}"
        self.rows[table].append({key: name, **cells})
        return name

    def branches(self, nodes):
        """A forest that may leave islands, and more branches that make loops or run in parallel."""
        pairs = [(self.choice(nodes[:k]), nodes[k]) for k in range(1, len(nodes)) if self.random() < 0.85]
        pairs += [self.sample(nodes, 2) for _ in range(self.randint(0, 2))]
        return [self.sample(list(pair), 2) for pair in pairs]

    def gas_network(self):
        for node in self.nodes:
            limits = {"pressure_min": self.number(30, 48), "pressure_max": self.number(52, 70)}
            self.rows["gas_nodes"].append({"node": node, **limits})
            self.series["gas_demand"][node] = self.maybe(0.6, self.profile(0, 50), 0.0)
        for start, end in self.branches(self.nodes):
            (self.compressor if self.random() < 0.2 else self.pipe)(start, end)
        for node in self.sample(self.nodes, 2):
            self.add("wells", "well", node=node, supply_max=self.number(60, 250), cost=self.number(3, 15))
        if self.random() < 0.2:
            buyer = {"supply_min": -self.number(5, 30), "supply_max": 0, "cost": self.number(5, 25)}
            self.add("wells", "well", node=self.choice(self.nodes), **buyer)

    def pipe(self, start, end):
        linepack = self.maybe(0.75, self.number(0.2, 3))
        initial = linepack and self.maybe(0.3, linepack * self.number(49, 50))
        constants = {"weymouth": self.number(0.5, 4), "linepack": linepack, "initial_linepack": initial}
        self.add("pipes", "pipe", from_node=start, to_node=end, **constants)

    def compressor(self, start, end):
        self.add(
            "compressors",
            "compressor",
            from_node=start,
            to_node=end,
            ratio_min=self.maybe(0.2, 1.02),
            ratio_max=self.number(1.1, 1.6),
            fuel_fraction=self.maybe(0.7, self.number(0, 0.04)),
            flow_min=self.maybe(0.1, 2),
            flow_max=self.maybe(0.5, self.number(30, 120)),
        )

    def grid(self):
        for bus in self.buses:
            self.rows["buses"].append({"bus": bus})
            self.series["power_demand"][bus] = self.maybe(0.8, self.profile(10, 60), [0.0] * self.periods)
        for start, end in self.branches(self.buses):
            self.add(
                "lines",
                "line",
                from_bus=start,
                to_bus=end,
                reactance_pu=self.number(0.05, 0.4),
                limit_mw=self.maybe(0.6, self.number(15, 60)),
                phase_shift_deg=self.maybe(0.2, self.number(-1, 1), 0.0),
            )

    def units(self):
        chp = self.random() < 0.6
        for k in range(self.randint(2, 4)):
            low = self.maybe(0.8, self.number(5, 25), 0)
            high, bus = round(low + self.number(20, 80), 3), self.choice(self.buses)
            fired = self.random() < 0.5
            cells = {"bus": bus, "p_min_mw": low, "p_max_mw": high, **self.dynamics(low, high)}
            cells |= self.fuel() if fired else self.prices()
            if k == 0 and chp:
                cells |= {"heat_area": "town", "gas_heat": self.number(0.1, 0.5) if fired else None}
            unit = self.add("units", "unit", **cells)
            if cells["initial_status_h"] > 0:  # room for the output that it may owe
                self.series["power_demand"][bus] = [x + low for x in self.series["power_demand"][bus]]
            if k == 0 and chp:
                self.heat(unit, low, high)
            self.extra_costs(unit, low, high)
        if self.random() < 0.3:
            self.series["reserve_demand"]["system"] = self.profile(0, 8)

    def dynamics(self, low, high):
        on = self.random() < 0.5
        return {
            "ramp_up_mw_h": self.maybe(0.6, self.number(10, 60)),
            "ramp_down_mw_h": self.maybe(0.6, self.number(10, 60)),
            "startup_limit_mw": self.maybe(0.6, self.number(low, high)),
            "shutdown_limit_mw": self.maybe(0.6, self.number(low, high)),
            "shutdown_reserve_mw": self.maybe(0.2, 4),
            "min_up_h": self.choice([0, 0.5, 1, 1.3, 2, 3]),
            "min_down_h": self.choice([0, 0.5, 1, 1.3, 2, 3]),
            "initial_status_h": self.choice([0.5, 1, 2.2, 8]) * (1 if on else -1),
            "initial_mw": self.maybe(0.7, self.number(low, low + 12)) if on else None,
            "must_run": on and self.random() < 0.15,
        }

    def fuel(self):
        return {
            "gas_node": self.choice(self.rows["wells"][:2])["node"]
            if self.random() < 0.4
            else self.choice(self.nodes),
            "gas_no_load": self.number(0, 8),
            "gas_linear": self.number(0.6, 2),
            "gas_startup": self.maybe(0.5, self.number(0, 6)),
            "gas_shutdown": self.maybe(0.3, self.number(0, 3)),
        }

    def prices(self):
        return {
            "cost_no_load": self.number(0, 200),
            "cost_linear": self.number(10, 60),
            "cost_quadratic": self.maybe(0.5, self.number(0.01, 0.2)),
            "cost_startup": self.number(0, 300),
            "cost_shutdown": self.maybe(0.5, self.number(0, 80)),
        }

    def extra_costs(self, unit, low, high):
        if self.random() < 0.25:
            knee, slope = (low + high) / 2, self.number(1, 10)
            points = {low: 30, knee: 30 + slope * (knee - low), high: 30 + 4 * slope * (knee - low)}
            self.rows["cost_curves"] += [{"unit": unit, "power_mw": x, "cost": y} for x, y in points.items()]
        if self.random() < 0.3:
            steps = {self.choice([0.5, 1]): 20, self.choice([1.5, 2]): 90, self.choice([2.7, 4]): 250}
            self.rows["startup_costs"] += [{"unit": unit, "off_h": x, "cost": y} for x, y in steps.items()]

    def heat(self, unit, low, high):
        most = self.number(20, 60)
        corners = [(low, 0), (low, most / 3), (low + 0.7 * (high - low), most), (high, 0)]
        self.rows["chp_regions"] += [{"unit": unit, "power_mw": x, "heat_mw": y} for x, y in corners]
        self.series["heat_demand"]["town"] = self.profile(5, 45)
        if self.random() < 0.8:
            boiler = {"max_mw": self.number(15, 50), "gas_heat": self.number(0.8, 1.5)}
            self.add("boilers", "boiler", heat_area="town", gas_node=self.choice(self.nodes), **boiler)

    def wind_and_stores(self):
        for _ in range(self.randint(1, 2)):
            farm = self.add("wind_farms", "farm", bus=self.choice(self.buses), capacity_mw=80)
            self.series["wind_forecast"][farm] = self.profile(4, 70)
            if self.random() < 0.15:
                self.series["wind_minimum"][farm] = self.profile(0, 4)
        if self.random() < 0.6:
            self.add(
                "hydrogen_stores",
                "store",
                bus=self.choice(self.buses),
                charge_min_mw=self.maybe(0.6, self.number(1, 8)),
                charge_max_mw=self.number(10, 30),
                discharge_min_mw=self.maybe(0.6, self.number(1, 8)),
                discharge_max_mw=self.number(10, 30),
                charge_efficiency=self.number(0.6, 1),
                discharge_efficiency=self.number(0.5, 1),
                level_min_mwh=self.maybe(0.5, 5),
                level_max_mwh=self.number(30, 80),
                level_initial_mwh=self.number(5, 30),
                cost_discharge=self.number(0, 5),
            )
