"""The variants that a config defines: its own lists of edits, and the points of its sweeps."""

import math
from collections.abc import Iterator
from typing import Any

from interlink.analysis.variants import BUILT_IN
from interlink.case import Case
from interlink.case.edits import Edit
from interlink.case.faults import unheard
from interlink.errors import InputError
from interlink.report.edits import axis_name, describe_edits
from interlink.study.config import StudyConfig
from interlink.study.config_values import swept_key
from interlink.study.variants import Variant, edit_case

# Where a fault lies in the config, the edits, and what a solve's summary says of them.
_Definition = tuple[str, list[Edit], dict[str, Any]]


def label(value: Any) -> str:
    """The shortest text that gives a `value` back, so equal numbers share a job and others never do."""
    return repr(value).removesuffix(".0").lower() if isinstance(value, int | float) else str(value)


def custom_variants(config: StudyConfig, case: Case) -> dict[str, Variant]:
    """Those of `config`, each with its edit of `case`, checked. Raises `InputError` with all their faults."""
    variants: dict[str, Variant] = {}
    faults: dict[tuple[str, str], str] = {}
    taken = dict.fromkeys(BUILT_IN, "a built-in variant")
    for place, edits, origin in (*_listed(config), *_swept(config)):
        name = origin["name"]
        try:
            if name.casefold() in taken:  # some file systems tell no capitals from small letters
                raise InputError(f"this name is taken by {taken[name.casefold()]}. Choose another.")
            taken[name.casefold()] = place
            with unheard():  # the plan's notes repeat any warning, with the variant's name
                edited = edit_case(case, edits)
            origin |= {"case": f"../../cases/{name}", "description": describe_edits(edits)}
            if "sweep" in origin:
                origin["axis"] = _axis(config.sweeps[origin["sweep"]])
            variants[name] = Variant(edited, edited.without, edits, origin)
        except InputError as error:
            for fault in error.faults:  # a fault that all points of a sweep share is named once
                faults.setdefault((origin.get("sweep", place), fault), f"{place}: {fault}")
    if faults:
        raise InputError(faults.values())
    return variants


def with_emergency_limits(name: str, variant: Variant, factor: float) -> Variant:
    """The `variant` of that `name` for its N-1 solve, with emergency limits of `factor` × `limit_mw`."""
    edit, own = {"table": "lines", "column": "emergency_limit_mw", "scale": factor}, f"{name}=N-1"
    origin = {"name": own, "role": "security", "of": name, "factor": factor, "case": f"../../cases/{own}"}
    with unheard():
        return Variant(edit_case(variant.case, [edit]), variant.without, [*variant.edits, edit], origin)


def restated(config: StudyConfig) -> list[str]:
    """The built-in variants that a config defines again, just as they are."""
    return [
        name
        for name, edits in config.custom_variants.items()
        if name in BUILT_IN and sorted(map(str, edits)) == sorted(str({"without": n}) for n in BUILT_IN[name])
    ]


def _listed(config: StudyConfig) -> Iterator[_Definition]:
    for name, edits in config.custom_variants.items():
        if name not in restated(config):
            yield f"custom_variants.{name}", list(edits), {"name": name, "edits": _in_words(edits)}


def _swept(config: StudyConfig) -> Iterator[_Definition]:
    """The first edit with several values names the points, and the axis."""
    for sweep, edits in config.sweeps.items():
        lead, key = _lead(edits)
        for text, position in {label(value): position for position, value in enumerate(lead[key])}.items():
            point, value = [_at(edit, position) for edit in edits], _at(lead, position)[key]
            origin = {"name": f"{sweep}={text}", "role": "sweep", "sweep": sweep, "edits": _in_words(point)}
            number = isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)
            yield f"sweeps.{sweep}, at {text}", point, origin | {"value": value if number else text}


def _lead(edits: list[dict[str, Any]]) -> tuple[dict[str, Any], str]:
    return next((edit, key) for edit in edits if (key := swept_key(edit)))


def _axis(edits: list[dict[str, Any]]) -> str:
    several = sum(swept_key(edit) is not None for edit in edits) > 1
    return axis_name(_lead(edits)[0]) + (" (more moves with it)" if several else "")


def _at(edit: dict[str, Any], position: int) -> Edit:
    if not (key := swept_key(edit)):
        return edit
    value = edit[key][position]
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)  # so that writing 5.0 for 5 runs nothing again
    return edit | {key: value}


def _in_words(edits: Any) -> str:
    return "; ".join(", ".join(f"{key}: {label(value)}" for key, value in edit.items()) for edit in edits)
