"""What the components of one dispatch put into each place, cost and emit."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from interlink.audit.arrays import total_at
from interlink.case.carriers import CARRIERS
from interlink.case.system import Case


class Total(NamedTuple):
    """`gross` counts every term as positive, and so gives the size of the rounding errors in `net`."""

    net: float = 0.0
    gross: float = 0.0

    def plus(self, terms: np.ndarray) -> "Total":
        """This total with `terms` added."""
        return Total(self.net + float(terms.sum()), self.gross + float(np.abs(terms).sum()))


class Ledger:
    """Rates are per hour, in arrays of period × identifier.

    `places` has one name per identifier, and `carriers` that or one name for all. An empty name adds nothing.
    `surplus` and `used` are period × place, by carrier. `later` holds checks that need every entry.
    """

    def __init__(self, case: Case) -> None:
        self._case = case
        self.places: dict[str, pd.Index] = {
            name: case.identifiers(c.component) for name, c in CARRIERS.items()
        }
        self.surplus = {name: np.zeros((len(case.periods), len(ids))) for name, ids in self.places.items()}
        self.used = {name: np.zeros_like(values) for name, values in self.surplus.items()}
        self.cost, self.emissions = Total(), Total()
        self.later: list[Callable[[], None]] = []

    def inject(self, carriers: ArrayLike, places: ArrayLike, rate: np.ndarray) -> None:
        """Feed `rate` of `carriers` in at `places`. A negative one is stored, sold or sent elsewhere."""
        self._add(self.surplus, carriers, places, rate)

    def use(self, carriers: ArrayLike, places: ArrayLike, rate: np.ndarray) -> None:
        """Take `rate` of `carriers` out at `places`, to be consumed on the spot."""
        self._add(self.surplus, carriers, places, -rate)
        self._add(self.used, carriers, places, rate)

    def burn(self, nodes: ArrayLike, rate: np.ndarray) -> None:
        """Use `rate` of gas at `nodes`, and emit its `gas_co2`."""
        self.use("gas", nodes, rate)
        self.emit(self._case.gas_co2 * rate)

    def pay(self, rate: np.ndarray) -> None:
        """Add a cost at `rate` per hour."""
        self.pay_once(self._case.step_hours * rate)

    def pay_once(self, amount: np.ndarray) -> None:
        """Add a cost of `amount`, whatever the length of a period."""
        self.cost = self.cost.plus(amount)

    def emit(self, rate: np.ndarray) -> None:
        """Add `rate` tonnes of CO₂ per hour, which also pay `co2_price`."""
        self.emissions = self.emissions.plus(self._case.step_hours * rate)
        if self._case.co2_price:
            self.pay(self._case.co2_price * rate)

    def _add(
        self, totals: dict[str, np.ndarray], carriers: ArrayLike, places: ArrayLike, rate: np.ndarray
    ) -> None:
        names = np.asarray(places, object)
        for carrier, total in totals.items():
            here = np.broadcast_to(np.asarray(carriers, object) == carrier, names.shape)
            if here.any():
                total += total_at(self.places[carrier], names[here], rate[:, here])
