"""The keys of a study's config, from the `Attributes` in the docstring of each section."""

import inspect
import re
from collections.abc import Iterator
from typing import Any, get_args

from pydantic.fields import FieldInfo

from interlink.study.config import Section, StudyConfig
from interlink.study.config_values import VARIANTS
from reference.markdown import code, table

_HEADER = ("Key", "Default", "Meaning")


def blocks() -> Iterator[str]:
    yield table(_HEADER, _rows(StudyConfig))
    for name, section in _sections(StudyConfig).items():
        yield f"### {name}"
        yield inspect.getdoc(section).split("\n\nAttributes:")[0]
        yield table(_HEADER, _rows(section))


def _sections(model: type[Section]) -> dict[str, type[Section]]:
    return {
        name: kind
        for name, field in model.model_fields.items()
        for kind in (field.annotation, *get_args(field.annotation))
        if inspect.isclass(kind) and issubclass(kind, Section)
    }


def _rows(model: type[Section]) -> Iterator[tuple[str, str, str]]:
    """Keys that share an entry get no default, which that entry must then give."""
    attributes = inspect.getdoc(model).split("Attributes:\n")[1]
    entries = re.findall(r"^    (\w[\w, ]*): (.*(?:\n        .*)*)", attributes, re.MULTILINE)
    meanings = {tuple(names.split(", ")): " ".join(text.split()) for names, text in entries}
    described = {name for names in meanings for name in names} | set(_sections(model))
    if odd := described ^ set(model.model_fields):
        raise ValueError(f"The docstring of {model.__name__} and its fields differ in {sorted(odd)}.")
    for names, meaning in meanings.items():
        yield code(*names), _default(model.model_fields[names[0]]) if len(names) == 1 else "", meaning


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True)
    if value in (None, [], {}):
        return ""
    return code("all" if value == list(VARIANTS) else _yaml(value))


def _yaml(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_yaml, value))}]"
    return str(value).lower().removesuffix(".0")
