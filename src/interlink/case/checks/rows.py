"""Identifiers, references and ranges, in any component table."""

import re
from collections.abc import Collection
from math import nan
from typing import Any

from interlink.case.carriers import CARRIERS
from interlink.case.declare import Column, Table
from interlink.case.draft import CaseDraft, TableRow
from interlink.case.faults import listing, quote
from interlink.case.schema import TABLES

_WHOLE = re.compile(r"(-?\d+)(\.0+)?")


def exceeds(value: Any, limit: Any) -> Any:
    """Whether `value`, a number or an array, lies above `limit` by more than rounding. NaN never does."""
    return value - limit > 1e-9 * (1 + abs(limit))


def check_identifiers(draft: CaseDraft) -> None:
    """`draft` needs a place, and no table of it may repeat an identifier."""
    for name, table in TABLES.items():
        if table.points:
            continue
        first = draft.by_id(name)
        for record in draft.records[name]:
            if record.id and first[record.id] is not record:
                text = (
                    f"{quote(record.id)} is already in row {first[record.id].number}. Rename or remove one."
                )
                record.fault(table.key, text)
    if not any(draft.identifiers(c.places) or c.places in draft.damaged for c in CARRIERS.values()):
        text = f"the case has no bus and no gas node. List some here or in {draft.label('gas_nodes')}."
        draft.faults.add(draft.label("buses"), text)


def check_references(draft: CaseDraft) -> None:
    """Each cell of `draft` that names a place or a component must name one that is there."""
    known = {name: draft.identifiers(name) for name in (*TABLES, *draft.series)}
    for name, table in TABLES.items():
        for column in (column for column in table.columns if column.refers_to or column.name in table.places):
            for record in draft.records[name]:
                home, value = _home(table, column, record), record[column.name]
                if value and home and home not in draft.damaged and value not in known.get(home, ()):
                    _unknown(draft, record, column.name, home, known.get(home, ()))
                    record.id = record[table.key]


def _home(table: Table, column: Column, record: TableRow) -> str | None:
    """Where the identifier in a cell must be listed. None if the row's carrier could not be read."""
    if column.refers_to:
        return column.refers_to
    carrier = table.places[column.name]
    found = CARRIERS.get(carrier) or CARRIERS.get(record[carrier])
    return found.places if found else None


def same_number(name: str, known: Collection[str]) -> str | None:
    """The one identifier in `known` that differs from `name` only as pandas makes 3.0 of 3."""
    if not (own := _WHOLE.fullmatch(name)):
        return None
    others = (match for match in map(_WHOLE.fullmatch, known) if match and (own[2] or match[2]))
    fitting = [match[0] for match in others if int(match[1]) == int(own[1])]
    return fitting[0] if len(fitting) == 1 else None


def _unknown(draft: CaseDraft, record: TableRow, column: str, home: str, known: Collection[str]) -> None:
    value = record[column]
    if match := same_number(value, known):
        record.values[column] = match
        note = f"{record.source}, column {column}: identifiers are matched with {draft.label(home)}"
        draft.warnings.append(f"{note} as whole numbers, since only one of the two has decimal points.")
        return
    text = f"{quote(value)} is not {'in' if home in TABLES else 'a column of'} {draft.label(home)}."
    mend = f"Add it there, or use one of {listing(sorted(known))}." if known else "Add it there."
    draft.faults.add(record.source, text, record.place, column, near=(value, known), otherwise=mend)


def check_rows(draft: CaseDraft) -> None:
    """What the declarations ask of each row of `draft`: order, no zero, two ends, and its own check."""
    for name, table in TABLES.items():
        for record in draft.records[name]:
            for column in table.columns:
                for high in column.at_most:
                    if record[column.name] > record[high] and not draft.varies(
                        name, record.id, column.name, high
                    ):
                        _report_order(record, column.name, high)
            for column in table.columns:
                if column.not_zero and abs(record[column.name]) < 1e-15:
                    record.fault(column.name, f"may not be 0. {column.not_zero}")
                    record.values[column.name] = nan
            if table.ends:
                _check_ends(record, *table.ends)
            if table.check:
                table.check(record)


def _check_ends(branch: TableRow, start: str, end: str) -> None:
    if branch[start] and branch[start] == branch[end]:
        branch.fault(
            end, f"{quote(branch[end])} is also its {start}. Name another {end.removeprefix('to_')}."
        )


def _report_order(record: TableRow, low: str, high: str) -> None:
    value = f"{record[low]:.12g}" if low in record.given else f"its default of {record[low]:g}"
    record.fault(low, f"{value} is above {high}, {record[high]:.12g}. Lower the one or raise the other.")
