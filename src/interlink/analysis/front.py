"""The front of average cost against deviation, and its fuzzy compromise."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from interlink.analysis.study import REDISPATCH, Solve, Study, shed_columns

# Costs that differ by less than this share of their size count as equal.
ROUNDING = 1e-6
_SHED_LEVELS = {"worst_": "lower", "best_": "upper", "redispatched_": REDISPATCH}
FRONT_COLUMNS = (
    "variant",
    "method",
    "parameter",
    "cost_worst",
    "cost_best",
    "average",
    "deviation",
    "cost_best_redispatched",
    "membership",
    "selected",
    "dominated",
    "average_redispatched",
    "deviation_redispatched",
    "wind_share",
    "width",
    "gas",
    "lower_bound",
    "gap",
    "status",
    "solve",
    *shed_columns(*_SHED_LEVELS),
)
_RANKING = ("membership", "selected", "dominated")


def rank_points(points: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
    """For rows of (average, deviation): which are dominated, each one's membership, and the compromise.

    Each objective is scaled from 0 at its worst to 1 at its best over the non-dominated points, and a
    point's membership is the smaller of the two. A tie goes to the lower average, then to the later row.
    """
    step = ROUNDING * max(np.abs(points).max(), 1.0)
    ahead = points[None, :, :] - points[:, None, :]  # [i, j] is how far point j lies above point i
    # The sum keeps the relation free of cycles, so that some point is always left.
    beaten = (ahead <= step).all(axis=2) & (ahead.sum(axis=2) < -step)
    dominated = beaten.any(axis=1)
    best, worst = points[~dominated].min(axis=0), points[~dominated].max(axis=0)
    flat = worst - best <= step
    scaled = np.where(flat, points <= worst + step, (worst - points) / np.where(flat, 1.0, worst - best))
    membership = np.clip(scaled, 0, 1).min(axis=1)
    tied = ~dominated & (membership >= membership[~dominated].max() - 1e-9)
    tied &= points[:, 0] <= points[tied, 0].min() + step
    return dominated, membership, int(np.flatnonzero(tied)[-1])


def front_points(study: Study, variant: str) -> list[Solve]:
    """The solved intervals of a `variant` of `study`. Weight 1 comes last, to stand for its equals."""
    solved = [solve for solve in study.intervals(variant) if solve.solved]
    return sorted(solved, key=lambda solve: (solve.method == "weight", solve.parameter))


def compromise(study: Study, variant: str) -> Solve | None:
    """The point that the fuzzy ranking selects on the front of a `variant` of `study`."""
    points = front_points(study, variant)
    return points[rank_points(_objectives(points))[2]] if points else None


def cheapest(study: Study, variant: str) -> Solve | None:
    """The point with the lowest average cost on the front of a `variant` of `study`."""
    points = front_points(study, variant)
    if not points:
        return None
    averages = _objectives(points)[:, 0]
    step = ROUNDING * max(np.abs(averages).max(), 1.0)
    return points[np.flatnonzero(averages <= averages.min() + step)[-1]]


def protects(point: Solve, anchor: Solve) -> bool:
    """Whether the worst case of a `point` is below that of an `anchor` by more than the solver's gap."""
    return anchor.cost("lower") - point.cost("lower") > cost_tolerance(anchor)


def recommended(study: Study, variant: str) -> Solve | None:
    """The `compromise` of a `variant` of `study` if it lowers the worst case, or else the `cheapest`."""
    anchor, chosen = cheapest(study, variant), compromise(study, variant)
    return chosen if chosen and anchor and protects(chosen, anchor) else anchor


def front_variant(study: Study) -> str | None:
    """The most complete variant of `study` that has a front."""
    return next((variant for variant in study.variants if front_points(study, variant)), None)


def cost_tolerance(solve: Solve) -> float:
    """The difference in cost that a solve's own search may have left, at its solver's gap."""
    gap = solve.summary["settings"]["gap"]
    return max(gap, ROUNDING) * max(1.0, *map(abs, solve.summary["cost"].values()))


def front_table(study: Study) -> pd.DataFrame:
    """Every interval solve at the study's width, with one selected point for each variant."""
    rows = []
    for variant in study.variants:
        points = front_points(study, variant)
        ranking = {}
        if points:
            dominated, membership, chosen = rank_points(_objectives(points))
            ranking = {s: (membership[i], i == chosen, bool(dominated[i])) for i, s in enumerate(points)}
        for solve in study.intervals(variant):
            ranks = ranking.get(solve, (np.nan, False, None))
            rows.append(_point(solve) | dict(zip(_RANKING, ranks, strict=True)))
    return pd.DataFrame(rows, columns=list(FRONT_COLUMNS))


def width_table(study: Study) -> pd.DataFrame:
    """The points that `study` solved at other widths too, at every one of their widths."""
    rows = []
    for variant in study.variants:
        solves = [solve for width in study.widths for solve in study.intervals(variant, width)]
        swept = {(s.method, s.parameter) for s in solves if s.settings.width != study.width}
        rows += [_point(solve) for solve in solves if (solve.method, solve.parameter) in swept]
    rest = [name for name in FRONT_COLUMNS if name not in ("variant", "width", *_RANKING)]
    return pd.DataFrame(rows, columns=["variant", "width", *rest])


def _objectives(points: Sequence[Solve]) -> np.ndarray:
    return np.array([(solve.number("average"), solve.number("deviation")) for solve in points])


def _point(solve: Solve) -> dict[str, Any]:
    worst, redispatched = solve.cost("lower"), solve.number("cost_best_redispatched")
    copied = ("average", "deviation", "cost_best_redispatched", "wind_share", "lower_bound", "gap")
    return {
        "variant": solve.variant,
        "method": solve.method,
        "parameter": solve.parameter,
        "cost_worst": worst,
        "cost_best": solve.cost("upper"),
        **{name: solve.number(name) for name in copied},
        "average_redispatched": (worst + redispatched) / 2,
        "deviation_redispatched": (worst - redispatched) / 2,
        "width": solve.settings.width,
        "gas": solve.settings.gas,
        "status": solve.status,
        "solve": solve.location,
        **{
            prefix + name: amount
            for prefix, level in _SHED_LEVELS.items()
            for name, amount in solve.shed(level).items()
        },
    }
