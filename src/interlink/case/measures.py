"""A declared unit of measure, as a case's users read it."""

from collections.abc import Mapping
from typing import Any

from interlink.case.carriers import CARRIERS
from interlink.case.system import Case


def unit_label(case: Case, unit: str, row: Mapping[str, Any] | None = None) -> str:
    """Such as `MW`, `t/h` or `USD/MWh`. `row` gives the carriers that the unit names by their columns."""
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
