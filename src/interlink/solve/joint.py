"""Several outcomes as one program: a plan that they share, and a dispatch for each."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from interlink.solve.gas_flow.weymouth import Pipes
from interlink.solve.problem import Problem


class Joint:
    """`program` has no cost. `costs` has each outcome's, and `columns` where its own columns stand."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        first, *others = problems
        program, shared = first.program, first.compiled.plan_columns
        self.columns = [np.arange(program.size)]
        for problem in others:
            own, part = np.ones(problem.program.size, bool), problem.program
            own[problem.compiled.plan_columns] = False
            columns = program.size + np.cumsum(own) - 1
            columns[~own] = shared
            rows = part.rows.take(~problem.compiled.plan_rows)
            program = replace(
                program.with_columns(part.cost[own], part.lower[own], part.upper[own]),
                integer=np.concatenate([program.integer, part.integer[own]]),
                rows=program.rows + replace(rows, index=columns[rows.index]),
                exclusive=np.concatenate([program.exclusive, columns[part.exclusive]]),
                lazy_bounds=np.concatenate([program.lazy_bounds, columns[part.lazy_bounds]]),
                contingencies=(*program.contingencies, *(one.placed(columns) for one in part.contingencies)),
            )
            self.columns.append(columns)
        self.program, self.plan = program.with_cost(np.zeros(0)), first.plan
        parts = list(zip(problems, self.columns, strict=True))
        self.costs = [np.bincount(columns, one.program.cost, program.size) for one, columns in parts]
        pipes = [one.pipes_in(one.compiled.placed(columns, program)) for one, columns in parts]
        self.pipes = Pipes(
            np.concatenate([part.columns for part in pipes]),
            np.concatenate([part.weymouth for part in pipes]),
            tuple(network for part in pipes for network in part.networks),
        )
