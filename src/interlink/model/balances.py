"""Supply meets demand: power (19), heat (28), gas (46) and spinning reserve."""

import pyomo.core as pyo

from interlink.case import Case
from interlink.model.ledger import Ledger, every, rules, variables

# The component of the schedule at which each carrier is balanced.
PLACES = {"power": "bus", "heat": "heat_area", "gas": "gas_node"}


def add_balances(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    """Add `power_balance`, `heat_balance`, `gas_balance` and `reserve_balance`."""
    # A place with nothing attached still needs a row, so that demand there is infeasible and not ignored.
    block.nothing = pyo.Var(bounds=(0, 0))
    for carrier in PLACES:
        _add_balance(block, case, ledger, carrier)
    block.reserve_balance = rules()
    for name, needs in case.reserve_demand.items():
        for t, need in zip(case.periods, needs, strict=True):
            block.reserve_balance[name, t] = pyo.quicksum(ledger.reserve[name, t] or [block.nothing]) >= need


def _add_balance(block: pyo.Block, case: Case, ledger: Ledger, carrier: str) -> None:
    demand, injections = getattr(case, f"{carrier}_demand"), getattr(ledger, carrier)
    price = case.shed_cost.get(carrier)
    balance, shed = rules(), variables(every(demand.columns, case.periods) if price is not None else [])
    block.add_component(f"{carrier}_balance", balance)
    block.add_component(f"{carrier}_shed", shed)
    for name, needs in demand.items():
        for t, need in zip(case.periods, needs, strict=True):
            key, unmet = (name, t), 0
            if price is not None:
                unmet = shed[key]
                unmet.setub(max(need, 0))
                ledger.hourly_cost.append(price * unmet)
            balance[key] = pyo.quicksum(injections[key] or [block.nothing]) + unmet == need
            ledger.report(PLACES[carrier], key, shed=unmet)
