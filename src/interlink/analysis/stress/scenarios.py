"""The worst failures as scenarios, so that a stochastic solve can plan against them."""

import numpy as np
import pandas as pd

from interlink.analysis.stress.failures import Failure
from interlink.case import Case
from interlink.case.schema import COMPONENTS
from interlink.errors import InputError

NORMAL = "normal"


def check_shares(count: int, probability: float) -> None:
    """Raise `InputError` unless `count` failures of a `probability` each leave some for a normal day."""
    if count < 0:
        raise InputError(f"worst: {count} is below 0.")
    if not (probability > 0 and count * probability < 1):
        raise InputError(f"probability: {probability:g} must be above 0, and below 1 for {count} together.")


def ranked(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of a stress `table` from the costliest down. Those without a dispatch come first."""
    return table.sort_values("extra_cost", ascending=False, na_position="first", kind="stable")


def failure_scenarios(
    case: Case, table: pd.DataFrame, count: int = 3, hours: float = 4, probability: float = 0.01
) -> dict[str, pd.DataFrame]:
    """The tables `scenarios` and `scenario_values`: a normal day, and an emergency for each costly failure.

    Args:
        case: The system.
        table: What `stress` gave. Rows without a dispatch or without an extra cost are passed over.
        count: The most failures to take.
        hours: How long each lasts.
        probability: That of each.
    """
    check_shares(count, probability)
    case, worst = case.checked(), ranked(table[table["extra_cost"] > 0]).head(count)
    scenarios, values = [(NORMAL, round(1 - len(worst) * probability, 12), "", 1, False)], []
    for component, name, period in worst[["component", "id", "period"]].itertuples(index=False):
        failure = Failure.lasting(case, COMPONENTS[component].name, name, period, hours)
        scenario = f"{component}_{name}_{period}"
        scenarios.append((scenario, probability, NORMAL, period, True))
        rows = [*failure.values(period, len(case.periods)).itertuples(index=False), *_sudden(case, failure)]
        values += [(scenario, *row) for row in rows]
    return {
        "scenarios": pd.DataFrame(
            scenarios, columns=["scenario", "weight", "parent", "known_from", "emergency"]
        ),
        "scenario_values": pd.DataFrame(values, columns=["scenario", "series", "id", "period", "value"]),
    }


def _sudden(case: Case, failure: Failure) -> list[tuple[str, str, int, float]]:
    """A well fails faster than its ramp."""
    if failure.table != "wells":
        return []
    well = case.wells.index.get_loc(failure.name)
    most = np.fmax(case.values("wells", "supply_max")[:, well].max(), case.wells["initial_supply"].iloc[well])
    fall = float(most) / case.step_hours
    slow = case.values("wells", "ramp_down")[failure.period - 1, well] < fall
    return [("wells-ramp_down", failure.name, failure.period, fall)] if slow else []
