"""The report's figures for one result."""

import re
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.text import Text

from interlink.analysis.study import Solve, Study
from interlink.case import Case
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
    """See `Result.plot`."""
    names = [name for name in FIGURE_GROUPS["schedules"] if name != "replay"]  # that needs a study's files
    if not isinstance(name, str) or name not in names:
        raise InputError(f"figure: {name!r} is not one of {', '.join(names)}")
    if case is None:
        raise InputError(f"case: a result that is read from disk needs it, as in plot({name!r}, case).")
    if not case.matches(result.summary.get("case_fingerprint")):
        raise InputError("case: the result was solved for another case, or the case has changed since.")
    if name in ("networks", "demand_wind"):  # these show the case alone
        wind = wind or next(iter(result.cost))
    every = wind is None and name in _ALL_LEVELS and set(result.cost) <= set(WIND_LEVELS)
    levels = list(result.cost) if every else [result.level(wind)]
    study = _Lone(case.checked(), result.settings.width, tuple(_solve(result, level) for level in levels))
    try:
        with styled(study.case):
            figure = draw(study, name).figure
    except NothingToDraw as reason:
        raise InputError(f"figure: {name} cannot be drawn. {reason}".replace("study", "result")) from None
    if levels[0] not in WIND_LEVELS and name != "demand_wind":  # a scenario is drawn in the forecast's place
        for text in figure.findobj(Text):
            text.set_text(_FORECAST.sub(lambda _: f"scenario {levels[0]}", text.get_text()))
    return figure


def _solve(result: Result, level: str) -> Solve:
    """One level of a result, as if it had been solved alone."""
    role = level if level in WIND_LEVELS else "forecast"
    settings = result.summary["settings"] | {"wind": role, "weight": 1.0, "max_deviation": None}
    summary = result.summary | {"settings": settings, "cost": {role: result.cost[level]}}
    solve = Solve(Path(), summary, {})
    schedule = result.schedule[result.schedule["wind"] == level].assign(wind=role)
    vars(solve)["result"] = Result(summary, schedule)  # in place of reading it from the folder
    return solve
