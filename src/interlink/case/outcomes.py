"""Outcomes. Each is the case with other values in some series, and with nothing uncertain left in it."""

from dataclasses import fields, replace

import numpy as np
import pandas as pd

from interlink.case.bands import bands_of
from interlink.case.hashes import sealed
from interlink.case.schema import BOUNDS, DEMANDS
from interlink.case.system import Case
from interlink.case.values import values_of, with_series_values, with_values
from interlink.case.windows import stocks, without_final_stocks

# What no model reads.
_LABELS = ("name", "description", "origin", "timestamps")
_UNCERTAINTY = ("wind_lower", "wind_upper", "scenarios", "wind_scenarios", "scenario_values", "bands")


def certain(case: Case) -> Case:
    """`case` without its bands and its scenarios' values. It counts as checked."""
    none = case.wind_forecast.iloc[:, :0]
    tables = {name: getattr(case, name).iloc[:0] for name in ("wind_scenarios", "scenario_values", "bands")}
    varying = {name: frame for name, frame in case.varying.items() if name not in BOUNDS}
    return sealed(replace(case.with_tables(wind_lower=none, wind_upper=none, **tables), varying=varying))


def at_level(case: Case, level: str, width: float) -> Case:
    """The outcome of `case` at a `level`: `lower` has low supply and high demand, and `upper` the reverse.

    `width` gives wind a band where the case has none.
    """
    bands = {} if level == "forecast" else bands_of(case, width)
    ends = {name: band[(level == "upper") != (name in DEMANDS)] for name, band in bands.items()}
    return certain(with_series_values(case, ends))


def in_emergency(case: Case) -> Case:
    """`case` with no reserve and no least final stocks. A periodic stock still ends as it began."""
    return without_final_stocks(case).with_tables(reserve_demand=0 * case.reserve_demand)


def scenario_outcomes(case: Case) -> dict[str, Case]:
    """The outcome of each scenario of `case`."""
    wind = case.wind_scenarios.rename(columns={"farm": "id", "mw": "value"}).assign(series="wind_forecast")
    rows, scenarios, found = pd.concat([wind, case.scenario_values]), case.scenarios, {"": case}

    def valued(name: str) -> Case:
        if name not in found:
            parent, first = valued(scenarios.at[name, "parent"]), int(scenarios.at[name, "known_from"])
            found[name] = with_values(parent, rows[rows["scenario"] == name], first)
        return found[name]

    anchored = not scenarios["emergency"].all()  # or nothing would settle what a periodic stock opens with
    outcomes = {}
    for name in scenarios.index:
        outcome = valued(name)
        following = [series for series, frame in outcome.varying.items() if frame.isna().to_numpy().any()]
        outcome = with_series_values(outcome, {series: values_of(outcome, series) for series in following})
        if scenarios.at[name, "emergency"]:
            outcome = replace(without_final_stocks(outcome), opens_freely=anchored)
        reserve = outcome.reserve_demand.mul(~_known_emergency(case, name), axis=0)
        outcomes[name] = certain(outcome.with_tables(reserve_demand=reserve))
    return outcomes


def _known_emergency(case: Case, scenario: str) -> np.ndarray:
    """By period, whether the reserve is waived. Until a scenario is known, that is as in its parent."""
    if not scenario:
        return np.zeros(len(case.periods), bool)
    parent, known_from, emergency = case.scenarios.loc[scenario, ["parent", "known_from", "emergency"]]
    return np.where(np.array(case.periods) >= known_from, emergency, _known_emergency(case, parent))


def shared_pasts(case: Case) -> list[tuple[str, str, int]]:
    """Each scenario of `case` that cannot be told from another at first, that other, and for how long.

    Those without a parent cannot be told from the case, and so not from the last of them to be known. An
    emergency that is known at once still opens with another's stocks, where those are periodic.
    """
    scenarios, pasts = case.scenarios, []
    known = {name: int(period) for name, period in scenarios["known_from"].items()}
    last = max(scenarios.index[scenarios["parent"] == ""], key=known.__getitem__, default="")
    periodic = any(getattr(case, table.name)[initial.name].isna().any() for table, initial, _ in stocks(case))
    usual = scenarios.index[~scenarios["emergency"]]
    for name, parent in scenarios["parent"].items():
        if known[name] > 1 and name != last:
            pasts.append((name, parent or last, known[name] - 1))
        elif periodic and len(usual) and name not in usual:
            pasts.append((name, parent or usual[0], 0))
    return pasts


def differences(first: Case, second: Case) -> set[str]:
    """The settings, tables and series in which the models of the cases `first` and `second` would differ."""
    names = [item.name for item in fields(Case) if item.name not in (*_LABELS, *_UNCERTAINTY, "varying")]
    found = {name for name in names if not _same(getattr(first, name), getattr(second, name))}
    varying = (first.varying.keys() | second.varying.keys()) - BOUNDS.keys()
    return found | {name for name in varying if not values_of(first, name).equals(values_of(second, name))}


def _same(first: object, second: object) -> bool:
    if isinstance(first, pd.DataFrame):
        return first is second or first.equals(second)
    return not isinstance(second, pd.DataFrame) and first == second
