"""A variant is a named list of edits to a case. A built-in one only leaves features or networks out."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from interlink.case import Case
from interlink.case.edits import Edit, apply_edits
from interlink.case.variants import components_by_feature
from interlink.errors import InputError
from interlink.files import write_text
from interlink.formats import load_case
from interlink.settings import variant_name


@dataclass(frozen=True)
class Variant:
    """`case` is the study's own unless there are `edits`. `origin` goes into the summary of each solve."""

    case: Case
    without: tuple[str, ...] = ()
    edits: Sequence[Edit] = ()
    origin: Mapping[str, Any] = field(default_factory=dict)


def other_cases(edits: Sequence[Edit]) -> Iterator[Path]:
    """The cases that some edits read."""
    return (Path(str(edit["case"])).expanduser() for edit in edits if "case" in edit)


def edit_case(case: Case, edits: Sequence[Edit]) -> Case:
    """Make the edits and check the result. A first edit `{case: path}` starts from that case instead."""
    if any("case" in edit for edit in edits[1:]) or ("case" in edits[0] and len(edits[0]) > 1):
        raise InputError("`case` replaces the whole case, so it must stand alone in the first edit.")
    for path in other_cases(edits):
        other, edits = load_case(path), [{"without": []}, *edits[1:]]  # the others keep their numbers
        if other.currency and case.currency and other.currency != case.currency:
            raise InputError(
                f"{path} counts in {other.currency} and the study's case in {case.currency}, "
                "so their costs cannot be compared."
            )
        case = other
    return apply_edits(case, edits)


def save_variant(case: Case, without: list[str], path: Path, origin: Mapping[str, Any] | None = None) -> None:
    """Record at `path` what a variant of `case` goes `without`, the components that lose it, and `origin`."""
    components = components_by_feature(case)
    record = {
        "variant": variant_name(without),
        "without": {name: components.get(name, []) for name in without},
    }
    if origin:
        record |= {"variant": origin["name"], "origin": dict(origin)}
    write_text(path, json.dumps(record, indent=2, ensure_ascii=False) + "\n")


def load_variant(path: Path) -> tuple[str, ...]:
    """The features that the variant saved at `path` leaves out."""
    return tuple(json.loads(path.read_text(encoding="utf-8"))["without"])


def load_origin(path: Path) -> dict[str, Any]:
    """What summaries are to say of the variant saved at `path`. A built-in one needs nothing."""
    return json.loads(path.read_text(encoding="utf-8")).get("origin", {})
