"""Wind scenarios against the horizon and the farms."""

from math import isnan

from interlink.case.checks.rows import exceeds
from interlink.case.draft import CaseDraft, TableRow
from interlink.case.faults import listing, quote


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
