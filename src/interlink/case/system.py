"""A checked case in memory."""

import hashlib
from dataclasses import dataclass, field, fields

import pandas as pd


@dataclass(frozen=True, eq=False, kw_only=True)
class Case:
    """Every table of a case, with all columns present and all defaults filled in.

    A component table is indexed by identifier and is empty if the case has no such component. "No limit"
    is infinity, "no reference" is the empty string, and NaN stands only for an unknown `initial_mw`, a
    periodic `initial_linepack` and pipe geometry that was not given. The three tables of points keep
    `unit` as a column; `cost_curves` is sorted by output and `startup_costs` by time off.

    A time series is indexed by period from 1. The demands, `wind_forecast` and `wind_minimum` have a column
    for every bus, area, node or farm, in the order of its table. `wind_lower` and `wind_upper` have that
    or no columns, and `reserve_demand` has `system` or none.
    """

    name: str
    description: str = ""
    step_hours: float = 1.0
    base_mva: float = 100.0
    cost_segments: int = 4
    gas_unit: str = ""
    pressure_unit: str = ""
    currency: str = ""
    shed_cost: dict[str, float] = field(default_factory=dict)
    without: tuple[str, ...] = ()

    buses: pd.DataFrame
    lines: pd.DataFrame
    units: pd.DataFrame
    chp_regions: pd.DataFrame
    cost_curves: pd.DataFrame
    startup_costs: pd.DataFrame
    boilers: pd.DataFrame
    wind_farms: pd.DataFrame
    hydrogen_stores: pd.DataFrame
    gas_nodes: pd.DataFrame
    pipes: pd.DataFrame
    compressors: pd.DataFrame
    wells: pd.DataFrame

    power_demand: pd.DataFrame
    heat_demand: pd.DataFrame
    gas_demand: pd.DataFrame
    reserve_demand: pd.DataFrame
    wind_forecast: pd.DataFrame
    wind_lower: pd.DataFrame
    wind_upper: pd.DataFrame
    wind_minimum: pd.DataFrame

    @property
    def periods(self) -> range:
        return range(1, len(self.power_demand) + 1)

    def fingerprint(self) -> str:
        """A hash of the content, which is the same whichever files the case was read from."""
        digest = hashlib.sha256()
        for item in fields(self):
            value = getattr(self, item.name)
            if isinstance(value, pd.DataFrame):
                value = (list(value.index), list(value.columns), value.to_numpy().tolist())
            elif isinstance(value, dict):
                value = sorted(value.items())
            digest.update(repr(value).encode())
        return digest.hexdigest()
