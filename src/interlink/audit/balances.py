"""What holds for all components together: shedding, every place's balance, reserve and the cap on CO₂."""

import numpy as np

from interlink.audit.dispatch import SavedDispatch
from interlink.audit.report import Violation
from interlink.audit.reserve import check_reserve
from interlink.audit.tolerances import Tolerance, emission_tolerance, gas_unit
from interlink.case.carriers import CARRIERS, SHEDDABLE, Carrier


def check_totals(dispatch: SavedDispatch) -> None:
    """Check the balances and caps of `dispatch`, once every component has made its entries in the ledger."""
    for carrier in CARRIERS.values():
        if len(dispatch.ledger.places[carrier.name]):
            _check_places(dispatch, carrier)
    if len(dispatch.case.reserve_demand.columns):
        check_reserve(dispatch)
    for later in dispatch.ledger.later:
        later()
    if dispatch.case.co2_limit_t is not None:
        _check_cap(dispatch, dispatch.case.co2_limit_t)


def unmet_demand(dispatch: SavedDispatch) -> dict[str, tuple[float, Tolerance]]:
    """For each carrier that has places, the amount shed in `dispatch` and how far a stated one may differ."""
    case, unmet = dispatch.case, {}
    for name, carrier in SHEDDABLE.items():
        if (shed := dispatch.tables.get((carrier.component, "shed"))) is not None and shed.size:
            size = dispatch.tolerances.by_carrier["power" if name == "reserve" else name].size
            slack = size * case.step_hours * max(int(np.count_nonzero(shed)), 1)
            unit = gas_unit(case) if name == "gas" else carrier.amount
            unmet[name] = float(shed.sum()) * case.step_hours, Tolerance(slack, unit)
    return unmet


def _check_places(dispatch: SavedDispatch, carrier: Carrier) -> None:
    case, ledger, name = dispatch.case, dispatch.ledger, carrier.name
    places, shed = ledger.places[name], dispatch[carrier.component, "shed"]
    demand = getattr(case, carrier.demand).to_numpy(float)
    ledger.use(name, places, np.maximum(demand, 0) - shed)
    ledger.inject(name, places, np.maximum(-demand, 0))

    check = dispatch.checker(carrier.component, dispatch.tolerances.by_carrier[name])
    check.balance(f"{name}_balance", ledger.surplus[name], 0.0)
    if name in case.shed_cost:
        check.within("shedding", f"shed {name}", shed, 0.0, np.maximum(demand, 0))
        ledger.pay(case.shed_cost[name] * shed)
    else:
        check.equal("shedding", shed, 0.0, f"{name} has no shedding cost, but shed differs from 0")


def _check_cap(dispatch: SavedDispatch, limit: float) -> None:
    emissions = dispatch.ledger.emissions
    dispatch.findings.ran("co2_limit")
    if (excess := emissions.net - limit) > emission_tolerance(emissions.gross).size:
        message = "the total is above co2_limit_t"
        dispatch.findings.add(
            Violation("co2_limit", dispatch.wind, "emissions", "", None, excess, "t", message)
        )
