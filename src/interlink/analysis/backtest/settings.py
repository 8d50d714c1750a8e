"""What a back-test is to do: the config's section `backtest`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import product
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    model_validator,
)

from interlink.analysis.calibrate.matches import WIND
from interlink.case.carriers import SHEDDABLE
from interlink.case.faults import quote
from interlink.settings import FEATURES

POLICIES = ("forecast", "reserve", "band", "calibrated", "stochastic", "robust", "perfect")
RTS = "rts-gmlc"


def _date(value: Any) -> date:
    try:
        return date.fromisoformat(str(value))
    except ValueError:
        raise ValueError(f"{quote(str(value))} is not a date such as 2020-07-01") from None


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _days(value: Any) -> Any:
    if not isinstance(value, dict):
        return _listed(value)
    step = str(value.get("step", 1))
    if set(value) - {"step"} != {"start", "stop"} or not step.isdecimal() or not int(step):
        raise ValueError("a range is written {start: 2020-07-01, stop: 2020-12-31, step: 7}, in whole days")
    start, stop = _date(value["start"]), _date(value["stop"])
    if stop < start:
        raise ValueError(f"stop, {stop}, lies before start, {start}")
    return [start + timedelta(days) for days in range(0, (stop - start).days + 1, int(step))]


def _one_of(*names: str) -> AfterValidator:
    def check(name: str) -> str:
        if name not in names:
            raise ValueError(f"{quote(name)} is not one of {', '.join(names)}")
        return name

    return AfterValidator(check)


def no_flag(value: Any) -> Any:
    """Refuse a `value` of true or false, which pydantic would take for a number."""
    if isinstance(value, bool):
        raise ValueError(f"{str(value).lower()} is not a number")
    return value


def _flag_or_names(value: Any) -> bool | list[str]:
    if str(value).lower() in ("true", "false"):
        return str(value).lower() == "true"
    return [*map(str, _listed(value))]


Date = Annotated[date, BeforeValidator(_date), PlainSerializer(str)]
Number = Annotated[float, BeforeValidator(no_flag), Field(ge=0)]
Count = Annotated[int, BeforeValidator(no_flag), Field(ge=1)]
Coverage = Annotated[Number, Field(gt=0, lt=1)]
_SOME = (BeforeValidator(_listed), AfterValidator(lambda values: list(dict.fromkeys(values))))
Policies = Annotated[list[Annotated[str, _one_of(*POLICIES)]], Field(min_length=1), *_SOME]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)


class Span(_Section):
    """Both days are included."""

    start: Date
    stop: Date


class Fairness(_Section):
    """Other rules for the day itself. Each is tried apart, on the same plans, on every `every`-th day."""

    quick_start: Annotated[bool | list[str], BeforeValidator(_flag_or_names)] = False
    foresight_hours: Annotated[Number, Field(gt=0)] | None = None
    every: Count = 1


class Worth(_Section):
    """The days are run again without each of some features, under some of the policies."""

    of: Annotated[list[Annotated[str, _one_of(*FEATURES)]], Field(min_length=1), *_SOME]
    policies: Policies | None = None


class HistorySource(_Section):
    """Where the history of one series is.

    With `relative`, only its errors are taken, as shares. With `persistence`, the forecast is the outcome of
    the day before.
    """

    history: Annotated[str, _one_of(RTS)] | None = None
    forecast: str | None = None
    actual: str | None = None
    columns: dict[str, str] = {}
    capacities: dict[str, Annotated[Number, Field(gt=0)]] = {}
    relative: bool = False
    persistence: bool = False

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.persistence and self.forecast:
            raise ValueError("persistence takes the place of the file forecast. Remove one")
        files = [not (self.history or self.persistence), not self.history]
        if self._needs_source() and [bool(self.forecast), bool(self.actual)] != files:
            raise ValueError(f"give either the files forecast and actual, or history: {RTS}")
        if self.relative and self.capacities:
            raise ValueError("relative errors have no size, so capacities would change nothing")
        return self

    def _needs_source(self) -> bool:
        return True


@dataclass(frozen=True)
class Policy:
    """`name` tells those of one `kind` apart. An interval has a weight, and a calibrated band a coverage."""

    name: str
    kind: str
    coverage: float | None = None
    weight: float | None = None
    budget: int | None = None


class Backtest(HistorySource):
    """docs/backtest.md explains each key. Those of a `HistorySource` are the wind's."""

    variant: str = "full"
    only_for: str | None = None
    series: dict[str, HistorySource] = {}
    train: Span
    days: Annotated[
        list[Date], Field(min_length=1), BeforeValidator(_days), AfterValidator(lambda days: sorted({*days}))
    ]
    policies: Policies = [kind for kind in POLICIES if kind != "robust"]
    shed_cost: dict[Annotated[str, _one_of(*SHEDDABLE)], Number] = {}
    coverages: Annotated[list[Coverage], Field(min_length=1), *_SOME] = [0.9]
    weights: Annotated[list[Annotated[Number, Field(le=1)]], Field(min_length=1), *_SOME] = [1.0]
    reserve_coverage: Coverage = 0.9
    scenarios: Annotated[Count, Field(le=100)] = 5
    robust_coverage: Coverage = 0.9
    budgets: Annotated[list[Count | None], Field(min_length=1), *_SOME] = [None]
    fairness: Fairness | None = None
    worth: Worth | None = None
    gap: Annotated[Number, Field(le=1)] | None = None
    batch_days: Count = 4

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if WIND in self.series and self._needs_source():
            raise ValueError(f"the wind has two histories. Remove series.{WIND}")
        for kind in (self.worth and self.worth.policies) or ():
            if kind not in (*self.policies, "perfect"):
                raise ValueError(f"worth.policies names {kind}, so policies must too")
        if self.train.stop < self.train.start:
            raise ValueError(f"train stops on {self.train.stop}, before it starts")
        if self.days[0] <= self.train.stop:
            raise ValueError(
                f"the day {self.days[0]} is not after the training dates, which stop on {self.train.stop}, "
                "so its plan would rest on what was not yet known"
            )
        return self

    def _needs_source(self) -> bool:
        return not self.series or any(getattr(self, key) for key in HistorySource.model_fields)

    def sources(self) -> list[tuple[str, str, HistorySource]]:
        """Each series with a history, the place of its keys in the config, and those keys."""
        others = [(name, f"backtest.series.{name}", source) for name, source in self.series.items()]
        return [(WIND, "backtest", self), *others] if self._needs_source() else others

    def all_policies(self) -> list[Policy]:
        """`perfect` is always the last. The first policy of each kind has the kind's plain name."""
        kinds = (kind for kind in POLICIES if kind in (*self.policies, "perfect"))
        return [
            policy if number else replace(policy, name=kind)
            for kind in kinds
            for number, policy in enumerate(self._policies_of(kind))
        ]

    def _policies_of(self, kind: str) -> Iterator[Policy]:
        if kind == "calibrated":
            for weight, coverage in product(self.weights, self.coverages):
                name = f"{kind}_{coverage:.12g}" + (f"_weight_{weight:.12g}" if len(self.weights) > 1 else "")
                yield Policy(name, kind, coverage, weight)
        elif kind == "robust":
            for budget in self.budgets:
                yield Policy(f"{kind}_budget_{budget or 'all'}", kind, self.robust_coverage, budget=budget)
        else:
            yield Policy(kind, kind, weight=1.0 if kind == "band" else None)

    def all_coverages(self) -> list[float]:
        """Those of the calibrated bands that the policies need."""
        return list(dict.fromkeys(policy.coverage for policy in self.all_policies() if policy.coverage))

    def batches(self) -> list[list[date]]:
        """Each is spread over the whole span, so that no job gets all the days of a hard season."""
        count = -(-len(self.days) // self.batch_days)
        return [self.days[first::count] for first in range(count)]
