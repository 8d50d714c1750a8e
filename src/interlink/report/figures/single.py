"""The report's figures for one result."""

import re
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.text import Text

from interlink.analysis.study import Solve, Study
from interlink.analysis.variants import has_other_bands
from interlink.case import Case
from interlink.case.outcomes import at_level, scenario_outcomes, with_values
from interlink.errors import InputError
from interlink.report.catalog import FIGURE_GROUPS
from interlink.report.figures import draw, styled
from interlink.report.figures.canvas import NothingToDraw
from interlink.results import Result
from interlink.settings import WIND_LEVELS

# These show every wind level of an interval result side by side.
_ALL_LEVELS = ("hydrogen", "stores", "curtailment")
_FORECAST = re.compile("^Forecast|forecast wind$")


@dataclass(frozen=True, eq=False)
class _Lone(Study):
    """A study of one result, whichever gas model that has."""

    @property
    def gas(self) -> str:
        return self.solves[0].settings.gas


def plot(result: Result, name: str, case: Case | None, wind: str | None) -> Figure:
    """The figure `name` for a `result` of `case` at the level `wind`, as `Result.plot` describes it."""
    names = [name for name in FIGURE_GROUPS["schedules"] if name != "replay"]  # that needs a study's files
    if not isinstance(name, str) or name not in names:
        raise InputError(f"figure: {name!r} is not one of {', '.join(names)}")
    if case is None:
        raise InputError(f"case: a result that is read from disk needs it, as in plot({name!r}, case).")
    if not case.matches(result.summary.get("case_fingerprint")):
        raise InputError("case: the result was solved for another case, or the case has changed since.")
    if name in ("networks", "demand_wind"):  # these show the case alone
        wind = wind or next(iter(result.cost))
    plain = {"forecast"} if has_other_bands(case.checked()) else set(WIND_LEVELS)  # the report's own levels
    every = wind is None and name in _ALL_LEVELS and set(result.cost) <= plain
    levels = list(result.cost) if every else [result.level(wind)]
    is_other = levels[0] not in plain and name != "demand_wind"  # it is drawn in the forecast's place
    shown = _outcome(case.checked(), result, levels[0]) if is_other else case.checked()
    solves = (_solve(result, level, level if level in plain else "forecast") for level in levels)
    study = _Lone(shown, result.settings.width, tuple(solves))
    try:
        with styled(study.case):
            figure = draw(study, name).figure
    except NothingToDraw as reason:
        raise InputError(f"figure: {name} cannot be drawn. {reason}".replace("study", "result")) from None
    if is_other:
        label = f"{'scenario' if result.settings.wind == 'stochastic' else 'level'} {levels[0]}"
        for text in figure.findobj(Text):
            text.set_text(_FORECAST.sub(lambda _: label, text.get_text()))
    return figure


def _outcome(case: Case, result: Result, level: str) -> Case:
    if result.settings.wind == "stochastic":
        return scenario_outcomes(case)[level]
    if result.outcomes is not None and level == "worst":
        return with_values(case, result.outcomes)
    return at_level(case, level, result.settings.width)


def _solve(result: Result, level: str, role: str) -> Solve:
    """One level of a result, as if it had been solved alone at the level `role`."""
    settings = result.settings.for_dispatch().as_dict() | {"wind": role}
    summary = result.summary | {"settings": settings, "cost": {role: result.cost[level]}}
    solve = Solve(Path(), summary, {})
    schedule = result.schedule[result.schedule["wind"] == level].assign(wind=role)
    vars(solve)["result"] = Result(summary, schedule)  # in place of reading it from the folder
    return solve
