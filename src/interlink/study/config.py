"""What a study's config may say. A section that is left out is not run."""

from collections.abc import Callable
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
from interlink.settings import SolveSettings
from interlink.study.config_values import (
    CUSTOM,
    VARIANTS,
    Amount,
    Amounts,
    Budgets,
    Edits,
    Heuristics,
    Name,
    Names,
    Number,
    Periods,
    Share,
    Shares,
    Sweep,
    Variant,
    Variants,
    Whole,
    named,
    setting,
    variant_list,
)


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
        return value if value is None or name == "lookahead" else setting(str(name), value)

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
    grid: Annotated[Whole, AfterValidator(partial(setting, "paper_grid"))] = SolveSettings.paper_grid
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
    cvar_level: Annotated[Number, AfterValidator(partial(setting, "cvar_level"))] = SolveSettings.cvar_level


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
    components: Names = []
    periods: Periods = []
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
    custom_variants: Annotated[dict[Name, Edits], BeforeValidator(named)] = {}
    sweeps: Annotated[dict[Name, Sweep], BeforeValidator(named)] = {}
    claims: bool = False
    width: Share = SolveSettings.width
    front_variants: Variants = Field(default_factory=lambda: variant_list("all"))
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
        custom = named(keys.get("custom_variants")) if isinstance(keys, dict) else None
        token = CUSTOM.set(tuple(custom) if isinstance(custom, dict) else ())
        try:
            return check(keys)
        finally:
            CUSTOM.reset(token)
