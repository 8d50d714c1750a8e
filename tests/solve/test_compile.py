"""From Pyomo's expressions to arrays."""

import pyomo.core as pyo
import pytest

from interlink.solve.milp.compile import Compiled


def small_model():
    model = pyo.ConcreteModel()
    model.x, model.y, model.held = pyo.Var(), pyo.Var(), pyo.Var()
    model.held.fix(5)
    model.price = pyo.Param(initialize=7, mutable=True)
    model.named = pyo.Expression(expr=2 * model.x + 1)
    return model


@pytest.mark.parametrize(
    ("write", "factors", "constant"),
    [
        (lambda m: 4, {}, 4),
        (lambda m: m.y, {1: 1}, 0),
        (lambda m: 3 * m.x - (m.y - 2 * m.x + 4), {0: 5, 1: -1}, -4),
        (lambda m: m.x + m.y - m.x, {1: 1}, 0),
        (lambda m: m.y - 3 * (m.x - m.y + 2) / 4, {0: -0.75, 1: 1.75}, -1.5),
        (lambda m: m.x + 2 * m.held - m.held, {0: 1}, 5),
        (lambda m: m.price * m.x - m.price, {0: 7}, -7),
        (lambda m: m.x - m.named, {0: -1}, -1),
    ],
)
def test_an_expression_becomes_one_factor_per_column_and_a_constant(write, factors, constant):
    model = small_model()
    rows, constants = Compiled(model, 1).linear([write(model)])
    assert sorted(zip(rows.index, rows.value, strict=True)) == sorted(factors.items())
    assert constants.tolist() == [constant]
