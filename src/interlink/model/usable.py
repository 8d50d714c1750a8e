"""Each flow's range, cut down to what the rest of the system could ever give or take.

A limit multiplies a binary. With a limit of 1e9, a binary that is zero within the solver's tolerance would
still let 1,000 MW through. The ranges follow from the declared ports, so no component can be overlooked.
"""

from dataclasses import dataclass

import numpy as np

from interlink.case import Case
from interlink.case.carriers import CARRIERS
from interlink.case.flows import CaseFlow, flows_of

_HARMLESS = 1000.0  # MW, or model units of gas
_ROUNDS = 3  # a chain of converters passes a limit on by one carrier a round
FlowKey = tuple[str, str]


@dataclass(frozen=True)
class Exchange:
    """The most that one flow can give to a carrier and take from it, by period and identifier."""

    factor: np.ndarray
    gives: np.ndarray
    takes: np.ndarray


class Usable:
    """`low` and `high` hold in every schedule, and may be reached. Arrays are period × identifier."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.flows: dict[FlowKey, CaseFlow] = flows_of(case)
        self.low = {key: flow.low for key, flow in self.flows.items()}
        self.high = {key: flow.high for key, flow in self.flows.items()}
        nets = {name: {key: flow.net(name) for key, flow in self.flows.items()} for name in CARRIERS}
        self._factors = {
            name: {k: net for k, net in by_flow.items() if net.any()} for name, by_flow in nets.items()
        }
        for _ in range(_ROUNDS):
            for carrier in CARRIERS:
                self._narrow(carrier)

    def limits(self, table: str, name: str) -> tuple[np.ndarray, np.ndarray]:
        """The declared range of flow `name` of `table`. A vast one is cut to where it can set no price."""
        flow = self.flows[table, name]
        most, least = (np.abs(side[table, name]).max(axis=0) for side in (self.high, self.low))
        high = np.minimum(flow.high, np.maximum(np.maximum(2 * most, _HARMLESS), flow.low))
        return np.maximum(flow.low, np.minimum(np.minimum(-2 * least, -_HARMLESS), high)), high

    def exchanges(self, carrier: str) -> dict[FlowKey, Exchange]:
        """What each flow that meets a `carrier` can give to it and take from it."""
        found = {}
        for key, factor in self._factors[carrier].items():
            ends = [factor * np.where(factor == 0, 0, side[key]) for side in (self.low, self.high)]
            found[key] = Exchange(factor, np.maximum(np.maximum(*ends), 0), np.maximum(-np.minimum(*ends), 0))
        return found

    def turnover(self, carrier: str) -> float:
        """The most of a carrier that can be supplied and used in any one period."""
        given, taken = self._fixed(carrier)
        for exchange in self.exchanges(carrier).values():
            given, taken = given + exchange.gives.sum(axis=1), taken + exchange.takes.sum(axis=1)
        return float(np.minimum(given, taken).max())

    def _fixed(self, carrier: str) -> tuple[np.ndarray, np.ndarray]:
        demand = getattr(self.case, CARRIERS[carrier].demand).to_numpy(float)
        return np.maximum(-demand, 0).sum(axis=1), np.maximum(demand, 0).sum(axis=1)

    def _narrow(self, carrier: str) -> None:
        """A flow can give no more than all others can take, and take no more than they can give."""
        exchanges, (injected, demanded) = self.exchanges(carrier), self._fixed(carrier)
        for key, own in exchanges.items():
            supply, use = injected[:, None], demanded[:, None]
            for other_key, other in exchanges.items():
                same_row = other_key == key or (
                    other_key[0] == key[0] and self.flows[key].view.table.exclusive
                )
                total = _of_other_rows if same_row else _of_all_rows
                supply, use = supply + total(other.gives), use + total(other.takes)
            size = np.where(own.factor == 0, np.nan, np.abs(own.factor))
            forwards, backwards = np.where(own.factor > 0, (use, supply), (supply, use)) / size
            self.high[key] = np.maximum(np.fmin(self.high[key], forwards), self.low[key])
            self.low[key] = np.minimum(np.fmax(self.low[key], -backwards), self.high[key])


def _of_all_rows(values: np.ndarray) -> np.ndarray:
    return values.sum(axis=1, keepdims=True)


def _of_other_rows(values: np.ndarray) -> np.ndarray:
    """Summed from both sides, since taking a vast limit off a total would lose the rest."""
    padded = np.pad(values, ((0, 0), (1, 1)))
    return padded.cumsum(axis=1)[:, :-2] + padded[:, ::-1].cumsum(axis=1)[:, ::-1][:, 2:]
