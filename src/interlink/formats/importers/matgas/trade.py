"""Receipts, deliveries and transfers, as wells and gas demand."""

import math
from collections import defaultdict

from interlink.formats.importers.gas import Offer, close_balance
from interlink.formats.importers.matgas.network import MatgasNetwork
from interlink.formats.importers.matgas.tables import MatgasRow

_JUNCTION = ("junction_id",)


def add_trade(network: MatgasNetwork) -> None:
    """Add the receipts, deliveries and transfers of `network`."""
    unit = network.units.flow
    offers = [_receipt(row, unit) for row in network.in_service("receipt", _JUNCTION)]
    demand: dict[str, float] = defaultdict(float)
    for kind in ("delivery", "transfer"):
        for row in network.in_service(kind, _JUNCTION):
            if row.choice("is_dispatchable", (0, 1)):
                offers += _withdrawal(row, unit)
            else:
                demand[row.label("junction_id")] += _fixed(row, "withdrawal_nominal") * unit
    network.conversion.series["gas_demand"] = {node: [demand[node]] for node in network.pressures}
    stores = network.conversion.tables.get("stores", [])
    limits = [limit for offer in offers for limit in (offer.least, offer.most)]
    limits += [float(store[column]) for store in stores for column in ("charge_max", "discharge_max")]
    enough = sum(abs(flow) for flow in (*limits, *demand.values()) if math.isfinite(flow))
    if offers and not stores:
        close_balance(offers, sum(demand.values()))
    for offer in offers:
        _add_well(offer, enough, unit)


def _add_well(offer: Offer, enough: float, kg_per_hour: float) -> None:
    """A price is per unit of flow, so it is what that flow costs for the case's one hour."""
    if math.isinf(offer.most - offer.least):
        offer.row.warn(f"an infinite limit is set to {enough:.10g} kg/h, the sum of all finite ones")
    offer.row.add(
        "wells",
        well=offer.name,
        node=offer.row.ends[0],
        supply_min=-enough if math.isinf(offer.least) else offer.least,
        supply_max=enough if math.isinf(offer.most) else offer.most,
        cost=offer.price / kg_per_hour,
    )


def _receipt(row: MatgasRow, unit: float) -> Offer:
    if row.choice("is_dispatchable", (0, 1)):
        limits = row.flows("injection_min", "injection_max", unit)
        return Offer(row, row.name, *limits, _price(row, "offer_price"))
    flow = _fixed(row, "injection_nominal") * unit
    return Offer(row, row.name, flow, flow, 0.0)


def _withdrawal(row: MatgasRow, unit: float) -> list[Offer]:
    """A transfer buys at its bid and sells at its offer. With the offer lower, it would trade with itself."""
    least, most = row.flows("withdrawal_min", "withdrawal_max", unit)
    if least >= 0 or "offer_price" not in row.cells:
        return [Offer(row, row.name, -most, -least, _price(row, "bid_price"))]
    offer = _price(row, "offer_price")
    if most <= 0:
        return [Offer(row, row.name, -most, -least, offer)]
    bid = _price(row, "bid_price")
    if offer > bid:
        return [Offer(row, row.name, -most, 0, bid), Offer(row, f"{row.name}_injection", 0, -least, offer)]
    if offer < bid:
        row.warn("offer_price is below bid_price and is left out; gas goes both ways at the bid")
    return [Offer(row, row.name, -most, -least, bid)]


def _fixed(row: MatgasRow, column: str) -> float:
    if row.cells.get("offer_price") or row.cells.get("bid_price"):
        row.warn("not dispatchable, so its price is left out of the cost, as in GasModels")
    return row.value(column)


def _price(row: MatgasRow, column: str) -> float:
    if column in row.cells:
        return row.value(column)
    row.warn(f"has no {column}; 1 is used, as in GasModels")
    return 1.0
