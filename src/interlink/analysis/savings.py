"""Differences in cost between two solves, with the range that their lower bounds prove."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations

import pandas as pd

from interlink.analysis.front import ROUNDING
from interlink.analysis.study import LEVEL_PREFERENCE, SHED, Solve, Study, shed_columns
from interlink.analysis.variants import BUILT_IN
from interlink.settings import WIND_LEVELS


@dataclass(frozen=True)
class Saving:
    """How much less `solve` costs than `baseline`, both at one wind level.

    Each optimum lies between its lower bound and its cost, so the true saving lies between `least` and
    `most`. Either is infinite where a time limit left no bound.
    """

    baseline: Solve
    solve: Solve

    @property
    def solved(self) -> bool:
        return self.baseline.solved and self.solve.solved

    @property
    def value(self) -> float:
        return self.baseline.cost() - self.solve.cost()

    @property
    def share(self) -> float:
        return self.value / abs(self.baseline.cost()) if self.baseline.cost() else math.nan

    @property
    def least(self) -> float:
        return _bound(self.baseline) - self.solve.cost() if self.solved else math.nan

    @property
    def most(self) -> float:
        return self.baseline.cost() - _bound(self.solve) if self.solved else math.nan

    @property
    def rounding(self) -> float:
        return ROUNDING * max(abs(self.baseline.cost()), 1.0)

    @property
    def within_gaps(self) -> bool | None:
        return sign_is_open(self.least, self.most, self.rounding) if self.solved else None

    @property
    def time_limited(self) -> bool:
        return "feasible" in (self.baseline.status, self.solve.status)

    @property
    def shed(self) -> list[float]:
        """What `solve` sheds, and then what `baseline` does, each in the order of `SHED`."""
        return [*self.solve.shed().values(), *self.baseline.shed().values()]


def sign_is_open(least: float, most: float, rounding: float) -> bool:
    """Whether a range from `least` to `most` neither excludes zero nor pins it, beyond `rounding`."""
    return least <= rounding and most >= -rounding and most - least > 2 * rounding


def _bound(solve: Solve) -> float:
    bound = solve.number("lower_bound")
    return -math.inf if math.isnan(bound) else min(bound, solve.cost())


def systems(study: Study, wind: str) -> dict[frozenset[str], Solve]:
    """The solves of `study` at the level `wind` by features in use, so that like variants are one."""
    found: dict[frozenset[str], Solve] = {}
    for variant in study.standard.variants:
        if solve := study.level(variant, wind):
            found.setdefault(frozenset(study.features) - set(solve.settings.without), solve)
    return found


def forecasts(study: Study) -> dict[str, Solve]:
    """The built-in variants of `study` at the forecast, with those solved only to test a claim."""
    return {
        solve.variant: solve
        for solve in study.solves
        if solve.variant in BUILT_IN and (solve.settings.wind, solve.settings.gas) == ("forecast", study.gas)
    }


def savings_of(study: Study, features: Iterable[str], wind: str) -> list[Saving]:
    """Each pair of solves of `study` at `wind` that differs by just `features`, most complete first."""
    added, found = frozenset(features), systems(study, wind)
    return [
        Saving(found[used - added], solve)
        for used, solve in found.items()
        if added <= used and used - added in found
    ]


def main_saving(study: Study, features: Iterable[str]) -> Saving | None:
    """The pair of `study` that speaks for `features`: the most complete, at the forecast if it can."""
    pairs = [pair for wind in LEVEL_PREFERENCE for pair in savings_of(study, features, wind)]
    decided = [pair for pair in pairs if _is_decided(pair)]
    return next(iter(decided or pairs), None)


def _is_decided(pair: Saving) -> bool:
    statuses = (pair.baseline.status, pair.solve.status)
    return "no_schedule" not in statuses and (pair.baseline.solved or pair.solve.solved)


def feature_sets(study: Study) -> Iterator[tuple[str, ...]]:
    """Every choice of one or more of the features of `study`, smallest first."""
    for size in range(1, len(study.features) + 1):
        yield from combinations(study.features, size)


def against_full(study: Study, role: str = "variant") -> list[Saving]:
    """Each solve of `study` with this `role` and more than a choice of features, against `full`."""
    return [
        Saving(full, solve)
        for (_, gas, wind), solve in study.levels.items()
        if solve.role == role and not solve.is_standard and gas == study.gas
        if (full := study.level("full", wind))
    ]


def underpricing(study: Study) -> list[Saving]:
    """Each solve of `study` with the paper's gas model against the exact one of its variant and level."""
    return [
        Saving(exact, solve)
        for (variant, gas, wind), solve in study.levels.items()
        if gas == "paper" and (exact := study.levels.get((variant, "exact", wind)))
    ]


def savings_table(study: Study) -> pd.DataFrame:
    """One row per pair of solves in `study`: those that differ by features, then those against `full`."""
    pairs = [
        (features, pair)
        for features in feature_sets(study)
        for wind in WIND_LEVELS
        for pair in savings_of(study, features, wind)
    ]
    pairs += [((), pair) for role in ("variant", "sweep") for pair in against_full(study, role)]
    rows = [
        (
            *("+".join(features), pair.solve.variant, pair.baseline.variant, pair.solve.settings.wind),
            *(pair.solve.cost(), pair.baseline.cost(), *_figures(pair)),
            *(pair.solve.status, pair.baseline.status, *pair.shed),
        )
        for features, pair in pairs
    ]
    columns = (
        "features variant baseline wind cost baseline_cost saving share saving_min saving_max "
        "within_gaps status baseline_status"
    )
    return pd.DataFrame(rows, columns=[*columns.split(), *shed_columns("", "baseline_")])


def sweep_table(study: Study) -> pd.DataFrame:
    """One row per sweep of `study`, value and level. A level that `full` lacks has no saving."""
    savings = {pair.solve: _figures(pair) for pair in against_full(study, "sweep")}
    rows = [
        (
            *(solve.origin["sweep"], solve.origin["value"], wind, solve.cost()),
            *(solve.number("lower_bound"), solve.number("gap"), solve.emissions()),
            *savings.get(solve, (*[math.nan] * 4, None)),
            *(solve.status, variant, *solve.shed().values()),
        )
        for (variant, _, wind), solve in study.levels.items()
        if solve.role == "sweep"
    ]
    columns = "sweep value wind cost lower_bound gap emissions_t saving share saving_min saving_max"
    return pd.DataFrame(rows, columns=[*columns.split(), "within_gaps", "status", "variant", *SHED])


def gas_model_table(study: Study) -> pd.DataFrame:
    """One row per `underpricing` pair of `study`, with both costs and both Weymouth residuals."""
    rows = [
        (
            *(pair.solve.variant, pair.solve.settings.wind, pair.solve.cost(), pair.baseline.cost()),
            *_figures(pair),
            *(pair.solve.number("weymouth_residual"), pair.baseline.number("weymouth_residual")),
            *(pair.solve.status, pair.baseline.status, *pair.shed),
        )
        for pair in underpricing(study)
    ]
    columns = (
        "variant wind cost_paper cost_exact underpricing share underpricing_min underpricing_max "
        "within_gaps residual_paper residual_exact status_paper status_exact"
    )
    return pd.DataFrame(rows, columns=[*columns.split(), *shed_columns("paper_", "exact_")])


def _figures(pair: Saving) -> tuple[float, float, float, float, bool | None]:
    return pair.value, pair.share, pair.least, pair.most, pair.within_gaps
