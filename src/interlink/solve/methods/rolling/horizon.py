"""What a run in windows is to solve, and how it is cut."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from interlink.case import Case
from interlink.case.clock import clock_hours
from interlink.case.flows import flows_of
from interlink.case.hashes import sealed
from interlink.case.outcomes import at_level
from interlink.case.windows import window
from interlink.errors import InputError
from interlink.model import GasScale, scale_gas
from interlink.settings import SolveSettings
from interlink.solve.backends.adapter import Solver
from interlink.solve.objectives import Weighted
from interlink.solve.problem import Problem
from interlink.solve.route import Route, route_for
from interlink.solve.size import columns_per_period


class Span(NamedTuple):
    """The periods after `start`: kept up to `kept`, with binaries up to `exact`, and seen up to `seen`."""

    start: int
    kept: int
    exact: int
    seen: int


@dataclass(frozen=True)
class Horizon:
    """`outcomes` share a plan, and are by level. `kept` and `ahead` are the window and the look-ahead."""

    case: Case
    settings: SolveSettings
    route: Route
    outcomes: dict[str, Case]
    objective: Weighted
    kept: int
    ahead: int

    @classmethod
    def of(cls, case: Case, solver: Solver) -> "Horizon":
        """That of a `case` with its variant applied, under the settings and the route of `solver`."""
        settings = solver.settings
        weights = {settings.wind: 1.0}
        if settings.wind == "interval":
            weights = {"lower": 0.5, "upper": settings.weight - 0.5}
        outcomes = {level: sealed(at_level(case, level, settings.width)) for level in weights}
        kept, ahead = (_periods(case, name, getattr(settings, name)) for name in ("window", "lookahead"))
        return cls(case, settings, solver.route, outcomes, Weighted(list(weights.values())), kept, ahead)

    @property
    def periods(self) -> int:
        return len(self.case.periods)

    @property
    def windows(self) -> int:
        return 1 + max(0, -(-(self.periods - self.kept - self.ahead) // self.kept))

    @property
    def sight(self) -> int:
        """How many periods a window sees."""
        return min(self.periods, self.kept + max(self.ahead, self.route.foresight))

    @cached_property
    def longest(self) -> int:
        """How many periods go into one relaxation."""
        return max(2, self.route.relaxed_columns // columns_per_period(self.case, self.settings))

    @cached_property
    def scale(self) -> GasScale:
        """One for all models, so that their stocks and prices compare."""
        return scale_gas(self.case)[1]

    @cached_property
    def can_capture(self) -> bool:
        """Whether emissions can be negative, so that a later period may make up for too much CO₂."""
        flows = (flow for flow in flows_of(self.case).values() if flow.co2.any())
        return any((flow.co2 < 0).any() or (flow.low < 0).any() for flow in flows)

    def span(self, number: int) -> Span:
        """That of the window with this `number`, from 1. The last is kept whole."""
        start = (number - 1) * self.kept
        if number == self.windows:
            return Span(start, self.periods, self.periods, self.periods)
        kept = start + self.kept
        return Span(start, kept, kept + self.ahead, min(self.periods, start + self.sight))

    def problem(self, case: Case) -> Problem:
        """The model of some `case` that is made from an outcome."""
        return Problem(case, self.settings, self.scale)

    def for_windows(self, solver: Solver) -> Solver:
        """`solver` on the route for the size of a window, unless its own was forced.

        Unless a gap was asked for, a hard window makes do with a wider one, or one could hold up a year.
        """
        route = solver.route
        if route == route_for(self.case, self.settings):
            route = route_for(window(self.case, 1, self.sight), self.settings)
        chosen = self.settings.gap is not None or self.settings.prove is not None
        return replace(solver, route=route, enough=None if chosen else route.window_gap)


def _periods(case: Case, name: str, hours: float) -> int:
    periods = clock_hours(hours) / case.step_hours
    if abs(periods - round(periods)) > 1e-9:
        raise InputError(f"{name}: {hours:g} h is not a whole number of periods of {case.step_hours:g} h.")
    return round(periods)
