"""How far a value may miss. Every tolerance scales with the system, so the choice of unit does not matter."""

from dataclasses import dataclass

import numpy as np

from interlink.audit.arrays import column, largest
from interlink.case.system import Case

RELATIVE = 1e-6
COST_RELATIVE = 1e-7
_PRESSURE_SPAN = 100


@dataclass(frozen=True)
class Tolerance:
    """The largest error that passes, and the unit in which a violation is stated."""

    size: float | np.ndarray
    unit: str = ""


FRACTION = Tolerance(RELATIVE)
HOURS = Tolerance(1e-9, "h")  # only rounding: 3 × 0.1 h is 0.3 h
WEYMOUTH = Tolerance(1e-6)


def power_tolerance(case: Case, unit: str = "MW") -> Tolerance:
    """Relative to the largest demand of one bus or heat area, and to at least 1 MW."""
    return Tolerance(RELATIVE * _peak_mw(case), unit)


def flow_tolerance(case: Case, *flows: np.ndarray) -> Tolerance:
    """Relative to the largest gas demand or flow.

    Limits would be a poor scale, since users write a huge one for "none". The smallest of them serves
    only where next to no gas flows, and a unit or boiler counts only up to the peak demand.
    """
    demand = case.gas_demand.to_numpy(float)
    units, boilers, peak = case.units, case.boilers, _peak_mw(case)
    smallest = _smallest(
        np.array([largest(demand)]),
        np.maximum(-column(case.wells, "supply_min"), column(case.wells, "supply_max")),
        column(units, "gas_no_load") + column(units, "gas_linear") * np.fmin(column(units, "p_max_mw"), peak),
        column(boilers, "gas_heat") * np.fmin(column(boilers, "max_mw"), peak),
        column(case.pipes, "weymouth") * _smallest(column(case.gas_nodes, "pressure_max")),
    )
    return Tolerance(RELATIVE * max(largest(demand, *flows), smallest), f"{gas_unit(case)}/h")


def stock_tolerance(case: Case, flow: Tolerance, stock: np.ndarray) -> Tolerance:
    """One period's flow tolerance, or for a very large pipe the rounding error of its stock."""
    return Tolerance(np.fmax(flow.size * case.step_hours, 1e-9 * np.abs(stock)), gas_unit(case))


def pressure_tolerance(case: Case, pressure: np.ndarray) -> Tolerance:
    """Relative to each `pressure`, and to at least the network's working pressure.

    That is the lowest upper limit or the highest lower one. An upper limit far above every lower one
    stands for "none".
    """
    low = largest(column(case.gas_nodes, "pressure_min"))
    high = _smallest(column(case.gas_nodes, "pressure_max"))
    working = max(low, min(high, _PRESSURE_SPAN * low)) if low else high
    return Tolerance(RELATIVE * np.fmax(np.abs(pressure), working), case.pressure_unit or "pressure units")


def cost_tolerance(case: Case, gross: float) -> Tolerance:
    """Relative to the cost with revenues counted as positive, which cannot cancel to zero."""
    return Tolerance(max(COST_RELATIVE * gross, 1e-6), case.currency)


def gas_unit(case: Case) -> str:
    return case.gas_unit or "gas units"


def _peak_mw(case: Case) -> float:
    return max(largest(case.power_demand.to_numpy(float), case.heat_demand.to_numpy(float)), 1.0)


def _smallest(*arrays: np.ndarray) -> float:
    values = np.concatenate(arrays)
    values = values[np.isfinite(values) & (values > 0)]
    return float(values.min()) if len(values) else 0.0
