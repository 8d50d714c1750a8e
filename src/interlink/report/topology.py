"""Each carrier's network as a diagram needs it: places, branches, plants and positions."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from interlink._moved import old_names
from interlink.analysis.plants import connections
from interlink.case import Case
from interlink.case.carriers import CARRIERS
from interlink.report.layout import complete_places

TITLES = {"power": "Power grid", "gas": "Gas network", "heat": "Heat areas", "hydrogen": "Hydrogen network"}
__getattr__ = old_names(__name__)


@dataclass(frozen=True)
class NetworkMap:
    """`branches` has `component`, `id` and the numbers `start` and `end` of two places.

    `plants` are the rows of `connections` that are no branch of this carrier. `given` has x and y, or NaN.
    """

    carrier: str
    places: pd.Index
    branches: pd.DataFrame
    plants: pd.DataFrame
    has_demand: np.ndarray
    given: np.ndarray

    @property
    def title(self) -> str:
        return TITLES[self.carrier]

    @property
    def is_mapped(self) -> bool:
        """Whether the case gives positions."""
        return len(np.unique(self.given[np.isfinite(self.given).all(axis=1)], axis=0)) > 1

    @property
    def edges(self) -> np.ndarray:
        return self.branches[["start", "end"]].to_numpy(int)

    @cached_property
    def points(self) -> np.ndarray:
        return complete_places(self.given, self.edges)

    @cached_property
    def courses(self) -> np.ndarray:
        """Start, middle and end of each branch. Those between the same two places bow out in turn."""
        pairs = np.sort(self.edges, axis=1)
        rank = pd.DataFrame(pairs).groupby([0, 1]).cumcount().to_numpy()[:, None]
        low, high = self.points[pairs[:, 0]], self.points[pairs[:, 1]]
        bow = 0.15 * ((rank + 1) // 2) * (-1) ** rank * (high - low)[:, ::-1] * [1, -1]
        start, end = self.points[self.edges.T]
        return np.stack([start, (low + high) / 2 + bow, end], axis=1)


@lru_cache(maxsize=32)
def networks_of(case: Case) -> list[NetworkMap]:
    """The grid and the gas network if the case has them, and those of other carriers that have branches."""
    rows = connections(case)
    found = [_network(case, carrier, rows[rows["carrier"] == carrier]) for carrier in TITLES]
    return [n for n in found if len(n.places if n.carrier in ("power", "gas") else n.branches)]


def _network(case: Case, name: str, rows: pd.DataFrame) -> NetworkMap:
    carrier = CARRIERS[name]
    places = case.identifiers(carrier.component)
    ends = rows[rows["is_end"]].assign(number=lambda ends: places.get_indexer(ends["place"]))
    branches = ends.groupby(["component", "id"], sort=False)["number"].agg(start="first", end="last")
    table = getattr(case, carrier.places) if carrier.places != carrier.demand else pd.DataFrame(index=places)
    return NetworkMap(
        name,
        places,
        branches.reset_index(),
        rows[~rows["is_end"]],
        (getattr(case, carrier.demand) != 0).any().to_numpy(bool),
        table.reindex(columns=["x", "y"]).to_numpy(float),
    )
