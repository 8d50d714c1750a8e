"""Random grids, and a plain MILP in which every outage has flows and angles of its own."""

import math
import random

import networkx as nx
import numpy as np
import pandas as pd
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import dok_array

from interlink import build_case

PERIODS = 3
SHED = 500


def random_grid(seed):
    """Two islands and a lone bus, with shifters, zero and negative reactances, and lines out of service."""
    draw, lines = random.Random(seed), []
    for island in ("ABCDEF", "GHI"):
        pairs = [(draw.choice(island[:k]), island[k]) for k in range(1, len(island))]
        pairs += [draw.sample(island, 2) for _ in range(len(island) - 1)]
        for start, end in pairs:
            rigid, limit = draw.random() < (0.1, 0.3, 0.6)[seed % 3], draw.uniform(25, 70)
            lines.append(
                {
                    "line": f"L{len(lines)}",
                    "from_bus": start,
                    "to_bus": end,
                    "reactance_pu": 0 if rigid else -0.01 if draw.random() < 0.05 else draw.uniform(0.1, 0.4),
                    "phase_shift_deg": draw.uniform(-1, 1) if not rigid and draw.random() < 0.3 else 0,
                    "limit_mw": limit if draw.random() < 0.9 else math.nan,
                    "limit_reverse_mw": draw.choice([math.nan, math.nan, 0.7 * limit]),
                    "emergency_limit_mw": draw.choice([math.nan, 0.9 * limit, 1.2 * limit, 1.2 * limit]),
                    "contingency": draw.random() < 0.85,
                }
            )
    buses, names = list("ABCDEFGHIJ"), [line["line"] for line in lines]

    def series(columns, value):
        return pd.DataFrame({name: [value() for _ in range(PERIODS)] for name in columns})

    units = [
        {
            "unit": f"U{k}",
            "bus": bus,
            "p_max_mw": 150,
            "p_min_mw": draw.choice([0, 20]),
            "initial_status_h": 1,
        }
        | {"cost_linear": draw.uniform(10, 90), "cost_no_load": draw.choice([0, 300])}
        | {"startup_limit_mw": 150, "shutdown_limit_mw": 150}
        for k, bus in enumerate([*draw.sample("ABCDEF", 3), *draw.sample("GHI", 2), "J"])
    ]
    return build_case(
        shed_cost={"power": SHED},
        buses=pd.DataFrame({"bus": buses}),
        lines=pd.DataFrame(lines),
        units=pd.DataFrame(units),
        wind_farms=pd.DataFrame({"farm": ["W"], "bus": [draw.choice("ABCDEF")], "capacity_mw": [200]}),
        wind_forecast=series("W", lambda: draw.uniform(0, 120)),
        power_demand=series(buses, lambda: draw.uniform(5, 45)),
        lines_in_service=series(draw.sample(names, 2), lambda: draw.choice([0, 1])),
        lines_emergency_limit_mw=series(draw.sample(names, 1), lambda: draw.uniform(30, 80)),
    )


class WrittenOut:
    """The mean cost over some winds, under one commitment. `cost` is None if there is no schedule."""

    def __init__(self, case, winds, on=None):
        self.case, self.columns, self.rows, self.skipped = case, [], [], set()
        for t in case.periods:
            running = {
                u.Index: self.column(*((0, 1) if on is None else [on.at[t, u.Index]] * 2), u.cost_no_load, 1)
                for u in case.units.itertuples()
            }
            for wind in winds:
                self.dispatch(t, running, wind.at[t, "W"], 1 / len(winds))
        matrix = dok_array((len(self.rows), len(self.columns)))
        for number, (terms, _, _) in enumerate(self.rows):
            for column, factor in terms:
                matrix[number, column] += factor
        low, high, cost, whole = np.array(self.columns).T
        rows = LinearConstraint(matrix, *np.array([row[1:] for row in self.rows]).T)
        options = {"mip_rel_gap": 0}
        self.cost = milp(
            cost, constraints=rows, integrality=whole, bounds=Bounds(low, high), options=options
        ).fun

    def column(self, low=-np.inf, high=np.inf, cost=0, whole=0):
        self.columns.append((low, high, cost, whole))
        return len(self.columns) - 1

    def dispatch(self, t, running, wind, weight):
        case, demand = self.case, self.case.power_demand.loc[t]
        supply = {bus: [(self.column(0, demand[bus], weight * SHED), 1)] for bus in case.buses.index}
        supply[case.wind_farms.at["W", "bus"]].append((self.column(0, wind), 1))
        for unit in case.units.itertuples():
            power = self.column(cost=weight * unit.cost_linear)
            supply[unit.bus].append((power, 1))
            self.rows.append(([(power, 1), (running[unit.Index], -unit.p_min_mw)], 0, np.inf))
            self.rows.append(([(power, 1), (running[unit.Index], -unit.p_max_mw)], -np.inf, 0))
        lines = case.lines.copy()
        for column in ("in_service", "emergency_limit_mw"):
            lines.update(case.varying[f"lines-{column}"].loc[t].rename(column))
        lines = list(lines[lines["in_service"] == 1].itertuples())
        self.network(lines, supply, demand, emergency=False)
        for lost in (line for line in lines if line.contingency):
            left = [line for line in lines if line is not lost]
            graph = nx.Graph([(line.from_bus, line.to_bus) for line in left])
            graph.add_nodes_from(supply)
            if nx.has_path(graph, lost.from_bus, lost.to_bus):
                self.network(left, supply, demand, emergency=True)
            else:
                self.skipped.add(lost.Index)

    def network(self, lines, supply, demand, emergency):
        angle, terms = {bus: self.column() for bus in supply}, {bus: [*own] for bus, own in supply.items()}
        for line in lines:
            back, forth = line.limit_reverse_mw, line.limit_mw
            if emergency and not math.isnan(line.emergency_limit_mw):
                back = forth = line.emergency_limit_mw
            flow = self.column(-forth if math.isnan(back) else -back, forth)
            shift = 100 * math.radians(line.phase_shift_deg)
            law = [(angle[line.from_bus], 1), (angle[line.to_bus], -1), (flow, -line.reactance_pu)]
            self.rows.append((law, shift, shift))
            terms[line.from_bus].append((flow, -1))
            terms[line.to_bus].append((flow, 1))
        self.rows += [(own, demand[bus], demand[bus]) for bus, own in terms.items()]
