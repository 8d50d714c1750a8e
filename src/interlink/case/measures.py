"""A declared unit of measure as a case's users read it, and the size of a case's gas unit."""

from collections.abc import Mapping
from math import nan
from typing import Any

from interlink.case.carriers import CARRIERS
from interlink.case.geometry import KILOGRAMS, unit_size
from interlink.case.system import Case

MWH = {
    **{"Wh": 1e-6, "kWh": 1e-3, "MWh": 1.0, "GWh": 1e3, "TWh": 1e6},
    **{"kJ": 1e-6 / 3.6, "MJ": 1e-3 / 3.6, "GJ": 1 / 3.6, "TJ": 1e3 / 3.6},
    **{"Btu": 1.05505585262e-6 / 3.6, "therm": 0.105505585262 / 3.6, "MMBtu": 1.05505585262 / 3.6},
}
_RICHEST_MWH_PER_KG = 0.04  # hydrogen's higher heating value, rounded up


def gas_mwh(settings: Mapping[str, Any]) -> float | None:
    """The MWh in one gas unit, if a case's `settings` give or imply it."""
    return settings.get("gas_mwh") or unit_size(settings.get("gas_unit", ""), MWH)


def gas_kg(settings: Mapping[str, Any]) -> float | None:
    """The mass of one gas unit, if a case's `settings` give or imply it."""
    return settings.get("gas_unit_kg") or unit_size(settings.get("gas_unit", ""), KILOGRAMS)


def most_gas_mwh(settings: Mapping[str, Any]) -> float:
    """`gas_mwh`, or else what any gas of the mass in `settings` holds at most, or else NaN."""
    return gas_mwh(settings) or (gas_kg(settings) or nan) * _RICHEST_MWH_PER_KG


def unit_label(case: Case, unit: str, row: Mapping[str, Any] | None = None) -> str:
    """A declared `unit` in the labels of `case`, such as `t/h`. `row` gives the carriers that it names."""
    labels = {
        "gas": case.gas_unit or "gas units",
        "pressure": case.pressure_unit or "pressure units",
        "currency": case.currency or "cost",
    }
    words = [
        CARRIERS[row[word]].amount if row is not None and row.get(word) in CARRIERS else word
        for word in unit.split("/")
    ]
    if words == ["MWh", "h"] or (words == ["gas", "h"] and case.gas_unit == "MWh"):
        return "MW"
    return "/".join(labels.get(word, word) for word in words)
