"""The plan within one outcome's model.

A plan is an array: each unit's state by period, and then each day-ahead supply by period in the case's units.
NaN leaves a choice to the outcome, as for a quick-start unit.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyomo.core as pyo

from interlink.case import Case
from interlink.case.schema import COMPONENTS
from interlink.model import GasScale
from interlink.model.components.commitment import whole_periods
from interlink.model.components.outages import spells_of
from interlink.solve.milp.compile import Compiled
from interlink.solve.program import Program, Rows


def day_ahead(case: Case) -> dict[str, pd.DataFrame]:
    """The rows of the sources and of the wells of `case` whose supply is part of the plan."""
    frames = {kind: getattr(case, COMPONENTS[kind].name) for kind in ("source", "well")}
    return {kind: frame[frame["day_ahead"]] for kind, frame in frames.items()}


@dataclass(frozen=True)
class Decisions:
    """`on`, `planned` and `out` are unit × period. `supplies` are in model units, of `sizes` case units."""

    on: np.ndarray
    planned: np.ndarray
    out: np.ndarray
    down: list[int]  # each unit's least pause, in periods
    supplies: Rows
    sizes: np.ndarray

    @classmethod
    def of(cls, case: Case, model: pyo.ConcreteModel, compiled: Compiled, scale: GasScale) -> "Decisions":
        """Those in the `compiled` form of the `model` of `case`, whose gas is on a `scale`."""
        periods, terms, sizes = len(case.periods), [], []
        for kind, frame in day_ahead(case).items():
            reported = model.dispatch[0].ledger.reported[kind, "supply"]
            terms += [reported[name, t] for name in frame.index for t in case.periods]
            sizes.append(np.ones(len(frame)) * scale.of("gas" if kind == "well" else "carrier", frame))
        return cls(
            on=compiled.columns(model.on.values()).reshape(-1, periods),
            planned=np.repeat(~case.units["quick_start"].to_numpy(bool), periods).reshape(-1, periods),
            out=np.array([one.out[1:] for one in spells_of(case).values()], bool).reshape(-1, periods),
            down=[max(1, whole_periods(hours, case)) for hours in case.units["min_down_h"]],
            supplies=compiled.linear(terms)[0],
            sizes=np.repeat(np.concatenate(sizes), periods),
        )

    def read(self, values: np.ndarray) -> np.ndarray:
        """The plan in a program's `values`."""
        states = np.where(self.planned, np.round(values[self.on]), np.nan)
        return np.concatenate([states.ravel(), self.supplies.times(values) * self.sizes])

    def excused(self, outages: np.ndarray) -> np.ndarray:
        """Where a unit may be off against the plan: in some `outages`, and for its least pause after."""
        excused = outages.copy()
        for unit, period in np.argwhere(outages).tolist():
            excused[unit, period : period + self.down[unit]] = True
        return excused

    def holding(self, program: Program, plan: np.ndarray) -> Program:
        """`program` under a `plan`."""
        states, amounts = plan[: self.on.size].reshape(self.on.shape), plan[self.on.size :] / self.sizes
        held, least = ~np.isnan(states), np.where(self.excused(self.out & (states == 1)), 0, states)
        program = program.with_bounds(self.on[held], least[held], states[held])
        rows = replace(self.supplies, lower=amounts, upper=amounts).take(~np.isnan(amounts))
        return program.with_rows(rows) if len(rows) else program
