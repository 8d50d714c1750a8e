"""Who pays and who earns: each asset's part of a schedule's cost, and its trade at the nodal prices.

It is worked out from the saved schedule and the declared flows, so a new component needs no entry here.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import pandas as pd

from interlink.analysis.plants import curtailable, families_of
from interlink.analysis.study import Solve, Study
from interlink.analysis.unit_costs import switches, unit_costs
from interlink.audit.methods import method_of
from interlink.case import Case, apply_variant
from interlink.case.carriers import CARRIERS, SHEDDABLE
from interlink.case.flows import CaseFlow, View, flows_of
from interlink.case.hashes import as_solved, sealed
from interlink.case.measures import gas_mwh
from interlink.errors import InputError
from interlink.results import Result
from interlink.results.flows import saved_flows, saved_outputs

DEMAND, SHEDDING = "demand", "shedding"  # the kinds of the rows that are no component
_AMOUNTS = {
    (name, way): f"{name}_{way}" if name == "gas" else f"{name}_{way}_mwh"
    for name in CARRIERS
    for way in ("in", "out")
}
COLUMNS = (
    *("wind", "component", "id", "kind", "cost", "energy_in_mwh", "energy_out_mwh", "curtailed_mwh"),
    *("emissions_t", "revenue", "purchases", "margin", "starts", "co2_cost", "shed", *_AMOUNTS.values()),
)


def accounts_of(result: Result, case: Case) -> pd.DataFrame:
    """A row of `COLUMNS` per level of `result` and asset of `case`. A level's `cost` sums to the result's."""
    solved = as_solved(case.checked(), result.summary.get("case_fingerprint"))
    if solved is None:
        raise InputError("case: the result was solved for another case, or the case has changed since.")
    settings = result.settings
    system = apply_variant(sealed(solved), settings.without)
    outcomes = method_of(settings).schedules(system, result, settings)[0].outcomes
    levels = dict(tuple(result.schedule.groupby("wind", observed=True)))
    tables = [_Books(outcomes[level], levels[level]).table().assign(wind=level) for level in result.cost]
    return pd.concat(tables, ignore_index=True)[list(COLUMNS)]


@lru_cache(maxsize=64)
def _solve_accounts(solve: Solve, case: Case) -> pd.DataFrame:
    return accounts_of(solve.result, case)


def level_accounts(study: Study, solve: Solve, level: str | None = None) -> pd.DataFrame:
    """The accounts of a `solve` of `study` at `level`, by default its only one."""
    table = _solve_accounts(solve, study.case_of(solve.variant))
    return table[table["wind"] == (level or solve.settings.wind)]


def cost_by_kind(study: Study, solve: Solve, level: str | None = None) -> pd.Series:
    """The cost in the `level_accounts` of a `level` of a `solve` of `study`, summed by kind."""
    return level_accounts(study, solve, level).groupby("kind", sort=False)["cost"].sum()


def asset_table(study: Study) -> pd.DataFrame:
    """The accounts of each solve of one level in `study`, under the gas model that the findings rest on."""
    tables = [
        level_accounts(study, solve).assign(variant=variant)
        for (variant, gas, _), solve in study.levels.items()
        if solve.solved and gas == study.gas
    ]
    return pd.concat(tables or [pd.DataFrame()], ignore_index=True).reindex(columns=["variant", *COLUMNS])


class _Books:
    """One level's `schedule` of the outcome `case`. Rates are arrays of period × identifier."""

    def __init__(self, case: Case, schedule: pd.DataFrame) -> None:
        self.case = case
        self.rows = defaultdict(
            lambda: schedule.iloc[:0], tuple(schedule.groupby("component", observed=True))
        )
        self.places = {name: self._outputs(carrier.component) for name, carrier in SHEDDABLE.items()}

    def table(self) -> pd.DataFrame:
        flows: dict[View, list[CaseFlow]] = defaultdict(list)
        for flow in flows_of(self.case).values():
            flows[flow.view].append(flow)
        parts = [*(self._assets(view, own) for view, own in flows.items()), *self._demands()]
        table = pd.concat(parts or [pd.DataFrame()], ignore_index=True)
        trade = table.reindex(columns=["revenue", "purchases"])  # these are unknown where a price is
        table = table.reindex(columns=COLUMNS).fillna(0.0).assign(**trade)
        heating_value = gas_mwh(vars(self.case)) or np.nan
        for way in ("in", "out"):
            gas, others = table[f"gas_{way}"], [_AMOUNTS[name, way] for name in CARRIERS if name != "gas"]
            table[f"energy_{way}_mwh"] = table[others].sum(axis=1) + (gas * heating_value).where(gas != 0, 0)
        table["co2_cost"] = self.case.co2_price * table["emissions_t"] + 0.0
        table["cost"] += table["co2_cost"]
        return table.assign(margin=table["revenue"] - table["purchases"] - table["cost"]).astype(
            {"starts": int}
        )

    def _assets(self, view: View, flows: list[CaseFlow]) -> pd.DataFrame:
        component, families = view.table.component, families_of(view)
        kinds = view.labels("kind") if "kind" in view.frame else [""] * len(view.ids)
        saved = list(saved_flows(self.case, self.rows[component], flows))
        # What meets one place is netted, so that a pipe's packing is not counted as gas sold and bought.
        fed: dict[str, np.ndarray] = defaultdict(lambda: view.evaluate(0.0))
        ports = {}
        for flow, amounts in saved:
            for declared, port in zip(flow.flow.ports, flow.ports, strict=True):
                ports[declared.place] = port
                fed[declared.place] += port.factor * amounts
        first, *others = (self._trade(p.carriers, np.array(p.places), fed[key]) for key, p in ports.items())
        table = sum(others, first).assign(
            component=component,
            id=view.ids,
            kind=[kind or _lower_case(family) for kind, family in zip(kinds, families, strict=True)],
            cost=sum(self._total(flow.cost * amounts) for flow, amounts in saved),
            emissions_t=sum(self._total(flow.co2 * amounts) for flow, amounts in saved),
        )
        return self._completed(table, component)

    def _completed(self, table: pd.DataFrame, component: str) -> pd.DataFrame:
        """With what the declared flows do not say."""
        case, outputs = self.case, self._outputs(component)
        if component == "unit":
            table["cost"] += unit_costs(case, outputs["on"], outputs["power"])
            table["starts"] = (switches(case, outputs["on"]) > 0).sum(axis=0)
        elif component == "wind_farm":
            table["curtailed_mwh"] = self._total(outputs["curtailed"])
        elif component == "source":
            offered = curtailable(case).reindex(columns=case.sources.index).to_numpy(float)
            table["curtailed_mwh"] = self._total(np.fmax(offered - outputs["supply"], 0))
        return table

    def _demands(self) -> Iterator[pd.DataFrame]:
        """What each place's consumers get and pay, and what is shed there."""
        for name, carrier in SHEDDABLE.items():
            demand = getattr(self.case, carrier.demand)
            shed = self.places[name].get("shed", np.zeros(demand.shape))
            places, amounts = demand.columns.to_numpy(object), self._total(shed)
            if name in CARRIERS and len(places):
                table = self._trade(np.full(len(places), name), places, shed - demand.to_numpy(float))
                table = table.assign(component=carrier.demand, id=places, kind=DEMAND)
                yield table[(demand != 0).any().to_numpy()]
            if amounts.any():
                cost = self.case.shed_cost.get(name, 0.0) * amounts
                table = pd.DataFrame({"id": places, "cost": cost, "shed": amounts})[amounts != 0]
                yield table.assign(component=f"{name}_shed", kind=SHEDDING, revenue=0.0, purchases=0.0)

    def _trade(self, carriers: np.ndarray, places: np.ndarray, fed: np.ndarray) -> pd.DataFrame:
        """The amounts and their worth, for identifiers that feed `fed` into their `places`."""
        sides = {"in": np.maximum(-fed, 0), "out": np.maximum(fed, 0)}
        columns: dict[str, np.ndarray] = {}
        price = np.zeros(fed.shape)
        for name, carrier in CARRIERS.items():
            here = (carriers == name) & (places != "")
            columns |= {
                _AMOUNTS[name, way]: np.where(here, self._total(rate), 0) for way, rate in sides.items()
            }
            if here.any():
                found = self.case.identifiers(carrier.component).get_indexer(places[here])
                known = self.places[name].get("price")
                price[:, here] = np.nan if known is None else known[:, found]
        for column, way in (("purchases", "in"), ("revenue", "out")):
            columns[column] = self._total(np.where(sides[way] > 0, price * sides[way], 0))
        return pd.DataFrame(columns)

    def _outputs(self, component: str) -> dict[str, np.ndarray]:
        return saved_outputs(self.case, self.rows[component], component)

    def _total(self, rate: np.ndarray) -> np.ndarray:
        return self.case.step_hours * rate.sum(axis=0) + 0.0


def _lower_case(family: str) -> str:
    return family if family[1].isupper() else family.lower()
