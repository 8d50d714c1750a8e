"""One dispatch's gas network between the hours: its simulation, and rows that keep that within the limits."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from interlink._moved import old_names
from interlink.audit.replay import can_replay
from interlink.audit.replay.day import Day, simulated_nodes, with_narrow_limits_held
from interlink.audit.replay.simulate import Run, simulate
from interlink.case import Case
from interlink.solve.milp.compile import Compiled
from interlink.solve.program import Rows
from interlink.solve.transient.slopes import deviation_slopes

__getattr__ = old_names(__name__)

STEPS = 8  # in each period

# Shares of a pressure limit.
_ROOM = 5e-4  # on either side of a fixed pressure, which no moving flow keeps to the last digit
_MOST_MARGIN = 3e-3
_NEAR = 0.01
_SMALL = 3e-4  # a slope that is left out, in model units


class SimulatedNetwork:
    """Reads the simulator's inputs off a solution of the program."""

    def __init__(
        self, case: Case, compiled: Compiled, reported: dict[tuple[str, str], dict[Any, Any]]
    ) -> None:
        self.case, self._compiled, self._reported = case, compiled, reported
        self._forms: dict[tuple, tuple[csr_array, np.ndarray]] = {}

    def day(self, values: np.ndarray) -> Day:
        """The gas schedule in a program's `values`, as the replay takes it."""

        def read(component: str, quantity: str, names: pd.Index) -> np.ndarray:
            matrix, constants = self.form(component, quantity, names)
            return (matrix @ values[: matrix.shape[1]] + constants).reshape(
                len(self.case.periods), len(names)
            )

        return Day.read(self.case, read)

    def form(self, component: str, quantity: str, names: pd.Index) -> tuple[csr_array, np.ndarray]:
        """A `component`'s `quantity` as a function of the columns, by period and each of `names`."""
        key = component, quantity, *names
        if key not in self._forms:
            terms = self._reported.get((component, quantity), {})
            rows, constants = self._compiled.linear(
                terms[name, t] for t in self.case.periods for name in names
            )
            shape = len(rows), self._compiled.program.size
            self._forms[key] = csr_array((rows.value, rows.index, rows.start), shape=shape), constants
        return self._forms[key]

    @cached_property
    def pressure(self) -> csr_array:
        return self.form("gas_node", "pressure", simulated_nodes(self.case))[0]

    def touching(self, values: np.ndarray) -> Rows:
        """For the prices of the schedule `values`: its limits between the hours, eased to where it stands."""
        trial = Trial.of(self, values, STEPS).with_margin()
        return replace(trial, margin=trial.margin - np.maximum(trial.excess, 0)).rows(trial.critical())

    def changes(self, day: Day) -> tuple[np.ndarray, np.ndarray]:
        """Columns of each pressure of a `day` and the one before, and whether a tie pins it."""
        columns, fixed = self.pressure.indices.reshape(day.pressure.shape), day.low == day.high
        pinned = np.zeros(columns.shape, bool)
        for near, far in (day.ties, day.ties[::-1]):
            np.logical_or.at(pinned.T, far, (day.joined & ~day.holding & fixed[near]).T)
        first = 0 if day.periodic and len(columns) > 1 else 1
        pairs = np.stack([columns, np.roll(columns, 1, axis=0)], axis=2)
        return pairs[first:].reshape(-1, 2), pinned[first:].ravel()

    def switching(self, day: Day) -> list[Rows]:
        """On a `day`, a valve or bypass opens only if the gas on each side is within the other's limits."""
        case, (periods, nodes) = self.case, day.pressure.shape
        modes = [("valve", "open", case.valves)] if len(case.valves) else []
        if case.compressors["bypass"].any():
            modes.append(("compressor", "bypassed", case.compressors))
        stores = np.isin(np.arange(nodes), day.pipes[:, day.linepack > 0])
        period, rows = np.arange(periods)[:, None], []
        for component, quantity, table in modes:
            opened = self.form(component, quantity, table.index)[0]
            ends = [case.gas_nodes.index.get_indexer(table[side]) for side in ("from_node", "to_node")]
            for (near, far), (sign, limit) in product((ends, ends[::-1]), ((1, day.high), (-1, day.low))):
                cut = np.tile(sign * (limit[near] - limit[far]), periods)
                before = self.pressure[((period - 1) % periods * nodes + near).ravel()]
                matrix = csr_array(sign * before + opened.multiply(cut[:, None]))
                most = np.tile(sign * limit[near], periods)
                applies = (stores[near] & ((period > 0) | day.periodic)).ravel() & (cut > 0)
                rows.append(Rows.of(matrix, most - np.inf, most).take(applies))
        return rows

    def inputs(self, day: Day) -> csr_array:
        """The columns of `deviation_slopes` on a `day`, as linear functions of the program's."""
        (periods, nodes), ties = day.pressure.shape, day.ties.shape[1]
        first = np.arange(periods)[:, None]

        def placed(places: np.ndarray, matrix: csr_array) -> csr_array:
            rows = (first * (nodes + ties) + places).ravel()
            shape = periods * (nodes + ties), len(rows)
            return csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), shape=shape) @ matrix

        inflow, outflow = (
            self.form("pipe", name, self.case.pipes.index)[0] for name in ("inflow", "outflow")
        )
        inlet, outlet = (self.pressure[(first * nodes + side).ravel()] for side in day.ties)
        lift = outlet - inlet.multiply(day.ratio.reshape(-1, 1))
        return (
            placed(day.pipes[0], inflow)
            - placed(day.pipes[1], outflow)
            + placed(nodes + np.arange(ties), lift)
        )


