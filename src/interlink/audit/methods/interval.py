"""One commitment for both wind bounds, and its cheapest redispatch at the upper one."""

from interlink.audit.components.units import check_same_commitment
from interlink.audit.dispatch import SavedDispatch
from interlink.audit.methods import Schedule
from interlink.audit.summary import Figures
from interlink.case.outcomes import at_level
from interlink.case.system import Case
from interlink.results import Result
from interlink.settings import SolveSettings

SETTINGS = ("weight",)
FIGURES = ("average", "deviation", "cost_best_redispatched")
SHARES = ("wind_share",)


def schedules(case: Case, result: Result, settings: SolveSettings) -> list[Schedule]:
    ends = {level: at_level(case, level, settings.width) for level in ("lower", "upper")}
    found = [Schedule(result.schedule, ends)]
    if result.redispatch is not None:
        found.append(Schedule(result.redispatch, {"upper": ends["upper"]}, "redispatch"))
    return found


def check(dispatches: dict[str, SavedDispatch], figures: Figures) -> float:
    check_same_commitment(*dispatches.values())
    _check_wind_share(dispatches["lower"], dispatches["upper"], figures.summary.get("wind_share", 1.0))
    cost = {name: dispatch.ledger.cost.net for name, dispatch in dispatches.items()}
    objective = _check_spread(figures, cost["lower"], cost["upper"])
    _check_redispatch(figures, cost["upper"], cost.get("redispatch"))
    return objective


def _check_wind_share(worst: SavedDispatch, best: SavedDispatch, share: float) -> None:
    if share < 1:
        least, most = (end.case.wind_forecast.to_numpy(float) for end in (worst, best))
        cap = least + share * (most - least)
        best.checker("wind_farm", best.tolerances.by_carrier["power"]).at_most(
            "wind_share", best["wind_farm", "power"], cap, "power is above the cap that wind_share states"
        )


def _check_spread(figures: Figures, worst: float, best: float) -> float:
    """Returns the objective."""
    average, deviation = (worst + best) / 2, (worst - best) / 2
    figures.recomputed("average", average)
    figures.recomputed("deviation", deviation)
    figures.at_most("deviation_range", "deviation", -deviation, "is below 0")
    limit, weight = figures.settings.max_deviation, figures.settings.weight
    if limit is None:
        return weight * average + (1 - weight) * deviation
    figures.at_most("deviation_range", "deviation", deviation - limit, "is above max_deviation")
    return average


def _check_redispatch(figures: Figures, best: float, redispatched: float | None) -> None:
    """Without a saved redispatch, only the best case itself can vouch for the figure."""
    name = "cost_best_redispatched"
    if redispatched is None:
        message = "has no saved redispatch, and differs from the cost at upper wind"
        figures.at_most(name, name, abs(figures.summary[name] - best), message)
    else:
        figures.recomputed(name, redispatched)
        figures.at_most("redispatch_cheapest", name, redispatched - best, "is above the cost at upper wind")
