"""The kinds of value in a study's config, and the ways in which each may be written."""

import re
from collections.abc import Collection
from contextvars import ContextVar
from decimal import Decimal
from functools import partial
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from interlink.analysis.backtest.settings import no_flag
from interlink.analysis.variants import BUILT_IN
from interlink.case.faults import nearest, quote
from interlink.errors import InputError
from interlink.settings import FEATURES, NETWORKS, SolveSettings, variant_name

# The paper's eight, which `variants: all` stands for.
VARIANTS = {name: without for name, without in BUILT_IN.items() if set(without) <= set(FEATURES)}
MOST_VALUES = 1001
SWEPT_KEYS = ("set", "scale", "add")
# The names under `custom_variants` in the config that is being checked.
CUSTOM: ContextVar[tuple[str, ...]] = ContextVar("custom variants", default=())


def suggest(word: str, names: Collection[str]) -> str:
    """The sentence that follows a `word` that is none of the `names`."""
    match = nearest(word, names)
    return f"Did you mean {quote(match)}?" if match else f"Choose from {', '.join(names)}."


def _variant(name: str) -> str:
    if name not in BUILT_IN and name not in CUSTOM.get():
        names = [*VARIANTS, *(variant_name([network]) for network in NETWORKS), *CUSTOM.get()]
        raise ValueError(f"{quote(name)} is not a variant. {suggest(name, names)}")
    return name


def variant_list(value: Any) -> Any:
    """A `value` as a list of variants, in which `all` includes the config's own."""
    return [*VARIANTS, *CUSTOM.get()] if value == "all" else _as_list(value)


def named(value: Any) -> Any:
    """The mapping `value` without the names that are set to null, so that an override can drop one."""
    if isinstance(value, dict):
        return {str(name): item for name, item in value.items() if item is not None}
    return {} if value is None else value


def _edit(edit: dict[str, Any]) -> dict[str, Any]:
    """All that comes from `--config` is text, and so is YAML's 1e3."""
    edit = dict(edit)
    for key in edit.keys() & {"scale", "add"}:
        edit[key] = [*map(_number, edit[key])] if isinstance(edit[key], list) else _number(edit[key])
    return edit | {"remove": True} if edit.get("remove") == "true" else edit


def _number(value: Any) -> Any:
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        return value


def _sweep(given: Any) -> list[dict[str, Any]]:
    """One edit, or a list of edits that move together. What each does is checked on the case."""
    edits = _as_list(given)
    if not all(isinstance(edit, dict) for edit in edits):
        raise ValueError("a sweep is an edit or a list of edits, as in {setting: co2_price, set: [0, 50]}")
    edits = [_spelt_out(_edit(edit)) for edit in edits]
    courses = [edit[key] for edit in edits if (key := swept_key(edit))]
    if not courses:
        raise ValueError(
            "a sweep gives one of set, scale and add a list or a range, as in scale: [0.8, 1, 1.2]"
        )
    if len({len(course) for course in courses}) > 1:
        sizes = ", ".join(str(len(course)) for course in courses)
        raise ValueError(f"edits that move together need as many values each, but these have {sizes}")
    points = list(zip(*courses, strict=True))
    if len(set(points)) > len(set(courses[0])):
        raise ValueError("the first list of values names the points, so it may not repeat one")
    return edits


def swept_key(edit: dict[str, Any]) -> str | None:
    """The one of set, scale and add that has several values in an `edit` of a sweep, if any."""
    return next((key for key in SWEPT_KEYS if isinstance(edit.get(key), list | dict)), None)


def _spelt_out(edit: dict[str, Any]) -> dict[str, Any]:
    if not (key := swept_key(edit)):
        return edit
    values = _number_list(edit[key])
    if not 0 < len(values) <= MOST_VALUES:
        raise ValueError(f"a sweep has from 1 to {MOST_VALUES:,} values")
    for value in values:
        if not isinstance(value, int | float):
            if not isinstance(value, str):
                raise ValueError(f"{value!r:.60} is not a number or a word")
            _folder_name(value.removeprefix("-"))
    return edit | {key: values}


