"""A band around the forecast that holds the outcome in a wanted share of hours.

Everything here is a share of capacity. The errors of the rows whose forecast is nearest to a level give that
level's bounds; between levels they are interpolated.
"""

from dataclasses import dataclass
from math import ceil

import numpy as np

_LEVELS = 41
_NEIGHBOUR_SHARE = 0.1
_TAIL_ROWS = 5  # the fewest errors that may decide a bound
_FOLDS = 6


@dataclass(frozen=True)
class Band:
    """The error at the lower and the upper bound, at each of some forecast levels."""

    levels: np.ndarray
    below: np.ndarray
    above: np.ndarray

    def bounds(self, forecast: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """0 ≤ lower ≤ forecast ≤ upper ≤ 1."""
        lower = forecast + np.interp(forecast, self.levels, self.below)
        upper = forecast + np.interp(forecast, self.levels, self.above)
        return np.clip(lower, 0, forecast), np.clip(upper, forecast, 1)

    def holds(self, forecast: np.ndarray, actual: np.ndarray) -> np.ndarray:
        lower, upper = self.bounds(forecast)
        return (lower - 1e-12 <= actual) & (actual <= upper + 1e-12)


def rows_needed(coverage: float) -> int:
    """The shortest history that has a few rows beyond each bound."""
    return ceil(round(2 * _TAIL_ROWS / (1 - coverage), 6))


def fit_band(forecast: np.ndarray, actual: np.ndarray, coverage: float) -> Band:
    """The band that covers `coverage` of the history, and aims at the same share at every level.

    Interpolation, clipping and ties at 0 or at capacity shift the coverage, so bisection finds that share.
    """
    levels = np.unique(np.quantile(forecast, np.linspace(0, 1, _LEVELS)))
    count = min(len(forecast), max(rows_needed(coverage), ceil(_NEIGHBOUR_SHARE * len(forecast))))
    errors = [_errors_near(level, forecast, actual, count) for level in levels]

    def band(share: float) -> Band:
        ranges = [_shortest(near, level, share) for near, level in zip(errors, levels, strict=True)]
        return Band(levels, *np.transpose(ranges))

    too_little, enough = 0.0, 1.0
    for _ in range(14):
        share = (too_little + enough) / 2
        if band(share).holds(forecast, actual).mean() >= coverage:
            enough = share
        else:
            too_little = share
    return band(enough)


def _shortest(errors: np.ndarray, level: float, share: float) -> tuple[float, float]:
    """The range of sorted errors that holds `share` of them and gives the narrowest band at `level`."""
    count = max(1, ceil(share * len(errors)))
    below, above = errors[: len(errors) - count + 1], errors[count - 1 :]
    best = np.argmin(np.clip(above, 0, 1 - level) - np.clip(below, -level, 0))
    return min(below[best], 0), max(above[best], 0)


def _errors_near(level: float, forecast: np.ndarray, actual: np.ndarray, count: int) -> np.ndarray:
    """The sorted errors of the `count` nearest forecasts, and of all that tie with the last."""
    distance = np.abs(forecast - level)
    near = distance <= np.partition(distance, count - 1)[count - 1]
    return np.sort(actual[near] - forecast[near])


def held_out_coverage(forecast: np.ndarray, actual: np.ndarray, coverage: float) -> float:
    """The coverage of each stretch of the history by a band fitted on the rest.

    Whole stretches are held out because errors persist for hours: single rows would flatter the band.
    """
    fold = np.arange(len(forecast)) * _FOLDS // len(forecast)
    held = 0
    for out in (fold == number for number in range(_FOLDS)):
        held += int(fit_band(forecast[~out], actual[~out], coverage).holds(forecast[out], actual[out]).sum())
    return held / len(forecast)
