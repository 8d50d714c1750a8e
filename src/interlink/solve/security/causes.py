"""Say which outage and which line leave a case without a secure schedule."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from interlink.solve.backends.adapter import Solver
from interlink.solve.problem import Problem
from interlink.solve.search import search
from interlink.solve.tolerances import PLAY


def least_overloads(solver: Solver, problem: Problem) -> Iterator[tuple[str, str, int, float]]:
    """The lost line, what it overloads, the period and the MW, where `solver` overloads `problem` least.

    There are none if the case has no schedule even without `secure`.
    """
    program, names = problem.program, problem.case.lines.index
    (outages,) = program.contingencies
    columns = program.size + np.arange(outages.flows.size).reshape(outages.flows.shape)
    elastic = program.without_cost().with_columns(np.ones(columns.size))
    elastic = replace(elastic, contingencies=(replace(outages, overloads=columns),))
    if (values := search(solver, elastic, problem.pipes.hourly).values) is None:
        return
    for t, period in enumerate(outages.periods):
        near, excess = period.excess(values[outages.flows[t]], np.zeros(len(period.low)))
        for watched, by_outage in zip(near, excess, strict=True):
            if by_outage.max() > PLAY:
                lost = period.grid.outages[by_outage.argmax()]
                lines = [line for line in period.grid.watched[[watched]].indices if line != lost]
                yield names[lost], " and ".join(names[lines]), t + 1, float(by_outage.max())
