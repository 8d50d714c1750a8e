"""The rows of gen.csv that burn no fuel: wind, solar, hydro and storage."""

import math

from interlink.formats.importers.conversion import Cell, Conversion
from interlink.formats.importers.rts_gmlc.data import RtsRow, read_rows
from interlink.formats.importers.rts_gmlc.profiles import Profiles
from interlink.formats.importers.rts_gmlc.thermal import add_thermal_units

_SOURCES = {"PV": "solar", "RTPV": "rooftop solar", "HYDRO": "hydro", "ROR": "hydro"}
_CSP = "concentrating solar"


def add_plants(conversion: Conversion, profiles: Profiles) -> None:
    """Add every row of gen.csv to `conversion`, with its `profiles`."""
    tanks = read_rows(conversion.source / "storage.csv", optional=True)
    heads = {row.text("GEN UID"): row for row in tanks if row.cells.get("position") != "tail"}
    thermal = []
    for row in read_rows(conversion.source / "gen.csv"):
        name, kind = row.text("GEN UID"), row.text("Unit Type")
        if kind in ("STORAGE", "CSP") and name not in heads:
            raise row.fault("GEN UID", f"{name} has no row in storage.csv; add its volume there")
        if kind == "SYNC_COND":
            conversion.warn("generator", name, "gives only reactive power, left out")
        elif kind == "WIND":
            _add_wind_farm(conversion, profiles, row)
        elif kind in _SOURCES:
            _add_source(conversion, profiles, row)
        elif kind == "STORAGE":
            _add_battery(conversion, row, heads[name])
        elif kind == "CSP":
            _add_concentrating_solar(conversion, profiles, row, heads[name])
        else:
            thermal.append(row)
    add_thermal_units(conversion, thermal)


def _add_wind_farm(conversion: Conversion, profiles: Profiles, row: RtsRow) -> None:
    name, capacity = row.text("GEN UID"), row.number("PMax MW")
    conversion.add("wind_farms", row.place, farm=name, bus=row.text("Bus ID"), capacity_mw=capacity)
    conversion.series["wind_forecast"][name] = profiles.get(name, "PMax MW", capacity)
    if any(least := profiles.get(name, "PMin MW", row.number("PMin MW"))):
        conversion.series["wind_minimum"][name] = least


def _add_source(conversion: Conversion, profiles: Profiles, row: RtsRow) -> None:
    """Hydro and rooftop solar have one profile for both limits, so they cannot be curtailed."""
    name, limits = row.text("GEN UID"), {"supply_min": "PMin MW", "supply_max": "PMax MW"}
    conversion.add(
        "sources",
        row.place,
        source=name,
        carrier="power",
        place=row.text("Bus ID"),
        cost=row.number("VOM", 0),
        kind=_SOURCES[row.text("Unit Type")],
        **{column: row.number(parameter) for column, parameter in limits.items()},
    )
    for column, parameter in limits.items():
        if profiles.has(name, parameter):
            conversion.series[f"sources-{column}"][name] = profiles.get(name, parameter, 0)


def _levels(tank: RtsRow) -> dict[str, Cell]:
    return {
        "level_max": 1000 * tank.number("Max Volume GWh"),
        "level_initial": 1000 * tank.number("Initial Volume GWh", 0),
    }


def _add_battery(conversion: Conversion, row: RtsRow, tank: RtsRow) -> None:
    """The whole loss falls on charging, so that the volume is what it can give."""
    conversion.add(
        "stores",
        row.place,
        store=row.text("GEN UID"),
        carrier="power",
        place=row.text("Bus ID"),
        charge_max=row.number("Pump Load MW"),
        discharge_max=row.number("PMax MW"),
        charge_efficiency=row.number("Storage Roundtrip Efficiency") / 100,
        cost_discharge=row.number("VOM", 0),
        kind="battery",
        **_levels(tank),
    )


def _add_concentrating_solar(conversion: Conversion, profiles: Profiles, row: RtsRow, tank: RtsRow) -> None:
    """Mirrors, a tank and a turbine in a heat area of their own. Heat is counted as the power it gives."""
    name, capacity = row.text("GEN UID"), row.number("PMax MW")
    inflow = profiles.get(tank.text("Storage"), "Natural_Inflow", 0, column=name)
    heat: dict[str, Cell] = {"carrier": "heat", "place": name, "kind": _CSP}
    conversion.series["heat_demand"][name] = [0.0] * len(inflow)
    conversion.series["sources-supply_max"][f"{name}_field"] = inflow
    conversion.add("sources", row.place, source=f"{name}_field", supply_max=max(inflow), **heat)
    most = min(max(inflow), 1000 * tank.number("Inflow Limit GWh", math.inf))
    flows: dict[str, Cell] = {"charge_max": most, "discharge_max": capacity}
    conversion.add("stores", tank.place, store=f"{name}_tank", **flows, **_levels(tank), **heat)
    conversion.add(
        "converters",
        row.place,
        converter=name,
        from_carrier="heat",
        from_place=name,
        to_carrier="power",
        to_place=row.text("Bus ID"),
        efficiency=1,
        input_min=row.number("PMin MW"),
        input_max=capacity,
        cost=row.number("VOM", 0),
        kind=_CSP,
    )
    conversion.warn("generator", name, "its starts and stops are free, and its efficiency is constant")
