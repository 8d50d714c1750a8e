"""Headings that state a unit of measure, such as `Length (km)` or `Centre [kW]`."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from math import nan
from typing import Any

from interlink.case.checks.cells import is_ratio, name_key
from interlink.case.declare import Table
from interlink.case.faults import Faults, UnreadableError, warn
from interlink.formats.reading.timeline import identifier_key
from interlink.formats.reading.unit_sizes import CaseUnits, is_unit

Split = Callable[[str], tuple[str, str]]  # from a heading to its name and its unit, which may be empty

_BRACKETS = re.compile(r"(.*\S)\s*[(\[（]([^()\[\]（）]+)[)\]）]")
_LAST_WORD = re.compile(r"(.+?)(?: in)?[ _]([^ _]+)")
_UNIT_ENDING = re.compile(r"_(mw_h|t_mwh|mwh|mw|h|m|pu|deg)$")


def table_headings(table: Table) -> Split:
    """How to split the headings of `table`. A declared name that ends in its unit needs no conversion."""
    declared = set(map(name_key, table.by_name))
    numbers = [column.name for column in table.columns if column.kind == "number"]
    names = {name_key(stem): name for name in numbers for stem in (_UNIT_ENDING.sub("", name), name)}

    def split(heading: str) -> tuple[str, str]:
        match = _BRACKETS.fullmatch(heading) or _LAST_WORD.fullmatch(heading)
        if not match or name_key(match[1]) not in names:
            return heading, ""
        is_stated = name_key(heading) not in declared or not name_key(match[2])
        if is_stated and (match.re is _BRACKETS or is_unit(match[2])):
            return names[name_key(match[1])], match[2].strip()
        return heading, ""

    return split


def series_headings(identifiers: Collection[str]) -> Split:
    """How to split the headings of a series over `identifiers`, which may have brackets of their own."""
    keys = set(map(identifier_key, identifiers))

    def split(heading: str) -> tuple[str, str]:
        match = _BRACKETS.fullmatch(heading)
        if match and identifier_key(heading) not in keys and identifier_key(match[1]) in keys:
            return match[1], match[2].strip()
        return heading, ""

    return split


@dataclass
class StatedUnits:
    """The units in the headings of the file `source`, by column."""

    source: str
    written: dict[str, str]
    units: CaseUnits
    faults: Faults
    _factors: dict[tuple[Any, ...], float] = field(default_factory=dict)

    def factor(
        self, column: str, written: str, declared: str, row: Mapping[str, Any], place: str = ""
    ) -> float:
        """`CaseUnits.factor(written, declared, row)`, or NaN after a fault in `column`, which is noted once.

        The fault names the row's `place` if the unit depends on the row.
        """
        carriers = {word: row[word] for word in declared.split("/") if isinstance(row.get(word), str)}
        key = (column, written, *carriers.values())
        if key not in self._factors:
            try:
                self._factors[key] = self.units.factor(written, declared, carriers)
            except UnreadableError as error:
                self._factors[key] = nan
                self.faults.add(self.source, f"the unit {error}", place if carriers else "", column)
        return self._factors[key]

    def warn_of_shares(self, column: str, greatest: float) -> None:
        """Warn if `column` is headed `%`, but its `greatest` value, once converted, looks like a share."""
        if self.written.get(column) == "%" and 0 < greatest <= 0.01:
            warn(
                f"{self.source}, column {column}: its values are read as percentages, of at most "
                f"{100 * greatest:g} %. If they are shares, take the % out of the heading."
            )


def is_percentage(cell: str, declared: str) -> bool:
    """Whether `cell` is like `70%`, in a column whose `declared` unit allows that."""
    return is_ratio(declared) and len(cell) > 1 and cell.endswith("%")


def converted(value: float, factor: float) -> float:
    """`value` × `factor`, without the last digit's noise, so that 300 mm is the 0.3 that one would type."""
    return value if factor == 1 else float(f"{value * factor:.15g}")