def _as_list(value: Any) -> Any:
    if value is None:
        return []
    return value if isinstance(value, list | tuple) else [value]


def _number_list(value: Any) -> Any:
    """A list, one number, or a range. Decimal steps land on 0.3, not on 0.30000000000000004."""
    if not isinstance(value, dict):
        return _as_list(value)
    form = "a range is written {start: 0, stop: 1, step: 0.1}, with a step above 0 and stop ≥ start"
    try:
        start, stop, step = (Decimal(str(value[key])) for key in ("start", "stop", "step"))
        if len(value) > 3 or step <= 0 or stop < start:
            raise ValueError(form)
        steps = (stop - start) / step
        if steps >= MOST_VALUES:
            raise ValueError(f"the range has more than {MOST_VALUES:,} values. Take a longer step")
        return [float(start + step * count) for count in range(int(steps) + 1)]
    except (KeyError, ArithmeticError):
        raise ValueError(form) from None


def _whole_or(words: tuple[str, ...], value: Any) -> Any:
    if value in words:
        return value
    number = _number(no_flag(value))
    if not (isinstance(number, int | float) and number >= 0 and float(number).is_integer()):
        raise ValueError(f"{value!r:.60} is not a whole number from 0, or {' or '.join(words)}")
    return int(number)


def _distinct(values: list[Any]) -> list[Any]:
    return list(dict.fromkeys(values))


def _folder_name(name: str) -> str:
    if not re.fullmatch(r"\w([\w .+-]{0,98}[\w+-])?", name):
        raise ValueError(
            f"{quote(name)} cannot name a folder. Use up to 100 letters, digits, spaces and _ . + -"
        )
    return name


def setting(name: str, value: Any) -> Any:
    """Hold a `value` to the range that a solve accepts for the setting `name`."""
    try:
        SolveSettings(**{name: value})
    except InputError as error:
        raise ValueError(str(error).removeprefix(f"{name}: ")) from None
    return value


def _heuristics(value: Any) -> Any:
    """YAML reads a bare `on` or `off` as true or false."""
    return setting("heuristics", ("on" if value else "off") if isinstance(value, bool) else value)


Heuristics = Annotated[str, BeforeValidator(_heuristics)]
# Adding 0 turns −0 into 0.
Number = Annotated[float, BeforeValidator(no_flag), AfterValidator(lambda value: value + 0.0)]
Whole = Annotated[int, BeforeValidator(no_flag)]
Share = Annotated[Number, Field(ge=0, le=1)]
Amount = Annotated[Number, Field(ge=0)]
Variant = Annotated[str, AfterValidator(_variant)]
Variants = Annotated[list[Variant], BeforeValidator(variant_list), AfterValidator(_distinct)]
Shares = Annotated[list[Share], BeforeValidator(_number_list), AfterValidator(_distinct)]
Amounts = Annotated[list[Amount], BeforeValidator(_number_list), AfterValidator(_distinct)]
Budget = Annotated[int | Literal["all"], BeforeValidator(partial(_whole_or, ("all",)))]
Period = Annotated[int | Literal["peak", "trough"], BeforeValidator(partial(_whole_or, ("peak", "trough")))]
Budgets = Annotated[list[Budget], BeforeValidator(_number_list), AfterValidator(_distinct)]
Periods = Annotated[list[Period], BeforeValidator(_number_list), AfterValidator(_distinct)]
Names = Annotated[list[str], BeforeValidator(_as_list), AfterValidator(_distinct)]
Name = Annotated[str, AfterValidator(_folder_name)]
Edit = Annotated[dict[str, Any], AfterValidator(_edit)]
Edits = Annotated[list[Edit], Field(min_length=1), BeforeValidator(_as_list)]
Sweep = Annotated[Any, AfterValidator(_sweep)]
