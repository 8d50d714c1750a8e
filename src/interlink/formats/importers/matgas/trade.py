"""Receipts, deliveries and transfers, as wells and gas demand."""

import math
from collections import defaultdict
from typing import NamedTuple

from interlink.formats.importers.matgas.network import Network
from interlink.formats.importers.matgas.tables import Row

_JUNCTION = ("junction_id",)


class _Offer(NamedTuple):
    """A range of supply at a price, in the file's units. A negative supply is a withdrawal."""

    row: Row
    name: str
    least: float
    most: float
    price: float


def add_trade(network: Network) -> None:
    offers = [_receipt(row) for row in network.in_service("receipt", _JUNCTION)]
    demand: dict[str, float] = defaultdict(float)
    for kind in ("delivery", "transfer"):
        for row in network.in_service(kind, _JUNCTION):
            if row.choice("is_dispatchable", (0, 1)):
                offers += _withdrawal(row)
            else:
                demand[row.label("junction_id")] += _fixed(row, "withdrawal_nominal")
    network.conversion.series["gas_demand"] = {
        node: [demand[node] * network.units.flow] for node in network.pressures
    }
    limits = [limit for offer in offers for limit in (offer.least, offer.most)]
    enough = sum(abs(flow) for flow in (*limits, *demand.values()) if math.isfinite(flow))
    for offer in offers:
        _add_well(offer, enough, network.units.flow)


def _add_well(offer: _Offer, enough: float, kg_per_hour: float) -> None:
    """A price is per unit of flow, so it is what that flow costs for the case's one hour."""
    if math.isinf(offer.most - offer.least):
        offer.row.warn(
            f"an infinite limit is set to {enough * kg_per_hour:.10g} kg/h, the sum of all finite ones"
        )
    offer.row.conversion.add(
        "wells",
        well=offer.name,
        node=offer.row.label("junction_id"),
        supply_min=max(offer.least, -enough) * kg_per_hour,
        supply_max=min(offer.most, enough) * kg_per_hour,
        cost=offer.price / kg_per_hour,
    )


def _receipt(row: Row) -> _Offer:
    if row.choice("is_dispatchable", (0, 1)):
        return _Offer(
            row, row.name, *row.between("injection_min", "injection_max"), _price(row, "offer_price")
        )
    flow = _fixed(row, "injection_nominal")
    return _Offer(row, row.name, flow, flow, 0.0)


def _withdrawal(row: Row) -> list[_Offer]:
    """A transfer buys at its bid and sells at its offer. With the offer lower, it would trade with itself."""
    least, most = row.between("withdrawal_min", "withdrawal_max")
    if least >= 0 or "offer_price" not in row.cells:
        return [_Offer(row, row.name, -most, -least, _price(row, "bid_price"))]
    offer = _price(row, "offer_price")
    if most <= 0:
        return [_Offer(row, row.name, -most, -least, offer)]
    bid = _price(row, "bid_price")
    if offer > bid:
        return [_Offer(row, row.name, -most, 0, bid), _Offer(row, f"{row.name}_injection", 0, -least, offer)]
    if offer < bid:
        row.warn("offer_price is below bid_price and is left out; gas goes both ways at the bid")
    return [_Offer(row, row.name, -most, -least, bid)]


def _fixed(row: Row, column: str) -> float:
    if row.cells.get("offer_price") or row.cells.get("bid_price"):
        row.warn("not dispatchable, so its price is left out of the cost, as in GasModels")
    return row.value(column)


def _price(row: Row, column: str) -> float:
    if column in row.cells:
        return row.value(column)
    row.warn(f"has no {column}; 1 is used, as in GasModels")
    return 1.0
