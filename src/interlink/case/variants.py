"""A case with hydrogen storage, CHP, linepack or a network left out."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from math import inf, nan

import pandas as pd

from interlink.case.bands import bands_of
from interlink.case.carriers import CARRIERS
from interlink.case.frames import series_frame
from interlink.case.hashes import sealed
from interlink.case.outcomes import scenario_outcomes
from interlink.case.regions import least_output, outlines
from interlink.case.schema import TABLES, VARYING
from interlink.case.system import Case
from interlink.case.values import with_series_values
from interlink.settings import SolveSettings

MERGED = "system"  # the one place of a carrier whose network is left out


def apply_variant(case: Case, without: Iterable[str]) -> Case:
    """Check `case` and leave out the features in `without`. Doing so twice changes nothing."""
    case = case.checked()
    names = SolveSettings(without=(*case.without, *without)).without
    if not names:
        return case
    for name in names:
        case = _LEAVE_OUT[name](case)
    return sealed(replace(case, without=names))


def components_by_feature(case: Case) -> dict[str, list[str]]:
    """The hydrogen stores of `case`, its units that give heat, and its pipes that hold gas."""
    return {
        "hes": list(case.hydrogen_stores.index),
        "chp": list(case.units.index[case.units["heat_area"] != ""]),
        "linepack": list(case.pipes.index[case.pipes["linepack"] > 0]),
    }


def without_series(case: Case, table: str, names: Iterable[str], column: str = "") -> Case:
    """`case` without the values by period of the rows `names` of `table`, in one `column` or in all."""
    names, varying = list(names), dict(case.varying)
    for key in case.varying:
        if VARYING[key].refers_to == table and column in ("", VARYING[key].column):
            varying[key] = varying[key].drop(columns=names, errors="ignore")
    return replace(case, varying={key: frame for key, frame in varying.items() if len(frame.columns)})


def _without_hes(case: Case) -> Case:
    return case.with_tables(hydrogen_stores=case.hydrogen_stores.iloc[:0])


def _without_linepack(case: Case) -> Case:
    stocks = dict.fromkeys(("initial_linepack", "final_linepack", "final_value"), nan)
    return case.with_tables(pipes=case.pipes.assign(linepack=0.0, **stocks))


def _without_chp(case: Case) -> Case:
    """A unit keeps its region, and `Case.without` holds it to the part with no heat.

    Its default switching limits follow that part. With no such part the unit is off throughout.
    """
    units = case.units.copy()
    for name, parts in outlines(case.chp_regions).items():
        least = least_output(parts, units.at[name, "p_min_mw"], units.at[name, "p_max_mw"], heat=False)
        if least == inf:
            off = -abs(units.at[name, "initial_status_h"])
            units.loc[name, ["availability", "initial_status_h", "initial_mw"]] = 0.0, off, 0.0
            units.at[name, "must_run"] = False
            case = without_series(case, "units", [name], "availability")
            continue
        for limit in ("startup_limit_mw", "shutdown_limit_mw"):
            if case.origin.derived.get(f"units-{limit}", {}).get(name) is not None:
                units.at[name, limit] = max(least, units.at[name, limit])
    return case.with_tables(units=units)


def _without_network(name: str, case: Case) -> Case:
    """One place with all of the carrier's plants and demands, and none of its branches."""
    carrier = CARRIERS[name]
    places, demand = getattr(case, carrier.places), getattr(case, carrier.demand)
    if not len(places):
        return case
    changes = {
        carrier.places: places.iloc[:1].set_axis(pd.Index([MERGED], dtype="str", name=places.index.name)),
        carrier.demand: _summed(demand),
    }
    case = _with_uncertainty_summed(case, carrier.demand)
    for table in (table for table in TABLES.values() if table.places):
        frame = getattr(case, table.name).copy()
        branches = pd.Series(False, frame.index)
        for place, source in table.places.items():
            here = (frame[place] != "") & ((source if source in CARRIERS else frame[source]) == name)
            frame.loc[here, place] = MERGED
            branches |= here & (place in table.ends)
        changes[table.name] = frame[~branches]
        case = without_series(case, table.name, frame.index[branches])
        rows = case.scenario_values
        gone = rows["series"].str.startswith(f"{table.name}-") & rows["id"].isin(frame.index[branches])
        case = case.with_tables(scenario_values=rows[~gone].reset_index(drop=True))
    return replace(case, **changes)


def _summed(series: pd.DataFrame) -> pd.DataFrame:
    return series_frame(len(series), [MERGED], series.to_numpy().sum(axis=1, keepdims=True))


def _with_uncertainty_summed(case: Case, demand: str) -> Case:
    """The bands and scenarios of a demand, stated for its sum over all places."""
    if bands := bands_of(case, 0.0).get(demand):
        lower, upper = map(_summed, bands)
        case = with_series_values(case, {f"{demand}-lower": lower, f"{demand}-upper": upper})
    else:
        case = replace(case, varying={k: v for k, v in case.varying.items() if not k.startswith(demand)})
    rows = case.scenario_values
    parts, own = [rows[rows["series"] != demand]], set(rows["scenario"][rows["series"] == demand])
    for name, outcome in scenario_outcomes(case).items() if own else ():
        total = getattr(outcome, demand).sum(axis=1).loc[int(case.scenarios.at[name, "known_from"]) :]
        values = {"period": total.index.to_numpy(float), "value": total.to_numpy(), "time": ""}
        parts.append(pd.DataFrame({"scenario": name, "series": demand, "id": MERGED, **values}))
    return case.with_tables(
        scenario_values=pd.concat(parts, ignore_index=True), bands=case.bands[case.bands["series"] != demand]
    )


_LEAVE_OUT: dict[str, Callable[[Case], Case]] = {
    "hes": _without_hes,
    "chp": _without_chp,
    "linepack": _without_linepack,
    "gas_network": partial(_without_network, "gas"),
    "grid": partial(_without_network, "power"),
}
