"""How a schedule runs the system: its time series, and their totals."""

from dataclasses import dataclass

import pandas as pd

from interlink.analysis.front import cheapest
from interlink.analysis.study import LEVEL_PREFERENCE, Solve, Study
from interlink.case import Case
from interlink.results import Result
from interlink.settings import WIND_LEVELS

TOTALS = {
    "generated_mwh": ("unit", "power"),
    "wind_used_mwh": ("wind_farm", "power"),
    "curtailed_mwh": ("wind_farm", "curtailed"),
    "charged_mwh": ("hydrogen_store", "charge"),
    "discharged_mwh": ("hydrogen_store", "discharge"),
    "chp_heat_mwh": ("unit", "heat"),
    "boiler_heat_mwh": ("boiler", "heat"),
    "gas_supplied": ("well", "supply"),
    "shed_power_mwh": ("bus", "shed"),
    "shed_heat_mwh": ("heat_area", "shed"),
    "shed_gas": ("gas_node", "shed"),
}


@dataclass(frozen=True)
class Operation:
    """One wind level of a solve."""

    case: Case
    solve: Solve
    level: str

    def table(self, component: str, quantity: str) -> pd.DataFrame:
        """By period and identifier, with no columns if the variant has no such component."""
        return self.solve.result.table(component, quantity, self.level).reindex(self.case.periods)

    def total(self, component: str, quantity: str) -> pd.Series:
        return self.table(component, quantity).sum(axis=1).astype(float)


def totals(case: Case, result: Result) -> dict[str, float]:
    """The amounts over the horizon in a schedule of one wind level."""
    sums = result.schedule.groupby(["component", "quantity"], observed=True)["value"].sum()
    return {name: float(sums.get(key, 0.0)) * case.step_hours for name, key in TOTALS.items()}


def typical_dispatch(study: Study, variant: str) -> Operation | None:
    """The schedule that stands for a variant: at the forecast if there is one, else at a bound."""
    dispatches = level_dispatches(study, variant)
    return min(dispatches, key=lambda dispatch: LEVEL_PREFERENCE.index(dispatch.level), default=None)


def typical_dispatches(study: Study) -> dict[str, Operation]:
    """`typical_dispatch` of every variant that has a schedule, from the most complete down."""
    return {name: found for name in study.variants if (found := typical_dispatch(study, name))}


def level_dispatches(study: Study, variant: str) -> list[Operation]:
    """A variant's schedules by wind level, or failing those its cheapest interval schedule's two."""
    solves = ((level, study.level(variant, level)) for level in WIND_LEVELS)
    case = study.case_of(variant)
    found = [Operation(case, solve, level) for level, solve in solves if solve and solve.solved]
    point = None if found else cheapest(study, variant)
    return [Operation(case, point, level) for level in ("lower", "upper")] if point else found


def price_spread(prices: pd.DataFrame) -> pd.Series:
    """By period, whether prices part between nodes by more than 1 % of the dearest."""
    return prices.max(axis=1) - prices.min(axis=1) > 0.01 * prices.abs().max(axis=1) + 1e-6


def operation_table(study: Study) -> pd.DataFrame:
    rows = [
        {"variant": variant, "gas": gas, "wind": wind, "status": solve.status}
        | (totals(study.case_of(variant), solve.result) if solve.solved else {})
        for (variant, gas, wind), solve in study.levels.items()
    ]
    return pd.DataFrame(rows, columns=["variant", "gas", "wind", *TOTALS, "status"])
