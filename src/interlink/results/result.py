"""One solve's result in memory."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from interlink.errors import InputError
from interlink.settings import SolveSettings

FORMAT_VERSION = 1
SCHEDULE_COLUMNS = ("wind", "component", "id", "quantity", "period", "value")


@dataclass(frozen=True, eq=False)
class Result:
    """A summary and its schedule in long form.

    `redispatch` belongs to interval solves. It is the cheapest dispatch of the same commitment under the
    upper wind bound, in the form of a schedule, and its cost is `cost_best_redispatched`.
    """

    summary: dict[str, Any]
    schedule: pd.DataFrame
    redispatch: pd.DataFrame | None = None

    @property
    def settings(self) -> SolveSettings:
        return SolveSettings(**self.summary["settings"])

    @property
    def cost(self) -> dict[str, float]:
        """Total cost by wind level."""
        return self.summary["cost"]

    def table(self, component: str, quantity: str, wind: str | None = None) -> pd.DataFrame:
        """One quantity by period (rows) and identifier (columns). An interval result needs `wind`."""
        levels = list(self.cost)
        if wind is None and len(levels) == 1:
            wind = levels[0]
        if wind not in levels:
            raise InputError(f"wind: choose one of this result's levels: {', '.join(levels)}")
        rows = self.schedule
        rows = rows[
            (rows["wind"] == wind) & (rows["component"] == component) & (rows["quantity"] == quantity)
        ]
        wide = rows.pivot(index="period", columns="id", values="value")
        return wide[list(rows["id"].unique())]
