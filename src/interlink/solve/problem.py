"""A case's model in the form that the searches work on."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.case.carriers import CARRIERS
from interlink.model import build_model, scale_gas
from interlink.settings import SolveSettings
from interlink.solve.gas_flow.weymouth import Pipes
from interlink.solve.milp.compile import Compiled
from interlink.solve.program import Program


class Problem:
    """One commitment with `count` dispatches, numbered from 0. Wind only enters as bounds."""

    def __init__(self, case: Case, settings: SolveSettings, count: int = 1) -> None:
        self.case = case
        self.scaled, self.scale = scale_gas(case)
        self.model = build_model(self.scaled, count, settings.paper_grid if settings.gas == "paper" else None)
        self.compiled = Compiled(self.model, len(case.periods))
        self.blocks = [*self.model.dispatch.values()]
        pairs = (side for block in self.blocks for pair in block.ledger.exclusive for side in pair)
        self.compiled.program = replace(
            self.compiled.program, guards=self.compiled.columns(pairs).reshape(-1, 2)
        )
        self.costs = [self.compiled.cost(block.cost) for block in self.blocks]
        self.on = self.compiled.columns(self.model.on.values())
        # The pipes that the search must bring onto the Weymouth equation.
        self.pipes = self._pipes().take(slice(None) if settings.weymouth else slice(0))
        if settings.gas == "transient":
            from interlink.solve.transient.network import networks_of

            self.pipes = replace(self.pipes, networks=networks_of(self.scaled, self.compiled, self.blocks))

    def program(self, *winds: pd.DataFrame, commitment: np.ndarray | None = None) -> Program:
        """Minimise the first dispatch's cost, under one table of available wind per dispatch."""
        program = self.compiled.program.with_cost(self.costs[0])
        for columns, wind in zip(self._wind_columns, winds, strict=True):
            most = wind[self.case.wind_farms.index].to_numpy(float).T.ravel()
            program = program.with_bounds(columns, np.minimum(program.lower[columns], most), most)
        return program if commitment is None else program.with_bounds(self.on, commitment, commitment)

    @cached_property
    def balances(self) -> np.ndarray:
        """A mask of the rows that hold a demand."""
        families = (block.component(f"{c}_balance") for block in self.blocks for c in (*CARRIERS, "reserve"))
        rows = self.compiled.rows(row for family in families for row in family.values())
        return np.isin(np.arange(len(self.compiled.program.rows)), rows)

    @cached_property
    def _wind_columns(self) -> list[np.ndarray]:
        return [self.compiled.columns(block.wind_farm_power.values()) for block in self.blocks]

    def _pipes(self) -> Pipes:
        pipes = self.scaled.pipes
        variables = [
            variable
            for block in self.blocks
            for name in pipes.index
            for t in self.case.periods
            for variable in (block.pipe_flow[name, t], *block.pipe_ends[name, t])
        ]
        weymouth = np.tile(
            np.repeat(pipes["weymouth"].to_numpy(float), len(self.case.periods)), len(self.blocks)
        )
        return Pipes(self.compiled.columns(variables).reshape(-1, 3), weymouth)
