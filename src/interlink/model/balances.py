"""What binds all components: the balances (19), (28) and (46), those of hydrogen and reserve, and CO₂."""

import pyomo.core as pyo

from interlink.case import Case
from interlink.case.carriers import CARRIERS, Carrier
from interlink.model.ledger import Key, Ledger, Term, every, rules, variables
from interlink.model.reserve import add_reserve


def add_balances(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    """Hold what the `ledger` injects to the demands of `case`, in rows of `block` whose duals are prices."""
    # A place with nothing attached still needs a row, so that demand there is infeasible and not ignored.
    block.nothing = pyo.Var(bounds=(0, 0))
    _add_blending(block, case, ledger)
    for carrier in CARRIERS.values():
        _add_balance(block, case, ledger, carrier)
    _add_reserve_balance(block, case, ledger)


def _add_reserve_balance(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    add_reserve(block, case, ledger)
    demand, price = case.reserve_demand, case.shed_cost.get("reserve")
    block.reserve_balance = rules()
    block.reserve_shed = variables(every(demand.columns, case.periods) if price is not None else [])
    for (name, t), short in block.reserve_shed.items():
        short.setub(demand.at[t, name])
        ledger.injections["reserve", name, t].append(short)
        ledger.hourly_cost[t].append(price * short)
        ledger.report("reserve", (name, t), shed=short)
    for name, needs in demand.items():
        for t, need in zip(case.periods, needs, strict=True):
            block.reserve_balance[name, t] = _supply(block, ledger, "reserve", (name, t)) >= need


def _supply(block: pyo.Block, ledger: Ledger, carrier: str, key: Key) -> Term:
    return pyo.quicksum(ledger.injections[carrier, *key] or [block.nothing])


def _add_balance(block: pyo.Block, case: Case, ledger: Ledger, carrier: Carrier) -> None:
    demand, price = getattr(case, carrier.demand), case.shed_cost.get(carrier.name)
    balance, shed = rules(), variables(every(demand.columns, case.periods) if price is not None else [])
    block.add_component(f"{carrier.name}_balance", balance)
    block.add_component(f"{carrier.name}_shed", shed)
    for name, needs in zip(demand.columns, demand.to_numpy().T.tolist(), strict=True):
        for t, need in zip(case.periods, needs, strict=True):
            key, unmet = (name, t), 0
            if price is not None:
                unmet = shed[key]
                unmet.setub(max(need, 0))
                ledger.hourly_cost[t].append(price * unmet)
            balance[key] = _supply(block, ledger, carrier.name, key) + unmet == need
            ledger.report(carrier.component, key, shed=unmet)


def _add_blending(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    """Where a share of the gas in use is capped, the demand that is served becomes a variable of its own."""
    keys = dict.fromkeys(
        (node, t) for (_, t), node, _, _ in ledger.shares if case.gas_demand.at[t, node] >= 0
    )
    block.gas_served, block.gas_serving = variables(keys, pyo.Reals), rules()
    block.blend_limit = rules("converter {name} would have to pass its blend_max")
    for key in keys:
        block.gas_serving[key] = _supply(block, ledger, "gas", key) == block.gas_served[key]
        ledger.injections["gas", *key] = [block.gas_served[key]]
    for (name, t), node, term, share in ledger.shares:
        served = block.gas_served[node, t] if (node, t) in keys else block.nothing
        block.blend_limit[name, t] = term <= share * (served + pyo.quicksum(ledger.used["gas", node, t]))


def add_emissions(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    """Charge the CO₂ in the `ledger` at the price of `case`, and add its limit to `block`."""
    hourly = {t: pyo.quicksum(ledger.hourly_co2[t] or [block.nothing]) for t in case.periods}
    for t in case.periods if case.co2_price else ():
        ledger.hourly_cost[t].append(case.co2_price * hourly[t])
    block.co2_limit = rules("the {name}'s emissions would have to pass co2_limit_t")
    if case.co2_limit_t is not None:
        emitted = pyo.quicksum(hourly.values()) * case.step_hours
        block.co2_limit["system", case.periods[-1]] = emitted <= case.co2_limit_t
