"""A finished back-test, and the form of its rows."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

# The rules for the day itself.
AS_COMMITTED, QUICK_START, FORESIGHT = "as_committed", "quick_start", "short_foresight"
WITHOUT = "without_"  # before a feature: the option under which the case lacks it
SHED = {
    "power": "shed_mwh",
    "heat": "shed_heat_mwh",
    "gas": "shed_gas",
    "hydrogen": "shed_hydrogen_mwh",
    "reserve": "shed_reserve_mwh",
}
COLUMNS = (
    *("day", "policy", "planned_cost", "cost", "shed_mwh", "curtailed_mwh", "status"),
    *("shed_heat_mwh", "shed_gas", "shed_hydrogen_mwh", "shedding_cost", "unit_hours"),
    *("coverage", "weight", "option", "seconds", "reason", "budget", "shed_reserve_mwh"),
)
# Why a row has no cost, by its status, or for `no_plan` by that of the day-ahead search.
NO_DISPATCH = {
    "infeasible": "Demand cannot be met on the real day.",
    "no_schedule": "No dispatch was found for the real day, though one may exist.",
    "no_history": "The history has a gap on this day.",
}
NO_PLAN = {
    "infeasible": "No commitment meets demand and reserve in the outcomes that this policy plans for.",
    "no_schedule": "The day-ahead search found no commitment, though one may exist.",
}
COVERAGE_COLUMNS = ("coverage", "farm", "forecast_level", "periods", "covered", "below", "width_mw", "series")


@dataclass(frozen=True, eq=False)
class Outcomes:
    """`rows` has one for each day, policy and option. `setup` is what `prepare` recorded."""

    rows: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=list(COLUMNS)))
    setup: dict[str, Any] = field(default_factory=dict)

    def under(self, option: str = AS_COMMITTED) -> pd.DataFrame:
        """The rows of one `option`."""
        return self.rows[self.rows["option"] == option]

    def day_table(self) -> pd.DataFrame:
        """Without the times, so that two runs write the same file."""
        return self.under().drop(columns=["option", "seconds"])

    def coverage_table(self) -> pd.DataFrame:
        rows = [{"series": "wind_forecast"} | row for row in self.setup.get("coverage", [])]
        return pd.DataFrame(rows, columns=list(COVERAGE_COLUMNS))


def load_outcomes(files: Iterable[str | Path]) -> Outcomes:
    """From the setup's JSON file and the CSV file of each batch of days, or from no files."""
    paths = [*map(Path, files)]
    batches = [pd.read_csv(path) for path in paths if path.suffix == ".csv"]
    if not batches:
        return Outcomes()
    (setup,) = (path for path in paths if path.suffix == ".json")
    rows = (
        pd.concat(batches).sort_values("day", kind="stable", ignore_index=True).reindex(columns=list(COLUMNS))
    )
    return Outcomes(rows, json.loads(setup.read_text(encoding="utf-8")))
