"""The rules of an emergency, as a case: the rest of the horizon, from the state that has been reached."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.case.carriers import CARRIERS
from interlink.case.flows import flows_of
from interlink.case.frames import component_frame
from interlink.case.hashes import sealed
from interlink.case.outcomes import in_emergency
from interlink.case.schema import TABLES
from interlink.case.variants import without_series
from interlink.case.windows import with_series
from interlink.results.carry import carry, with_opening
from interlink.results.flows import saved_outputs

_SHED_COST = {"power": 10_000.0, "heat": 3000.0, "hydrogen": 3000.0}  # per MWh
_OVER_SUPPLY = 10  # times the dearest supply, where that is more
_OVER_GAS, _FREE_GAS = 100, 1000.0  # gas has no fixed unit, so its price goes by the dearest supply


def dearest_supply(case: Case, carrier: str) -> float:
    """The highest cost in `case` of a unit, source or well of a `carrier`, or 0."""
    flows = (flow for key, flow in flows_of(case).items() if key[0] in ("units", "sources", "wells"))
    return max((float(flow.cost[flow.net(carrier) > 0].max(initial=0)) for flow in flows), default=0.0)


def default_shed_costs(case: Case) -> dict[str, float]:
    """A price of unmet demand for each carrier that has places in `case`, but no such price."""
    prices = {
        name: max(least, _OVER_SUPPLY * dearest_supply(case, name)) for name, least in _SHED_COST.items()
    }
    prices["gas"] = _OVER_GAS * dearest_supply(case, "gas") or _FREE_GAS
    lacking = (carrier for name, carrier in CARRIERS.items() if name not in case.shed_cost)
    return {one.name: prices[one.name] for one in lacking if len(case.identifiers(one.component))}


def emergency_from(case: Case, schedule: pd.DataFrame, period: int) -> Case:
    """An outcome `case` from `period` on, after its `schedule` until then, without all that is waived."""
    rest = carry(case, schedule, period - 1) if period > 1 else with_opening(case, schedule)
    rest = replace(in_emergency(rest), shed_cost=case.shed_cost | default_shed_costs(case))

    def planned(component: str, quantity: str) -> np.ndarray:
        return saved_outputs(case, schedule, component)[quantity][period - 1 :]

    if len(rest.units):
        rest = _with_trips(rest, planned("unit", "on").round())
    for table in (table for table in ("sources", "wells") if len(getattr(rest, table))):
        rest = _without_least_supplies(rest, table, planned(TABLES[table].component, "supply"))
    for column, side in (("flow_min", np.minimum), ("flow_max", np.maximum)) if len(rest.links) else ():
        rest = with_series(rest, "links", column, side(rest.values("links", column), 0))
    stopping = rest.compressors["can_close"] | (rest.compressors["power_mwh"] > 0)
    rest = without_series(rest, "wells", rest.wells.index, "ramp_down").with_tables(
        reserve_demand=rest.reserve_demand.iloc[:, :0],
        wind_minimum=0 * rest.wind_minimum,
        wells=rest.wells.assign(ramp_down=np.inf),
        compressors=rest.compressors.assign(can_close=stopping, flow_min=0.0),
    )
    return sealed(_with_curtailable_injections(rest))


def _with_trips(case: Case, on: np.ndarray) -> Case:
    """Any unit may stop at once, and only a quick-start unit may run where the plan `on` has it off."""
    units = case.units.assign(must_run=False, shutdown_limit_mw=np.inf)
    units = units.assign(**dict.fromkeys(("min_up_h", "shutdown_floor_mw", "gas_shutdown", "on_min"), 0.0))
    allowed = np.where(units["quick_start"], case.values("units", "on_max"), on)
    case = without_series(case.with_tables(units=units), "units", units.index, "on_min")
    return with_series(case, "units", "on_max", allowed)


def _without_least_supplies(case: Case, table: str, planned: np.ndarray) -> Case:
    """A day-ahead trade may fall short of what was `planned`. A sale that must be made becomes demand."""
    frame, (least, most) = getattr(case, table), (case.values(table, f"supply_{x}") for x in ("min", "max"))
    ahead, owed = frame["day_ahead"].to_numpy(bool), np.maximum(-most, 0)
    least, most = np.where(ahead, planned, least) + owed, np.where(ahead, planned, most) + owed
    case = with_series(case, table, "supply_min", np.minimum(least, 0))
    case = with_series(case, table, "supply_max", np.maximum(most, 0))
    for row in np.flatnonzero(owed.any(axis=0)):
        one = frame.iloc[row]
        series, place = CARRIERS[one.get("carrier", "gas")].demand, one.get("place", one.get("node"))
        demand = getattr(case, series).copy()
        demand[place] += owed[:, row]
        case = case.with_tables(**{series: demand})
    return case.with_tables(**{table: frame.assign(day_ahead=False)})


def _with_curtailable_injections(case: Case) -> Case:
    """A negative demand becomes a source that costs nothing, since it may have nowhere to go."""
    for carrier in CARRIERS.values():
        demand = getattr(case, carrier.demand)
        if not len(places := demand.columns[(demand < 0).any()]):
            continue
        rows = {"source": [f"{carrier.demand} at {place}" for place in places], "place": list(places)}
        rows |= {"carrier": [carrier.name] * len(places), "supply_max": list(-demand[places].min())}
        most = np.c_[case.values("sources", "supply_max"), np.maximum(-demand[places].to_numpy(), 0)]
        sources = pd.concat([case.sources, component_frame(TABLES["sources"], rows)])
        case = case.with_tables(sources=sources, **{carrier.demand: demand.clip(lower=0)})
        case = with_series(case, "sources", "supply_max", most)
    return case


def last_resorts(case: Case) -> Iterator[tuple[Case, str]]:
    """Ever looser forms of `case`, with their status, for a failure that leaves a forced flow unfed.

    First any compressor may shut. Then pressures may fall to the network's lowest limit: where no gas is
    used, and at last everywhere.
    """
    if not case.compressors["can_close"].all():
        case = sealed(case.with_tables(compressors=case.compressors.assign(can_close=True)))
        yield case, "dispatched"
    nodes, least = case.gas_nodes, case.gas_nodes["pressure_min"]
    used = set(case.gas_demand.columns[(case.gas_demand > 0).any()])
    for flow in (flow for flow in flows_of(case).values() if not flow.view.table.ends):
        for port in flow.ports:
            used.update(np.array(port.places)[(port.carriers == "gas") & (port.factor < 0).any(axis=0)])
    for kept in (nodes.index.isin(list(used)), np.zeros(len(nodes), bool)):
        if not (lowered := least.where(kept, least.min())).equals(nodes["pressure_min"]):
            nodes = nodes.assign(pressure_min=lowered)
            yield sealed(case.with_tables(gas_nodes=nodes)), "low_pressure"
