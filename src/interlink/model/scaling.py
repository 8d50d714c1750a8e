"""Gas amounts and pressures in the model's own units, whatever units the case uses."""

from dataclasses import dataclass, replace

from interlink.case import Case
from interlink.model.usable import peak

_TYPICAL = 100.0  # the highest pressure and the peak gas flow, in model units


@dataclass(frozen=True)
class GasScale:
    """Case units per model unit."""

    gas: float
    pressure: float

    def factor(self, component: str, quantity: str) -> float:
        """What turns a quantity of the schedule from model units into case units."""
        if quantity == "pressure":
            return self.pressure
        if component == "gas_node" and quantity == "price":
            return 1 / self.gas
        is_gas = component in ("gas_node", "pipe", "compressor", "well") or quantity == "gas"
        return self.gas if is_gas else 1.0


def scale_gas(case: Case) -> tuple[Case, GasScale]:
    """The same case in units that suit a solver's absolute tolerances. Costs do not change."""
    if case.gas_nodes.empty:
        return case, GasScale(1.0, 1.0)
    gas = (_peak_flow(case) or _TYPICAL) / _TYPICAL
    pressure = (_top_pressure(case) or _TYPICAL) / _TYPICAL
    fuel = ("gas_no_load", "gas_linear", "gas_heat", "gas_startup", "gas_shutdown")
    factors = {
        "units": dict.fromkeys(fuel, 1 / gas),
        "boilers": {"gas_heat": 1 / gas},
        "gas_nodes": {"pressure_min": 1 / pressure, "pressure_max": 1 / pressure},
        "pipes": {"weymouth": pressure / gas, "linepack": pressure / gas, "initial_linepack": 1 / gas},
        "compressors": {"flow_min": 1 / gas, "flow_max": 1 / gas},
        "wells": {"supply_min": 1 / gas, "supply_max": 1 / gas, "cost": gas},
    }
    changes: dict = {"gas_demand": case.gas_demand / gas}
    for name, columns in factors.items():
        table = getattr(case, name)
        changes[name] = table.assign(**{column: table[column] * by for column, by in columns.items()})
    changes["shed_cost"] = {key: cost * (gas if key == "gas" else 1) for key, cost in case.shed_cost.items()}
    return replace(case, **changes), GasScale(float(gas), float(pressure))


def _top_pressure(case: Case) -> float:
    """The highest pressure limit, unless it is so far above the others that it stands for "none"."""
    highest, lowest = case.gas_nodes["pressure_max"], case.gas_nodes["pressure_min"]
    candidates = highest.max(), 20 * highest[highest > 0].min(), 1000 * lowest.max()
    return float(min((value for value in candidates if value > 0), default=0))


def _peak_flow(case: Case) -> float:
    """About the most gas drawn in an hour. It goes by demand, since a limit may stand for "none"."""
    units, boilers, wells = case.units, case.boilers, case.wells
    power = units["p_max_mw"].abs().clip(upper=peak(case.power_demand))
    heat = boilers["max_mw"].clip(upper=peak(case.heat_demand))
    drawn = (
        peak(case.gas_demand.abs())
        + (units["gas_no_load"] + units["gas_linear"] * power).sum()
        + (boilers["gas_heat"] * heat).sum()
    )
    traded = min(-wells["supply_min"].clip(upper=0).sum(), wells["supply_max"].clip(lower=0).sum())
    return float(drawn or traded)
