"""Read a study's config, and say all that is wrong with it at once."""

import re
from collections.abc import Mapping, Sequence
from functools import reduce
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from interlink.case.faults import UnreadableError
from interlink.case.limits import SETTINGS_BYTES
from interlink.errors import InputError
from interlink.formats.reading.decoding import read_bytes
from interlink.formats.reading.yaml_file import read_yaml
from interlink.study.bundle import DEFAULT_CONFIG
from interlink.study.config import StudyConfig
from interlink.study.config_values import suggest

_ODD_SPACES = {"\t": "a tab", "\xa0": "a no-break space"}
_QUOTE_OR_COMMENT = re.compile(r"""(?<!\w)("[^"]*"|'[^']*')|(^| )#.*""")
_EXPECTED = {
    "float_parsing": "a number",
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_parsing": "a whole number",
    "int_type": "a whole number",
    "int_from_float": "a whole number",
    "bool_parsing": "true or false",
    "bool_type": "true or false",
    "string_type": "text",
    "model_type": "a section of keys and values",
    "dict_type": "a section of keys and values",
    "greater_than_equal": "at least {ge:g}",
    "greater_than": "above {gt:g}",
    "less_than": "below {lt:g}",
    "less_than_equal": "at most {le:g}",
}


def load_config(files: Sequence[Path] = (), overrides: Mapping[str, Any] | None = None) -> StudyConfig:
    """The study that `files` describe, or else the default file, with `overrides` on top."""
    config, faults = read_config(files, overrides)
    if faults or not config:
        raise InputError(faults)
    return config


def read_config(
    files: Sequence[Path], overrides: Mapping[str, Any] | None
) -> tuple[StudyConfig | None, list[str]]:
    """The sound keys of `files` and `overrides`, if `case` is one of them, and the faults of the others."""
    if not files and not DEFAULT_CONFIG.exists():
        raise InputError(
            f"There is no {DEFAULT_CONFIG} in {Path.cwd()}. "
            "Write a study with `interlink init DIR` and run it there, or name a config with --configfile."
        )
    files = files or [DEFAULT_CONFIG]
    overrides = _with_nulls(overrides or {})
    keys = reduce(_merged, [*map(read_config_file, files), overrides])
    try:
        return StudyConfig.model_validate(keys), []
    except ValidationError as error:
        found = error.errors()
    source = ", ".join(map(str, files))
    faults = [
        f"{source}{' with --config' if fault['loc'][0] in overrides else ''}: "
        f"{_place(fault)}: {_explain(fault)}"
        for fault in found
    ]
    return _sound_part(keys, {fault["loc"][0] for fault in found}), faults


def read_config_file(file: Path) -> dict[Any, Any]:
    """The keys in `file`. A tab or a no-break space is refused, since Snakemake takes neither for a space."""
    try:
        keys = read_yaml(file)
    except InputError as error:  # an odd space in an indent may be the cause
        raise InputError([*error.faults, *_odd_spaces(file)]) from None
    if faults := _odd_spaces(file):
        raise InputError(faults)
    return keys


def _odd_spaces(file: Path) -> list[str]:
    try:
        text = read_bytes(file, SETTINGS_BYTES).decode(errors="replace")
    except UnreadableError:
        return []
    if text.lstrip().startswith("{"):  # JSON allows tabs
        text = text.replace("\t", " ")
    return [
        f"{file}, line {number}: has {name}. Type plain spaces in its place."
        for number, line in enumerate(text.split("\n"), 1)
        for character, name in _ODD_SPACES.items()
        if character in _QUOTE_OR_COMMENT.sub("", line)
    ]


def _sound_part(keys: Mapping[str, Any], faulty: set[int | str]) -> StudyConfig | None:
    if "case" in faulty:
        return None
    sound = {key: keys[key] for key in StudyConfig.model_fields if key in keys and key not in faulty}
    try:
        return StudyConfig.model_validate(sound | {"study": "unnamed"})
    except ValidationError:  # a sound key refers to a faulty one
        return StudyConfig(study="unnamed", case=keys["case"])


def _with_nulls(value: Any) -> Any:
    """Snakemake hands over a `null` from `--config` as text."""
    if isinstance(value, Mapping):
        return {key: _with_nulls(item) for key, item in value.items()}
    return None if value == "null" else value


def _merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        both_sections = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _merged(base[key], value) if both_sections else value
    return merged


def _place(fault: ErrorDetails) -> str:
    """`solver.gap`, or `weights, item 3`."""
    first, *rest = map(str, fault["loc"]) if fault["type"] == "invalid_key" else fault["loc"]
    return str(first) + "".join(
        f", item {part + 1}" if isinstance(part, int) else f".{part}" for part in rest if part != "[key]"
    )


def _explain(fault: ErrorDetails) -> str:
    kind, context = fault["type"], fault.get("ctx", {})
    if kind in ("extra_forbidden", "invalid_key"):
        return f"unknown key. {_suggest_key(fault['loc'])}"
    if kind == "missing":
        return "this key is required."
    if kind in ("too_short", "string_too_short"):
        return "this may not be empty."
    if kind in _EXPECTED:
        given = "an empty value" if fault["input"] is None else f"{fault['input']!r:.60}"
        return f"{given} is not {_EXPECTED[kind].format(**context)}."
    text = str(context.get("error", fault["msg"]))
    return text if text.endswith((".", "?")) else f"{text}."


def _sections(model: type[BaseModel]) -> dict[str, type[BaseModel]]:
    return {
        name: kind
        for name, field in model.model_fields.items()
        for kind in (field.annotation, *get_args(field.annotation))
        if isinstance(kind, type) and issubclass(kind, BaseModel)
    }


def _suggest_key(location: tuple[int | str, ...]) -> str:
    model: type[BaseModel] = StudyConfig
    for name in location[:-1]:
        model = _sections(model)[str(name)]
    key = str(location[-1])
    homes = [name for name, section in _sections(model).items() if key in section.model_fields]
    if homes and key not in ("name", "variant", "widths"):
        return f"It belongs under {' or '.join(homes)}."
    return suggest(key, model.model_fields)
