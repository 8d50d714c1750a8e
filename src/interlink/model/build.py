"""The list of the model's parts."""

import pyomo.core as pyo

from interlink.case import Case
from interlink.model import balances
from interlink.model.components import commitment, gas, grid, heat, paper_flow, units
from interlink.model.components import stores as hydrogen
from interlink.model.ledger import Ledger


def build_model(case: Case, count: int = 1, paper_grid: int | None = None) -> pyo.ConcreteModel:
    """One commitment, and `count` dispatches, each with its own `cost`.

    The wind available to a dispatch is the upper bound of its `wind` variables: at first the forecast.
    With `paper_grid` the pipes follow the paper's gas model. Without it nothing here ties a pipe's flow to
    its pressures: the rows for the exact equation change from step to step, and `solve.weymouth` adds them.
    """
    model = pyo.ConcreteModel()
    switching_cost = commitment.add_commitment(model, case)
    model.dispatch = pyo.Block(range(count))
    for block in model.dispatch.values():
        ledger = Ledger()
        units.add_units(block, model, case, ledger)
        heat.add_chp(block, model, case, ledger)
        units.add_fuel(model, case, ledger)
        heat.add_boilers(block, case, ledger)
        hydrogen.add_stores(block, case, ledger)
        grid.add_wind(block, case, ledger)
        grid.add_lines(block, case, ledger)
        gas.add_wells(block, case, ledger)
        gas.add_pipes(block, case, ledger)
        gas.add_compressors(block, case, ledger)
        if paper_grid:
            paper_flow.add_paper_flow(block, case, paper_grid)
        balances.add_balances(block, case, ledger)
        block.cost = pyo.Expression(expr=switching_cost + pyo.quicksum(ledger.hourly_cost) * case.step_hours)
        block.reported = ledger.reported
    return model
