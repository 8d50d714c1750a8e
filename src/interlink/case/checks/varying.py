"""Values that change with time, against the rules of their columns."""

import numpy as np

from interlink.case.checks.cells import missing_column, range_fault
from interlink.case.checks.rows import exceeds
from interlink.case.declare import Column, Table
from interlink.case.draft import CaseDraft, Course
from interlink.case.faults import listing
from interlink.case.schema import TABLES, VARYING


def fill_from_series(draft: CaseDraft) -> None:
    """Give each required cell of `draft` that is empty the greatest value of the series that replaces it."""
    for table in TABLES.values():
        for column in (column for column in table.columns if column.varies and column.default is None):
            if f"{table.name}-{column.name}" not in draft.damaged:
                _fill_column(draft, table, column)


def _fill_column(draft: CaseDraft, table: Table, column: Column) -> None:
    unlisted = False
    for row in (row for row in draft.records[table.name] if column.name not in row.given):
        if draft.varies(table.name, row.id, column.name):
            greatest = draft.by_period(table.name, row, column.name).max(initial=-np.inf)
            row.values[column.name] = float(greatest) if np.isfinite(greatest) else np.nan
        elif column.name in row.left_to_series:
            row.refuse_empty(column)
        else:
            unlisted = True
    if unlisted:
        draft.faults.add(draft.label(table.name), missing_column(column))


def warn_of_omissions(draft: CaseDraft) -> None:
    """Warn of a series in `draft` that has no values, and of prices that leave a row at its default."""
    for name, series in VARYING.items():
        if name not in draft.series:
            continue
        course, table = draft.series[name], str(series.refers_to)
        rows = draft.records[table] if series.column else []
        left = [row for row in rows if series.column not in row.given and row.id not in course.values]
        if left and series.unit.startswith("currency"):
            draft.warnings.append(
                f"{course.source} has no column for {listing([row.id for row in left])}, and "
                f"{draft.label(table)} gives no {series.column} either, so it is {left[0][series.column]:g}. "
                "Add the column, or write that value in the table."
            )
        elif not course.values:
            draft.warnings.append(f"{course.source} has no column of values, so it changes nothing.")


def check_varying(draft: CaseDraft) -> None:
    """Hold each series `<table>-<column>` of `draft` to the range and order of its column."""
    for table in TABLES.values():
        for column in table.columns:
            if course := draft.series.get(f"{table.name}-{column.name}"):
                _check_range(course, column)
        for column in table.columns:
            for high in column.at_most:
                _check_order(draft, table, column.name, high)
    for name in draft.identifiers("converters-byproduct_efficiency"):
        converter = draft.by_id("converters").get(name)
        if converter and not converter["byproduct_carrier"]:
            source = draft.label("converters-byproduct_efficiency")
            converter.fault(
                "byproduct_carrier", f"is empty, but {source} gives a by-product. Name its carrier."
            )


def _check_range(course: Course, column: Column) -> None:
    for name, values in course.values.items():
        wrong = (
            (values < column.minimum) | (values > column.maximum) | ((values == 0) & bool(column.not_zero))
        )
        if column.binary:
            wrong |= (values > 0) & (values < 1)
        for position in np.flatnonzero(wrong).tolist():
            course.fault(name, position, range_fault(values[position], column))
            values[position] = np.nan


def _check_order(draft: CaseDraft, table: Table, low: str, high: str) -> None:
    """Only two columns that both hold in every period are compared. A first or last level is no such."""
    courses = [draft.series.get(f"{table.name}-{column}") for column in (low, high)]
    if not (table.by_name[low].varies and table.by_name[high].varies) or not any(courses):
        return
    if not all(course.ordered for course in courses if course):
        return
    for name, row in draft.by_id(table.name).items():
        owner = next((course for course in courses if course and name in course.values), None)
        if owner is None:
            continue
        least, most = np.broadcast_arrays(*(draft.by_period(table.name, row, side) for side in (low, high)))
        for position in np.flatnonzero(exceeds(least, most)).tolist():
            text = f"{low}, {least[position]:.12g}, is above {high}, {most[position]:.12g}."
            owner.fault(name, position, f"{text} Lower the one or raise the other.")
