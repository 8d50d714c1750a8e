"""What a study's config may say. A section that is left out is not run."""

import re
from collections.abc import Callable, Collection
from contextvars import ContextVar
from decimal import Decimal
from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from interlink.analysis.backtest.settings import Backtest
from interlink.analysis.variants import BUILT_IN
from interlink.case.faults import nearest, quote
from interlink.errors import InputError
from interlink.settings import FEATURES, NETWORKS, SolveSettings, variant_name

# The paper's eight, which `variants: all` stands for.
VARIANTS = {name: without for name, without in BUILT_IN.items() if set(without) <= set(FEATURES)}
MOST_VALUES = 1001
SWEPT_KEYS = ("set", "scale", "add")
# The names under `custom_variants` in the config that is being checked.
_CUSTOM: ContextVar[tuple[str, ...]] = ContextVar("custom variants", default=())


def suggest(word: str, names: Collection[str]) -> str:
    """The sentence that follows an unknown name."""
    match = nearest(word, names)
    return f"Did you mean {quote(match)}?" if match else f"Choose from {', '.join(names)}."


def _no_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"{str(value).lower()} is not a number")
    return value


def _variant(name: str) -> str:
    if name not in BUILT_IN and name not in _CUSTOM.get():
        names = [*VARIANTS, *(variant_name([network]) for network in NETWORKS), *_CUSTOM.get()]
        raise ValueError(f"{quote(name)} is not a variant. {suggest(name, names)}")
    return name


def _variant_list(value: Any) -> Any:
    return [*VARIANTS, *_CUSTOM.get()] if value == "all" else _as_list(value)


def _named(value: Any) -> Any:
    """A name that is set to null is left out, so that an override can drop it."""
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
    number = _number(_no_flag(value))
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
Budget = Annotated[int | Literal["all"], BeforeValidator(partial(_whole_or, ("all",)))]
Period = Annotated[int | Literal["peak", "trough"], BeforeValidator(partial(_whole_or, ("peak", "trough")))]
Budgets = Annotated[list[Budget], BeforeValidator(_number_list), AfterValidator(_distinct)]
Name = Annotated[str, AfterValidator(_folder_name)]
Edit = Annotated[dict[str, Any], AfterValidator(_edit)]
Edits = Annotated[list[Edit], Field(min_length=1), BeforeValidator(_as_list)]
Sweep = Annotated[Any, AfterValidator(_sweep)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)


class Solver(Section):
    """Settings that every solve shares.

    Attributes:
        name: `highs`, `gurobi`, or `auto` for Gurobi where its licence can hold the model.
        gap, prove, time_limit, threads, tighten, heuristics, seed: As the flags of `interlink solve`.
        tighten_forecast: In place of `tighten` for the solves at the forecast, on which the savings rest.
        window, lookahead: As those flags. Fronts, `claims`, `transient_gas`, `wind_paths`, `plans` and
            `backtest` need the horizon whole, and are then refused.
    """

    name: str = SolveSettings.solver
    gap: Number | None = SolveSettings.gap
    prove: Number | None = SolveSettings.prove
    time_limit: Number | None = SolveSettings.time_limit
    threads: Whole = SolveSettings.threads
    tighten: Whole = SolveSettings.tighten
    tighten_forecast: Whole | None = None
    heuristics: Heuristics = SolveSettings.heuristics
    seed: Whole = SolveSettings.seed
    window: Number | None = SolveSettings.window
    lookahead: Amount = SolveSettings.lookahead

    @field_validator("*")
    @classmethod
    def _as_a_solve_takes_it(cls, value: Any, info: ValidationInfo) -> Any:
        name = {"name": "solver", "tighten_forecast": "tighten"}.get(info.field_name or "", info.field_name)
        return value if value is None or name == "lookahead" else _setting(str(name), value)

    @model_validator(mode="after")
    def _looks_ahead_of_a_window(self) -> Self:
        if self.lookahead and self.window is None:
            raise ValueError("a lookahead needs a window")
        return self


class WidthSweep(Section):
    """Interval solves at other widths of the wind band.

    Attributes:
        widths: A list or a range.
        variants: The variants to solve.
        whole_front: Solve every point of the front, and not weight 1 alone.
    """

    widths: Shares
    variants: Variants = ["full"]
    whole_front: bool = False


class PaperGas(Section):
    """Solves with the `paper` gas model, at the forecast.

    Attributes:
        variants: The variants to solve.
        grid: Pressures per node for its tangent planes.
        gap, heuristics: In place of those under `solver`.
    """

    variants: Variants = ["full"]
    grid: Annotated[Whole, AfterValidator(lambda value: _setting("paper_grid", value))] = (
        SolveSettings.paper_grid
    )
    gap: Share | None = None
    heuristics: Heuristics | None = None


class TransientGas(Section):
    """Solves with the `transient` gas model, at the forecast.

    Attributes:
        variants: The variants to solve.
    """

    variants: Variants = ["full"]


