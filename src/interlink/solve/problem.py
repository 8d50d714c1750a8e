"""An outcome's model in the form that the searches work on."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from interlink.case import Case
from interlink.case.carriers import CARRIERS
from interlink.model import GasScale, build_model, scale_gas
from interlink.model.amounts import SUPPLIES, can_restate
from interlink.model.usable import Usable
from interlink.settings import SolveSettings
from interlink.solve.decisions import Decisions
from interlink.solve.gas_flow.weymouth import Pipes
from interlink.solve.milp.compile import Compiled
from interlink.solve.program import Program

_Made = TypeVar("_Made")


class Problem:
    """A plan, and the dispatch of one outcome. `program` minimises its cost.

    Outcomes that are to share a plan must share a `scale`.
    """

    def __init__(self, case: Case, settings: SolveSettings, scale: GasScale | None = None) -> None:
        self.case, self.settings = case, settings
        self.scaled, self.scale = scale_gas(case, scale)
        self.model = build_model(self.scaled, 1, settings.paper_grid if settings.gas == "paper" else None)
        self.block, self.ledger = self.model.dispatch[0], self.model.dispatch[0].ledger
        self.compiled = compiled = Compiled(self.model, len(case.periods))
        self.decisions = Decisions.of(case, self.model, compiled, self.scale)
        self.program = replace(
            compiled.program.with_cost(compiled.cost(self.block.cost)),
            commitment=self.decisions.on.ravel(),
            exclusive=compiled.columns(side for pair in self.ledger.exclusive for side in pair).reshape(
                -1, 2
            ),
            lazy_bounds=compiled.columns(self.ledger.lazy_bounds),
        )
        if settings.secure and len(case.lines):
            from interlink.solve.security.contingencies import Contingencies

            flows = compiled.columns(self.ledger.flows["lines", "flow"].values())
            self.program = replace(self.program, contingencies=(Contingencies.of(case, flows),))
        self.balances = {
            name: compiled.rows(self.block.component(f"{name}_balance").values())
            for name in (*CARRIERS, "reserve")
        }
        self.pipes = self.pipes_in(compiled)
        if len(self.pipes):
            self.program = replace(self.program, column_periods=compiled.column_periods())
        self._made: dict[object, Any] = {}

    def once(self, make: Callable[["Problem"], _Made]) -> _Made:
        """What `make` makes of the model, worked out once for all the outcomes that share it."""
        if make not in self._made:
            self._made[make] = make(self)
        return self._made[make]

    def holding(self, plan: np.ndarray) -> Program:
        """The program under a plan, in which NaN leaves a free choice."""
        return self.decisions.holding(self.program, plan)

    def for_outcome(self, case: Case) -> "Problem":
        """The problem of another outcome, `case`. It has the same model, where only limits need to change."""
        scaled, _ = scale_gas(case, self.scale)
        if self.pipes.networks or not can_restate(self.ledger.usable, usable := Usable(scaled)):
            return Problem(case, self.settings, self.scale)
        other = copy(self)
        other.case, other.scaled, other.program = case, scaled, self._restated(usable)
        return other

    def supplies(self) -> tuple[np.ndarray, np.ndarray]:
        """The columns of all supplies, and their upper bounds."""
        flows = (terms for (table, _), terms in self.ledger.flows.items() if table in SUPPLIES)
        columns = self.compiled.columns(term for terms in flows for term in terms.values())
        return columns, self.program.upper[columns]

    def pipes_in(self, compiled: Compiled) -> Pipes:
        """The pipes that a search must bring onto the Weymouth equation, among the columns of `compiled`."""
        pipes, block = self.scaled.pipes if self.settings.weymouth else self.scaled.pipes.iloc[:0], self.block
        variables = [
            variable
            for name in pipes.index
            for t in self.case.periods
            for variable in (block.pipe_flow[name, t], *block.pipe_ends[name, t])
        ]
        weymouth = np.repeat(pipes["weymouth"].to_numpy(float), len(self.case.periods))
        found = Pipes(compiled.columns(variables).reshape(-1, 3), weymouth)
        if self.settings.gas != "transient":
            return found
        from interlink.solve.transient.network import networks_of

        return replace(found, networks=networks_of(self.scaled, compiled, [block]))

    def _restated(self, usable: Usable) -> Program:
        program, case, rows = self.program, usable.case, self.program.rows
        for key in (key for key in usable.flows if key[0] in SUPPLIES):
            columns = self.compiled.columns(self.ledger.flows[key].values())
            program = program.with_bounds(columns, *(side.T.ravel() for side in usable.limits(*key)))
        more = np.zeros(len(rows))
        for name, carrier in CARRIERS.items():
            old, new = (getattr(c, carrier.demand).to_numpy(float).T.ravel() for c in (self.scaled, case))
            more[self.balances[name]] = new - old
            if len(shed := self.compiled.columns(self.block.component(f"{name}_shed").values())):
                program = program.with_bounds(shed, 0.0, np.maximum(new, 0))
        return replace(program, rows=replace(rows, lower=rows.lower + more, upper=rows.upper + more))


class Problems:
    """The problems of a variant's outcomes. The first that is asked for lends the others its model."""

    def __init__(self, case: Case, settings: SolveSettings) -> None:
        self.case, self.settings = case, settings
        self._first: Problem | None = None

    def of(self, outcome: Case) -> Problem:
        """The problem of an `outcome` of the case."""
        if self._first is None:
            self._first = Problem(outcome, self.settings)
        return self._first if outcome is self._first.case else self._first.for_outcome(outcome)
