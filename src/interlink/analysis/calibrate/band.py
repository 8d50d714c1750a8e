"""A band around the forecast that holds the outcome in a wanted share of hours, at every forecast level.

Everything here is a share of capacity, or of a peak. A period's outlook is its forecast, blended with those
around it: a brief peak is less certain than a long one. The errors of the rows whose outlook is nearest to a
level give that level's bounds; between levels they are interpolated.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil

import numpy as np

QUARTERS = ("below 25 %", "25 to 50 %", "50 to 75 %", "from 75 %")
_LEVELS = 41
_NEIGHBOUR_SHARE = 0.1
_TAIL_ROWS = 5  # the fewest errors that may decide a bound
_FOLDS = 6
_LONG_ROWS = 2000  # from here on, a stretch is long enough to judge a band by
_JUDGING_ROWS = 10  # the fewest with which a stretch counts in a quarter
_MARGINS = np.array([0, 0, 2, 2])  # standard errors to spare, by quarter
_REACH_HOURS = 6
_CAPACITY = (0.0, 1.0)

Limits = tuple[float, float]  # the least and the greatest value that there can be


@dataclass(frozen=True)
class Band:
    """The error at the lower and the upper bound, at each of some levels of the outlook.

    The outlook takes in `reach` periods on either side, so with a reach, forecasts must be in order of time.
    """

    levels: np.ndarray
    below: np.ndarray
    above: np.ndarray
    reach: int = 0
    limits: Limits = _CAPACITY

    def bounds(self, forecast: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The lower and the upper bound around a `forecast`, within the limits."""
        outlook = _outlook(forecast, self.reach)
        lower = outlook + np.interp(outlook, self.levels, self.below)
        upper = outlook + np.interp(outlook, self.levels, self.above)
        return np.clip(lower, self.limits[0], forecast), np.clip(upper, forecast, self.limits[1])

    def holds(self, forecast: np.ndarray, actual: np.ndarray) -> np.ndarray:
        """Whether each `actual` lies within the bounds around its `forecast`."""
        lower, upper = self.bounds(forecast)
        return (lower - 1e-12 <= actual) & (actual <= upper + 1e-12)


def rows_needed(coverage: float) -> int:
    """The shortest history that has a few rows beyond each bound of a band with this `coverage`."""
    return ceil(round(2 * _TAIL_ROWS / (1 - coverage), 6))


def quarter_of(forecast: np.ndarray) -> np.ndarray:
    """The position in `QUARTERS` of each `forecast`, which is a share of capacity."""
    return np.clip(4 * forecast, 0, 3).astype(int)


def best_reach(forecast: np.ndarray, actual: np.ndarray, step_hours: float) -> int:
    """Six hours in `step_hours`, or 0 if the neighbours of a `forecast` tell no more of the `actual`."""
    reaches = (0, round(_REACH_HOURS / step_hours))
    return min(reaches, key=lambda reach: np.mean((actual - _outlook(forecast, reach)) ** 2))


def fit_band(
    forecast: np.ndarray, actual: np.ndarray, coverage: float, reach: int = 0, limits: Limits = _CAPACITY
) -> Band:
    """The band round `forecast` that holds `coverage` of `actual`, widened where held-out stretches ask.

    It looks `reach` periods either way, and keeps within `limits`. Each stretch counts alike, or one stormy
    month would decide how sure a high forecast is. High forecasts come in a few long spells, so their
    coverage is known only roughly and gets a margin. A short history is not widened, nor is a quarter that
    only one stretch reaches.
    """
    outlook = _outlook(forecast, reach)
    band = _bands(outlook, actual, coverage, reach, limits)
    shares = _least(lambda shares: np.full(4, band(shares).holds(forecast, actual).mean() >= coverage))
    if len(forecast) < _LONG_ROWS:
        return band(shares)
    stretches, quarter = _stretches(len(forecast)), quarter_of(outlook)
    others = [_bands(outlook[~out], actual[~out], coverage, reach, limits) for out in stretches]
    rows = np.array([np.bincount(quarter[out], minlength=4) for out in stretches])
    judges = rows >= _JUDGING_ROWS
    judged = judges.sum(axis=0) > 1

    def suffice(trial: np.ndarray) -> np.ndarray:
        trial = np.maximum(trial, shares)
        held = [
            np.bincount(quarter[out], other(trial).holds(forecast[out], actual[out]), 4)
            for other, out in zip(others, stretches, strict=True)
        ]
        surplus = np.ma.array(np.array(held) / np.maximum(rows, 1) - coverage, mask=~(judges & judged))
        error = surplus.std(axis=0, ddof=1) / np.sqrt(judges.sum(axis=0))
        return (surplus.mean(axis=0) >= _MARGINS * error).filled(True)

    return band(np.maximum(shares, _least(suffice, steps=8)))


