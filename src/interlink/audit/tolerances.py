"""How far a value may miss. Every tolerance scales with the system, so the choice of unit does not matter."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from interlink.audit.arrays import Tables, column, largest
from interlink.case.carriers import CARRIERS
from interlink.case.schema import COMPONENTS, Table
from interlink.case.system import Case

RELATIVE = 1e-6
COST_RELATIVE = 1e-7
_PRESSURE_SPAN = 100


@dataclass(frozen=True)
class Tolerance:
    """The largest error that passes, and the unit in which a violation is stated. Either may be by row."""

    size: float | np.ndarray
    unit: str | tuple[str, ...] = ""


FRACTION = Tolerance(RELATIVE)
HOURS = Tolerance(1e-9, "h")  # only rounding: 3 × 0.1 h is 0.3 h
WEYMOUTH = Tolerance(1e-6)
DEGREES = Tolerance(1e-6, "degrees")


class Tolerances:
    """Those of each carrier in one dispatch, relative to its largest demand or flow.

    Limits would be a poor scale, since users write a huge one for "none".
    """

    def __init__(self, case: Case, tables: Tables) -> None:
        self._case = case
        peak = {
            name: largest(getattr(case, carrier.demand).to_numpy(float), *_flows(case, tables, name))
            for name, carrier in CARRIERS.items()
        }
        mw = max(peak["power"], peak["heat"], 1.0)
        gas = largest(tables["well", "supply"], tables["pipe", "inflow"])
        self.by_carrier = {name: Tolerance(RELATIVE * max(size, 1.0), "MW") for name, size in peak.items()}
        self.by_carrier |= dict.fromkeys(("power", "heat"), Tolerance(RELATIVE * mw, "MW"))
        self.by_carrier["gas"] = Tolerance(
            RELATIVE * max(peak["gas"], gas, _least_gas_capacity(case, mw)), f"{gas_unit(case)}/h"
        )

    def flow(self, carriers: np.ndarray) -> Tolerance:
        """For rows of these carriers."""
        chosen = [self.by_carrier[name] for name in carriers]
        return Tolerance(np.array([item.size for item in chosen]), tuple(str(item.unit) for item in chosen))

    def stock(self, carriers: np.ndarray, stock: np.ndarray) -> Tolerance:
        """The flow tolerance of `carriers` over an hour (gas: a period), or a huge `stock`'s rounding."""
        gas = carriers == "gas"
        size = self.flow(carriers).size * np.where(gas, self._case.step_hours, 1.0)
        units = tuple(np.where(gas, gas_unit(self._case), "MWh").tolist())
        return Tolerance(np.fmax(size, 1e-9 * np.abs(stock)), units)


def _rows_in(case: Case, table: Table, unit: str, carrier: str) -> np.ndarray:
    """The rows for which a unit such as `to_carrier/h` means a flow of this carrier."""
    frame = getattr(case, table.name)
    if not len(frame) or not unit.endswith("carrier/h"):
        return np.zeros(len(frame), bool)
    return frame[unit.removesuffix("/h")].to_numpy(object) == carrier


def _flows(case: Case, tables: Tables, carrier: str) -> Iterator[np.ndarray]:
    """Those of components that serve any carrier. Branches are left out, as a flow may circle in them."""
    for name, table in COMPONENTS.items():
        for output in () if table.ends else table.outputs:
            if (name, output.name) in tables:
                yield tables[name, output.name][:, _rows_in(case, table, output.unit, carrier)]


def _least_gas_capacity(case: Case, peak: float) -> float:
    """The scale where next to no gas flows. A unit or boiler counts only up to the peak demand."""
    units, boilers = case.units, case.boilers
    general = [
        column(getattr(case, table.name), limit.name)[rows]
        for table in COMPONENTS.values()
        for limit in table.columns
        if (rows := _rows_in(case, table, limit.unit, "gas")).any()
    ]
    return _smallest(
        np.array([largest(case.gas_demand.to_numpy(float))]),
        np.maximum(-column(case.wells, "supply_min"), column(case.wells, "supply_max")),
        column(units, "gas_no_load") + column(units, "gas_linear") * np.fmin(column(units, "p_max_mw"), peak),
        column(boilers, "gas_heat") * np.fmin(column(boilers, "max_mw"), peak),
        column(case.pipes, "weymouth") * _smallest(column(case.gas_nodes, "pressure_max")),
        *general,
    )


def pressure_tolerance(case: Case, pressure: np.ndarray) -> Tolerance:
    """Relative to each `pressure`, and to at least the working pressure of the network of `case`.

    That is the lowest upper limit or the highest lower one. An upper limit far above every lower one
    stands for "none".
    """
    low = largest(column(case.gas_nodes, "pressure_min"))
    high = _smallest(column(case.gas_nodes, "pressure_max"))
    working = max(low, min(high, _PRESSURE_SPAN * low)) if low else high
    return Tolerance(RELATIVE * np.fmax(np.abs(pressure), working), case.pressure_unit or "pressure units")


def cost_tolerance(case: Case, gross: float) -> Tolerance:
    """In the currency of `case`, relative to `gross`: the cost with revenues counted as positive."""
    return Tolerance(max(COST_RELATIVE * gross, 1e-6), case.currency)


def emission_tolerance(gross: float) -> Tolerance:
    """Relative to `gross`: the tonnes emitted, with those captured counted as positive."""
    return Tolerance(RELATIVE * max(gross, 1.0), "t")


def gas_unit(case: Case) -> str:
    """What messages call the unit of gas in `case`."""
    return case.gas_unit or "gas units"


def _smallest(*arrays: np.ndarray) -> float:
    values = np.concatenate(arrays)
    values = values[np.isfinite(values) & (values > 0)]
    return float(values.min()) if len(values) else 0.0
