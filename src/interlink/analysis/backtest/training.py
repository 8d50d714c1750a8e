"""What past errors teach each policy. Nothing but the training days comes in here."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np

from interlink.analysis.calibrate.band import Band, best_reach, fit_band

_RESERVE_SHARE, _RESERVE_ROWS = 0.1, 100  # of the past periods, those with the nearest forecasts
_ALIKE_SHARE, _ALIKE_DAYS = 1 / 3, 30  # of the past days, those with the most similar forecasts


@dataclass(frozen=True)
class Training:
    """Past forecasts and outcomes in MW, by day, period and farm, with no value missing."""

    forecast: np.ndarray
    actual: np.ndarray
    capacity: np.ndarray
    step_hours: float

    def bounds(self, coverage: float, forecast: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The calibrated band around one day's forecast, by period and farm."""
        if coverage not in self._bands:
            self._bands[coverage] = [self._band(farm, coverage) for farm in range(len(self.capacity))]
        shares = (forecast / self._scale).T
        sides = np.array([band.bounds(own) for band, own in zip(self._bands[coverage], shares, strict=True)])
        lower, upper = sides.transpose(1, 2, 0) * self.capacity
        return np.minimum(lower, forecast), np.maximum(upper, forecast)

    def reserve(self, coverage: float, forecast: np.ndarray) -> np.ndarray:
        """By period, the MW that covered this share of all farms' shortfall at similar forecasts."""
        past, shortfall = self.forecast.sum(axis=2).ravel(), (self.forecast - self.actual).sum(axis=2).ravel()
        totals = forecast.sum(axis=1)
        near = (_nearest(np.abs(past - total), _RESERVE_SHARE, _RESERVE_ROWS) for total in totals)
        return np.clip([np.quantile(shortfall[rows], coverage) for rows in near], 0, totals)

    def scenarios(self, count: int, forecast: np.ndarray) -> list[tuple[float, np.ndarray]]:
        """Probabilities and winds: the forecast plus the whole error of a past day with a similar forecast.

        A day's error is taken for all hours and farms together, which keeps their correlation. The paths are
        ranked by the energy that they fall short, and cut into groups that are smallest at the short end,
        where a commitment is decided. The most central path of each group stands for it.
        """
        alike = _nearest(((self.forecast - forecast) ** 2).sum(axis=(1, 2)), _ALIKE_SHARE, _ALIKE_DAYS)
        paths = np.clip(forecast + (self.actual - self.forecast)[alike], 0, self.capacity)
        paths = paths[np.argsort(np.minimum(paths - forecast, 0).sum(axis=(1, 2)), kind="stable")]
        count = min(count, len(paths))
        ranks = np.arange(1, count)
        groups = np.split(paths, ranks + np.round((len(paths) - count) * (ranks / count) ** 2).astype(int))
        return [(len(group) / len(paths), _central(group)) for group in groups]

    @cached_property
    def _bands(self) -> dict[float, list[Band]]:
        return {}

    @property
    def _scale(self) -> np.ndarray:
        return np.where(self.capacity > 0, self.capacity, 1.0)

    def _band(self, farm: int, coverage: float) -> Band:
        forecast, actual = (mw[..., farm].ravel() / self._scale[farm] for mw in (self.forecast, self.actual))
        return fit_band(forecast, actual, coverage, best_reach(forecast, actual, self.step_hours))


def _nearest(distance: np.ndarray, share: float, fewest: int) -> np.ndarray:
    """A mask of the nearest, and of all that tie with the last."""
    count = min(len(distance), max(fewest, ceil(share * len(distance))))
    return distance <= np.partition(distance, count - 1)[count - 1]


def _central(paths: np.ndarray) -> np.ndarray:
    return paths[np.argmin(((paths - paths.mean(axis=0)) ** 2).sum(axis=(1, 2)))]
