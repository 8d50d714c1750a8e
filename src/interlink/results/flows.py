"""What a saved schedule puts into each place and takes from it, by the components' declared ports."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.case.flows import CaseFlow, flows_of

_COLUMNS = ["carrier", "place", "component", "id", "kind", "flow", "period", "value"]


def carrier_flows(case: Case, schedule: pd.DataFrame) -> pd.DataFrame:
    """A row per port and period, for one wind level of a `schedule` of `case`, with its variant applied.

    A withdrawal is negative. With what is shed, the values at a place sum to its demand. A branch has rows
    at both its ends.
    """
    parts: list[dict[str, Any]] = []
    for flow, amounts in saved_flows(case, schedule):
        view, periods = flow.view, len(amounts)
        kinds = view.labels("kind") if "kind" in view.frame else [""] * len(view.ids)
        for port in flow.ports:
            used = port.factor.any(axis=0)
            labels = (port.carriers, port.places, view.table.component, view.ids, kinds, flow.flow.name)
            cells = [
                np.broadcast_to(np.array(cell, object), used.shape)[used].repeat(periods) for cell in labels
            ]
            cells += [np.tile(case.periods, used.sum()), (amounts * port.factor).T[used].ravel() + 0.0]
            parts.append(dict(zip(_COLUMNS, cells, strict=True)))
    return pd.DataFrame({name: np.concatenate([part[name] for part in parts] or [[]]) for name in _COLUMNS})


def emissions(case: Case, schedule: pd.DataFrame) -> float:
    """Tonnes of CO₂ over the horizon, in one wind level of a `schedule` of `case`."""
    emitting = [flow for flow in flows_of(case).values() if flow.co2.any()]
    rates = ((amounts * flow.co2).sum() for flow, amounts in saved_flows(case, schedule, emitting))
    return float(sum(rates)) * case.step_hours


def saved_flows(
    case: Case, schedule: pd.DataFrame, flows: list[CaseFlow] | None = None
) -> Iterator[tuple[CaseFlow, np.ndarray]]:
    """Each of `flows`, or of all that `case` declares, with its amounts in one level of a `schedule`."""
    outputs: dict[str, dict[str, np.ndarray]] = {}
    for flow in flows_of(case).values() if flows is None else flows:
        component = flow.view.table.component
        if component not in outputs:
            outputs[component] = saved_outputs(case, schedule, component)
        own = outputs[component]
        yield flow, flow.flow.saved(own) if flow.flow.saved else own[flow.flow.name]


def saved_outputs(case: Case, schedule: pd.DataFrame, component: str) -> dict[str, np.ndarray]:
    """The quantities of a `component` in one level of a `schedule` of `case`, by period and identifier."""
    rows, ids = schedule[schedule["component"] == component], case.identifiers(component)
    position, period = ids.get_indexer(rows["id"]), rows["period"].to_numpy() - 1
    quantity, value = rows["quantity"].to_numpy(), rows["value"].to_numpy()
    outputs = {}
    for name in dict.fromkeys(quantity):
        chosen = (quantity == name) & (position >= 0)
        outputs[name] = np.zeros((len(case.periods), len(ids)))
        outputs[name][period[chosen], position[chosen]] = value[chosen]
    return outputs
