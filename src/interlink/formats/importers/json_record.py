"""Typed access to the objects of a JSON file, with faults that give the line and the key."""

import json
import math
import re
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from interlink._moved import old_names
from interlink.errors import InputError
from interlink.formats.importers.conversion import LARGEST, Conversion


def parse_json(text: str, file: Path) -> Any:
    """Parse the `text` of `file`. A key given twice is a fault, since one value would be lost."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if key in found:
                raise InputError(f"{file}: the key {key!r} appears twice in one object; rename or remove one")
            found[key] = value
        return found

    try:
        return json.loads(text, object_pairs_hook=unique, parse_int=float)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{file}, {place}: is not JSON ({error.msg}); mend the text there") from None
    except RecursionError:
        raise InputError(f"{file}: is nested too deeply") from None


class JsonObject:
    """One JSON object. A bad value is noted as a fault in the conversion, and a stand-in is returned."""

    def __init__(
        self, conversion: Conversion, text: str, data: Any, path: tuple[str | int, ...] = ()
    ) -> None:
        self._conversion, self._text, self._path = conversion, text, path
        self._read: set[str] = set()
        self._broken = not isinstance(data, dict)
        self._data: dict[str, Any] = {} if self._broken else data
        if self._broken:
            self.fault(None, "must be an object, written {...}")

    def fault(self, key: str | None, message: str) -> None:
        """Note a `message` about `key`, or with None about the whole object, with its line in the file."""
        path = self._path if key is None else (*self._path, key)
        position = 0
        for part in path:
            if isinstance(part, str):
                found = re.compile(rf'"{re.escape(part)}"\s*:').search(self._text, position)
                position = found.start() if found else position
        line = self._text.count("\n", 0, position) + 1
        name = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path)
        self._conversion.fault(f"line {line}, {name[1:] or 'top level'}", message)

    def has(self, key: str) -> bool:
        """Whether `key` has a value. It then counts as read."""
        self._read.add(key)
        return self._data.get(key) is not None

    def unread(self) -> list[str]:
        return [key for key in self._data if key not in self._read]

    def number(self, key: str, minimum: float = -math.inf) -> float:
        """The number under `key`. One that is absent or below `minimum` is a fault."""
        return self._number(key, self._data[key], minimum) if self._require(key) else 0.0

    def flag(self, key: str) -> bool:
        """The 0 or 1 under `key`. Anything else is a fault."""
        if self._require(key) and self._data[key] not in (0, 1):
            self.fault(key, f"must be 0 or 1, not {_shown(self._data[key])}")
        return self._data.get(key) == 1

    def numbers(self, key: str, count: int, minimum: float = -math.inf) -> list[float]:
        """The `count` numbers under `key`, each at least `minimum`. Any more are dropped with a warning."""
        values = self._container(key, list)
        if self.has(key) and len(values) < count:
            self.fault(key, f"has {len(values)} values; give one for each of the {count} time_periods")
        if len(values) > count:
            name = ".".join(map(str, (*self._path, key)))
            self._conversion.warn("series", name, "values beyond time_periods are left out")
        return [self._number(key, value, minimum) for value in values[:count]]

    def records(self, key: str) -> list["JsonObject"]:
        """The objects of the list under `key`."""
        return [self._child(item, key, index) for index, item in enumerate(self._container(key, list))]

    def named_records(self, key: str) -> dict[str, "JsonObject"]:
        """The objects of the object under `key`, by name."""
        items = self._container(key, dict)
        for name in items:
            if not (name and name == name.strip() and name.isprintable()):
                self.fault(key, f"the name {name!r} is empty, padded or unprintable; rename it")
        return {name: self._child(item, key, name) for name, item in items.items() if name.isprintable()}

    def _child(self, data: Any, *path: str | int) -> "JsonObject":
        return JsonObject(self._conversion, self._text, data, (*self._path, *path))

    def _require(self, key: str) -> bool:
        if not self.has(key) and not self._broken:
            near = get_close_matches(key, self.unread()[:100], n=1, cutoff=0.9)
            self.fault(
                key, f"is missing; is {near[0]!r} a misspelling of it?" if near else "is missing; add it"
            )
        return self.has(key)

    def _container(self, key: str, kind: type) -> Any:
        if self._require(key) and not isinstance(self._data[key], kind):
            self.fault(
                key, f"must be {'a list, written [...]' if kind is list else 'an object, written {...}'}"
            )
        return self._data[key] if isinstance(self._data.get(key), kind) else kind()

    def _number(self, key: str, value: Any, minimum: float) -> float:
        if not (isinstance(value, float) and abs(value) <= LARGEST):
            self.fault(key, f"must be a number no larger than {LARGEST:g}, not {_shown(value)}")
            return 0.0
        if value < minimum:
            self.fault(key, f"must be at least {minimum:g}, not {value:g}")
        return value


def _shown(value: Any) -> str:
    if isinstance(value, list | dict):
        return "a list or an object"
    return f"{value:g}" if isinstance(value, float) else json.dumps(value)[:40]


__getattr__ = old_names(__name__)
