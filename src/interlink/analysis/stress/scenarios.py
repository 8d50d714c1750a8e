"""The worst failures as scenarios, so that a stochastic solve can plan against them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from interlink.analysis.stress.failures import Failure, Value
from interlink.case import Case
from interlink.case.outcomes import values_of
from interlink.case.schema import COMPONENTS
from interlink.errors import InputError
from interlink.results.flows import saved_outputs

NORMAL = "normal"
_NEARLY = 1 - 1e-6
# The series that an emergency waives, each with the sign of the values that force something to flow.
_FORCING = {
    "wells-supply_min": 1,
    "sources-supply_min": 1,
    "wind_minimum": 1,
    "links-flow_min": 1,
    "links-flow_max": -1,
}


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
    case: Case, table: pd.DataFrame, count: int = 3, probability: float = 0.01
) -> dict[str, pd.DataFrame]:
    """The tables `scenarios` and `scenario_values`: a normal day, and an emergency for each costly failure.

    A scenario also says what stopped in the failure's wake and which limits gave way, since it would
    otherwise hold both to the plan. It cannot lower a pressure limit.

    Args:
        case: The system.
        table: What `stress` gave. Only rows with the status `dispatched` and an extra cost are taken.
        count: The most failures to take.
        probability: That of each.
    """
    check_shares(count, probability)
    if "stops" not in table.attrs:
        raise InputError("table: give it as `stress` returned it. stress.csv does not say what else stops.")
    case, costly = case.checked(), table[(table["extra_cost"] > 0) & (table["status"] == "dispatched")]
    worst = ranked(costly).head(count)
    scenarios, values = [(NORMAL, round(1 - len(worst) * probability, 12), "", 1, False)], []
    for component, name, period in worst[["component", "id", "period"]].itertuples(index=False):
        failure = Failure.lasting(case, COMPONENTS[component].name, name, period, table.attrs["hours"])
        scenarios.append((failure.label, probability, NORMAL, period, True))
        own = failure.values(period, len(case.periods)).itertuples(index=False)
        rows = [*own, *table.attrs["stops"].get(failure.label, ()), *_waived(case, period)]
        values += [(failure.label, *row) for row in rows]
    given = pd.DataFrame(values, columns=["scenario", "series", "id", "period", "value"])
    return {
        "scenarios": pd.DataFrame(
            scenarios, columns=["scenario", "weight", "parent", "known_from", "emergency"]
        ),
        "scenario_values": given.drop_duplicates(ignore_index=True),
    }


def stops(failure: Failure, rest: Case, schedule: pd.DataFrame, usual: pd.DataFrame) -> list[Value]:
    """What a `schedule` of the `rest` of the horizon takes out of service in the wake of a `failure`.

    Those are the units that trip, and the compressors that stop although their `usual` table forbids it.
    """
    units, compressors = (saved_outputs(rest, schedule, name) for name in ("unit", "compressor"))
    planned = (values_of(rest, "units-on_max") >= 1) & ~rest.units["quick_start"].to_numpy(bool)
    serving = (values_of(rest, "compressors-in_service") == 1) & ~usual["can_close"].to_numpy(bool)
    starved = compressors.get("flow", 0) < _NEARLY * usual["flow_min"].to_numpy(float)
    idle = (compressors.get("shut", 0) > 1 / 2) | (starved & (usual["flow_min"] > 0).to_numpy())
    stopped = {
        "units-availability": planned & (units.get("on", 1) < 1 / 2),
        "compressors-in_service": serving & idle & (compressors.get("bypassed", 0) < 1 / 2),
    }
    return [
        (series, name, failure.period + period - 1, 0.0)
        for series, mask in stopped.items()
        for name, period in _marked(mask, 1)
        if (series.split("-")[0], name) != (failure.table, failure.name)
    ]


def _waived(case: Case, first: int) -> Iterator[Value]:
    """From the period `first` on, nothing has to flow, and a well's supply may fall at once."""
    for series, sign in _FORCING.items():
        for name, period in _marked(sign * values_of(case, series) > 0, first):
            yield series, name, period, 0.0
    most = np.fmax(values_of(case, "wells-supply_max").max(), case.wells["initial_supply"])
    fall = (most - values_of(case, "wells-supply_min").min().clip(upper=0)) / case.step_hours
    for name, period in _marked(values_of(case, "wells-ramp_down") < fall, first):
        yield "wells-ramp_down", name, period, float(fall[name])


def _marked(mask: pd.DataFrame, first: int) -> list[tuple[str, int]]:
    cells = np.argwhere(mask.to_numpy().T[:, first - 1 :]).tolist()
    return [(mask.columns[column], first + row) for column, row in cells]
