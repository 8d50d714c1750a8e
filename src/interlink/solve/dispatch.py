"""One outcome's schedule in the case's units, with its cost."""

from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.case.carriers import CARRIERS
from interlink.case.flows import outputs_of
from interlink.case.schema import COMPONENTS
from interlink.results import SCHEDULE_COLUMNS
from interlink.solve.backends.adapter import Solver
from interlink.solve.backends.session import Solution
from interlink.solve.decisions import day_ahead
from interlink.solve.gas_flow.weymouth import loading_of, residuals_of
from interlink.solve.prices import balance_prices, secure_optimum
from interlink.solve.problem import Problem
from interlink.solve.program import Program, Rows
from interlink.solve.steady import Steadier
from interlink.solve.tolerances import PLAY

_LABELS = ["component", "id", "quantity", "period"]
_UNITS = {(component, output.name): output.unit for component, output in outputs_of()}


@dataclass(frozen=True, eq=False)
class Dispatch:
    """`case` is the outcome. `table` is a schedule without its level and its curtailment.

    `bound` holds for all that the search could choose. A dispatch that comes from a search and not from a
    file has its cost `by_period`, and lacks prices until it is finished.
    """

    case: Case
    table: pd.DataFrame
    cost: float
    bound: float = -np.inf
    timed_out: bool = False
    by_period: tuple[float, ...] = ()
    finish: Callable[[Solver, bool, bool], "Dispatch"] | None = None

    @classmethod
    def saved(cls, case: Case, schedule: pd.DataFrame, level: str, cost: float) -> "Dispatch":
        """One `level` of a saved `schedule`, as a dispatch of the outcome `case` at a `cost`."""
        rows = schedule[(schedule["wind"] == level) & (schedule["quantity"] != "curtailed")]
        return cls(case, rows[[*_LABELS, "value"]].reset_index(drop=True), cost)

    def finished(self, solver: Solver, steady: bool = True, shared: bool = False) -> "Dispatch":
        """With prices from `solver` and, if `steady`, as steady as its cost allows.

        Where its plan is `shared` with other levels, the day-ahead supplies stay as they are.
        """
        return replace(self.finish(solver, steady, shared), timed_out=self.timed_out) if self.finish else self

    def values(self, component: str, quantity: str, names: pd.Index | pd.Series) -> np.ndarray:
        """A `component`'s `quantity` as a flat array: all periods of the first of `names`, then the next."""
        if not len(names):
            return np.zeros(0)
        rows = self.table[(self.table["component"] == component) & (self.table["quantity"] == quantity)]
        by_name: dict[str, list[float]] = {}
        for name, value in zip(rows["id"].tolist(), rows["value"].tolist(), strict=True):
            by_name.setdefault(name, []).append(value)
        return np.array([by_name[name] for name in names], float).ravel()

    @cached_property
    def plan(self) -> np.ndarray:
        """What was decided before the outcome was known, in the form that `solve.decisions` describes."""
        units, quick = (
            self.case.units.index,
            np.repeat(self.case.units["quick_start"], len(self.case.periods)),
        )
        supplies = [self.values(kind, "supply", rows.index) for kind, rows in day_ahead(self.case).items()]
        return np.concatenate([np.where(quick, np.nan, self.values("unit", "on", units)), *supplies])

    @property
    def loading(self) -> np.ndarray:
        """Where a search near this dispatch starts."""
        return loading_of(*self._pipe_states())

    @property
    def residual(self) -> float:
        """The largest error of the Weymouth equation."""
        return float(residuals_of(*self._pipe_states()).max(initial=0))

    def _pipe_states(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each pipe's flow over its Weymouth constant, and its two end pressures: 1 while it is out."""
        case, pipes = self.case, self.case.pipes
        flow = (self.values("pipe", "inflow", pipes.index) + self.values("pipe", "outflow", pipes.index)) / 2
        start, end = (
            np.where(
                case.values("pipes", "in_service").T.ravel(),
                self.values("gas_node", "pressure", pipes[side]),
                1.0,
            )
            for side in ("from_node", "to_node")
        )
        return flow / np.repeat(pipes["weymouth"].to_numpy(float), len(case.periods)), start, end

    def schedule(self, level: str) -> pd.DataFrame:
        """The saved form, under the name of a `level`."""
        wind = self.table[self.table["component"] == "wind_farm"]
        available = self.case.wind_forecast[wind["id"].unique()].to_numpy(float).T.ravel()
        curtailed = wind.assign(
            quantity="curtailed", value=np.maximum(available - wind["value"].to_numpy(), 0)
        )
        rows = pd.concat([self.table, curtailed], ignore_index=True)
        return rows.assign(wind=level)[list(SCHEDULE_COLUMNS)]


def plan_of(dispatches: Iterable[Dispatch]) -> np.ndarray:
    """The plan that some `dispatches` share. A unit that an outage stops in one is still committed."""
    return np.fmax.reduce([one.plan for one in dispatches])


def read_dispatch(problem: Problem, program: Program, found: Solution) -> Dispatch:
    """The dispatch that was `found` for `program`, which is that of `problem` with other bounds."""
    assert found.values is not None
    values = np.clip(
        np.where(program.integer, np.round(found.values), found.values), program.lower, program.upper
    )
    dispatch = problem.once(Reader).read(problem, values)
    finish = partial(_finish, problem, program, replace(found, values=values))
    return replace(dispatch, bound=found.bound, timed_out=found.timed_out, finish=finish)


def following(problem: Problem, earlier: Dispatch, periods: int) -> Problem:
    """`problem` with every quantity of its first `periods` held to what an `earlier` dispatch did."""
    reader, other = problem.once(Reader), copy(problem)
    labels = reader.labels[: len(reader.rows)]
    taken = labels.merge(earlier.table, "left", _LABELS)["value"].to_numpy() / reader.scales[: len(labels)]
    taken -= reader.constants
    past = (labels["period"].to_numpy() <= periods) & ~np.isnan(taken)
    other.program = problem.program.with_rows(
        replace(reader.rows, lower=taken - PLAY, upper=taken + PLAY).take(past)
    )
    return other


def _finish(
    problem: Problem, program: Program, found: Solution, solver: Solver, steady: bool, shared: bool
) -> Dispatch:
    """The prices are those of the program, and hold for any schedule of the same cost."""
    values = found.values
    assert values is not None
    if shared:
        bought = problem.decisions.supplies.index
        program = program.with_bounds(bought, values[bought], values[bought])
    program, optimum = secure_optimum(
        solver, program.with_outage_rows(found.outage_rows), problem.pipes, found
    )
    if steady:
        values = problem.once(Steadier.of).steadied(solver, program, values, optimum)
    rows = np.concatenate([problem.balances[name] for name in CARRIERS])
    prices, marks = balance_prices(optimum, rows, shedding_costs(problem))
    return replace(problem.once(Reader).read(problem, values, prices, marks), bound=found.bound)


def shedding_costs(problem: Problem) -> np.ndarray:
    """For each balance of a `problem`, what a unit that is not met costs, or infinity."""
    costs = [problem.scaled.shed_cost.get(name, np.inf) * problem.case.step_hours for name in CARRIERS]
    return np.repeat(costs, [len(problem.balances[name]) for name in CARRIERS])


class Reader:
    """The rows of a schedule, as functions of a model's columns."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        reported = {key: terms for key, terms in problem.ledger.reported.items() if terms}
        self.rows, self.constants = problem.compiled.linear(
            term for terms in reported.values() for term in terms.values()
        )
        self._period_costs = problem.compiled.linear(problem.block.period_costs)[0]
        groups = [(component, quantity, list(terms)) for (component, quantity), terms in reported.items()]
        groups += [
            (c, "price", keys) for c, name, keys in groups if name == "shed" and (c, "price") in _UNITS
        ]
        labels = [(component, name, quantity, t) for component, quantity, keys in groups for name, t in keys]
        self.labels = pd.DataFrame(labels, columns=_LABELS)
        self.scales = np.concatenate([self._factors(*group) for group in groups])

    def terms(self, component: str, quantity: str, keys: pd.DataFrame) -> tuple[Rows, np.ndarray]:
        """The rows of a `component`'s `quantity` at each id and period of `keys`, and their scales."""
        wanted = keys[["id", "period"]].assign(component=component, quantity=quantity)
        places = wanted.merge(self.labels.reset_index(), "left", _LABELS)["index"].to_numpy()
        matrix = self.rows.matrix(self.problem.program.size)[places]
        return Rows.of(matrix, self.rows.lower[places], self.rows.upper[places]), self.scales[places]

    def read(
        self,
        problem: Problem,
        values: np.ndarray,
        prices: np.ndarray | None = None,
        ambiguous: np.ndarray | None = None,
    ) -> Dispatch:
        """The dispatch in `values` of a `problem`, with the `prices` of its balances, some `ambiguous`."""
        amounts = self.rows.times(values) + self.constants
        if prices is not None:
            amounts = np.concatenate([amounts, prices / problem.case.step_hours])
        amounts = amounts * self.scales[: len(amounts)] + 0.0  # adding 0 clears negative zeros
        table, by_period = self.labels[: len(amounts)].assign(value=amounts), self._period_costs.times(values)
        if ambiguous is not None and ambiguous.any():
            marks = table.tail(len(ambiguous)).assign(
                quantity="price_ambiguous", value=ambiguous.astype(float)
            )
            table = pd.concat([table, marks], ignore_index=True)
        return Dispatch(
            problem.case, table, float(problem.program.cost @ values), by_period=tuple(by_period.tolist())
        )

    def _factors(self, component: str, quantity: str, keys: list[tuple[str, int]]) -> np.ndarray:
        """What turns a quantity from model units into the case's."""
        case, unit = self.problem.case, _UNITS[component, quantity]
        rows = (
            getattr(case, COMPONENTS[component].name).loc[[name for name, _ in keys]]
            if "carrier" in unit
            else None
        )
        return np.ones(len(keys)) * self.problem.scale.of(unit, rows)
