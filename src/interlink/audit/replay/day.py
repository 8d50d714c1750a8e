"""What a schedule asks of the gas network: all that the simulator knows."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
import pandas as pd

from interlink.audit.arrays import column
from interlink.case.components.gas import closable
from interlink.case.system import Case

Reader = Callable[[str, str, pd.Index], np.ndarray]  # component, quantity, identifiers → period × identifier
_LEAST_LIMIT = 0.01  # of the highest pressure; a limit of zero is no scale for a percentage
_NO_LIMIT = 100  # times the highest pressure
NEARLY_FIXED = 0.03  # the range of a node's limits, as a share of the upper one


def with_narrow_limits_held(case: Case) -> Case:
    """`case` as `transient` reads it: what can hold a fixed or nearly fixed pressure does so.

    That is an entry with such limits, the compressors that it feeds, and those whose outlet has such limits.
    """
    nodes, compressors = case.gas_nodes, case.compressors
    narrow = nodes["pressure_min"] >= (1 - NEARLY_FIXED) * nodes["pressure_max"]
    fed = nodes.index.isin([*case.wells["node"], *case.gas_demand.columns[(case.gas_demand < 0).all()]])
    beside = compressors["from_node"].isin(nodes.index[narrow & fed])
    beside |= compressors["to_node"].isin(nodes.index[narrow])
    return case.with_tables(
        gas_nodes=nodes.assign(holds_pressure=nodes["holds_pressure"] | (narrow & fed)),
        compressors=compressors.assign(holds_pressure=compressors["holds_pressure"] | beside),
    )


def simulated_nodes(case: Case) -> pd.Index:
    """The gas nodes of `case`, then again those that stand for a node which only the simulation has.

    Those are the starts and the ends of pipes that are ever out, and what lies behind each holding entry.
    """
    nodes, pipes = case.gas_nodes, case.pipes[~case.values("pipes", "in_service").all(axis=0)]
    entries = nodes.index[nodes["holds_pressure"].to_numpy(bool)]
    return pd.Index([*nodes.index, *pipes["from_node"], *pipes["to_node"], *entries])


@dataclass(frozen=True, eq=False)
class Day:
    """Arrays are by period and then by node, pipe or tie. A tie is a compressor or a valve.

    `pipes` and `ties` hold the positions of the from-nodes in one row and of the to-nodes in the other.
    A tie that is `joined` keeps its ratio, unless it is `holding`. Then it keeps its outlet at the pressure
    with which it passes the period's scheduled gas, and its ratio must stay within `ratio_limits`.
    At a `held` node the scheduled pressure is kept, and the injection gives way. With `by_stock` the pipes
    start with exactly the stated stock, and otherwise with the end pressures that it stands for.
    """

    step_hours: float
    pipes: np.ndarray
    weymouth: np.ndarray
    linepack: np.ndarray
    initial: np.ndarray
    ties: np.ndarray
    joined: np.ndarray
    holding: np.ndarray
    ratio_limits: np.ndarray
    low: np.ndarray
    high: np.ndarray
    pressure: np.ndarray
    inflow: np.ndarray
    outflow: np.ndarray
    held: np.ndarray
    by_stock: bool = False

    @classmethod
    def read(cls, case: Case, read: Reader) -> "Day":
        """The day of `case`, with the quantities of one level's schedule from `read`."""
        nodes, pipes, compressors = case.gas_nodes, case.pipes, case.compressors

        def ends(table: pd.DataFrame) -> np.ndarray:
            return np.array([nodes.index.get_indexer(table[side]) for side in ("from_node", "to_node")])

        pressure = read("gas_node", "pressure", nodes.index)
        shut = bypassed = np.zeros((len(pressure), len(compressors)))
        if closable(case).any():
            shut = read("compressor", "shut", compressors.index)
        holds, valves = compressors["holds_pressure"].to_numpy(bool), ((0, 0), (0, len(case.valves)))
        if holds.any() and compressors["bypass"].any():
            bypassed = read("compressor", "bypassed", compressors.index)
        day = cls(
            step_hours=case.step_hours,
            pipes=ends(pipes),
            weymouth=column(pipes, "weymouth"),
            linepack=column(pipes, "linepack"),
            initial=column(pipes, "initial_linepack"),
            ties=np.hstack([ends(compressors), ends(case.valves)]),
            joined=np.hstack([1 - shut, read("valve", "open", case.valves.index)]) > 0.5,
            holding=np.pad(holds & (shut + bypassed < 0.5), valves),
            ratio_limits=np.pad(compressors[["ratio_min", "ratio_max"]].to_numpy(float).T, valves),
            low=column(nodes, "pressure_min"),
            high=column(nodes, "pressure_max"),
            pressure=pressure,
            inflow=read("pipe", "inflow", pipes.index),
            outflow=read("pipe", "outflow", pipes.index),
            held=np.zeros(len(nodes), bool),
        )
        in_service = case.values("pipes", "in_service") == 1
        if not in_service.all():
            day = day._with_outages(in_service, read("pipe", "linepack", pipes.index))
        entries = np.flatnonzero(nodes["holds_pressure"])
        always = np.ones((len(pressure), len(entries)), bool)
        return day._with_nodes(entries, pressure[:, entries], always, always)

    def _with_outages(self, in_service: np.ndarray, stock: np.ndarray) -> "Day":
        """Each end of a pipe that is ever out becomes a node of its own, behind a valve."""
        chosen = ~in_service.all(axis=0)
        outer, joined = self.pipes[:, chosen].ravel(), np.tile(in_service[:, chosen], 2)
        pipes = self.pipes.copy()
        pipes[:, chosen] = (len(self.held) + np.arange(len(outer))).reshape(2, -1)
        at_rest = np.divide(stock, self.linepack, out=np.full(stock.shape, self.top), where=self.linepack > 0)
        inside = np.where(joined, self.pressure[:, outer], np.tile(at_rest[:, chosen], 2))
        return replace(self._with_nodes(outer, inside, joined, np.zeros_like(joined)), pipes=pipes)

    def _with_nodes(
        self, outlets: np.ndarray, pressure: np.ndarray, joined: np.ndarray, holding: np.ndarray
    ) -> "Day":
        """Further nodes without limits, each with a tie to one of `outlets`."""
        count = len(outlets)
        far = np.full(count, _NO_LIMIT * self.top)
        return replace(
            self,
            ties=np.hstack([self.ties, [len(self.held) + np.arange(count), outlets]]),
            joined=np.hstack([self.joined, joined]),
            holding=np.hstack([self.holding, holding]),
            ratio_limits=np.hstack([self.ratio_limits, np.tile([[0], [_NO_LIMIT]], count)]),
            low=np.append(self.low, -far),
            high=np.append(self.high, far),
            pressure=np.hstack([self.pressure, pressure]),
            held=np.pad(self.held, (0, count)),
        )

    def __hash__(self) -> int:
        return hash(self.pressure.tobytes())

    def __eq__(self, other: object) -> bool:
        pairs = ((getattr(self, item.name), getattr(other, item.name)) for item in fields(self))
        return isinstance(other, Day) and all(np.array_equal(*pair, equal_nan=True) for pair in pairs)

    @property
    def periodic(self) -> bool:
        return bool(np.isnan(self.initial[self.linepack > 0]).all())

    @cached_property
    def top(self) -> float:
        """The highest scheduled pressure, which is the scale of every precision."""
        return float(self.pressure.max()) or 1.0

    @cached_property
    def flow(self) -> np.ndarray:
        return (self.inflow + self.outflow) / 2

    @cached_property
    def injection(self) -> np.ndarray:
        """What each node gives to its pipes, the scheduled flow of its ties included."""
        total = np.zeros(self.pressure.shape[::-1])
        np.add.at(total, self.pipes[0], self.inflow.T)
        np.subtract.at(total, self.pipes[1], self.outflow.T)
        return total.T

    @cached_property
    def ratio(self) -> np.ndarray:
        """Outlet over inlet pressure. It is 1 at an open valve and in a bypass."""
        inlet, outlet = (self.pressure[:, side] for side in self.ties)
        return np.divide(outlet, inlet, out=np.ones_like(inlet), where=inlet > 1e-9 * self.top)

    @cached_property
    def limit_scales(self) -> np.ndarray:
        """What a distance from the lower and from the upper limit is a share of."""
        limits = np.array([self.low, self.high])
        return np.where(np.isfinite(limits), np.maximum(limits, _LEAST_LIMIT * self.top), self.top)

    def limits(self, pressure: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The lower and upper limits of a `pressure` by period, step and node, along a new first axis.

        A holding tie can only keep its outlet within its ratios of its inlet. The second array names the tie
        that so sets a limit, and is −1 where the node's own is the tighter.
        """
        limits = np.array([self.low + 0 * pressure, self.high + 0 * pressure])
        setters = np.full(limits.shape, -1)
        for tie in np.flatnonzero(self.holding.any(axis=0)):
            inlet, outlet = self.ties[:, tie]
            for side, sign in enumerate((1, -1)):
                reach = self.ratio_limits[side, tie] * pressure[..., inlet]
                tighter = self.holding[:, [tie]] & (sign * reach > sign * limits[side, ..., outlet])
                limits[side, tighter, outlet], setters[side, tighter, outlet] = reach[tighter], tie
        return limits, setters

    def excess(self, pressure: np.ndarray) -> np.ndarray:
        """How far each `pressure` lies below and above those limits. Negative within."""
        (low, high), (below, above) = self.limits(pressure)[0], self.limit_scales
        return np.array([(low - pressure) / below, (pressure - high) / above])
