"""Settings as keys and values, from YAML text or from a sheet."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import zip_longest
from typing import NamedTuple

import yaml

from interlink.case.checks.cells import name_key
from interlink.case.faults import UnreadableError, nearest, quote
from interlink.formats.reading.sheet import Row
from interlink.formats.reading.yaml_file import compose_mapping


class Pair(NamedTuple):
    """One setting as typed. A nested key is joined by a dot. A value that is a list or the like is None."""

    key: str
    value: str | None
    place: str


def yaml_pairs(text: str) -> list[Pair]:
    """The keys of a YAML mapping, two levels deep.

    Values stay text, so `name: 01` and `currency: NO` keep their meaning.
    """
    root = compose_mapping(text)
    if root is None:
        raise UnreadableError("is empty. Give it at least the line `name: my_case`.")
    return list(_flatten(root, ""))


def _flatten(mapping: yaml.MappingNode, prefix: str) -> Iterator[Pair]:
    for key, value in mapping.value:
        name = prefix + (key.value[:100] if isinstance(key, yaml.ScalarNode) else "?")
        place = f"line {key.start_mark.line + 1}"
        if isinstance(value, yaml.ScalarNode):
            yield Pair(name, "" if value.tag.endswith(":null") else value.value.strip(), place)
        elif isinstance(value, yaml.MappingNode) and not prefix:
            yield from _flatten(value, f"{name}.")
        else:
            yield Pair(name, None, place)


def sheet_pairs(rows: list[Row], keys: Collection[str]) -> list[Pair]:
    """The `keys` in `rows`, with their values beside or below them. A title and a header are left out."""
    known = set(map(name_key, keys))
    pairs: list[Pair] = []
    parent = ""
    for number, (key, value, *rest) in _keys_first(_upright(rows, known), known):
        place = f"row {number}"
        if not pairs and _is_title([key, value, *rest], keys):
            continue
        if _is_nested(key or parent, value, known):
            parent = key or parent
            key, value, rest = f"{parent}.{value}", "".join(rest[:1]), rest[1:]
        elif _is_nested(parent, key, known):
            key = f"{parent}.{key}"
        else:
            parent = key
        if lost := [cell for cell in rest if cell and (not value or name_key(cell) in known)]:
            raise UnreadableError(
                f"{quote(lost[0])} in {place} would not be read. Write one key per row with its value in "
                "the next column, or head the column of values `value`."
            )
        pairs += _expanded(key, value, place, keys) if key or value else []
    if not pairs:
        raise UnreadableError(
            "holds no settings. Write a key and its value per row, in two cells, such as name and my_case."
        )
    return pairs


def _upright(rows: list[Row], known: set[str]) -> list[Row]:
    """Turn a row of keys above a last row of values into a row per key."""
    counts = [sum(name_key(cell) in known for cell in cells) for _, cells in rows]
    if len(rows) < 2 or not counts[-2] or sum(counts) > counts[-2]:
        return rows
    (number, names), (_, values) = rows[-2:]
    if counts[-2] == 1 and max(sum(map(bool, names)), sum(map(bool, values))) > 1:
        return rows
    pairs = zip_longest(names, values, fillvalue="")
    return [(number, [name, value]) for i, (name, value) in enumerate(pairs) if name or i]  # 0: an index


def _keys_first(rows: list[Row], known: set[str]) -> Iterator[Row]:
    """The rows from the column of keys on. Beside a column headed `value`, the others hold remarks."""
    found = Counter(i for _, cells in rows for i, cell in enumerate(cells) if name_key(cell) in known)
    key_at = max(sorted(found), key=found.__getitem__, default=0)
    value_at, begun = None, False
    for number, cells in rows:
        padded = [*cells[key_at:], "", "", ""]
        key, rest = padded[0], padded[1:]
        headings = [i for i, cell in enumerate(cells) if name_key(cell) in ("value", "values")]
        if headings and not begun:
            value_at = headings[0]
            continue
        begun = begun or name_key(key) in known
        if value_at is not None:
            value = "".join(cells[value_at : value_at + 1])
            if rest[0] and (not key or _is_nested(key, rest[0], known)):  # as in shed_cost, power, 1000
                rest = rest[:2] if value_at == key_at + 1 else [rest[0], value]
            else:
                rest = [value]
        yield number, [key, *rest]


def _is_nested(parent: str, name: str, known: set[str]) -> bool:
    return name_key(parent) in known and name_key(name) != "" and name_key(parent + name) in known


def _is_title(cells: list[str], keys: Collection[str]) -> bool:
    """Whether a row above the first setting could not be one itself, even a misspelt one."""
    key, filled = cells[0], list(filter(None, cells))
    if name_key(key.partition(":")[0]) in map(name_key, keys):
        return False
    if len(filled) <= 1:
        return True
    return not nearest(key, keys) and not re.search(r"\d", "".join(cells[1:]))


def _expanded(key: str, value: str, place: str, keys: Collection[str]) -> list[Pair]:
    """One setting, or those of a value such as `{power: 1000}`."""
    parents = {name_key(name.partition(".")[0]) for name in keys if "." in name}
    if not (value.startswith("{") and name_key(key) in parents):
        return [Pair(key, value, place)]
    try:
        return [Pair(f"{key}.{pair.key}", pair.value, place) for pair in yaml_pairs(value)]
    except UnreadableError:
        raise UnreadableError(f"{place}: {quote(value)} is not like {{power: 1000}}.") from None
