"""One wind level's schedule in the case's units, with its cost."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.case.flows import outputs_of
from interlink.case.schema import COMPONENTS
from interlink.results import SCHEDULE_COLUMNS
from interlink.solve.backends.adapter import Solver
from interlink.solve.prices import balance_prices
from interlink.solve.problem import Problem
from interlink.solve.program import Program, Rows
from interlink.solve.steady import Steadier

_LABELS = ["component", "id", "quantity", "period"]
_UNITS = {(component, output.name): output.unit for component, output in outputs_of()}


@dataclass(frozen=True, eq=False)
class Dispatch:
    """`table` is a schedule without its wind level and its curtailment, so it can stand at any level."""

    table: pd.DataFrame
    cost: float
    by_period: tuple[float, ...] = ()  # the cost, where the dispatch comes from a model and not from a file

    @classmethod
    def saved(cls, schedule: pd.DataFrame, level: str, cost: float) -> "Dispatch":
        rows = schedule[(schedule["wind"] == level) & (schedule["quantity"] != "curtailed")]
        return cls(rows[[*_LABELS, "value"]].reset_index(drop=True), cost)

    def values(self, component: str, quantity: str, names: pd.Index | pd.Series) -> np.ndarray:
        """One quantity as a flat array: all periods of the first name, then of the next."""
        table = self.table
        rows = table[(table["component"] == component) & (table["quantity"] == quantity)]
        by_name: dict[str, list[float]] = {}
        for name, value in zip(rows["id"].tolist(), rows["value"].tolist(), strict=True):
            by_name.setdefault(name, []).append(value)
        return np.array([by_name[name] for name in names], float).ravel()

    def commitment(self, case: Case) -> np.ndarray:
        return self.values("unit", "on", case.units.index)

    def pipe_states(self, case: Case) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each pipe's flow over its Weymouth constant, and its two end pressures: 1 while it is out."""
        pipes = case.pipes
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

    def schedule(self, level: str, available: pd.DataFrame) -> pd.DataFrame:
        """The saved form."""
        wind = self.table[self.table["component"] == "wind_farm"]
        unused = available[wind["id"].unique()].to_numpy(float).T.ravel() - wind["value"].to_numpy()
        curtailed = wind.assign(quantity="curtailed", value=np.maximum(unused, 0))
        return pd.concat([self.table, curtailed], ignore_index=True).assign(wind=level)[
            list(SCHEDULE_COLUMNS)
        ]


class DispatchReader:
    """Reads dispatches off the solutions of a problem with one wind level."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._reported = {key: terms for key, terms in problem.blocks[0].ledger.reported.items() if terms}

    def prepare(self) -> None:
        _ = self._steadier, self._period_costs, self._expressions, self._labels

    def read(self, solver: Solver, program: Program, values: np.ndarray, steady: bool = True) -> Dispatch:
        """`program` is the one that `values` solves; the prices are its duals, and hold for any tie."""
        problem = self.problem
        values = np.clip(np.where(program.integer, np.round(values), values), program.lower, program.upper)
        prices = balance_prices(solver, problem, program, values)
        if steady:
            values = self._steadier.steadied(solver, program, values)
        rows, constants = self._expressions
        amounts = [rows.times(values) + constants, *prices]
        labels, factors = self._labels
        table = labels.assign(value=np.concatenate(amounts) * factors + 0.0)  # adding 0 clears negative zeros
        return Dispatch(
            table, float(problem.costs[0] @ values), tuple(self._period_costs.times(values).tolist())
        )

    @cached_property
    def _steadier(self) -> Steadier:
        return Steadier(self.problem)

    @cached_property
    def _period_costs(self) -> Rows:
        return self.problem.compiled.linear(self.problem.blocks[0].period_costs)[0]

    @cached_property
    def _expressions(self) -> tuple:
        return self.problem.compiled.linear(
            term for terms in self._reported.values() for term in terms.values()
        )

    @cached_property
    def _labels(self) -> tuple[pd.DataFrame, np.ndarray]:
        groups = [
            (component, quantity, list(terms)) for (component, quantity), terms in self._reported.items()
        ]
        groups += [(component, "price", keys) for component, quantity, keys in groups if quantity == "shed"]
        labels = [(component, name, quantity, t) for component, quantity, keys in groups for name, t in keys]
        factors = [self._factors(component, quantity, keys) for component, quantity, keys in groups]
        return pd.DataFrame(labels, columns=_LABELS), np.concatenate(factors)

    def _factors(self, component: str, quantity: str, keys: list[tuple[str, int]]) -> np.ndarray:
        """What turns a quantity from model units into the case's."""
        case, unit = self.problem.case, _UNITS[component, quantity]
        rows = (
            getattr(case, COMPONENTS[component].name).loc[[name for name, _ in keys]]
            if "carrier" in unit
            else None
        )
        return np.ones(len(keys)) * self.problem.scale.of(unit, rows)
