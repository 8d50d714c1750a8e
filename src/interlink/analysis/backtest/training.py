"""What past errors teach each policy. Nothing but the training days comes in here."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import ceil

import numpy as np

from interlink.analysis.calibrate.band import Band, best_reach, fit_band
from interlink.analysis.calibrate.matches import Match
from interlink.case.schema import AMOUNTS

_RESERVE_SHARE, _RESERVE_ROWS = 0.1, 100  # of the past periods, those with the nearest forecasts
_ALIKE_SHARE, _ALIKE_DAYS = 1 / 3, 30  # of the past days, those with the most similar forecasts


@dataclass(frozen=True)
class Uncertain:
    """An identifier of a series that has a history, and what more of it does to the system.

    `gain` is the supply of its `carrier` that one unit more gives, so it is negative for a demand. A series
    that is no amount counts as a carrier of its own.
    """

    match: Match
    carrier: str = "power"
    gain: float = 1.0


@dataclass(frozen=True)
class Training:
    """Past forecasts and outcomes in the case's units, by day, period and column, with no value missing."""

    forecast: np.ndarray
    actual: np.ndarray
    columns: Sequence[Uncertain]
    step_hours: float
    _bands: dict[tuple[int, float], Band] = field(default_factory=dict, init=False, repr=False)

    def bounds(self, coverage: float, forecast: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The band of a `coverage` around one day's `forecast`. Only amounts have one."""
        lower, upper = forecast.copy(), forecast.copy()
        for number, match in enumerate(column.match for column in self.columns):
            if match.series in AMOUNTS and match.size:
                shares = self._band(number, coverage).bounds(forecast[:, number] / match.size)
                lower[:, number], upper[:, number] = np.array(shares) * match.size
        return np.minimum(lower, forecast), np.maximum(upper, forecast)

    def reserve(self, coverage: float, forecast: np.ndarray) -> np.ndarray:
        """By period, the MW that covered a `coverage` of the power's shortfall at a similar `forecast`."""
        gains = np.array([column.gain if column.carrier == "power" else 0.0 for column in self.columns])
        past, shortfall = (self.forecast @ gains).ravel(), ((self.forecast - self.actual) @ gains).ravel()
        near = (_nearest(np.abs(past - total), _RESERVE_SHARE, _RESERVE_ROWS) for total in forecast @ gains)
        worst = np.select([gains > 0, gains < 0], list(self._limits), 0.0)
        most = (forecast - worst) @ gains  # no more wind can fail than is forecast
        return np.clip([np.quantile(shortfall[rows], coverage) for rows in near], 0, most)

    def scenarios(self, count: int, forecast: np.ndarray) -> list[tuple[float, np.ndarray]]:
        """Up to `count` probabilities and paths: the `forecast` plus the whole error of a similar past day.

        A day's error is taken for all hours and columns together, which keeps their correlation. The paths
        are ranked by how far they fall short, and cut into groups that are smallest at the short end, where
        a plan is decided. The most central path of each group stands for it.
        """
        weights = self._weights
        distance = (((self.forecast - forecast) * weights) ** 2).sum(axis=(1, 2))
        alike = _nearest(distance, _ALIKE_SHARE, _ALIKE_DAYS)
        paths = np.clip(forecast + (self.actual - self.forecast)[alike], *self._limits)
        paths = paths[np.argsort(np.minimum((paths - forecast) * weights, 0).sum(axis=(1, 2)), kind="stable")]
        count = min(count, len(paths))
        ranks = np.arange(1, count)
        groups = np.split(paths, ranks + np.round((len(paths) - count) * (ranks / count) ** 2).astype(int))
        return [(len(group) / len(paths), group[_central(group * weights)]) for group in groups]

    @cached_property
    def _limits(self) -> np.ndarray:
        return np.transpose([np.array(column.match.limits) * column.match.size for column in self.columns])

    @cached_property
    def _weights(self) -> np.ndarray:
        """Each column's gain, scaled so that the errors of every carrier weigh as much as the first one's."""
        gains = np.array([column.gain for column in self.columns])
        carriers = np.array([column.carrier for column in self.columns])
        squares = (((self.actual - self.forecast) * gains) ** 2).sum(axis=(0, 1))
        spreads = np.sqrt([squares[carriers == carrier].sum() or 1.0 for carrier in carriers])
        return gains * (spreads[0] / spreads)

    def _band(self, number: int, coverage: float) -> Band:
        if (number, coverage) not in self._bands:
            match = self.columns[number].match
            forecast, actual = (
                past[..., number].ravel() / match.size for past in (self.forecast, self.actual)
            )
            reach = best_reach(forecast, actual, self.step_hours)
            self._bands[number, coverage] = fit_band(forecast, actual, coverage, reach, match.limits)
        return self._bands[number, coverage]


def _nearest(distance: np.ndarray, share: float, fewest: int) -> np.ndarray:
    """A mask of the nearest, and of all that tie with the last."""
    count = min(len(distance), max(fewest, ceil(share * len(distance))))
    return distance <= np.partition(distance, count - 1)[count - 1]


def _central(paths: np.ndarray) -> int:
    return int(np.argmin(((paths - paths.mean(axis=0)) ** 2).sum(axis=(1, 2))))
