"""One wind level of a schedule, with what all checks derive from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from interlink.audit.arrays import column, previous
from interlink.audit.findings import Checker, Findings
from interlink.audit.rows import Tables, identifiers
from interlink.audit.tolerances import Tolerance, flow_tolerance, power_tolerance
from interlink.case.system import Case


@dataclass(frozen=True, eq=False)
class SavedDispatch:
    """`dispatch["unit", "power"]` is an array of period × unit, in the order of the case's table."""

    case: Case
    wind: str
    tables: Tables
    findings: Findings

    def __getitem__(self, key: tuple[str, str]) -> np.ndarray:
        return self.tables[key]

    def checker(self, component: str, tolerance: Tolerance | None = None) -> Checker:
        """Checks on a kind of component, by default in MW."""
        ids = identifiers(self.case)[component]
        return Checker(self.findings, self.wind, component, ids, tolerance or self._power_tolerance)

    @cached_property
    def _power_tolerance(self) -> Tolerance:
        return power_tolerance(self.case)

    @cached_property
    def gas_tolerance(self) -> Tolerance:
        return flow_tolerance(self.case, self["well", "supply"], self["pipe", "inflow"])

    @cached_property
    def on(self) -> np.ndarray:
        return np.clip(np.round(self["unit", "on"]), 0, 1)

    @cached_property
    def was_on(self) -> np.ndarray:
        return previous(self.on, column(self.case.units, "initial_status_h") > 0)

    @cached_property
    def start(self) -> np.ndarray:
        return self.on * (1 - self.was_on)

    @cached_property
    def stop(self) -> np.ndarray:
        return self.was_on * (1 - self.on)

    @cached_property
    def hours_held(self) -> np.ndarray:
        """Hours since a unit last switched, as each period begins. Those before the horizon count."""
        period = np.arange(len(self.on))[:, None]
        switch = np.where(self.start + self.stop == 1, period, -1)
        last = previous(np.maximum.accumulate(switch), np.full(switch.shape[1], -1))
        step = self.case.step_hours
        initial = np.abs(column(self.case.units, "initial_status_h"))
        return np.where(last < 0, initial + period * step, (period - last) * step)

    @cached_property
    def reserve(self) -> np.ndarray:
        return self.tables.get(("unit", "reserve"), np.zeros_like(self.on))

    def check_shedding(self, component: str, carrier: str, tolerance: Tolerance | None = None) -> None:
        """Shed lies between 0 and the demand, and is 0 for a carrier without a shedding cost."""
        check, shed = self.checker(component, tolerance), self[component, "shed"]
        if carrier in self.case.shed_cost:
            demand = getattr(self.case, f"{carrier}_demand").to_numpy(float)
            check.within("shedding", f"shed {carrier}", shed, 0.0, np.maximum(demand, 0))
        else:
            check.equal("shedding", shed, 0.0, f"{carrier} has no shedding cost, but shed differs from 0")
