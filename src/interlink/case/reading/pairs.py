"""Settings as keys and values, from YAML text or from a sheet."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import yaml

from interlink.case.faults import UnreadableError, quote
from interlink.case.reading.sheet import Row, name_key
from interlink.case.reading.yaml_file import compose_mapping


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
    """Keys with their values to the right, or in the one row below. A title and a header are left out."""
    known = set(map(name_key, keys))
    margin = min((next(i for i, cell in enumerate(cells) if cell) for _, cells in rows), default=0)
    rows = [(number, [*cells[margin:], ""]) for number, cells in rows]
    if len(rows) == 2 and sum(name_key(cell) in known for cell in rows[0][1]) > 1:
        (number, names), (_, values) = rows
        rows = [(number, [name, "".join(values[i : i + 1])]) for i, name in enumerate(names) if name]
    pairs: list[Pair] = []
    swapped = any(name_key(cells[0]) == "value" and cells[1] for _, cells in rows)
    for number, cells in rows:
        key, value = cells[1::-1] if swapped and cells[1] else cells[:2]
        is_heading = name_key(value) in ("value", "values") or (not value and name_key(key) not in known)
        if is_heading and not pairs:
            continue
        if value.startswith("{") and name_key(key) in known:
            try:
                nested = yaml_pairs(value)
            except UnreadableError:
                raise UnreadableError(f"row {number}: {quote(value)} is not like {{power: 1000}}.") from None
            pairs += [Pair(f"{key}.{pair.key}", pair.value, f"row {number}") for pair in nested]
        else:
            pairs.append(Pair(key, value, f"row {number}"))
    if not pairs:
        raise UnreadableError(
            "holds no settings. Write a key and its value per row, such as name and my_case."
        )
    return pairs
