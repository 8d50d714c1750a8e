"""What an interval solve finds, and its saved form."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from interlink.case import Case
from interlink.results import Result
from interlink.solve.backends.adapter import Solver
from interlink.solve.dispatch import Dispatch
from interlink.solve.summary import summarise


@dataclass(frozen=True)
class Pair:
    """The cheapest dispatches of one commitment."""

    worst: Dispatch
    best: Dispatch


@dataclass(frozen=True)
class IntervalAnswer:
    pair: Pair
    stated_best: Dispatch
    wind_share: float
    objective: float
    bound: float
    timed_out: bool
    reused: bool


def interval_result(
    solver: Solver, case: Case, answer: IntervalAnswer, winds: Mapping[str, pd.DataFrame]
) -> Result:
    worst, best = answer.pair.worst, answer.stated_best
    dispatches = {"lower": worst, "upper": best}
    summary = summarise(solver, case, dispatches, answer.objective, answer.bound, answer.timed_out) | {
        "average": (worst.cost + best.cost) / 2,
        "deviation": (worst.cost - best.cost) / 2,
        "cost_best_redispatched": answer.pair.best.cost,
        "wind_share": float(answer.wind_share),
        "reused": answer.reused,
    }
    schedule = pd.concat(
        [d.schedule(level, winds[level]) for level, d in dispatches.items()], ignore_index=True
    )
    return Result(summary, schedule, answer.pair.best.schedule("upper", winds["upper"]))
