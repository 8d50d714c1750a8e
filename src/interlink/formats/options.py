"""A case's settings: `case.yaml`, or the sheet `case` of a workbook."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from math import nan
from typing import Any
from zoneinfo import ZoneInfo

from interlink.case import limits
from interlink.case.carriers import SHEDDABLE
from interlink.case.checks.cells import in_range, is_notes, name_key
from interlink.case.faults import Faults, UnreadableError, quote
from interlink.case.schema import SETTINGS, Column
from interlink.formats.reading.clock import find_zone
from interlink.formats.reading.dialect import Dialect
from interlink.formats.reading.money import Purse, is_money
from interlink.formats.reading.numbers import POINT, read_number
from interlink.formats.reading.pairs import Pair
from interlink.formats.reading.steps import read_hours

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Options:
    """The settings that were given. One that could not be read is NaN if it is a number, or else absent."""

    source: str
    values: dict[str, Any]
    purse: Purse = field(default_factory=Purse)

    @property
    def dialect(self) -> Dialect:
        names = ("encoding", "decimal", "date_order", "timezone")
        return Dialect(**{name: self.values[name] for name in names if name in self.values})


def _label(text: str) -> str:
    if any(unicodedata.category(character) == "Cs" for character in text):
        raise UnreadableError("holds a broken escape code. Type the character itself.")
    return text


def _positive(text: str, is_duration: bool = False) -> float:
    if (value := read_hours(text) if is_duration else read_number(text, POINT)) < 1 / limits.MAGNITUDE:
        raise UnreadableError(f"{quote(text)} must be above 0.")
    return value


def _price(text: str) -> float:
    if (value := read_number(text, POINT)) < 0:
        raise UnreadableError(f"{quote(text)} must be at least 0. Leave it out to forbid shedding.")
    return value


def _segments(text: str) -> int:
    value = read_number(text, POINT)
    if not (value.is_integer() and 1 <= value <= limits.COST_SEGMENTS):
        raise UnreadableError(f"{quote(text)} must be a whole number from 1 to {limits.COST_SEGMENTS}.")
    return int(value)


def _version(text: str) -> int:
    if text not in (f"{FORMAT_VERSION}", f"{FORMAT_VERSION}.0"):
        raise UnreadableError(
            f"is {quote(text)}, and this release reads {FORMAT_VERSION}. Upgrade Interlink."
        )
    return FORMAT_VERSION


def _encoding(text: str) -> str:
    try:
        if b"a,1\n\\u".decode(text) == "a,1\n\\u" and b"\xe9".decode(text, "replace"):
            return text
    except (LookupError, ValueError):
        pass
    raise UnreadableError(f"{quote(text)} is not a code page. Name one such as cp1252; Unicode needs none.")


def _decimal(text: str) -> str:
    if mark := {"point": ".", ".": ".", "comma": ",", ",": ","}.get(text.lower()):
        return mark
    raise UnreadableError(f"{quote(text)} must be point or comma.")


def _date_order(text: str) -> str:
    if order := {"dayfirst": "day_first", "monthfirst": "month_first"}.get(name_key(text)):
        return order
    raise UnreadableError(f"{quote(text)} must be day_first or month_first.")


def _timezone(text: str) -> ZoneInfo:
    if zone := find_zone(text):
        return zone
    raise UnreadableError(f"{quote(text)} is not a time zone. Name one such as Europe/Berlin or UTC.")


def _reader(setting: Column) -> Callable[[str], Any]:
    if setting.kind == "text":
        return _label
    return _positive if setting.not_zero else lambda text: in_range(read_number(text, POINT), setting, text)


READERS: dict[str, Callable[[str], Any]] = {
    "format_version": _version,
    **{name: _reader(setting) for name, setting in SETTINGS.items()},
    "step_hours": partial(_positive, is_duration=True),
    "cost_segments": _segments,
    **{f"shed_cost.{carrier}": _price for carrier in SHEDDABLE},
    "encoding": _encoding,
    "decimal": _decimal,
    "date_order": _date_order,
    "timezone": _timezone,
}
KEYS = (*READERS, "shed_cost")
_MONEY = [key for key in READERS if "shed_cost" in key or (key in SETTINGS and is_money(SETTINGS[key].unit))]
_BY_KEY = {name_key(key): key for key in KEYS}


def read_options(source: str, pairs: list[Pair], faults: Faults) -> Options:
    """The settings in `pairs`, from the file `source`, less their `faults`. Empty means the default."""
    values: dict[str, Any] = {}
    places: dict[str, str] = {}
    purse = Purse(next((text or "" for typed, text, _ in pairs if name_key(typed) == "currency"), ""))
    for typed, text, place in pairs:
        key = _BY_KEY.get(name_key(typed))
        if key is None:
            if not is_notes(typed.partition(".")[0]):
                known = f"The settings are {', '.join(READERS)}."
                faults.add(
                    source, f"{quote(typed)} is not a setting.", place, near=(typed, READERS), otherwise=known
                )
        elif key in places:
            faults.add(source, f"{key} is already set in {places[key]}. Remove one.", place)
        elif text != "":
            places[key] = place
            try:
                values[key] = _read(key, purse.bare(text, english=True) if text and key in _MONEY else text)
            except UnreadableError as error:
                faults.add(source, str(error), f"{place}, {key}" if place else key)
                if key in SETTINGS and SETTINGS[key].not_zero:
                    values[key] = nan
    return Options(source, values, purse)


def _read(key: str, text: str | None) -> Any:
    if key == "shed_cost":
        raise UnreadableError("needs a cost per carrier, such as {power: 1000, heat: 500, gas: 100}.")
    if text is None:
        raise UnreadableError("must be one value, not a list. Put quotation marks around text in brackets.")
    return READERS[key](text)
