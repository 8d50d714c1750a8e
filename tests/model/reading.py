"""Figures of a result, ready to compare."""

import pytest


def near(value):
    return pytest.approx(value, abs=1e-4)


def cost(result):
    return near(result.cost["forecast"])


def row(result, key):
    """The values by period of a key such as `unit G power`."""
    component, name, quantity = key.split()
    return near(result.table(component, quantity)[name].tolist())
