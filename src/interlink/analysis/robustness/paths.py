"""Seeded, autocorrelated wind paths inside and outside the band."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from interlink.case import Case, available_wind
from interlink.errors import InputError

# A path outside the band ranges this many times as far from the forecast as the bounds lie.
REACH = 2.0
# The correlation between the errors of any two farms.
FARM_CORRELATION = 0.5
_ROUNDING_MW = 1e-9
_ATTEMPTS = 100


@dataclass(frozen=True)
class PathSettings:
    """How many paths to draw, and the hours over which an error's correlation falls to 1/e."""

    inside: int = 60
    outside: int = 20
    seed: int = 0
    correlation_hours: float = 6.0

    def __post_init__(self) -> None:
        faults = [
            f"{name}: {value!r} is not a whole number of at least 0"
            for name in ("inside", "outside", "seed")
            if not isinstance(value := getattr(self, name), int) or value < 0
        ]
        hours = self.correlation_hours
        if not (isinstance(hours, int | float) and hours >= 0):
            faults.append(f"correlation_hours: {hours!r} is not a number of at least 0")
        if faults:
            raise InputError(faults)

    @property
    def numbers(self) -> range:
        """The paths' numbers: first those inside the band, then those outside."""
        return range(1, self.inside + self.outside + 1)


def wind_path(case: Case, width: float, settings: PathSettings, number: int) -> pd.DataFrame:
    """Path `number` of those that `settings` ask for round the band of `case` at a `width`, in MW.

    Each has a random stream of its own, so it is the same whichever others are drawn. A path meant to lie
    outside is drawn again until it leaves the band, which fails only if the band has no width or already
    spans all that the farms can give.
    """
    outside = number > settings.inside
    random = np.random.default_rng([settings.seed, outside, number - outside * settings.inside])
    lower, upper = _bounds(case, width)
    centre = np.clip(case.wind_forecast.to_numpy(float), lower, upper)
    least, most = case.wind_minimum.to_numpy(float), case.wind_farms["capacity_mw"].to_numpy(float)
    hours = settings.correlation_hours
    memory = math.exp(-case.step_hours / hours) if hours else 0.0
    for _ in range(_ATTEMPTS):
        position = _positions(random, len(centre), len(most), memory) * (REACH if outside else 1.0)
        wind = centre + position * np.where(position > 0, upper - centre, centre - lower)
        path = pd.DataFrame(np.clip(wind, least, most), case.wind_forecast.index, case.wind_forecast.columns)
        if not outside or not is_inside(case, width, path):
            break
    return path


def is_inside(case: Case, width: float, path: pd.DataFrame) -> bool:
    """Whether every farm of `case` keeps to its band at a `width` in every period of a `path`."""
    lower, upper = _bounds(case, width)
    wind = path.to_numpy()
    return bool(((wind >= lower - _ROUNDING_MW) & (wind <= upper + _ROUNDING_MW)).all())


def _bounds(case: Case, width: float) -> tuple[np.ndarray, np.ndarray]:
    lower, upper = (available_wind(case, level, width).to_numpy(float) for level in ("lower", "upper"))
    return lower, upper


def _positions(random: np.random.Generator, periods: int, farms: int, memory: float) -> np.ndarray:
    """A stationary first-order autoregression, mapped so that each value is uniform from −1 to 1."""
    shared, own = random.standard_normal((periods, 1)), random.standard_normal((periods, farms))
    errors = math.sqrt(FARM_CORRELATION) * shared + math.sqrt(1 - FARM_CORRELATION) * own
    for period in range(1, periods):
        errors[period] = memory * errors[period - 1] + math.sqrt(1 - memory**2) * errors[period]
    return np.vectorize(math.erf, otypes=[float])(errors / math.sqrt(2))
