"""A variant's edits in plain words."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from interlink.case import Case
from interlink.case.edits import Edit
from interlink.report.wording import PART_NAMES, count, listing

_MOST_NAMED = 4


def describe_edits(edits: Iterable[Edit]) -> str:
    """`edits` as a phrase, such as `the cost of all wells × 1.2; without G3`."""
    return "; ".join(map(_describe, edits))


def edit_warnings(case: Case, edited: Mapping[str, Case]) -> Iterator[str]:
    """What is doubtful in the `edited` cases, given by variant, and not already in the study's `case`."""
    for name, other in edited.items():
        yield from (f"{name}: {text}" for text in other.origin.warnings if text not in case.origin.warnings)


def axis_name(edit: Edit) -> str:
    """What the values of a sweep's `edit` are, such as `Factor on the cost of all wells`."""
    if "scale" in edit:
        return f"Factor on {_target(edit)}"
    return f"Added to {_target(edit)}" if "add" in edit else _target(edit).removeprefix("the ")


def _describe(edit: Edit) -> str:
    if "case" in edit:
        return f"starting from {edit['case']}"
    if "without" in edit:
        parts = [PART_NAMES.get(name, name) for name in _as_list(edit["without"])]
        return f"without {listing(parts or ['any change'], 'or')}"
    if "insert" in edit:
        return f"with {count(len(_as_list(edit['insert'])), 'new row')} in {_words(edit['table'])}"
    if "scale" in edit:
        return f"{_target(edit)} × {_value(edit['scale'])}"
    if "add" in edit:
        return f"{_target(edit)} + {_value(edit['add'])}".replace("+ -", "− ")
    if "set" in edit:
        return f"{_target(edit)} set to {_value(edit['set'])}"
    return f"without {_rows(edit)}"


def _target(edit: Edit) -> str:
    if "setting" in edit:
        return f"the {_words(edit['setting'])}"
    if "column" in edit:
        return f"the {_words(edit['column'])} of {_rows(edit)}"
    return f"the {_words(edit['table'])}" + (f" at {_rows(edit)}" if "id" in edit else "")


def _rows(edit: Edit) -> str:
    table = _words(edit["table"])
    if names := _as_list(edit.get("id", [])):
        return listing(map(str, names)) if len(names) <= _MOST_NAMED else f"{len(names)} of the {table}"
    if kinds := _as_list(edit.get("kind", [])):
        return f"the {listing(map(str, kinds))} {table}"
    return f"all {table}"


def _words(name: str) -> str:
    """`co2_price` is `CO₂ price`, and `level_max_mwh` is `maximum level`."""
    words = name.replace(".", "_of_").replace("co2", "CO₂").split("_")
    for short, long in (("min", "minimum"), ("max", "maximum")):
        if short in words:
            words = [long, *(word for word in words if word != short)]
    return " ".join({"p": "power"}.get(word, word) for word in words if word not in ("mw", "mwh"))


def _value(value: Any) -> str:
    if isinstance(value, list):
        return "new values by period"
    if isinstance(value, bool) or value is None:
        return {True: "yes", False: "no", None: "none"}[value]
    return f"{value:,.12g}" if isinstance(value, int | float) else str(value)


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]
