"""What a back-test is to do: the config's section `backtest`."""

from dataclasses import dataclass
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

from interlink.case.carriers import CARRIERS
from interlink.case.faults import quote

POLICIES = ("forecast", "reserve", "band", "calibrated", "stochastic", "perfect")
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


def _no_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"{str(value).lower()} is not a number")
    return value


def _flag_or_names(value: Any) -> bool | list[str]:
    if str(value).lower() in ("true", "false"):
        return str(value).lower() == "true"
    return [*map(str, _listed(value))]


Date = Annotated[date, BeforeValidator(_date), PlainSerializer(str)]
Number = Annotated[float, BeforeValidator(_no_flag), Field(ge=0)]
Count = Annotated[int, BeforeValidator(_no_flag), Field(ge=1)]
Coverage = Annotated[Number, Field(gt=0, lt=1)]
_SOME = (BeforeValidator(_listed), AfterValidator(lambda values: list(dict.fromkeys(values))))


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


@dataclass(frozen=True)
class Policy:
    """`name` tells those of one `kind` apart. An interval has a weight, and a calibrated one a coverage."""

    name: str
    kind: str
    coverage: float | None = None
    weight: float | None = None


class Backtest(_Section):
    """docs/backtest.md explains each key."""

    variant: str = "full"
    only_for: str | None = None
    history: Annotated[str, _one_of(RTS)] | None = None
    forecast: str | None = None
    actual: str | None = None
    columns: dict[str, str] = {}
    capacities: dict[str, Annotated[Number, Field(gt=0)]] = {}
    train: Span
    days: Annotated[
        list[Date], Field(min_length=1), BeforeValidator(_days), AfterValidator(lambda days: sorted({*days}))
    ]
    policies: Annotated[list[Annotated[str, _one_of(*POLICIES)]], Field(min_length=1), *_SOME] = [*POLICIES]
    shed_cost: dict[Annotated[str, _one_of(*CARRIERS)], Number] = {}
    coverages: Annotated[list[Coverage], Field(min_length=1), *_SOME] = [0.9]
    weights: Annotated[list[Annotated[Number, Field(le=1)]], Field(min_length=1), *_SOME] = [1.0]
    reserve_coverage: Coverage = 0.9
    scenarios: Annotated[Count, Field(le=100)] = 5
    fairness: Fairness | None = None
    gap: Annotated[Number, Field(le=1)] | None = None
    batch_days: Count = 4

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if [bool(self.forecast), bool(self.actual)] != [not self.history] * 2:
            raise ValueError(f"give either the files forecast and actual, or history: {RTS}")
        if self.train.stop < self.train.start:
            raise ValueError(f"train stops on {self.train.stop}, before it starts")
        if self.days[0] <= self.train.stop:
            raise ValueError(
                f"the day {self.days[0]} is not after the training dates, which stop on {self.train.stop}, "
                "so its plan would rest on what was not yet known"
            )
        return self

    def all_policies(self) -> list[Policy]:
        """`perfect` is always the last. The first coverage and weight have the plain name `calibrated`."""
        found = []
        for kind in (kind for kind in POLICIES if kind in (*self.policies, "perfect")):
            if kind != "calibrated":
                found.append(Policy(kind, kind, weight=1.0 if kind == "band" else None))
                continue
            for number, (weight, coverage) in enumerate(product(self.weights, self.coverages)):
                name = f"{kind}_{coverage:.12g}" + (f"_weight_{weight:.12g}" if len(self.weights) > 1 else "")
                found.append(Policy(name if number else kind, kind, coverage, weight))
        return found

    def batches(self) -> list[list[date]]:
        """Each is spread over the whole span, so that no job gets all the days of a hard season."""
        count = -(-len(self.days) // self.batch_days)
        return [self.days[first::count] for first in range(count)]
