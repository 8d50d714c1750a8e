"""What one cell or heading may hold, whether it comes from a file or from Python."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from math import inf

from interlink.case import limits
from interlink.case.carriers import CARRIERS
from interlink.case.declare import Column, Table
from interlink.case.faults import Faults, UnreadableError, listing, quote

_FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "1", "1.0", "wahr", "vrai"), True),
    **dict.fromkeys(("false", "no", "n", "0", "0.0", "falsch", "faux"), False),
}
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_NOTES = ("note", "notes", "comment", "comments", "remark", "remarks")


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """What is left of a name without case, spaces and punctuation: `P max (MW)` is `p_max_mw`."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


def is_notes(name: str) -> bool:
    """Whether `name` heads a column of remarks."""
    return name_key(name) in _NOTES


def match_names(source: str, header: Sequence[str], table: Table, faults: Faults) -> dict[str, int]:
    """Each column of `table` by its position in the `header` of the file `source`. Adds to `faults`."""
    names = {name_key(name): name for name in table.by_name}
    present = {names.get(name_key(name)) for name in header}
    absent = [name for name in names.values() if name not in present]
    found: dict[str, int] = {}
    for position, typed in enumerate(header):
        name = names.get(name_key(typed))
        if name in found:
            faults.add(source, f"column {name} occurs twice. Remove one.")
        elif name:
            found[name] = position
        elif not is_notes(typed):
            mend = "Name a column of remarks `notes`."
            if absent:
                mend += f" Not yet used: {listing(absent)}."
            faults.add(
                source, f"{quote(typed)} is not a column of this table.", near=(typed, absent), otherwise=mend
            )
    for column in table.columns:
        if column.default is None and not column.varies and column.name not in found:
            faults.add(source, missing_column(column))
    return found


def missing_column(column: Column) -> str:
    """What to say of a required `column` that a table lacks."""
    return f"column {column.name} is missing. Add it ({column.meaning.lower()})."


def usual_name(text: str) -> str:
    """The carrier that `text` is a usual name of, or else `text` in lower case."""
    key = name_key(text)
    return next((c.name for c in CARRIERS.values() if key in (c.name, *c.aliases)), text.lower())


def read_identifier(text: str, column: Column | None = None) -> str:
    """`text` as it is, or one of the choices of `column` in any letter case."""
    if len(text) > limits.IDENTIFIER_LENGTH:
        raise UnreadableError(
            f"{quote(text)} is longer than {limits.IDENTIFIER_LENGTH} characters. Shorten it."
        )
    if _CONTROL.search(text):
        raise UnreadableError(f"{quote(text)} holds a control character. Retype it.")
    if column is None or not column.choices:
        return text
    if (choice := usual_name(text)) not in column.choices:
        raise UnreadableError(f"{quote(text)} is not one of {', '.join(column.choices)}.")
    return choice


def read_flag(text: str) -> bool:
    """The truth value that `text` spells."""
    if (flag := _FLAGS.get(unicodedata.normalize("NFKC", text).lower())) is None:
        raise UnreadableError(f"{quote(text)} must be true or false.")
    return flag


def is_ratio(unit: str) -> bool:
    """Whether a declared `unit` is none or a ratio of two carriers, so that its values may be percentages."""
    return not unit or unit.endswith("carrier/from_carrier")


def range_fault(value: float, column: Column) -> str:
    """Why `column` does not allow a `value` that has been read already, or nothing if it does."""
    try:
        in_range(value, column, f"{value:.12g}")
    except UnreadableError as error:
        return str(error)
    return f"may not be 0. {column.not_zero}" if column.not_zero and value == 0 else ""


def in_range(value: float, column: Column, text: str) -> float:
    """The value, if the column allows it. `text` is how the user wrote it."""
    if column.binary and value not in (0, 1):
        raise UnreadableError(f"{quote(text)} must be 0 or 1.")
    if column.minimum <= value <= column.maximum:
        return value
    if column.maximum == inf:
        raise UnreadableError(f"{quote(text)} must be at least {column.minimum:g}. Check its sign.")
    is_percent = column.maximum == 1 and 1 < value <= 100
    mend = f" For {value:g} %, write {value / 100:g}." if is_percent else ""
    raise UnreadableError(f"{quote(text)} must lie between {column.minimum:g} and {column.maximum:g}.{mend}")
