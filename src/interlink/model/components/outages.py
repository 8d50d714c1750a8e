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


def spells_of(case: Case) -> dict[str, Spells]:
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
