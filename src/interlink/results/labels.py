"""What a result keeps of its case, so that it can be read without it: times and units of measure."""

from typing import Any

from interlink.case.flows import outputs_of
from interlink.case.measures import unit_label
from interlink.case.schema import COMPONENTS
from interlink.case.system import Case


def labels_of(case: Case) -> dict[str, Any]:
    """The labels of `case`. `units` has one by `component.quantity`, or by id where carriers differ."""
    units: dict[str, str | dict[str, str]] = {}
    for component, output in outputs_of(case):
        table = COMPONENTS.get(component)
        if not len(case.identifiers(component)):
            continue
        if table and (carriers := [word for word in output.unit.split("/") if word in table.by_name]):
            rows = getattr(case, table.name)[carriers].to_dict("index")
            units[f"{component}.{output.name}"] = {
                name: unit_label(case, output.unit, row) for name, row in rows.items()
            }
        else:
            units[f"{component}.{output.name}"] = unit_label(case, output.unit)
    return {
        "step_hours": case.step_hours,
        "currency": case.currency,
        "gas_unit": case.gas_unit,
        "units": units,
        "timestamps": list(case.timestamps),
    }
