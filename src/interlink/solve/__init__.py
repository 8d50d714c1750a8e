"""Solving: the solver adapter, exact gas flow, interval methods, prices and diagnosis."""

from interlink.solve.run import redispatch, solve_case

__all__ = ["redispatch", "solve_case"]
