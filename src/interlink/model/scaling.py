"""Gas amounts and pressures in the model's own units, whatever units the case uses."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.case.carriers import CARRIERS, SHEDDABLE
from interlink.case.schema import SERIES, SETTINGS, TABLES, VARYING
from interlink.model.components.cost_curves import fuel_curves
from interlink.model.usable import Usable

TYPICAL = 100.0  # the highest pressure and the peak gas flow, in model units
_MARGIN = 100  # the most by which the peak gas flow is taken to exceed what demand calls for


@dataclass(frozen=True)
class GasScale:
    """Case units per model unit."""

    gas: float
    pressure: float

    def of(self, unit: str, rows: pd.DataFrame | None = None) -> Any:
        """Case units per model unit of a declared `unit`; for each of `rows` if it names a carrier column."""
        factor: Any = 1.0
        for position, word in enumerate(unit.split("/")):
            size: Any = {"gas": self.gas, "pressure": self.pressure}.get(word, 1.0)
            if rows is not None and word.endswith("carrier"):
                size = np.where(rows[word] == "gas", self.gas, 1.0)
            factor = factor / size if position else factor * size
        return factor


def scale_gas(case: Case, scale: GasScale | None = None) -> tuple[Case, GasScale]:
    """The same case at the same costs, in units that suit a solver's tolerances or on a given scale."""
    if case.gas_nodes.empty:
        return case, GasScale(1.0, 1.0)
    scale = scale or GasScale(
        (_peak_flow(case) or TYPICAL) / TYPICAL, (_top_pressure(case) or TYPICAL) / TYPICAL
    )
    changes: dict[str, Any] = {name: _scaled_table(case, name, scale) for name in TABLES}
    changes |= {name: getattr(case, name) / by for name in SERIES if (by := scale.of(SERIES[name].unit)) != 1}
    changes |= {
        name: getattr(case, name) / by
        for name, setting in SETTINGS.items()
        if (by := scale.of(setting.unit)) != 1 and getattr(case, name) is not None
    }
    changes["shed_cost"] = {
        name: cost * scale.of(SHEDDABLE[name].amount) for name, cost in case.shed_cost.items()
    }
    changes["varying"] = {
        name: frame
        / scale.of(VARYING[name].unit, getattr(case, str(VARYING[name].refers_to)).loc[frame.columns])
        for name, frame in case.varying.items()
        if VARYING[name].column
    }
    return replace(case, **changes), scale


def _scaled_table(case: Case, name: str, scale: GasScale) -> pd.DataFrame:
    frame = getattr(case, name)
    sizes = {column.name: scale.of(column.unit, frame) for column in TABLES[name].columns if len(frame)}
    scaled = {column: frame[column].to_numpy() / by for column, by in sizes.items() if np.any(by != 1)}
    return frame.assign(**scaled) if scaled else frame


def _top_pressure(case: Case) -> float:
    """The highest pressure limit, unless it is so far above the others that it stands for "none"."""
    highest, lowest = case.gas_nodes["pressure_max"], case.gas_nodes["pressure_min"]
    candidates = highest.max(), 20 * highest[highest > 0].min(), 1000 * lowest.max()
    return float(min((value for value in candidates if value > 0), default=0))


def _peak_flow(case: Case) -> float:
    """About the most gas drawn in an hour. It goes by demand, since a limit may stand for "none"."""
    usable, units = Usable(case), case.units
    drawn = np.abs(case.gas_demand.to_numpy(float)).sum(axis=1).max()
    if len(units):
        power = np.minimum(units["p_max_mw"].abs(), usable.high["units", "power"].max(axis=0))
        curves = case.fuel_curves.groupby("unit")
        drawn += (units["gas_no_load"] + units["gas_linear"] * power).sum()
        drawn += sum(np.interp(power[name], curve["power_mw"], curve["gas"]) for name, curve in curves)
    for key, exchange in usable.exchanges("gas").items():
        table, flow = usable.flows[key].view.table, usable.flows[key].flow
        if table.name != "units" and not table.ends and any(port.role for port in flow.ports):
            drawn += exchange.takes.max(axis=0).sum()
    return float(min(drawn, _MARGIN * _demanded(case) or np.inf) or _traded(usable))


def _demanded(case: Case) -> float:
    """The gas that would meet every demand. A vast sale or store would let plants draw far more."""
    peaks = {
        name: np.abs(getattr(case, carrier.demand).to_numpy(float)).sum(axis=1).max()
        for name, carrier in CARRIERS.items()
    }
    return float(peaks.pop("gas") + sum(peaks.values()) * gas_per_mwh(case))


def gas_per_mwh(case: Case) -> float:
    """The most gas that any plant of `case` needs for one MWh."""
    burning = case.converters[
        (case.converters["from_carrier"] == "gas") & (case.converters["efficiency"] > 0)
    ]
    slopes = [segment.slope for curve in fuel_curves(case).values() for segment in curve.segments]
    rates = [case.units["gas_linear"], case.boilers["gas_heat"], 1 / burning["efficiency"], slopes]
    return float(np.concatenate(rates).max(initial=0))


def _traded(usable: Usable) -> float:
    plants = [found for key, found in usable.exchanges("gas").items() if not TABLES[key[0]].ends]
    return min(sum(getattr(plant, side).max(axis=0).sum() for plant in plants) for side in ("gives", "takes"))
