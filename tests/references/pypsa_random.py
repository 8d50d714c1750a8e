"""Random PyPSA networks that draw every attribute which the import reads."""

import random
from itertools import product

import numpy as np
from references.pypsa_networks import HOURS, NAN, backup

CARRIERS = ("AC", "heat", "gas", "H2")


class RandomNetwork(random.Random):
    """Two places of each carrier, a meshed grid and a bus of CO₂, with plants, stores and links among them.

    An odd seed gives a continent's year, and an even one a town's day.
    """

    def __init__(self, seed, stochastic=False):
        super().__init__(seed)
        self.stochastic = stochastic
        self.size, self.step = (1e4, 1095) if seed % 2 else (1, self.choice([0.25, 1, 2]))
        self.energy = self.size * self.step
        self.invests, self.commits = self.chance(0.25), self.chance(0.6)

    def __call__(self, n):
        self.weightings(n)
        n.add("Carrier", ["fossil", "bio"], co2_emissions=[0.3, -0.05], water=[1, 2])
        buses = [f"{carrier} {k}" for carrier in CARRIERS for k in range(2)]
        ring = self.choice(["AC", "AC", "DC", "low voltage"])
        n.add("Bus", "ring", carrier="AC" if self.stochastic else ring, v_nom=380)
        n.add("Bus", buses, carrier=[bus.split()[0] for bus in buses], v_nom=380)
        self.grid(n)
        for bus in buses:
            n.add("Load", bus, bus=bus, p_set=self.series(-5, 40) * self.size, **self.some(0.1, sign=0.5))
            backup(n, bus)
            n.add(
                "Generator",
                f"sink {bus}",
                bus=bus,
                p_nom=np.inf,
                p_min_pu=-1,
                p_max_pu=0,
                marginal_cost=-self.choice([0, 40]),
            )
            self.generator(n, bus)
            self.choice([self.store, self.storage_unit])(n, bus)
        for k in range(7):
            self.link(n, f"link {k}", self.sample(buses, 4 if k > 2 else 2))
        if self.chance(0.6):
            self.atmosphere(n)
        self.limits(n)
        if self.stochastic:
            self.scenarios(n)

    def chance(self, share):
        return self.random() < share

    def series(self, low, high):
        return np.array([self.uniform(low, high) for _ in range(HOURS)])

    def value(self, low, high):
        return self.series(low, high) if self.chance(0.4) else self.uniform(low, high)

    def once(self, value):
        """A value that is set in one of the later snapshots."""
        return np.where(np.arange(HOURS) == self.randrange(4, HOURS), value, NAN)

    def some(self, share, **cells):
        return {name: value for name, value in cells.items() if self.chance(share)}

    def weightings(self, n):
        self.periods, self.uneven = self.chance(0.2), self.chance(0.3)
        if self.periods:
            n.investment_periods = [2030]
            n.investment_period_weightings.loc[2030] = [self.uniform(1, 5), 1]
        for name in n.snapshot_weightings:
            n.snapshot_weightings[name] = self.step * (self.series(0.5, 2) if self.uneven else 1.0)

    def capacity(self, name, low, high):
        size = self.uniform(low, high) * self.size * (self.step if name == "e_nom" else 1)
        cells = {name: size} | self.some(0.05, active=False, build_year=2040)
        if self.chance(0.8):
            return cells
        cells |= {f"{name}_extendable": True, f"{name}_max": 2 * size}
        if self.invests:
            return cells | {f"{name}_min": size / 2, "capital_cost": 20 * self.step}
        return cells | self.choice(
            [{f"{name}_min": 2 * size}, {f"{name}_set": size, "active": True, "build_year": 0}]
        )

    def grid(self, n):
        ends = [("AC 0", "AC 1"), ("AC 1", "ring"), ("ring", "AC 0"), ("heat 0", "heat 1")]
        for k, (start, end) in enumerate(ends):
            cells = {name: self.uniform(5, 40) / self.size for name in "xr"} | self.capacity("s_nom", 10, 30)
            cells |= self.some(0.3, s_max_pu=self.value(0.5, 1), v_ang_max=self.uniform(0.1, 0.3))
            n.add("Line", str(k), bus0=start, bus1=end, **cells)
        cells = self.some(0.5, tap_ratio=1.05, phase_shift=self.uniform(-0.002, 0.002), v_ang_max=0.2)
        n.add("Transformer", "T", bus0="AC 1", bus1="ring", x=0.01, r=0.002, s_nom=30 * self.size, **cells)

    def operation(self, low=-0.3):
        ramps = ("ramp_limit_up", "ramp_limit_down", "ramp_limit_start_up", "ramp_limit_shut_down")
        cells = self.capacity("p_nom", 20, 60) | self.some(0.2, **{x: self.uniform(0.35, 0.9) for x in ramps})
        if "p_nom_extendable" not in cells:
            cells |= self.some(0.2, p_init=0.5 * cells["p_nom"])
        cells["marginal_cost"] = self.value(-10, 90)
        if self.chance(0.1) and not (self.uneven or self.stochastic) and "p_nom_extendable" not in cells:
            return cells | {"marginal_cost": {0.0: 0, 0.5: self.uniform(0, 40), 1.0: self.uniform(40, 90)}}
        if not (self.commits and self.chance(0.4)):
            limits = self.some(0.4, p_min_pu=self.value(low, 0.2), p_max_pu=self.value(0.6, 1.1))
            return cells | limits | self.some(0.1, p_set=self.once(0.45 * cells["p_nom"]))
        times = {name: self.randint(0, 3) for name in ("min_up_time", "min_down_time", "up_time_before")}
        costs = {name: self.uniform(0, 200) * self.energy for name in ("start_up_cost", "shut_down_cost")}
        outage = [1, 1, 1, *(self.choice([0, 0.1, 0.7, 1, 1]) for _ in range(HOURS - 3))]
        cells |= self.some(0.6, **times, **costs, stand_by_cost=self.value(0, 200) * self.size)
        cells |= self.some(0.3, down_time_before=self.randint(1, 2), p_max_pu=outage)
        return cells | {"committable": True, "p_min_pu": 0.3}

    def generator(self, n, bus):
        cells = self.operation() | {"carrier": self.choice(["fossil", "fossil", "bio", "wind", ""])}
        cells |= self.some(0.4, efficiency=self.value(0.4, 0.9)) | self.some(0.2, sign=self.choice([-1, 0.5]))
        if cells.get("active", True) and not cells.get("build_year"):
            total = cells["p_nom"] * self.step * HOURS
            cells |= self.some(0.15, e_sum_min=self.uniform(-0.1, 0.2) * total, e_sum_max=0.6 * total)
        n.add("Generator", bus, bus=bus, **cells)

    def storage(self, level, cyclic):
        cells = self.some(0.4, marginal_cost=self.value(-2, 5)) | self.some(0.15, sign=self.choice([-1, 2]))
        cells |= self.some(0.4, **{cyclic: True, level: self.uniform(0, 10) * self.energy})
        if self.chance(0.3):
            return cells | {"carrier": self.choice(["fossil", "bio"])}
        cells |= self.some(0.3, **{f"{cyclic}_per_period": True, f"{level}_per_period": True})
        return cells | self.some(0.5, standing_loss=self.value(0, 0.05) / self.step)

    def store(self, n, bus):
        cells = self.storage("e_initial", "e_cyclic") | self.capacity("e_nom", 20, 40)
        cells |= self.some(0.3, e_max_pu=self.value(0.5, 1), e_min_pu=self.value(-0.5, 0.2))
        cells |= self.some(0.15, e_set=self.once(5 * self.energy), p_set=self.once(self.size))
        n.add("Store", bus, bus=bus, **cells)

    def storage_unit(self, n, bus):
        cells = self.storage("state_of_charge_initial", "cyclic_state_of_charge")
        cells |= self.some(0.5, efficiency_store=self.value(0.7, 1), efficiency_dispatch=self.value(0.7, 1))
        cells |= self.some(0.3, inflow=self.value(-1, 20) * self.size, spill_cost=self.value(0, 3))
        cells |= self.some(0.2, p_min_pu=self.value(-1, -0.4), p_max_pu=self.value(0.4, 1))
        cells |= self.some(
            0.1, **{x: self.once(self.size) for x in ("p_set", "p_store_set", "p_dispatch_set")}
        )
        cells |= self.some(0.15, state_of_charge_set=self.once(4 * self.energy))
        hours = self.uniform(1, 4) * self.step
        n.add("StorageUnit", bus, bus=bus, max_hours=hours, **cells, **self.capacity("p_nom", 10, 20))

    def link(self, n, name, buses):
        cells = self.operation(low=-1) | {f"bus{k}": bus for k, bus in enumerate(buses)}
        rates = [self.value(0.4, 1), *(self.value(-0.4, 0.4) for _ in buses[2:])]
        if self.chance(0.3):
            cells |= {f"rate{k}": rate for k, rate in enumerate([self.value(-1.5, 0.3), *rates])}
            n.add("Process", name, **cells)
        else:
            names = ["efficiency", "efficiency2", "efficiency3"]
            n.add("Link", name, **cells, **dict(zip(names, rates, strict=False)))

    def atmosphere(self, n):
        n.add("Bus", "air", carrier="co2")
        ends = {"bus0": "gas 0", "bus1": "AC 0", "bus2": "air"}
        n.add(
            "Link", "engine", **ends, p_nom=60 * self.size, efficiency=0.9, efficiency2=0.2, marginal_cost=-60
        )
        if self.chance(0.3):
            n.add("Link", "capture", bus0="air", bus1="AC 1", p_nom=3 * self.size, efficiency=-2)
        if self.chance(0.2):
            n.add("Load", "cement", bus="air", p_set=-0.1 * self.size)
        cells = self.some(0.3, e_min_pu=-1, e_max_pu=np.linspace(0.2, 1, HOURS), marginal_cost=-20)
        n.add("Store", "air", bus="air", e_nom=self.choice([20 * self.energy, np.inf]), **cells)
        if self.chance(0.5):  # the only account of CO₂
            n.c.carriers.static["co2_emissions"] = 0.0

    def limits(self, n):
        forced = self.choice(["cap", "water", "use", ""])
        for name, kind, attribute, low, high in (
            ("cap", "primary_energy", "co2_emissions", 50, 300),
            ("water", "primary_energy", "water", 500, 1200),
            ("use", "operational_limit", "fossil", 200, 500),
        ):
            sense = self.choice([">=", "=="]) if name == forced else "<="
            constant = self.uniform(low, high) * self.energy * (1 if sense == "<=" else 0.4)
            if self.chance(0.6):
                n.add(
                    "GlobalConstraint",
                    name,
                    type=kind,
                    carrier_attribute=attribute,
                    sense=sense,
                    constant=constant,
                )

    def scenarios(self, n):
        """Each scenario scales some of what may vary with time, and some capacities."""
        n.set_scenarios({"calm": 0.2, "usual": 0.5, "cold": 0.3})
        for kind, attributes in VARIED.items():
            static, dynamic = n.c[kind].static, n.c[kind].dynamic
            for attribute, key in product(attributes.split(), static.index):
                if key[1].startswith(("backup", "sink")) or not self.chance(0.2):
                    continue
                if attribute in dynamic and key in dynamic[attribute]:
                    dynamic[attribute][key] *= self.series(0.8, 1)
                elif attribute in static:
                    static.loc[key, attribute] *= self.uniform(0.8, 1)


VARIED = {
    "Load": "p_set",
    "Generator": "marginal_cost p_max_pu efficiency stand_by_cost",
    "Link": "marginal_cost p_max_pu efficiency2",
    "Process": "marginal_cost",
    "Line": "s_max_pu s_nom",
    "Store": "e_max_pu marginal_cost standing_loss e_nom",
    "StorageUnit": "inflow efficiency_store p_max_pu p_nom",
}
