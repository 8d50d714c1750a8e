"""From a unit of measure as people write it to the one that a column declares."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

from interlink.case.carriers import CARRIERS
from interlink.case.faults import UnreadableError, quote
from interlink.case.geometry import KILOGRAMS, PASCALS
from interlink.case.measures import MWH, gas_kg, gas_mwh
from interlink.formats.reading.money import Purse, currencies


class _Size(NamedTuple):
    """A multiple of the base units, with the power of each dimension."""

    factor: float
    powers: Mapping[str, int]


def _sizes(factors: Mapping[str, float], **powers: int) -> dict[str, _Size]:
    return {name.lower(): _Size(factor, powers) for name, factor in factors.items()}


_WORDS = {
    **_sizes({"%": 0.01, "percent": 0.01, "pu": 1, "p.u.": 1, "-": 1, "1": 1, "": 1}),
    **_sizes(MWH, energy=1),
    **_sizes({"W": 1e-6, "kW": 1e-3, "MW": 1, "GW": 1e3}, energy=1, time=-1),
    **_sizes({"kW2": 1e-6, "MW2": 1}, energy=2, time=-2),
    **_sizes({"s": 1 / 3600, "min": 1 / 60, "h": 1, "hr": 1, "hour": 1, "hours": 1}, time=1),
    **_sizes({"d": 24, "day": 24, "days": 24}, time=1),
    **_sizes({"mm": 1e-3, "cm": 0.01, "m": 1, "km": 1e3}, length=1),
    **_sizes({"in": 0.0254, "inch": 0.0254, "ft": 0.3048, "mi": 1609.344, "miles": 1609.344}, length=1),
    **_sizes({"g": 1e-3, **KILOGRAMS}, mass=1),
    **_sizes(PASCALS, pressure=1),
    **_sizes({"°": 1, "deg": 1, "degrees": 1, "rad": 180 / math.pi}, angle=1),
}
_SETTINGS = {"gas": "gas_unit", "pressure": "pressure_unit", "currency": "currency"}
_QUALIFIER = re.compile(r"(?:(?<=w)|(?<=wh))_?(?:th|el|e)$|(?<=[tg])_?co2(?:eq?)?$")  # MWth, t CO2


def _key(word: str) -> str:
    return _QUALIFIER.sub("", re.sub(r"[\s^]", "", unicodedata.normalize("NFKC", word).lower()))


def _words(unit: str) -> list[str]:
    return re.split(r"/| per ", unit)


def is_unit(text: str) -> bool:
    """Whether `text` begins with a common unit or a currency."""
    word = _words(text)[0]
    return _key(word) in _WORDS or bool(currencies(word))


def _own_kind(key: str) -> _Size:
    """A label that is not known, such as `kcf`, converts only to itself."""
    return _Size(1, {f"label {key}": 1})


def _quotient(sizes: list[_Size]) -> _Size:
    """The first over all the others."""
    powers = Counter(sizes[0].powers)
    for size in sizes[1:]:
        powers.subtract(size.powers)
    factor = sizes[0].factor / math.prod(size.factor for size in sizes[1:])
    return _Size(factor, {name: power for name, power in powers.items() if power})


@dataclass(frozen=True)
class CaseUnits:
    """The common units, and those that a case's `settings` name. `purse` holds it to one currency."""

    settings: Mapping[str, Any]
    purse: Purse

    def factor(self, written: str, declared: str, row: Mapping[str, Any]) -> float:
        """What turns a number in the `written` unit into the `declared` one, or `UnreadableError`.

        `row` gives the carriers that `declared` names by their columns. NaN if one of those is not known.
        """
        words = declared.split("/")
        if any(word in row and row[word] not in CARRIERS for word in words):
            return math.nan
        words = [CARRIERS[row[word]].amount if word in row else word for word in words]
        own = _quotient([self._written(word, written) for word in _words(written)])
        if words[0] == "currency" and own.powers == {"currency": 1}:
            return own.factor  # `Cost (€)` leaves unsaid what it is per
        # A heat rate has no dimension where gas is energy, yet it is no percentage.
        if not (written == "%" and "MWh" in declared):
            for sizes in product(*map(self._declared, words)):
                if (wanted := _quotient(list(sizes))).powers == own.powers:
                    return own.factor / wanted.factor
        raise UnreadableError(f"{quote(written)} {self._mismatch(words)}")

    def _written(self, word: str, unit: str) -> _Size:
        if (key := _key(word)) in _WORDS:
            return _WORDS[key]
        if worth := self._worth(word.strip(), unit):
            return _Size(worth, {"currency": 1})
        return _own_kind(key)

    def _worth(self, word: str, unit: str) -> float | None:
        """In the case's currency. One with a label of its own, such as `kEUR`, equals only itself."""
        own = self.settings.get("currency", "")
        if _key(word) in (_key(own), "currency"):
            return 1.0
        if own and not currencies(own):
            return None
        for sign, worth in ((word, 1.0), (word.removeprefix("k"), 1e3)):
            if currencies(sign):
                self.purse.admit(sign, unit)
                return worth
        return 0.01 if word.lower() in ("ct", "cent", "cents") else None

    def _declared(self, word: str) -> list[_Size]:
        """The ways to measure a declared word. Gas may also go by its energy or its mass."""
        if word == "currency":
            return [_Size(1, {"currency": 1})]
        key = _key(self._label(word))
        sizes = [_WORDS.get(key, _own_kind(key))]
        if word == "gas":
            others = {"energy": gas_mwh(self.settings), "mass": gas_kg(self.settings)}
            sizes += [_Size(size, {dimension: 1}) for dimension, size in others.items() if size]
        return sizes

    def _label(self, word: str) -> str:
        return self.settings.get(_SETTINGS.get(word, "")) or word

    def _mismatch(self, words: list[str]) -> str:
        for word in ("gas", "pressure"):
            if word in words and not self.settings.get(_SETTINGS[word]):
                return f"cannot be checked, since the case has no {_SETTINGS[word]}. Set that."
        label = "/".join(map(self._label, words)).replace("MWh/h", "MW") or "a plain number"
        mend = "Correct the unit and the values."
        if "gas" in words and not gas_mwh(self.settings):
            mend += " For gas by its energy, set gas_mwh."
        return f"cannot be converted to {label}. {mend}"
