"""One plan for both ends of the bands, and its cheapest redispatch at the upper one."""

from interlink.audit.dispatch import SavedDispatch
from interlink.audit.methods import Schedule
from interlink.audit.methods.robust import check_worst_case, worst_outcome
from interlink.audit.plan import check_same_plan
from interlink.audit.summary import Figures
from interlink.case.bands import can_be_curtailed
from interlink.case.outcomes import at_level
from interlink.case.system import Case
from interlink.results import Result
from interlink.settings import SolveSettings

SETTINGS = ("weight",)
FIGURES = ("average", "deviation", "cost_best_redispatched")
SHARES = ("wind_share",)


def schedules(case: Case, result: Result, settings: SolveSettings) -> list[Schedule]:
    """Both ends of `case` under `settings`, and the worst outcome and redispatch if `result` has them."""
    ends = {level: at_level(case, level, settings.width) for level in ("lower", "upper")}
    if result.summary.get("worst_case") is not None and not can_be_curtailed(case, settings.width):
        ends["worst"] = worst_outcome(case, result, settings)
    found = [Schedule(result.schedule, ends)]
    if result.redispatch is not None:
        found.append(Schedule(result.redispatch, {"upper": ends["upper"]}, "redispatch"))
    return found


def check(dispatches: dict[str, SavedDispatch], figures: Figures) -> float:
    """The `dispatches` share a plan, and the `figures` follow from their costs. Returns the objective."""
    check_same_plan(*dispatches.values())
    _check_wind_share(dispatches["lower"], dispatches["upper"], figures.summary.get("wind_share", 1.0))
    cost = {name: dispatch.ledger.cost.net for name, dispatch in dispatches.items()}
    if figures.summary.get("worst_case") is not None:
        check_worst_case(dispatches, figures, "worst" if "worst" in cost else "lower")
    if figures.summary.get("worst_case", 0) is not None and "worst" not in cost:
        figures.at_most("deviation_range", "deviation", (cost["upper"] - cost["lower"]) / 2, "is below 0")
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
