"""Which table a file or sheet stands for, and what to say of one that narrowly misses a table's name."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

from interlink.case.checks.cells import is_notes, name_key
from interlink.case.checks.uncertainty import no_band
from interlink.case.faults import nearest
from interlink.case.schema import ALL_SERIES, BOUNDS, SERIES, TABLES, VARYING, Table
from interlink.formats.reading.timeline import HOUR_NAMES, TIME_NAMES

NAMES = {name_key(name): name for name in (*TABLES, *ALL_SERIES)}
_PLAIN = (*TABLES, *SERIES)
_EVERYDAY = ("sources", "stores", "links", "bands")  # as likely to name a list of references
_CASE_WORDS = {name_key(column.name) for table in TABLES.values() for column in table.columns[1:]} - {"kind"}

Peek = Callable[[], Collection[str]]  # gives the `name_key` of each of the first cells


@dataclass(frozen=True)
class Miss:
    """The table that a name was meant for, or else why no such table can be."""

    table: str = ""
    reason: str = ""


def table_of(name: str, peek: Peek) -> str | None:
    """The table that a file or sheet `name` stands for, if any. `peek` gives its first cells."""
    table = NAMES.get(name_key(name))
    return table if table and _is_meant(table, name, peek) else None


def _is_meant(table: str, name: str, peek: Peek) -> bool:
    """A name that might as well head the user's own workings, such as `Wells cost`, needs the columns too."""
    if table in BOUNDS:
        return True
    if table in VARYING:
        return name.lower().startswith(f"{VARYING[table].refers_to}-") or _is_series(peek)
    if table not in _EVERYDAY:
        return True
    cells = set(peek()) - {""}
    if table == "bands" and "series" in cells:
        return True
    return bool(cells & _CASE_WORDS) or (not cells and name_key(name) == table)


def _is_series(peek: Peek) -> bool:
    return any(name in peek() for name in (*TIME_NAMES, *HOUR_NAMES))


def is_remarks(name: str) -> bool:
    """Whether a file or sheet `name` is plainly one of notes."""
    return is_notes(name) or name_key(name) == "readme"


def near_miss(name: str, found: Collection[str], peek: Peek) -> Miss | None:
    """What `name`, with the cells of `peek`, was meant for. `units_old` is no miss if `units` is `found`."""
    series, _, side = name.rpartition("-")
    if side.casefold() in ("lower", "upper") and (banded := NAMES.get(name_key(series))) in ALL_SERIES:
        return Miss(f"wind_{side}") if banded == "wind_forecast" else Miss(reason=no_band(str(banded)))
    words = "_" + re.sub(r"[\W\d]+", "_", name.casefold()) + "_"
    within = [table for table in NAMES.values() if f"_{table.replace('-', '_')}_" in words]
    table = max((table for table in within if _is_meant(table, name, peek)), key=len, default=None)
    if table not in VARYING and (miss := _series_miss(name, peek)):
        return miss
    if table:
        return None if table in found else Miss(table)
    table = nearest(words.strip("_"), _PLAIN, cutoff=0.78)
    if table and not _is_meant(table, name, peek):
        table = nearest(words.strip("_"), set(_PLAIN).difference(_EVERYDAY), cutoff=0.78)
    return Miss(table) if table else None


def _series_miss(name: str, peek: Peek) -> Miss | None:
    """A name like `<table>-<column>`, of which a part is misspelt or the column cannot change with time."""
    for gap in re.finditer(r"[\W_]+", name):
        owner = nearest(re.sub(r"\W+", "_", name[: gap.start()]), TABLES, cutoff=0.85)
        if owner is None:
            continue
        table, typed = TABLES[owner], re.sub(r"\W+", "_", name[gap.end() :]).strip("_")
        column = nearest(typed, table.by_name, cutoff=0.75)
        is_hyphened = "-" in gap[0] and name_key(name[: gap.start()]) == name_key(owner)
        if column and (is_hyphened or _is_series(peek)):
            if table.by_name[column].varies:
                return Miss(f"{owner}-{column}")
            return Miss(reason=f"{column} of {owner} cannot change with time. {_varying(table)}")
        if is_hyphened and _is_series(peek):
            return Miss(reason=f"{owner} has no column {typed} that can change with time. {_varying(table)}")
    return None


def _varying(table: Table) -> str:
    names = [column.name for column in table.columns if column.varies]
    return f"Those that can are {', '.join(names)}." if names else "No column of that table can."
