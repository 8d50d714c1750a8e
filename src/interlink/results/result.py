"""One solve's result in memory."""

from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

import pandas as pd

from interlink import hooks
from interlink.case import Case
from interlink.case.flows import outputs_of
from interlink.errors import InputError
from interlink.results.shedding import describe_shed, shed_amounts
from interlink.settings import SolveSettings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT_VERSION = 1
OUTCOME_COLUMNS = ("level", "series", "id", "period", "value", "forecast")
SCHEDULE_COLUMNS = ("wind", "component", "id", "quantity", "period", "value")
# By `ended_by`, or by `status` where a result has no such key.
_STOPS = {
    "time_limit": "the time limit",
    "feasible": "the time limit",
    "memory_limit": "the memory limit",
    "numerical_trouble": "numerical trouble",
}


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A `summary`, as in `summary.json`, and its `schedule` in long form.

    `redispatch` belongs to interval solves. It is the cheapest dispatch of the same commitment under the
    upper wind bound, in the form of a schedule, and its cost is `cost_best_redispatched`. `case` is the
    case that was solved. It is not saved, so a result that is read from disk has none. `outcomes` has the
    values in which the level `worst` differs from the forecast, if a worst outcome was searched for.
    `assets` holds the accounts, where they were saved with the result.
    """

    summary: dict[str, Any]
    schedule: pd.DataFrame
    redispatch: pd.DataFrame | None = None
    case: Case | None = None
    outcomes: pd.DataFrame | None = None
    assets: pd.DataFrame | None = None

    @property
    def settings(self) -> SolveSettings:
        """Those of the solve."""
        return SolveSettings(**self.summary["settings"])

    @property
    def cost(self) -> dict[str, float]:
        """Total cost by level."""
        return self.summary["cost"]

    @property
    def shed(self) -> dict[str, dict[str, float]]:
        """The demand not met by level, then by carrier, in MWh or gas units."""
        if "shed" in self.summary:
            return self.summary["shed"]
        step = self.case.step_hours if self.case else self.summary.get("labels", {}).get("step_hours")
        rows = self.schedule[self.schedule["quantity"] == "shed"]
        shed = {level: shed_amounts(rows[rows["wind"] == level], step or 1, self.case) for level in self.cost}
        if not step and any(any(amounts.values()) for amounts in shed.values()):
            raise InputError(
                "The result sheds demand, but does not say how long its periods are. Give it its case."
            )
        return shed

    def table(self, component: str, quantity: str, wind: str | None = None) -> pd.DataFrame:
        """One `quantity` of a `component`, by period (rows) and identifier (columns).

        A result of several levels needs one as `wind`. The table is empty if the case or the variant has no
        such component. An unknown name raises an `InputError` that lists the known ones.
        """
        self._check_names(component, quantity)
        rows = self.schedule
        rows = rows[
            (rows["wind"] == self.level(wind))
            & (rows["component"] == component)
            & (rows["quantity"] == quantity)
        ]
        wide = rows.pivot(index="period", columns="id", values="value")
        return wide[list(rows["id"].unique())]

    def level(self, wind: str | None = None) -> str:
        """The level named `wind`, or the only one that the result has."""
        levels = list(self.cost)
        if wind is None and len(levels) == 1:
            return levels[0]
        if wind not in levels:
            raise InputError(f"wind: choose one of this result's levels: {', '.join(levels)}")
        return wind

    def plot(self, figure: str = "dispatch", case: Case | None = None, wind: str | None = None) -> "Figure":
        """The report's `figure` of that name, for this result.

        A result that was read from disk needs its `case`. `wind` picks a level; without it, `stores`,
        `hydrogen` and `curtailment` show both ends of an interval.
        """
        return hooks.plot_result(self, figure, case or self.case, wind)

    def accounts(self, case: Case | None = None) -> pd.DataFrame:
        """What each asset costs, gives, takes and earns: a row per level and asset.

        A result that was read from disk needs its `case`, unless `interlink solve` saved it.
        """
        if case := case or self.case:
            return hooks.accounts_of(self, case)
        if self.assets is None:
            raise InputError("case: this result was saved without its accounts, so they need its case.")
        return self.assets.copy()

    def _check_names(self, component: str, quantity: str) -> None:
        declared = [(name, output.name) for name, output in outputs_of()]
        if (component, quantity) in declared:
            return
        known = _by_component(declared + self._contents())
        if component not in known:
            raise InputError(f"component: {component!r} is not one of {', '.join(known)}")
        if quantity not in known[component]:
            raise InputError(f"quantity: {component} has no {quantity!r}, only {', '.join(known[component])}")

    def _contents(self) -> list[tuple[str, str]]:
        return list(
            self.schedule[["component", "quantity"]].drop_duplicates().itertuples(index=False, name=None)
        )

    def _facts(self) -> dict[str, str]:
        """What is known of the result, by heading."""
        summary, gap = self.summary, self.summary.get("gap")
        currency = f" {self.case.currency}".rstrip() if self.case else ""
        emissions = summary.get("emissions_t", {})
        facts = {
            "without": ", ".join(summary.get("settings", {}).get("without", ())),
            "cost": _by_level(summary.get("cost", {}), currency),
            "demand not met": self._shed_text(),
            "emissions": _by_level(emissions, " t") if any(emissions.values()) else "",
            "proven gap": "none" if gap is None else f"{100 * gap:.2f} %",
            "stopped by": _STOPS.get(summary.get("ended_by", summary.get("status", "")), ""),
        }
        return {heading: text for heading, text in facts.items() if text}

    def _shed_text(self) -> str:
        gas_unit = self.case.gas_unit if self.case else self.summary.get("labels", {}).get("gas_unit", "")
        try:
            shed = self.shed if "cost" in self.summary else {}
        except InputError:
            return "in some periods"
        texts = {level: describe_shed(amounts, gas_unit) for level, amounts in shed.items()}
        return _first_few([f"{text} ({level})" for level, text in texts.items() if text])

    def __repr__(self) -> str:
        facts = "; ".join(f"{heading} {text}" for heading, text in self._facts().items())
        return f"<Result of {self.summary.get('case')!r}: {facts}>"

    def _repr_html_(self) -> str:
        tables = {name: ", ".join(held) for name, held in _by_component(self._contents()).items()}
        return (
            f"<p><b>Result of {escape(str(self.summary.get('case')))}</b></p>{_html_rows(self._facts())}"
            f"<details><summary>Components and quantities for <code>table</code></summary>"
            f"{_html_rows(tables)}</details>"
        )


def _by_component(quantities: list[tuple[str, str]]) -> dict[str, list[str]]:
    """The quantities of each component, each once."""
    known: dict[str, list[str]] = {}
    for component, quantity in dict.fromkeys(quantities):
        known.setdefault(component, []).append(quantity)
    return known


def _by_level(values: dict[str, float], unit: str) -> str:
    texts = [
        f"{value:,.{0 if abs(value) >= 1000 else 2}f}{unit} ({level})" for level, value in values.items()
    ]
    return _first_few(texts)


def _first_few(texts: list[str]) -> str:
    return ", ".join(texts if len(texts) <= 4 else [*texts[:3], f"and {len(texts) - 3} more"])


def _html_rows(rows: dict[str, str]) -> str:
    cells = (
        f'<tr><th>{escape(k)}</th><td style="text-align: left">{escape(v)}</td></tr>' for k, v in rows.items()
    )
    return f"<table>{''.join(cells)}</table>"
