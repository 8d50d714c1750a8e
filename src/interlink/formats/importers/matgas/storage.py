"""Storage fields, as stores of gas."""

from interlink.formats.importers.matgas.network import MatgasNetwork
from interlink.formats.importers.matgas.tables import MatgasRow


def add_storage(network: MatgasNetwork) -> None:
    """Add the fields of `network`. GasModels draws on them at no cost, so each may end at its base gas."""
    for row in network.in_service("storage", ("junction_id",)):
        base, capacity = (
            amount * network.units.mass
            for amount in row.between("base_gas_capacity", "total_field_capacity", 0)
        )
        level = _filling(row) * capacity
        if level < base:
            row.warn("starts below base_gas_capacity, so it has no gas to give")
        charge, discharge = (_rate(row, way) * network.units.flow for way in ("injection", "withdrawal"))
        if discharge > level - min(base, level) or charge > capacity - level:
            row.warn("its stock limits the hour's flow, so the case can be dearer than in GasModels")
        row.add(
            "stores",
            store=row.name,
            carrier="gas",
            place=row.label("junction_id"),
            charge_max=min(charge, capacity),
            discharge_max=min(discharge, capacity),
            level_min=min(base, level),
            level_max=capacity,
            level_initial=level,
            level_final=min(base, level),
            kind="gas storage",
        )
        row.warn("written as a store without its well, whose gas is free; raise level_final to keep the gas")


def _filling(row: MatgasRow) -> float:
    """Despite its name, GasModels reads this as a share."""
    if (share := row.value("initial_field_capacity_percent", 0)) > 1:
        row.fault(f"initial_field_capacity_percent is {share:g}; give a share from 0 to 1")
    return share


def _rate(row: MatgasRow, way: str) -> float:
    if row.value(f"flow_{way}_rate_min", unlimited=True) > 0:
        row.warn(f"flow_{way}_rate_min is left out, as in GasModels' steady flow")
    return max(row.value(f"flow_{way}_rate_max", unlimited=True), 0)