class WindPaths(Section):
    """Random wind paths, each re-dispatched under fixed commitments.

    Attributes:
        variant: The variant to test.
        inside: Paths that stay within the band.
        outside: Paths that leave it.
        seed: With its kind and number, it fixes a path.
        correlation_hours: Hours in which an error's correlation falls to 1/e.
        batches: Jobs that share the paths. Their number changes no path.
    """

    variant: Variant = "full"
    inside: Annotated[Whole, Field(ge=0, le=100_000)] = 60
    outside: Annotated[Whole, Field(ge=0, le=100_000)] = 20
    seed: Annotated[Whole, Field(ge=0)] = 0
    correlation_hours: Amount = 6.0
    batches: Annotated[Whole, Field(ge=1, le=1000)] = 2


class Plans(Section):
    """Plans for an uncertain day. These, the forecast's and the interval's are judged on the same outcomes:
    those within the bands and the largest budget.

    Attributes:
        variants: The variants to plan for.
        budgets: A robust plan for each: how many values may differ from the forecast.
        cvar_weights: A stochastic plan for each, if the case has scenarios.
        cvar_level: Where the tail begins.
    """

    variants: Variants = ["full"]
    budgets: Budgets = ["all"]
    cvar_weights: Shares = [0]
    cvar_level: Annotated[Number, AfterValidator(lambda value: _setting("cvar_level", value))] = (
        SolveSettings.cvar_level
    )


class Security(Section):
    """The stress test and N-1, at the forecast.

    Attributes:
        variants: The variants that get a stress test.
        components: The tables whose rows fail, such as `[wells, units]`; by default all.
        periods: When: numbers, or the `peak` or `trough` of the demand for power (without any, of the next
            carrier). By default each fails when it carries most, which may differ between variants.
        hours: How long a failure lasts.
        secure_variants: The variants to solve with N-1 too.
        emergency_factor: If the case gives no emergency limits: their multiple of `limit_mw`.
    """

    variants: Variants = ["full", "no_linepack", "no_hes"]
    components: Annotated[list[str], BeforeValidator(_as_list), AfterValidator(_distinct)] = []
    periods: Annotated[list[Period], BeforeValidator(_number_list), AfterValidator(_distinct)] = []
    hours: Annotated[Number, Field(gt=0)] = 4
    secure_variants: Variants = ["full"]
    emergency_factor: Annotated[Number, Field(gt=0)] = 1


class Resources(Section):
    """What one solve asks a cluster for at its first attempt.

    Attributes:
        mem_mb: Memory.
        runtime_minutes: Time, or 1.25 × `solver.time_limit` + 2 minutes if that is longer.
    """

    mem_mb: Annotated[Whole, Field(ge=1)] = 2000
    runtime_minutes: Annotated[Whole, Field(ge=1)] = 10


class StudyConfig(Section):
    """A whole config file.

    Attributes:
        study: The name of its folder under `results`.
        case: A folder or workbook, relative to where you run.
        variants: A list such as `[full, no_hes_chp, no_grid]`. `all` is the eight with and without `hes`,
            `chp` and `linepack`. Each is solved at three wind levels, and as an interval at weight 1.
        custom_variants, sweeps: Your own edits of the case, by name.
        claims: Show the verdicts on the paper's claims, and add the solves that ignore a network.
        width: Wind's band is the forecast × (1 ± width), unless the case has its own.
        front_variants: The variants that get a front. Here and below, `all` includes your own.
        weights: The front's weights on the average cost, from 0 to 1.
        deviation_shares, deviation_limits: Its limits on the deviation: as shares of that at weight 1, and
            in the case's currency.
        replay: `main` replays the wind levels and weight 1; `all` adds fronts, widths and sweeps; or `none`.
        backtest: Policies to test on a history.
    """

    study: Name
    case: Annotated[str, Field(min_length=1)]
    variants: Annotated[
        Variants,
        Field(min_length=1),
        BeforeValidator(lambda value: list(VARIANTS) if value == "all" else value),
    ] = list(VARIANTS)
    custom_variants: Annotated[dict[Name, Edits], BeforeValidator(_named)] = {}
    sweeps: Annotated[dict[Name, Sweep], BeforeValidator(_named)] = {}
    claims: bool = False
    width: Share = SolveSettings.width
    front_variants: Variants = Field(default_factory=lambda: _variant_list("all"))
    weights: Shares = []
    deviation_shares: Shares = []
    deviation_limits: Amounts = []
    width_sweep: WidthSweep | None = None
    paper_gas: PaperGas | None = None
    transient_gas: TransientGas | None = None
    replay: Literal["main", "all", "none"] = "main"
    wind_paths: WindPaths | None = None
    plans: Plans | None = None
    security: Security | None = None
    backtest: Backtest | None = None
    solver: Solver = Solver()
    resources: Resources = Resources()

    @model_validator(mode="wrap")
    @classmethod
    def _knowing_its_own_variants(cls, keys: Any, check: Callable[[Any], Any]) -> Any:
        custom = _named(keys.get("custom_variants")) if isinstance(keys, dict) else None
        token = _CUSTOM.set(tuple(custom) if isinstance(custom, dict) else ())
        try:
            return check(keys)
        finally:
            _CUSTOM.reset(token)
