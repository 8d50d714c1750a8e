"""Turn Pyomo's objects into arrays, once per model."""

from collections.abc import Iterable
from copy import copy
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.base.var import VarData
from pyomo.core.expr import (
    DivisionExpression,
    LinearExpression,
    MonomialTermExpression,
    NegationExpression,
    SumExpression,
)
from pyomo.repn.standard_repn import generate_standard_repn

from interlink.solve.program import Program, Rows


class Compiled:
    """A model as a `Program` without an objective, and the way from its components to columns and rows."""

    def __init__(self, model: pyo.ConcreteModel, periods: int) -> None:
        variables = list(model.component_data_objects(pyo.Var))
        self.constraints = list(model.component_data_objects(pyo.Constraint))
        self._columns = {id(variable): column for column, variable in enumerate(variables)}
        self._rows = {id(constraint): row for row, constraint in enumerate(self.constraints)}
        lower, upper = _limits([variable.bounds for variable in variables])
        integer = np.array([variable.is_integer() for variable in variables])
        parts = [constraint.to_bounded_expression(True) for constraint in self.constraints]
        body, constant = self.linear(expression for _, expression, _ in parts)
        least, most = _limits([(low, high) for low, _, high in parts])
        rows = Rows(body.start, body.index, body.value, least - constant, most - constant)
        self.program = Program(np.zeros(len(variables)), lower, upper, integer, rows, periods)
        self._model = model

    def plan_without(self, units: list[str]) -> tuple[np.ndarray, np.ndarray]:
        """The columns and rows of the commitment, which is outside the blocks, but for some `units`."""
        variables, constraints = (
            [
                item
                for part in self._model.component_objects(kind, descend_into=False)
                for key, item in part.items()
                if key[0] not in units
            ]
            for kind in (pyo.Var, pyo.Constraint)
        )
        return self.columns(variables), self.rows(constraints)

    def column_periods(self) -> np.ndarray:
        """The period of each column, or 0. Of the numbers in a variable's key, only periods count from 1."""
        periods = np.zeros(len(self._columns), int)
        for part in self._model.component_objects(pyo.Var):
            for place in zip(*(key for key in part if isinstance(key, tuple)), strict=True):
                if isinstance(place[0], int) and min(place) >= 1:
                    periods[self.columns(part.values())] = place
        return periods

    def placed(self, columns: np.ndarray, program: Program) -> "Compiled":
        """The way to the columns of a larger program, among which this one's are `columns`."""
        placed = copy(self)
        own = columns[: len(self._columns)].tolist()  # a problem may have added columns to the model's
        placed._columns, placed.program = dict(zip(self._columns, own, strict=True)), program
        return placed

    def columns(self, variables: Iterable[Any]) -> np.ndarray:
        """The numbers of some of the model's `variables`."""
        return np.array([self._columns[id(variable)] for variable in variables], int)

    def rows(self, constraints: Iterable[Any]) -> np.ndarray:
        """The numbers of some of the model's `constraints`."""
        return np.array([self._rows[id(constraint)] for constraint in constraints], int)

    def linear(self, expressions: Iterable[Any]) -> tuple[Rows, np.ndarray]:
        """Linear expressions as unbounded rows, and their constants."""
        start, constants = [0], []
        index: list[int] = []
        value: list[float] = []
        for expression in expressions:
            terms: dict[int, float] = {}
            constants.append(_collect(expression, 1, terms))
            index += [self._columns[key] for key, factor in terms.items() if factor]
            value += filter(None, terms.values())
            start.append(len(index))
        free = np.full(len(constants), np.inf)
        rows = Rows(np.array(start), np.array(index, int), np.array(value, float), -free, free)
        return rows, np.array(constants, float)

    def cost(self, expression: Any) -> np.ndarray:
        """An expression without a constant, as one coefficient per column."""
        rows, _ = self.linear([expression])
        return np.bincount(rows.index, rows.value, self.program.size).astype(float)


def _collect(expression: Any, scale: float, terms: dict[int, float]) -> float:
    """Add each variable's factor, times `scale`, to `terms` by its id, and return the constant.

    Nearly all rows are plain sums, which Pyomo's general reader is slow on.
    """
    kind = type(expression)
    if kind is int or kind is float:
        return float(scale * expression)
    if kind is LinearExpression or kind is SumExpression:
        return sum([_collect(part, scale, terms) for part in expression.args])
    if kind is NegationExpression:
        return _collect(expression.args[0], -scale, terms)
    if kind is DivisionExpression and isinstance(expression.args[1], (int, float)):
        return _collect(expression.args[0], scale / expression.args[1], terms)
    factor, variable = expression.args if kind is MonomialTermExpression else (1, expression)
    if type(variable) is VarData and not variable.fixed and isinstance(factor, (int, float)):
        terms[id(variable)] = terms.get(id(variable), 0) + scale * factor
        return 0
    form = generate_standard_repn(expression, quadratic=False)
    for factor, variable in zip(form.linear_coefs, form.linear_vars, strict=True):
        terms[id(variable)] = terms.get(id(variable), 0) + scale * factor
    return float(scale * form.constant)


def _limits(pairs: list[tuple[float | None, float | None]]) -> tuple[np.ndarray, np.ndarray]:
    lower, upper = np.array(pairs, float).reshape(-1, 2).T
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)
