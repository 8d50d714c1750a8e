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


def simulated_nodes(case: Case) -> pd.Index:
    """The gas nodes of `case`, then again those at the starts and at the ends of pipes that are ever out."""
    pipes = case.pipes[~case.values("pipes", "in_service").all(axis=0)]
    return pd.Index([*case.gas_nodes.index, *pipes["from_node"], *pipes["to_node"]])


@dataclass(frozen=True, eq=False)
class Day:
    """Arrays are by period and then by node, pipe or tie. A tie is a compressor or a valve.

    `pipes` and `ties` hold the positions of the from-nodes in one row and of the to-nodes in the other.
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
        shut = np.zeros((len(pressure), len(compressors)))
        if closable(case).any():
            shut = read("compressor", "shut", compressors.index)
        day = cls(
            step_hours=case.step_hours,
            pipes=ends(pipes),
            weymouth=column(pipes, "weymouth"),
            linepack=column(pipes, "linepack"),
            initial=column(pipes, "initial_linepack"),
            ties=np.hstack([ends(compressors), ends(case.valves)]),
            joined=np.hstack([1 - shut, read("valve", "open", case.valves.index)]) > 0.5,
            low=column(nodes, "pressure_min"),
            high=column(nodes, "pressure_max"),
            pressure=pressure,
            inflow=read("pipe", "inflow", pipes.index),
            outflow=read("pipe", "outflow", pipes.index),
            held=np.zeros(len(nodes), bool),
        )
        in_service = case.values("pipes", "in_service") == 1
        return (
            day if in_service.all() else day._with_outages(in_service, read("pipe", "linepack", pipes.index))
        )

    def _with_outages(self, in_service: np.ndarray, stock: np.ndarray) -> "Day":
        """Each end of a pipe that is ever out becomes a node without limits, behind a valve."""
        chosen = ~in_service.all(axis=0)
        outer, joined = self.pipes[:, chosen].ravel(), np.tile(in_service[:, chosen], 2)
        inner, pipes = len(self.held) + np.arange(len(outer)), self.pipes.copy()
        pipes[:, chosen] = inner.reshape(2, -1)
        at_rest = np.divide(stock, self.linepack, out=np.full(stock.shape, self.top), where=self.linepack > 0)
        inside = np.where(joined, self.pressure[:, outer], np.tile(at_rest[:, chosen], 2))
        far = np.full(len(outer), _NO_LIMIT * self.top)
        return replace(
            self,
            pipes=pipes,
            ties=np.hstack([self.ties, [outer, inner]]),
            joined=np.hstack([self.joined, joined]),
            low=np.append(self.low, -far),
            high=np.append(self.high, far),
            pressure=np.hstack([self.pressure, inside]),
            held=np.pad(self.held, (0, len(outer))),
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

    def excess(self, pressure: np.ndarray) -> np.ndarray:
        """How far pressures lie below and above their limits, along a new first axis. Negative within."""
        below, above = self.limit_scales
        return np.array([(self.low - pressure) / below, (pressure - self.high) / above])