def held_out(
    forecast: np.ndarray, actual: np.ndarray, coverage: float, reach: int = 0, limits: Limits = _CAPACITY
) -> np.ndarray:
    """Whether each `actual` lies in `fit_band(forecast, actual, coverage, reach, limits)` of other stretches.

    Whole stretches are held out because errors persist for hours: single rows would flatter the band.
    """
    return np.concatenate(
        [
            fit_band(forecast[~out], actual[~out], coverage, reach, limits).holds(forecast[out], actual[out])
            for out in _stretches(len(forecast))
        ]
    )


def held_out_coverage(forecast: np.ndarray, actual: np.ndarray, coverage: float) -> float:
    """The share of `actual` that bands round `forecast`, fitted for a `coverage`, hold when `held_out`."""
    return float(held_out(forecast, actual, coverage).mean())


def _outlook(forecast: np.ndarray, reach: int) -> np.ndarray:
    if not reach:
        return forecast
    rows, sums = np.arange(len(forecast)), np.append(0, np.cumsum(forecast))
    first, end = np.maximum(rows - reach, 0), np.minimum(rows + reach + 1, len(forecast))
    return np.round((forecast + (sums[end] - sums[first]) / (end - first)) / 2, 9)


def _stretches(rows: int) -> list[np.ndarray]:
    return [np.arange(rows) * _FOLDS // rows == number for number in range(_FOLDS)]


def _bands(
    outlook: np.ndarray, actual: np.ndarray, coverage: float, reach: int, limits: Limits
) -> Callable[[np.ndarray], Band]:
    """The band that holds given shares of the nearby errors, one share for each quarter."""
    levels = np.unique(np.quantile(outlook, np.linspace(0, 1, _LEVELS)))
    count = min(len(outlook), max(rows_needed(coverage), ceil(_NEIGHBOUR_SHARE * len(outlook))))
    errors = [_errors_near(level, outlook, actual, count) for level in levels]
    rooms = np.array(limits) - levels[:, None]

    def band(shares: np.ndarray) -> Band:
        below, above = np.transpose([*map(_shortest, errors, rooms, shares[quarter_of(levels)])])
        return Band(levels, below, above, reach, limits)

    return band


def _least(suffice: Callable[[np.ndarray], np.ndarray], steps: int = 14) -> np.ndarray:
    """Interpolation, clipping and ties at 0 or at capacity shift the coverage, so bisection finds shares."""
    too_little, enough = np.zeros(4), np.ones(4)
    for _ in range(steps):
        shares = (too_little + enough) / 2
        met = suffice(shares)
        too_little, enough = np.where(met, too_little, shares), np.where(met, shares, enough)
    return enough


def _shortest(errors: np.ndarray, room: np.ndarray, share: float) -> tuple[float, float]:
    """The range of sorted errors that holds `share` of them and gives the narrowest band within `room`."""
    count = max(1, ceil(share * len(errors)))
    below, above = errors[: len(errors) - count + 1], errors[count - 1 :]
    best = (np.clip(above, 0, room[1]) - np.clip(below, room[0], 0)).argmin()
    return min(below[best], 0), max(above[best], 0)


def _errors_near(level: float, outlook: np.ndarray, actual: np.ndarray, count: int) -> np.ndarray:
    """The sorted errors of the `count` nearest rows, and of all that tie with the last."""
    distance = np.abs(outlook - level)
    near = distance <= np.partition(distance, count - 1)[count - 1]
    return np.sort(actual[near] - outlook[near])
