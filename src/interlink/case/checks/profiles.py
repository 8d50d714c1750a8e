"""Time series against each other and against the wind farms."""

import numpy as np

from interlink.case import limits
from interlink.case.checks.rows import exceeds
from interlink.case.draft import CaseDraft
from interlink.case.faults import listing
from interlink.case.schema import ALL_SERIES

_COMPLETE = ("wind_forecast", "wind_lower", "wind_upper")
# Each series, and those that it may not lie below or above.
_WIND_ORDER = (
    ("wind_lower", "above", "wind_forecast"),
    ("wind_upper", "below", "wind_forecast"),
    ("wind_minimum", "above", "wind_lower"),
    ("wind_minimum", "above", "wind_forecast"),
)


def check_horizon(draft: CaseDraft) -> None:
    """`draft` needs a series to set its periods, and must stay within the limit of cells."""
    if not draft.series and not draft.damaged.intersection(ALL_SERIES):
        name = "gas_demand" if draft.records["gas_nodes"] and not draft.records["buses"] else "power_demand"
        draft.faults.add(draft.label(name), "is missing. A case needs a time series to set its periods.")
    periods = draft.periods
    homes = (series.refers_to for series in ALL_SERIES.values() if series.filled and series.refers_to)
    for table in dict.fromkeys(homes):
        if periods * len(draft.records[table]) > limits.CELLS:
            text = f"its rows × {periods:,} periods exceed the limit of {limits.CELLS:,}. Use fewer."
            draft.faults.add(draft.label(table), text)


def check_signs(draft: CaseDraft) -> None:
    """Only a signed series of `draft` may go below 0."""
    for name, profile in draft.series.items():
        for identifier, values in () if ALL_SERIES[name].signed else profile.values.items():
            for position in np.flatnonzero(values < 0).tolist():
                profile.fault(identifier, position, f"{values[position]:g} must be at least 0.")
                values[position] = np.nan


def warn_of_unserved_heat(draft: CaseDraft) -> None:
    """Any column of the heat demand of `draft` is an area, so a total would pass for one."""
    if "heat_demand" not in draft.series:
        return
    served = draft.places_met("heat")
    profile = draft.series["heat_demand"]
    if unserved := [area for area, values in profile.values.items() if area not in served and values.any()]:
        draft.warnings.append(
            f"{profile.source}: no unit or boiler serves {listing(unserved)}, so that heat is shed or "
            "the case is infeasible. If such a column is no heat area, remove it or name it `notes`."
        )


def check_wind(draft: CaseDraft) -> None:
    """In `draft`, 0 ≤ minimum ≤ lower ≤ forecast ≤ upper ≤ capacity."""
    farms = draft.by_id("wind_farms")
    if farms and "wind_forecast" not in {*draft.series, *draft.damaged}:
        text = f"is missing. Add it, with the columns period, {listing(sorted(farms))}."
        draft.faults.add(draft.label("wind_forecast"), text)
    for name in _COMPLETE:
        if (profile := draft.series.get(name)) is None:
            continue
        if missing := sorted(farms.keys() - profile.values.keys()):
            draft.faults.add(profile.source, f"has no column for {listing(missing)}. Give one per farm.")
        for farm in sorted(farms.keys() & profile.values.keys()):
            values, capacity = profile.values[farm], farms[farm]["capacity_mw"]
            for position in np.flatnonzero(exceeds(values, capacity)).tolist():
                text = f"{values[position]:.12g} is above the farm's capacity_mw, {capacity:.12g}."
                profile.fault(farm, position, f"{text} Lower it, or raise the capacity.")
    for name, side, other in _WIND_ORDER:
        _check_order(draft, name, side, other)


def _check_order(draft: CaseDraft, name: str, side: str, other: str) -> None:
    profile, bound = draft.series.get(name), draft.series.get(other)
    if not (profile and bound and profile.ordered and bound.ordered):
        return
    for farm in sorted(profile.values.keys() & bound.values.keys()):
        values, bounds = profile.values[farm], bound.values[farm]
        for period in np.flatnonzero(exceeds(values, bounds) if side == "above" else exceeds(bounds, values)):
            text = f"{values[period]:.12g} is {side} the {bounds[period]:.12g} of {bound.source}."
            mend = "Keep minimum ≤ lower ≤ forecast ≤ upper."
            profile.fault(farm, int(period), f"{text} {mend}")
