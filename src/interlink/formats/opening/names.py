"""Which table a file or sheet stands for, and what to say of one that narrowly misses a table's name."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

from interlink.case.checks.cells import is_notes, name_key
from interlink.case.faults import nearest
from interlink.case.schema import ALL_SERIES, SERIES, TABLES, VARYING, Table

NAMES = {name_key(name): name for name in (*TABLES, *ALL_SERIES)}
_PLAIN = (*TABLES, *SERIES)
_EVERYDAY = ("sources", "stores", "links")  # as likely to name a list of references

Peek = Callable[[], Collection[str]]  # gives the `name_key` of each of the first cells


@dataclass(frozen=True)
class Miss:
    """The table that a name was meant for, or else why no such table can be."""

    table: str = ""
    reason: str = ""


def is_meant(table: str, peek: Peek) -> bool:
    """A table whose name is an everyday word is known by its columns as well."""
    if table not in _EVERYDAY:
        return True
    return any(name_key(column.name) in peek() for column in TABLES[table].columns[1:-1])


def is_remarks(name: str) -> bool:
    return is_notes(name) or name_key(name) == "readme"


def near_miss(name: str, found: Collection[str], peek: Peek) -> Miss | None:
    """`units_old` is no miss where `units` is there too."""
    words = "_" + re.sub(r"[\W\d]+", "_", name.casefold()) + "_"
    within = [table for table in NAMES.values() if f"_{table.replace('-', '_')}_" in words]
    table = max((table for table in within if is_meant(table, peek)), key=len, default=None)
    if table not in VARYING and (miss := _series_miss(name, peek)):
        return miss
    if table:
        return None if table in found else Miss(table)
    table = nearest(words.strip("_"), [table for table in _PLAIN if is_meant(table, peek)], cutoff=0.78)
    return Miss(table) if table else None


def _series_miss(name: str, peek: Peek) -> Miss | None:
    """A name like `<table>-<column>`, of which a part is misspelt or the column cannot change with time."""
    for gap in re.finditer(r"[\W_]+", name):
        owner = nearest(re.sub(r"\W+", "_", name[: gap.start()]), TABLES, cutoff=0.85)
        if owner is None:
            continue
        table, typed = TABLES[owner], re.sub(r"\W+", "_", name[gap.end() :]).strip("_")
        column = nearest(typed, table.by_name, cutoff=0.75)
        if column and table.by_name[column].varies:
            return Miss(f"{owner}-{column}")
        if column and ("-" in gap[0] or "period" in peek()):
            return Miss(reason=f"{column} of {owner} cannot change with time. {_varying(table)}")
        if "-" in gap[0] and {"period", "time", "timestamp"}.intersection(peek()):
            return Miss(reason=f"{owner} has no column {typed} that can change with time. {_varying(table)}")
    return None


def _varying(table: Table) -> str:
    names = [column.name for column in table.columns if column.varies]
    return f"Those that can are {', '.join(names)}." if names else "No column of that table can."
