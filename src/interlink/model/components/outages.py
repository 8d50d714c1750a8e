"""When a unit is out. Each spell between two outages is to its limits what the whole horizon is otherwise."""

from dataclasses import dataclass

import numpy as np

from interlink.case import Case
from interlink.case.regions import least_output, outlines

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Spells:
    """By period, with a spare entry 0: the most output, whether it is out, and the ends of its spell."""

    most: list[float]
    out: list[bool]
    first: list[int]
    last: list[int]

    def cuts(self, highest: float, ramp: float) -> dict[int, float]:
        """The periods in which a derating can outrun the ramp, each with the most by which it can.

        Args:
            highest: The greatest output that the unit could have any use for.
            ramp: The greatest fall from one period to the next.
        """
        falls = {t: min(self.most[t - 1], highest) - self.most[t] for t in range(2, len(self.most))}
        return {t: fall - ramp for t, fall in falls.items() if fall > ramp + _ROUNDING and not self.out[t]}


def spells_of(case: Case) -> dict[str, Spells]:
    """The spells of each unit of `case`."""
    units = case.units
    least = units["p_min_mw"].copy()
    for name, parts in outlines(case.chp_regions).items():
        least[name] = least_output(parts, least[name], units.at[name, "p_max_mw"], "chp" not in case.without)
    share = case.values("units", "availability")
    most = share * units["p_max_mw"].to_numpy(float)
    out = (share == 0) | (most + _ROUNDING * (1 + np.abs(most)) < least.to_numpy(float))
    period = np.array(case.periods)[:, None]
    first = np.minimum(np.maximum.accumulate(np.where(out, period, 0)) + 1, period)
    last = np.maximum(np.minimum.accumulate(np.where(out, period, len(period) + 1)[::-1])[::-1] - 1, period)
    return {
        name: Spells(*([0, *values[:, k].tolist()] for values in (most, out, first, last)))  # type: ignore[arg-type]
        for k, name in enumerate(units.index)
    }
