"""From a draft to a checked `Case`."""

import re
from math import inf, isnan

import numpy as np
import pandas as pd

from interlink.case.carriers import SHEDDABLE
from interlink.case.checks import check_draft
from interlink.case.checks.curves import corner_of, parts_of
from interlink.case.checks.outcomes import check_outcomes
from interlink.case.clock import clock_hours
from interlink.case.draft import CaseDraft, TableRow
from interlink.case.faults import warn
from interlink.case.frames import component_frame, series_frame
from interlink.case.hashes import sealed
from interlink.case.regions import anticlockwise
from interlink.case.schema import SERIES, SETTINGS, TABLES, VARYING, Series, Table
from interlink.case.system import Case, Origin


def assemble(draft: CaseDraft, said: tuple[str, ...] = ()) -> Case:
    """Check a draft, and raise `InputError` with all its faults. Warnings in `said` are not repeated."""
    check_draft(draft)
    for text in dict.fromkeys(draft.warnings):
        if text not in said:
            warn(text)
    draft.faults.raise_any()
    settings = {name: draft.settings[name] for name in SETTINGS if name in draft.settings}
    written = draft.settings.get("written_step_hours", settings.get("step_hours", 1.0))
    settings["step_hours"] = clock_hours(settings.get("step_hours", 1.0))
    case = Case(
        **settings,
        shed_cost={
            name: draft.settings[key] for name in SHEDDABLE if (key := f"shed_cost.{name}") in draft.settings
        },
        **{name: _table(draft, table) for name, table in TABLES.items()},
        **{name: _series(draft, series) for name, series in SERIES.items()},
        varying={name: _series(draft, VARYING[name]) for name in VARYING if draft.identifiers(name)},
        without=draft.without,
        timestamps=draft.timestamps,
        origin=Origin(_derived(draft), (*dict.fromkeys((*said, *draft.warnings)),), written),
    )
    check_outcomes(draft, case)
    draft.faults.raise_any()
    return sealed(case)


def natural(identifier: str) -> tuple[list[str | int], str]:
    """A sort key for an `identifier` that puts B2 before B10."""
    parts = re.split(r"([0-9]+)", identifier.casefold())
    return [int(part) if i % 2 else part for i, part in enumerate(parts)], identifier


def _table(draft: CaseDraft, table: Table) -> pd.DataFrame:
    groups = draft.points(table.name)
    records = [record for name in sorted(groups, key=natural) for record in _in_order(table, groups[name])]
    names = [column.name for column in table.columns]
    return component_frame(table, {name: [record[name] for record in records] for name in names})


def _in_order(table: Table, points: list[TableRow]) -> list[TableRow]:
    if table.name == "chp_regions":
        parts = [part for _, part in sorted(parts_of(points).items(), key=lambda item: natural(item[0]))]
        return [part[i] for part in parts for i in anticlockwise([*map(corner_of, part)])]

    def cells(point: TableRow) -> list[object]:
        values = (point[column.name] for column in table.columns[1:])
        return [-inf if isinstance(value, float) and isnan(value) else value for value in values]

    return sorted(points, key=cells) if table.points else points


def _series(draft: CaseDraft, series: Series) -> pd.DataFrame:
    home = series.refers_to if series.refers_to and series.filled else series.name
    identifiers = sorted(draft.identifiers(home), key=natural)
    values = np.zeros((draft.periods, len(identifiers)))
    if course := draft.series.get(series.name):
        for position, identifier in enumerate(identifiers):
            values[:, position] = course.values.get(identifier, 0.0)
    return series_frame(draft.periods, identifiers, values)


def _derived(draft: CaseDraft) -> dict[str, dict[str, float | None]]:
    derived = {
        f"{name}-{column.name}": {
            row.id: None if column.name in row.given or isnan(row[column.name]) else row[column.name]
            for row in draft.records[name]
        }
        for name, table in TABLES.items()
        for column in table.columns
        if column.may_be_unknown
    }
    return {name: cells for name, cells in derived.items() if set(cells.values()) - {None}}
