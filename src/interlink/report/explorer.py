"""What the page's explorer shows: each schedule's networks, with their values in every period."""

import json
from collections.abc import Iterator
from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd

from interlink.analysis.operation import Operation, level_dispatches
from interlink.analysis.plants import noun, titled
from interlink.analysis.study import LEVEL_PREFERENCE, Study
from interlink.case import Case
from interlink.case.carriers import CARRIERS
from interlink.case.flows import outputs_of
from interlink.case.measures import unit_label
from interlink.report import wording
from interlink.report.times import period_names
from interlink.report.topology import NetworkMap, networks_of
from interlink.results.flows import saved_outputs

MOST_BYTES = 6_000_000  # with the library and the figures, the page then stays under 15 MB
_NOT_SHOWN = ("inflow", "outflow")  # a pipe shows their mean


def plotting_library() -> str:
    """The copy of plotly.js that is installed with plotly."""
    return (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")


def explorer_data(study: Study) -> tuple[str, int]:
    """The schedules of `study` as JSON that is safe inside a script element, and how many did not fit.

    Every variant gets one wind level before any gets a second.
    """
    ranked: list[tuple[int, Operation]] = []
    for variant in study.variants:
        levels = sorted(level_dispatches(study, variant), key=lambda d: LEVEL_PREFERENCE.index(d.level))
        ranked += enumerate(levels if len(study.case_of(variant).wind_farms) else levels[:1])
    parts, room = [], MOST_BYTES
    for _, dispatch in sorted(ranked, key=lambda entry: entry[0]):
        schedule = _schedule(dispatch)
        text = json.dumps(schedule, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
        room -= len(text)
        if room < 0 or not schedule["networks"]:
            break
        parts.append(text)
    return f"[{','.join(parts)}]" if parts else "", len(ranked) - len(parts) if room < 0 else 0


def _schedule(dispatch: Operation) -> dict[str, Any]:
    return {
        "variant": wording.variant_label(dispatch.solve.variant),
        "wind": wording.sentence_case(wording.LEVEL_NAMES[dispatch.level].removeprefix("the ")),
        "periods": period_names(dispatch.case),
        "networks": [_network(dispatch, network) for network in networks_of(dispatch.system)],
    }


def _network(dispatch: Operation, network: NetworkMap) -> dict[str, Any]:
    """`units` has the unit of each name in the places' and branches' `values`."""
    case, carrier = dispatch.system, CARRIERS[network.carrier]
    units = dict.fromkeys(("Flow", "Demand"), unit_label(case, carrier.flow)) | {"Loading": "%"}
    shown = {carrier.component, *network.branches["component"]}
    for component, output in outputs_of(case):
        if component in shown:
            units.setdefault(noun(output.name), unit_label(case, output.unit, {"carrier": carrier.name}))
    return {
        "title": network.title,
        "mapped": network.is_mapped,
        "units": units,
        "places": list(_places(dispatch, network)),
        "branches": list(_branches(dispatch, network)),
    }


def _places(dispatch: Operation, network: NetworkMap) -> Iterator[dict[str, Any]]:
    carrier, case = CARRIERS[network.carrier], dispatch.system
    outputs = saved_outputs(case, dispatch.schedule, carrier.component)
    outputs["demand"] = getattr(case, carrier.demand).to_numpy(float)
    ambiguous = outputs.pop("price_ambiguous", np.zeros((len(case.periods), len(network.places))))
    keys = pd.MultiIndex.from_frame(network.plants[["carrier", "component", "id", "place"]])
    flows = dispatch.flows.reindex(keys, fill_value=0.0)
    plants: dict[str, list[tuple[str, Any]]] = {}
    sums = flows.groupby([network.plants[name].to_numpy() for name in ("place", "group")], sort=False).sum()
    for (place, group), values in zip(sums.index, sums.to_numpy(), strict=True):
        plants.setdefault(place, []).append((group, _series(values)))
    for index, place in enumerate(network.places):
        x, y = network.points[index].round(4).tolist()
        values = {noun(name): _series(table[:, index]) for name, table in outputs.items()}
        yield {
            "name": place,
            "title": titled(noun(carrier.component), place),
            "x": x,
            "y": y,
            "values": {name: v for name, v in values.items() if v != 0 or name not in ("Shed", "Demand")},
            "plants": plants.get(place, []),
            **({"ambiguous": _series(ambiguous[:, index])} if ambiguous[:, index].any() else {}),
        }


def _branches(dispatch: Operation, network: NetworkMap) -> Iterator[dict[str, Any]]:
    case, loading = dispatch.system, dispatch.loading(network.carrier)
    for component, rows in network.branches.groupby("component", sort=False):
        outputs, names = saved_outputs(case, dispatch.schedule, component), case.identifiers(component)
        if component == "pipe":
            outputs["flow"] = (outputs["inflow"] + outputs["outflow"]) / 2
            outputs["loading"] = _pipe_loading(case, outputs["flow"])
        else:
            outputs["loading"] = loading[component].reindex(columns=names).to_numpy()
        for row in rows.itertuples():
            column, (x, y) = names.get_loc(row.id), network.courses[row.Index].round(4).T.tolist()
            yield {
                "title": titled(noun(component), row.id),
                "ends": network.places[[row.start, row.end]].tolist(),
                "x": x,
                "y": y,
                "values": {noun(n): _series(v[:, column]) for n, v in outputs.items() if n not in _NOT_SHOWN},
            }


def _pipe_loading(case: Case, flow: np.ndarray) -> np.ndarray:
    """In per cent of the most that the pressure limits at its ends can drive in that direction."""
    start, end = (case.gas_nodes.loc[case.pipes[side]] for side in ("from_node", "to_node"))
    forward, backward = (
        high["pressure_max"].to_numpy() ** 2 - low["pressure_min"].to_numpy() ** 2
        for high, low in ((start, end), (end, start))
    )
    drop = np.where(flow < 0, backward, forward)
    return (
        100 * np.abs(flow) / (case.pipes["weymouth"].to_numpy() * np.sqrt(np.where(drop > 0, drop, np.nan)))
    )


def _series(values: np.ndarray) -> Any:
    """A value by period, to five digits. One that never changes stands once, and an unknown one is None."""
    rounded = [
        None if value != value else float(f"{value:.5g}") for value in (values.round(6) + 0.0).tolist()
    ]
    short = [int(value) if value is not None and value.is_integer() else value for value in rounded]
    return short[0] if len(set(short)) == 1 else short
