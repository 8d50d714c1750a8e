"""The model, from every file in `components` that has a function `add`."""

import pyomo.core as pyo

from interlink.case import Case
from interlink.discovery import declared_in
from interlink.model import balances
from interlink.model.components import commitment, paper_flow
from interlink.model.ledger import Ledger
from interlink.model.usable import Usable


def build_model(case: Case, count: int = 1, paper_grid: int | None = None) -> pyo.ConcreteModel:
    """The plan of a `case`, and `count` blocks `dispatch`, each with its own `cost` and `ledger`.

    With `paper_grid` the pipes follow the paper's gas model. Without it nothing here ties a pipe's flow to
    its pressures: the Weymouth equation's rows change from step to step, and `solve.gas_flow` adds them.
    """
    model, usable = pyo.ConcreteModel(), Usable(case)
    switching = commitment.add_commitment(model, case)
    model.dispatch = pyo.Block(range(count))
    for block in model.dispatch.values():
        ledger = block.ledger = Ledger(block, case, usable)
        for add in declared_in("interlink.model.components", "add"):
            add(block, case, ledger)
        if loose := sorted(usable.flows.keys() - ledger.connected):
            raise NotImplementedError(f"No file in model/components connects the declared flows {loose}")
        if paper_grid:
            paper_flow.add_paper_flow(block, case, paper_grid)
        balances.add_balances(block, case, ledger)
        balances.add_emissions(block, case, ledger)
        block.period_costs = [
            pyo.quicksum(switching[t]) + pyo.quicksum(ledger.hourly_cost[t]) * case.step_hours
            for t in case.periods
        ]
        block.cost = pyo.Expression(expr=pyo.quicksum(block.period_costs))
    return model
