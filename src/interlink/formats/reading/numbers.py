"""Numbers in any common spelling. One that could be read two ways is refused."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from interlink.case import limits
from interlink.case.faults import UnreadableError, quote

_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_UNGROUPED = re.compile(r"[-+]?(?:\d+(?:([.,])\d*)?|([.,])\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?", re.ASCII)
_NOT_PLAIN = re.compile(r"[^0-9eE+\-.\n]")
_OTHER = {".": ",", ",": "."}


class StoredNumber(str):
    """A workbook's numeric cell as text, whose point is decimal whatever other cells do."""


class StoredShare(StoredNumber):
    """A numeric cell that the workbook shows as a percentage: 0.95 for 95%."""


class TooLargeError(UnreadableError):
    """A number is infinite, or as good as."""


@dataclass(frozen=True)
class NumberStyle:
    """What a mark means in `1,200` or `1.200`. It is ambiguous if it is in neither string."""

    decimal: str
    grouping: str = ""

    @classmethod
    def declared(cls, decimal: str) -> "NumberStyle":
        """The style with the mark `decimal`, in which the other mark groups thousands."""
        return cls(decimal, _OTHER[decimal])


POINT = NumberStyle(".")  # for settings and options, which `decimal` does not govern


@dataclass(frozen=True)
class Marks:
    """The marks that unambiguous numbers show to be decimal, and to group thousands."""

    decimal: frozenset[str] = frozenset()
    grouping: frozenset[str] = frozenset()

    def __or__(self, other: "Marks") -> "Marks":
        return Marks(self.decimal | other.decimal, self.grouping | other.grouping)

    def style(self, separator: str) -> NumberStyle:
        """Without evidence a point is decimal, unless the `separator` is a semicolon or a tab."""
        decimal = set(self.decimal) | {_OTHER[mark] for mark in self.grouping}
        if not decimal and separator not in (";", "\t"):
            decimal = {"."}
        if len(decimal) != 1:
            return NumberStyle("")
        return NumberStyle(decimal.pop(), "".join(self.grouping))


def marks_in(columns: Iterable[Sequence[str]]) -> Marks:
    """The evidence that columns of numbers give."""
    decimal: set[str] = set()
    grouping: set[str] = set()
    for cells in columns:
        if decimal == {"."} and not _NOT_PLAIN.search("\n".join(cells)):
            continue
        for cell in {_tidy(cell) for cell in cells if not isinstance(cell, StoredNumber)}:
            if _AMBIGUOUS.fullmatch(cell):
                continue
            if match := _UNGROUPED.fullmatch(cell):
                decimal.update(match[1] or match[2] or "")
            elif match := _GROUPED.fullmatch(cell):
                grouping.update(_OTHER.keys() & match[1])
                decimal.update(match[2] or "")
    return Marks(frozenset(decimal), frozenset(grouping))


def read_number(cell: str, style: NumberStyle) -> float:
    """The value of a non-empty `cell` that is written in `style`."""
    text = _tidy(cell)
    match = None if isinstance(cell, StoredNumber) else _AMBIGUOUS.fullmatch(text)
    if match and match[1] != style.decimal:
        whole = text.replace(match[1], "")
        if match[1] == style.grouping:
            return float(whole)
        setting = "" if style is POINT else ", or set `decimal` to point or comma in the case's settings"
        raise UnreadableError(
            f"{quote(cell)} is ambiguous: it may be {whole} or {int(whole) / 1000:g}. "
            f"Write {whole} or {text}0{setting}."
        )
    if _UNGROUPED.fullmatch(text):
        value = float(text.replace(",", "."))
    elif match := _GROUPED.fullmatch(text):
        value = float(text.replace(match[1], "").replace(",", "."))
    elif text.lower().lstrip("+-") in ("inf", "infinity", "∞"):
        raise TooLargeError(f"{quote(cell)} is not a finite number. Give the real value.")
    elif text.startswith("#"):
        raise UnreadableError(f"{quote(cell)} is a spreadsheet error. Mend the formula.")
    else:
        raise UnreadableError(f"{quote(cell)} is not a number. Write one such as 12.5, without a unit.")
    if abs(value) > limits.MAGNITUDE:
        raise TooLargeError(f"{quote(cell)} is beyond ±{limits.MAGNITUDE:g}. Give the real value.")
    return value + 0.0  # no negative zero


def read_plain(cells: Sequence[str], style: NumberStyle) -> np.ndarray | None:
    """All `cells` of a column in `style` at once, or None if any needs `read_number`."""
    text = "\n".join(cells)
    if style.decimal == "," and "." not in text:
        text = text.replace(",", ".")
    elif style.decimal != "." and "." in text:
        return None
    if _NOT_PLAIN.search(text):
        return None
    try:
        values = np.array(text.split("\n"), dtype=float)
    except ValueError:
        return None
    return values + 0.0 if len(values) == len(cells) and np.abs(values).max() <= limits.MAGNITUDE else None


def _tidy(cell: str) -> str:
    if cell.isascii():
        return cell
    # Only widths and spaces are folded: full NFKC would turn 10² into 102.
    folded = (unicodedata.normalize("NFKC", c) if c.isspace() or c >= "\uff00" else c for c in cell)
    return "".join(folded).replace("−", "-").replace("–", "-")
