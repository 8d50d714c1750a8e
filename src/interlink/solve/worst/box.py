"""The outcomes within the bands. Each is a shift: how far every uncertain value lies from its forecast."""

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.case.bands import bands_of
from interlink.case.outcomes import certain
from interlink.case.schema import DEMANDS
from interlink.case.values import values_of, with_series_values, with_values
from interlink.model.components.outages import spells_of


class Box:
    """`entries` has a row per uncertain value: its series, id, period, forecast, low and high.

    `down` and `up` are the shifts that could raise a cost, so 0 on a side that only adds room. Either end of
    a `two_sided` value may be the dearer, even one that is the forecast. At most `budget` values are shifted.
    """

    def __init__(self, case: Case, width: float, budget: int | None) -> None:
        self.case, self.bands = case, bands_of(case, width)
        parts = [_entries(case, name, *band) for name, band in self.bands.items()]
        self.entries = pd.concat(parts or [_entries(case, "power_demand", *[case.power_demand] * 2)])
        series, forecast = self.entries["series"], self.entries["forecast"].to_numpy()
        self.rises = (series.isin(DEMANDS) | series.str.endswith("_min")).to_numpy()  # more is harder to meet
        self.two_sided = (series.isin(DEMANDS) & (series != "reserve_demand")).to_numpy()
        self.down = np.where(self.two_sided | ~self.rises, self.entries["low"] - forecast, 0.0)
        self.up = np.where(self.rises, self.entries["high"] - forecast, 0.0)
        self.budget = len(forecast) if budget is None else min(budget, len(forecast))

    def __len__(self) -> int:
        return len(self.entries)

    @property
    def lower(self) -> np.ndarray:
        """Low supply and high demand, whatever the budget."""
        return np.where(self.rises, self.up, self.down)

    @property
    def opposite(self) -> np.ndarray:
        """The corner that is furthest from `lower`, whatever the budget."""
        return np.where(self.rises, self.down, self.up)

    def allows(self, shift: np.ndarray) -> bool:
        """Whether a `shift` keeps to the budget."""
        return bool(np.count_nonzero(shift) <= self.budget)

    def dearest(self, slopes: np.ndarray) -> np.ndarray:
        """The dearest corner, if the cost had these `slopes` throughout."""
        shift = np.where(slopes > 0, self.up, self.down)
        gains = np.round(shift * slopes, 6)
        shift[np.argsort(-gains, kind="stable")[self.budget :]] = 0
        return np.where(gains > 0, shift, 0.0) if self.budget < len(self) else shift + 0.0

    def values(self, shift: np.ndarray) -> pd.DataFrame:
        """The values in which the outcome of a `shift` differs from the forecast."""
        rows = self.entries.assign(value=np.where(shift > 0, self.entries["high"], self.entries["low"]))
        return rows.loc[shift != 0, ["series", "id", "period", "value", "forecast"]].reset_index(drop=True)

    def outcome(self, shift: np.ndarray) -> Case:
        """The case at the corner `shift`."""
        return certain(with_values(self.case, self.values(shift)))

    def envelope(self) -> Case:
        """The case whose limits have room for every outcome."""
        ends = {name: band[not name.endswith("_min")] for name, band in self.bands.items()}
        return certain(with_series_values(self.case, ends))

    def is_linear(self) -> bool:
        """Whether the values only move limits: no demand turns into a supply, and no unit drops out."""
        demands = self.entries[self.entries["series"].isin(DEMANDS)]
        ends = [self.outcome(self.lower), self.envelope()]
        outs = [[spells.out for spells in spells_of(case).values()] for case in ends]
        return outs[0] == outs[1] and not ((demands["low"] < 0) & (demands["high"] >= 0)).any()


def _entries(case: Case, series: str, low: pd.DataFrame, high: pd.DataFrame) -> pd.DataFrame:
    frames = {"forecast": values_of(case, series), "low": low, "high": high}
    columns, rows = np.nonzero(low.to_numpy(float).T < high.to_numpy(float).T)
    values = {name: frame.to_numpy(float)[rows, columns] for name, frame in frames.items()}
    return pd.DataFrame({"series": series, "id": low.columns[columns], "period": rows + 1, **values})
