"""The rows of scenarios and bands, against the series and farms that they name, and the horizon."""

from collections.abc import Callable, Collection
from datetime import date, datetime
from functools import cache
from math import isclose, isnan, nan

from interlink.case.checks.cells import is_ratio, name_key, range_fault
from interlink.case.checks.rows import exceeds
from interlink.case.declare import amount
from interlink.case.draft import CaseDraft, TableRow
from interlink.case.faults import listing, quote
from interlink.case.schema import ALL_SERIES, AMOUNTS, BOUNDS, TABLES

_NO_DAY = date.min
_TOTALS = ("total", "totals", "sum", "summe", "gesamt")
_SERIES = {name_key(name): name for name in ALL_SERIES if name not in (*BOUNDS, "wind_lower", "wind_upper")}


def check_uncertainty(draft: CaseDraft) -> None:
    """Add the faults of the tree of scenarios, of their values and of the bands to those of `draft`."""
    scenarios = draft.by_id("scenarios")
    for row in scenarios.values():
        _check_branch(draft, row, scenarios)
    _check_weights(draft, list(scenarios.values()))
    seen = {("wind_forecast", r["farm"], r.id, r["period"]): r for r in draft.records["wind_scenarios"]}
    periods_at = cache(lambda text: [t for t, stamp in enumerate(draft.timestamps, 1) if _is_at(text, stamp)])
    for row in draft.records["scenario_values"]:
        _resolve_time(draft, row, periods_at)
        if _names_a_column(draft, row) and row.id in scenarios:
            _check_value(draft, row)
            known_from = scenarios[row.id]["known_from"]
            if draft.check_period(row, "period") and row["period"] < known_from:
                row.fault("period", too_early(row["period"], known_from))
            if not (isnan(row["period"]) and row.given & {"period", "time"}):  # or it could not be read
                _check_once(row, (row["series"], row["id"], row.id, _period(row)), seen)
    for row in draft.records["bands"]:
        if _names_a_column(draft, row):
            row.id = row["series"]
            _check_once(row, (row.id, row["id"], "", 0), seen)
            if row.id not in AMOUNTS:
                row.fault("series", no_band(row.id))
            elif row["up"] > 1 and "up" not in row.percentages:
                draft.warnings.append(
                    f"{row.source}, {row.place}, column up: {row['up']:g} is read as a rise of "
                    f"{100 * row['up']:g} %. For {row['up']:g} %, write {row['up'] / 100:g}."
                )


def no_band(series: str) -> str:
    """Why a `series` that is no amount cannot have a band."""
    what = "a price" if ALL_SERIES[series].unit.startswith("currency") else "no amount"
    return (
        f"{series} is {what}, so it takes scenarios and not a band: give its values in scenario_values.csv. "
        f"Bands are for {', '.join(AMOUNTS)}."
    )


def _check_weights(draft: CaseDraft, rows: list[TableRow]) -> None:
    total = sum(row["weight"] for row in rows)
    has_shares = any(row["weight"] < 1 for row in rows)
    for row in rows:
        if name_key(row.id) in _TOTALS and len(rows) > 2 and isclose(2 * row["weight"], total, rel_tol=1e-3):
            row.fault("weight", "is the sum of the others, so this is no scenario. Remove the row.")
        elif has_shares and "weight" not in row.given:
            draft.warnings.append(
                f"{row.source}, {row.place}, column weight: is empty, so it counts as 1, which is a "
                f"probability of {100 / total:.3g} %. Fill it in."
            )


def _check_branch(draft: CaseDraft, row: TableRow, scenarios: dict[str, TableRow]) -> None:
    known, line = row["known_from"], [row.id]
    draft.check_period(row, "known_from")
    while (parent := scenarios[line[-1]]["parent"]) in scenarios and parent not in line:
        line.append(parent)
    if parent == row.id:
        row.fault(
            "parent", f"leads back to this scenario: {', '.join([*line, parent])}. One needs no parent."
        )
    others = [other for other in scenarios.values() if other is not row and not other["parent"]]
    if known > 1 and not row["parent"] and not any(other["known_from"] > 1 for other in others):
        draft.warnings.append(
            f"{row.source}, {row.place}: known_from ties no decision, since the scenario has no parent. "
            "Name the scenario from which it cannot be told before then."
        )


def _names_a_column(draft: CaseDraft, row: TableRow) -> bool:
    """Whether a row's series and identifier exist. The series is then spelt as its declaration is."""
    if not (series := _SERIES.get(name_key(row["series"]))):
        if row["series"]:
            text = f"{quote(row['series'])} is not a time series."
            mend = "Name it as its file is: power_demand."
            near = row["series"], list(_SERIES.values())
            draft.faults.add(row.source, text, row.place, "series", near=near, otherwise=mend)
        return False
    row.values["series"], home = series, ALL_SERIES[series].refers_to or series
    known: Collection[str] = draft.identifiers(home)
    if row["id"] == "all" and "all" not in known and "down" in row.values:
        row.values["id"] = ""
    if row["id"] in known or home in draft.damaged or (known and not row["id"]):
        return True
    text = f"{quote(row['id'])} is not in {draft.label(home)}." if row["id"] else f"the case has no {home}."
    mend = f"Use one of {listing(sorted(known))}." if known else "Add it there, or remove this row."
    draft.faults.add(row.source, text, row.place, "id", near=(row["id"], known), otherwise=mend)
    return False


