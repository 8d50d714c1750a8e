"""Every outcome of an assembled case must itself be a valid case."""

from collections.abc import Iterator
from math import isnan

import numpy as np
import pandas as pd

from interlink.case.bands import band_of, bands_of
from interlink.case.checks.rows import exceeds
from interlink.case.checks.uncertainty import too_early
from interlink.case.draft import CaseDraft
from interlink.case.outcomes import scenario_outcomes
from interlink.case.schema import BOUNDS, TABLES
from interlink.case.system import Case
from interlink.case.values import values_of

# Series of which the first may not exceed the second.
ORDERS = [
    ("wind_minimum", "wind_forecast"),
    *(
        (f"{table.name}-{column.name}", f"{table.name}-{high}")
        for table in TABLES.values()
        for column in table.columns
        for high in column.at_most
        if column.varies and table.by_name[high].varies
    ),
]


def check_outcomes(draft: CaseDraft, case: Case) -> None:
    """Add to the faults of `draft` those of the bands and scenarios of `case`, which was made from it."""
    for name in case.varying.keys() & BOUNDS.keys():
        _check_bound(draft, case, name)
    if not draft.faults:
        _check_bands(draft, case)
    if len(case.scenario_values) or (case.scenarios["known_from"] > 1).any():
        outcomes = scenario_outcomes(case)
        for name, outcome in outcomes.items():
            _check_scenario(draft, name, outcome)
        _check_early_wind(draft, case, outcomes)


def _above(low: pd.DataFrame, high: pd.DataFrame) -> Iterator[tuple[str, int, float, float]]:
    """For each identifier whose `low` is above its `high`: the first such period, and the two values."""
    wrong = exceeds(low.to_numpy(float), high.to_numpy(float))
    for column in np.flatnonzero(wrong.any(axis=0)).tolist():
        row = int(wrong[:, column].argmax())
        yield low.columns[column], row + 1, low.iat[row, column], high.iat[row, column]


def _check_bound(draft: CaseDraft, case: Case, name: str) -> None:
    (series, _, side), bound, course = name.rpartition("-"), case.varying[name], draft.series[name]
    forecast = values_of(case, series)
    if strangers := list(bound.columns.difference(forecast.columns)):
        draft.faults.add(course.source, f"is not a column of {draft.label(series)}.", column=strangers[0])
        return
    forecast = forecast[bound.columns]
    for column, period, low, high in _above(*((bound, forecast) if side == "lower" else (forecast, bound))):
        course.fault(column, period - 1, f"{low:.12g} is above {high:.12g}. Keep lower ≤ forecast ≤ upper.")
    if series.endswith("-availability"):
        for column, period, _, _ in _above((bound - 0.5).abs(), 0 * bound + 0.5):
            course.fault(column, period - 1, f"{bound.at[period, column]:.12g} must be from 0 to 1.")


def _check_bands(draft: CaseDraft, case: Case) -> None:
    banded = bands_of(case, 0.0)
    for low, high in (pair for pair in ORDERS[1:] if banded.keys() & set(pair)):
        for name, period, least, most in _above(band_of(case, low)[1], band_of(case, high)[0]):
            text = (
                f"the band lets {low} of {name} reach {least:.12g} in period {period}, above a {high} of "
                f"{most:.12g}. Narrow it. A supply that must all be taken can be stated as a negative demand."
            )
            rows = [
                row for row in draft.records["bands"] if row.id in (low, high) and row["id"] in ("", name)
            ]
            if rows:
                rows[-1].fault("up" if rows[-1].id == low else "down", text)
            else:
                source = f"{high}-lower" if f"{high}-lower" in draft.series else f"{low}-upper"
                draft.series[source].fault(name, period - 1, text)


def _check_scenario(draft: CaseDraft, scenario: str, outcome: Case) -> None:
    """A fault is reported at the scenario's own row, so one that it only inherits is reported once."""
    rows = [row for row in draft.records["scenario_values"] if row.id == scenario]
    own, wind = {row["series"] for row in rows}, outcome.wind_forecast
    pairs = {pair: [values_of(outcome, name) for name in pair] for pair in ORDERS if own & set(pair)}
    pairs["wind_forecast", "capacity_mw"] = [wind, 0 * wind + outcome.wind_farms["capacity_mw"]]
    for (low, high), frames in pairs.items():
        for name, period, least, most in _above(*frames):
            text = f"in period {period}, {low} of {name} would be {least:.12g}, above {high}, {most:.12g}."
            for row in rows:
                fits = isnan(row["period"]) or row["period"] == period
                if fits and row["series"] in (low, high) and row["id"] == name:
                    row.fault("value", f"{text} Give the scenario values that agree.")


def _check_early_wind(draft: CaseDraft, case: Case, outcomes: dict[str, Case]) -> None:
    for row in draft.records["wind_scenarios"]:
        parent, known_from = case.scenarios.loc[row.id, ["parent", "known_from"]]
        inherited = outcomes.get(parent, case).wind_forecast.at[int(row["period"]), row["farm"]]
        if row["period"] < known_from and row["mw"] != inherited:
            row.fault("period", too_early(row["period"], known_from))
