"""What a study's config may say. A section that is left out is not run."""

import re
from collections.abc import Collection
from decimal import Decimal
from itertools import combinations
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
)

from interlink.case.faults import nearest, quote
from interlink.errors import InputError
from interlink.settings import FEATURES, SolveSettings, variant_name

VARIANTS = {
    variant_name(without): without
    for count in range(len(FEATURES) + 1)
    for without in combinations(FEATURES, count)
}
MOST_VALUES = 1001


def suggest(word: str, names: Collection[str]) -> str:
    """The sentence that follows an unknown name."""
    match = nearest(word, names)
    return f"Did you mean {quote(match)}?" if match else f"Choose from {', '.join(names)}."


def _no_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"{str(value).lower()} is not a number")
    return value


def _variant(name: str) -> str:
    if name not in VARIANTS:
        raise ValueError(f"{quote(name)} is not a variant. {suggest(name, VARIANTS)}")
    return name


def _variant_list(value: Any) -> Any:
    return list(VARIANTS) if value == "all" else _as_list(value)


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


def _distinct(values: list[Any]) -> list[Any]:
    return list(dict.fromkeys(values))


def _folder_name(name: str) -> str:
    if not re.fullmatch(r"\w([\w .+-]{0,98}[\w+-])?", name):
        raise ValueError(
            f"{quote(name)} cannot name a folder. Use up to 100 letters, digits, spaces and _ . + -"
        )
    return name


def _setting(name: str, value: Any) -> Any:
    """Hold a value to the range that a solve accepts."""
    try:
        SolveSettings(**{name: value})
    except InputError as error:
        raise ValueError(str(error).removeprefix(f"{name}: ")) from None
    return value


def _heuristics(value: Any) -> Any:
    """YAML reads a bare `on` or `off` as true or false."""
    return _setting("heuristics", ("on" if value else "off") if isinstance(value, bool) else value)


Heuristics = Annotated[str, BeforeValidator(_heuristics)]
# Adding 0 turns −0 into 0.
Number = Annotated[float, BeforeValidator(_no_flag), AfterValidator(lambda value: value + 0.0)]
Whole = Annotated[int, BeforeValidator(_no_flag)]
Share = Annotated[Number, Field(ge=0, le=1)]
Amount = Annotated[Number, Field(ge=0)]
Variant = Annotated[str, AfterValidator(_variant)]
Variants = Annotated[list[Variant], BeforeValidator(_variant_list), AfterValidator(_distinct)]
Shares = Annotated[list[Share], BeforeValidator(_number_list), AfterValidator(_distinct)]
Amounts = Annotated[list[Amount], BeforeValidator(_number_list), AfterValidator(_distinct)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)


class Solver(Section):
    """Settings that every solve shares."""

    name: str = SolveSettings.solver
    gap: Number | None = SolveSettings.gap
    prove: Number | None = SolveSettings.prove
    time_limit: Number | None = SolveSettings.time_limit
    threads: Whole = SolveSettings.threads
    tighten: Whole = SolveSettings.tighten
    tighten_forecast: Whole | None = None
    heuristics: Heuristics = SolveSettings.heuristics
    seed: Whole = SolveSettings.seed

    @field_validator("*")
    @classmethod
    def _as_a_solve_takes_it(cls, value: Any, info: ValidationInfo) -> Any:
        name = {"name": "solver", "tighten_forecast": "tighten"}.get(info.field_name or "", info.field_name)
        return None if value is None else _setting(str(name), value)


class WidthSweep(Section):
    """Interval solves at other widths: weight 1, or with `whole_front` every point of the front."""

    widths: Shares
    variants: Variants = ["full"]
    whole_front: bool = False


class PaperGas(Section):
    """The `paper` gas model at forecast wind. Where it gives no gap or heuristics, the solver's apply."""

    variants: Variants = ["full"]
    grid: Annotated[Whole, AfterValidator(lambda value: _setting("paper_grid", value))] = (
        SolveSettings.paper_grid
    )
    gap: Share | None = None
    heuristics: Heuristics | None = None


class WindPaths(Section):
    """Random wind paths, each re-dispatched under the chosen commitment."""

    variant: Variant = "full"
    inside: Annotated[Whole, Field(ge=0, le=100_000)] = 60
    outside: Annotated[Whole, Field(ge=0, le=100_000)] = 20
    seed: Annotated[Whole, Field(ge=0)] = 0
    correlation_hours: Amount = 6.0
    batches: Annotated[Whole, Field(ge=1, le=1000)] = 2


class Resources(Section):
    """What one solve asks a cluster for at its first attempt."""

    mem_mb: Annotated[Whole, Field(ge=1)] = 2000
    runtime_minutes: Annotated[Whole, Field(ge=1)] = 10


class StudyConfig(Section):
    """A whole config file."""

    study: Annotated[str, AfterValidator(_folder_name)]
    case: Annotated[str, Field(min_length=1)]
    variants: Annotated[Variants, Field(min_length=1)] = list(VARIANTS)
    width: Share = SolveSettings.width
    front_variants: Variants = list(VARIANTS)
    weights: Shares = []
    deviation_shares: Shares = []
    deviation_limits: Amounts = []
    width_sweep: WidthSweep | None = None
    paper_gas: PaperGas | None = None
    wind_paths: WindPaths | None = None
    solver: Solver = Solver()
    resources: Resources = Resources()