def networks_of(case: Case, compiled: Compiled, blocks: list[Any]) -> tuple[SimulatedNetwork, ...]:
    """One for each dispatch in `blocks`, whose model of `case` is `compiled`.

    Pipes that hold no gas are steady through each period, and need none.
    """
    if not can_replay(case):
        return ()
    case = with_narrow_limits_held(case)
    return tuple(SimulatedNetwork(case, compiled, block.ledger.reported) for block in blocks)


@dataclass(frozen=True, eq=False)
class Trial:
    """A solution's simulated day. Arrays are by side (low, high), period, step and node."""

    network: SimulatedNetwork
    values: np.ndarray
    run: Run
    margin: np.ndarray

    @classmethod
    def of(cls, network: SimulatedNetwork, values: np.ndarray, steps: int) -> "Trial":
        """Simulate the `values` of a program on a `network`, in so many `steps` a period."""
        run = simulate(network.day(values), steps)
        return cls(network, values, run, np.zeros((2, *run.pressure.shape)))

    def with_margin(self) -> "Trial":
        """Allow for the other reading of a schedule: fixed pressures are held, the stock is as stated."""
        day = self.run.mesh.day
        fixed = day.low == day.high
        other = simulate(replace(day, held=fixed, by_stock=True), self.run.count)
        further = day.excess(other.pressure) - day.excess(self.run.pressure)
        return replace(self, margin=np.clip(np.nan_to_num(further), 0, _MOST_MARGIN) * ~fixed)

    @cached_property
    def excess(self) -> np.ndarray:
        """How far the pressure is beyond where it should be, as a share of the limit."""
        day = self.run.mesh.day
        room = np.maximum(_ROOM - (day.high - day.low) / day.limit_scales[0] / 2, 0)
        return day.excess(self.run.pressure) + self.margin - room

    def critical(self) -> np.ndarray:
        """The samples worth a row: near a limit, and the first, the last or the worst of their period."""
        chosen = self.excess == self.excess.max(axis=2, keepdims=True)
        chosen[:, :, 0], chosen[:, :, -1] = False, True
        chosen[:, :, self.run.first, np.arange(len(self.run.first))] = True
        return chosen & (self.excess > -_NEAR)

    def rows(self, chosen: np.ndarray) -> Rows:
        """The chosen samples keep their limits, to first order around this solution."""
        day, network = self.run.mesh.day, self.network
        side, period, step, node = np.nonzero(chosen)
        if not len(period):
            return Rows.dense(np.zeros((0, 1), int), np.zeros((0, 1)), 0, 0)
        # A limit that a tie's ratio sets moves with the pressure at its inlet.
        tie = day.limits(self.run.pressure)[1][chosen]
        moving = np.flatnonzero(tie >= 0)
        samples = np.c_[[period, step, node], [period[moving], step[moving], day.ties[0, tie[moving]]]]
        (period, step, node), place = np.unique(samples, axis=1, return_inverse=True)
        weights = np.append(np.ones(len(side)), -day.ratio_limits[side[moving], tie[moving]])
        mix = csr_array((weights, (np.append(np.arange(len(side)), moving), place.ravel())))
        matrix = deviation_slopes(self.run, period, step, node) @ network.inputs(day)
        matrix = mix @ (matrix + network.pressure[period * len(day.held) + node])
        matrix.data[np.abs(matrix.data) < _SMALL] = 0
        matrix.eliminate_zeros()
        here = matrix @ self.values[: matrix.shape[1]]
        free = (-self.excess * day.limit_scales[:, None, None])[chosen]
        return Rows.of(matrix, np.where(side, -np.inf, here - free), np.where(side, here + free, np.inf))