def _resolve_time(draft: CaseDraft, row: TableRow, periods_at: Callable[[str], list[int]]) -> None:
    """Put the period in place of a time."""
    if not (text := row["time"]):
        return
    stated, row.values["time"] = row["period"], ""
    try:
        periods = periods_at(text)
    except ValueError:
        row.fault("time", f"{quote(text)} is not a time such as 2026-01-15 17:00.")
        return
    if not draft.timestamps:
        row.fault("time", "the case's series have periods and no times. Give the period.")
    elif len(periods) != 1:
        span = f"{draft.timestamps[0]} to {draft.timestamps[-1]}"
        row.fault("time", f"{quote(text)} is not the time of just one period; they run from {span}.")
    elif not isnan(stated) and stated != periods[0]:
        row.fault("time", f"{quote(text)} is period {periods[0]}, not {stated:g}. Give one of the two.")
    else:
        row.values["period"] = float(periods[0])


def _is_at(text: str, stamp: str) -> bool:
    """Whether two times in ISO 8601 agree in what both state. One with no offset is on the case's clock."""
    given, own = (datetime.fromisoformat(f"{_NO_DAY} {t}" if t[2:3] == ":" else t) for t in (text, stamp))
    if _NO_DAY in (given.date(), own.date()):
        return given.time() == own.time()
    if ":" not in text:
        return given.date() == own.date()
    return given == (own if given.tzinfo else own.replace(tzinfo=None))


def _check_value(draft: CaseDraft, row: TableRow) -> None:
    series, value = ALL_SERIES[row["series"]], row["value"]
    if "value" in row.percentages and not is_ratio(series.unit):
        row.fault("value", f"is a percentage, but {series.name} is in {series.unit}. Give the value itself.")
    is_byproduct = series.name == "converters-byproduct_efficiency"
    if (
        is_byproduct
        and (owner := draft.by_id("converters").get(row["id"]))
        and not owner["byproduct_carrier"]
    ):
        row.fault("id", f"{quote(owner.id)} has no byproduct_carrier in {owner.source}. Name one there.")
    if isnan(value) or (series.signed and not series.column):
        return
    column = TABLES[str(series.refers_to)].by_name[series.column] if series.column else amount("", "", "")
    if text := range_fault(value, column):
        row.fault("value", f"for {series.name}, {text}")
        row.values["value"] = nan


def too_early(period: float, known_from: float) -> str:
    """The fault of a scenario's own value in a `period` before its `known_from`."""
    return (
        f"{period:g} is before the scenario's known_from, {known_from:g}, so it has its parent's value. "
        "Remove the row, or lower known_from."
    )


def _period(row: TableRow) -> float:
    return 0 if isnan(row["period"]) else row["period"]


def _check_once(row: TableRow, key: tuple[str, str, str, float], seen: dict[tuple, TableRow]) -> None:
    if (first := seen.setdefault(key, row)) is not row:
        row.fault("id", f"this value is already in {first.source}, row {first.number}. Remove one.")


def check_scenarios(draft: CaseDraft) -> None:
    """Each farm that a wind scenario of `draft` names needs every period once, and within its limits."""
    courses: dict[tuple[str, str], list[TableRow]] = {}
    for row in draft.records["wind_scenarios"]:
        courses.setdefault((row.id, row["farm"]), []).append(row)
    farms = draft.by_id("wind_farms")
    for (_, farm), rows in courses.items():
        if farm in farms and draft.periods and not any(isnan(row["period"]) for row in rows):
            _check_course(draft, farms[farm], rows)


def _check_course(draft: CaseDraft, farm: TableRow, rows: list[TableRow]) -> None:
    minimum = draft.series.get("wind_minimum")
    least = minimum.values.get(farm.id) if minimum and minimum.ordered else None
    seen: dict[float, int] = {}
    for row in rows:
        period, wind = row["period"], row["mw"]
        if not draft.check_period(row, "period"):
            continue
        if seen.setdefault(period, row.number) != row.number:
            row.fault("period", f"{period:g} is already in row {seen[period]}. Remove one.")
        elif exceeds(wind, farm["capacity_mw"]):
            row.fault("mw", f"{wind:.12g} is above the farm's capacity_mw, {farm['capacity_mw']:.12g}.")
        elif least is not None and exceeds(least[int(period) - 1], wind):
            row.fault("mw", f"{wind:.12g} is below the farm's wind_minimum, {least[int(period) - 1]:.12g}.")
    scenario = draft.by_id("scenarios").get(rows[0].id)
    first = scenario["known_from"] if scenario else 1
    missing = [period for period in range(1, draft.periods + 1) if period >= first and period not in seen]
    if missing and "wind_scenarios" not in draft.damaged:
        rows[0].fault(
            "period", f"farm {quote(farm.id)} has no row for period {listing(missing)}. Give every period."
        )
