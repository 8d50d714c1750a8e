"""How a schedule runs the system: its time series, and their totals."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from interlink.analysis.front import cheapest
from interlink.analysis.plants import STORING, WIND, connections, curtailable
from interlink.analysis.study import LEVEL_PREFERENCE, SHED, Solve, Study
from interlink.case import Case, apply_variant
from interlink.case.carriers import CARRIERS
from interlink.case.flows import CaseFlow
from interlink.results import Result
from interlink.results.flows import carrier_flows, saved_flows
from interlink.settings import WIND_LEVELS

TOTALS = {
    "generated_mwh": ("unit", "power"),
    "wind_used_mwh": ("wind_farm", "power"),
    "curtailed_mwh": ("wind_farm", "curtailed"),
    "charged_mwh": ("hydrogen_store", "charge"),
    "discharged_mwh": ("hydrogen_store", "discharge"),
    "chp_heat_mwh": ("unit", "heat"),
    "boiler_heat_mwh": ("boiler", "heat"),
    "gas_supplied": ("well", "supply"),
    **{name: (place, "shed") for name, place in SHED.items()},
}


@dataclass(frozen=True)
class Operation:
    """One wind level of a solve."""

    case: Case
    solve: Solve
    level: str

    def table(self, component: str, quantity: str) -> pd.DataFrame:
        """A `quantity` by period and identifier, with no columns if the variant has no such `component`."""
        return self.solve.result.table(component, quantity, self.level).reindex(self.case.periods)

    def total(self, component: str, quantity: str) -> pd.Series:
        """A `quantity` by period, summed over all identifiers of a `component`."""
        return self.table(component, quantity).sum(axis=1).astype(float)

    @property
    def system(self) -> Case:
        """The case as it was solved, with the solve's features and networks left out."""
        return _system(self.case, self.solve.settings.without)

    @property
    def connections(self) -> pd.DataFrame:
        return _connections(self.system)

    @cached_property
    def schedule(self) -> pd.DataFrame:
        schedule = self.solve.result.schedule
        return schedule[schedule["wind"] == self.level]

    @cached_property
    def _saved(self) -> list[tuple[CaseFlow, np.ndarray]]:
        return list(saved_flows(self.system, self.schedule))

    @cached_property
    def flows(self) -> pd.DataFrame:
        """What each component feeds into each of its places, by period."""
        flows = carrier_flows(self.system, self.schedule)
        wide = flows.groupby(["carrier", "component", "id", "place", "period"])["value"].sum().unstack()
        return wide.reindex(columns=self.case.periods)

    @cached_property
    def exchanges(self) -> pd.DataFrame:
        """What each plant adds to a carrier (+) or draws on it (−), with a column for each period.

        Rows are indexed by carrier, component, kind and group. A table of branches has one row for a carrier.
        """
        plants = self.connections.drop_duplicates(["carrier", "component", "id"])
        net = self.flows.groupby(level=["carrier", "component", "id"]).sum()
        net = net.reindex(pd.MultiIndex.from_frame(plants[["carrier", "component", "id"]]), fill_value=0.0)
        branch = plants["component"].isin(self.connections.loc[self.connections["is_end"], "component"])
        keys = plants.assign(kind=plants["kind"].mask(branch, ""), id=plants["id"].mask(branch, ""))
        names = ["carrier", "component", "kind", "group", "id"]
        net.index = pd.MultiIndex.from_frame(keys[names])
        return net.groupby(level=names, sort=False).sum().droplevel("id")

    def balance(self, carrier: str) -> tuple[pd.DataFrame, pd.DataFrame]:
        """What each group supplies of a `carrier` (≥ 0) and what it draws (≤ 0), by period."""
        rows = self.exchanges[self.exchanges.index.get_level_values("carrier") == carrier]
        supplied, drawn = (
            side.groupby(level="group", sort=False).sum().T
            for side in (rows.clip(lower=0), rows.clip(upper=0))
        )
        return supplied, drawn

    def origins(self, carrier: str) -> pd.Series:
        """What each group supplies of `carrier` over the horizon, in the sum of its rates.

        A store or a pipe hands back what it was given, so only what it gives beyond that counts.
        """
        rows = self.exchanges[self.exchanges.index.get_level_values("carrier") == carrier]
        branches = self.connections.loc[self.connections["is_end"], "component"]
        holds = rows.index.get_level_values("component").isin([*STORING, *branches])
        made = rows[~holds].clip(lower=0).sum(axis=1).groupby(level="group", sort=False).sum()
        released = rows[holds].sum(axis=1).groupby(level="group", sort=False).sum()
        return pd.concat([made, released.rename("{}, net of what it takes in".format)]).clip(lower=0)

    def weather_power(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """What wind farms and `curtailable` sources use and what they curtail, in MW by period and group."""
        offered = curtailable(self.system)
        sources = self.connections[self.connections["component"] == "source"].set_index("id")["group"]
        used = self.table("source", "supply")[offered.columns]
        used, unused = (table.rename(columns=sources) for table in (used, (offered - used).clip(lower=0)))
        if len(self.case.wind_farms):
            used.insert(0, WIND, self.total("wind_farm", "power"), allow_duplicates=True)
            unused.insert(0, WIND, self.total("wind_farm", "curtailed"), allow_duplicates=True)
        used, unused = (table.T.groupby(level=0, sort=False).sum().T for table in (used, unused))
        return used, unused

    def sources_curtailed(self) -> float:
        """The MWh that `curtailable` sources leave unused."""
        unused = self.weather_power()[1].to_numpy().sum() - self.total("wind_farm", "curtailed").sum()
        return max(float(unused), 0.0) * self.case.step_hours

    def ambiguous_prices(self, component: str) -> pd.DataFrame:
        """By period and place of the sort `component`, whether the price is one of several at a kink."""
        return self.table(component, "price_ambiguous").reindex_like(self.table(component, "price")) > 0.5

    def loading(self, carrier: str) -> pd.DataFrame:
        """By period and (component, id), the flow of a `carrier`'s branch in per cent of its limit that way.

        It is NaN where there is no limit.
        """
        ends = self.connections[self.connections["is_end"] & (self.connections["carrier"] == carrier)]
        shares: dict[tuple[str, str], np.ndarray] = {}
        for flow, amounts in self._saved:
            # A flow that draws on both ends, as a pipe's packing does, carries nothing across.
            if flow.view.table.ends and (flow.ports[0].factor * flow.ports[1].factor <= 0).all():
                limit = np.where(amounts < 0, flow.low, flow.high)
                share = 100 * amounts / np.where(np.isfinite(limit) & (limit != 0), limit, np.nan)
                for name, column in zip(flow.view.ids, share.T, strict=True):
                    branch = flow.view.table.component, name
                    shares[branch] = np.fmax(shares.get(branch, np.nan), column)
        branches = pd.MultiIndex.from_frame(ends[["component", "id"]].drop_duplicates())
        values = np.array([shares[branch] for branch in branches]).reshape(-1, len(self.case.periods))
        return pd.DataFrame(values.T, self.case.periods, branches)

    def emissions(self) -> pd.DataFrame:
        """Tonnes of CO₂ per hour, by period and group."""
        groups = self.connections.drop_duplicates(["component", "id"]).set_index(["component", "id"])["group"]
        parts = [
            pd.DataFrame((flow.co2 * amounts).T, groups[flow.view.table.component][flow.view.ids].to_numpy())
            for flow, amounts in self._saved
            if flow.co2.any()
        ]
        if not parts:
            return pd.DataFrame(index=self.case.periods)
        return pd.concat(parts).groupby(level=0, sort=False).sum().T.set_axis(self.case.periods)

    def amounts(self) -> dict[str, float]:
        """Over the horizon, `<carrier>_from_<component>`, `…_to_…` and for branches `…_through_…`.

        `:<kind>` after a name gives the share of that kind.
        """
        rows, step, found = self.connections, self.case.step_hours, dict[str, float]()
        sides = {
            "from": ("gives", self.exchanges.clip(lower=0)),
            "to": ("takes", -self.exchanges.clip(upper=0)),
        }
        for way, (able, side) in sides.items():
            possible = set(rows.loc[rows[able], ["carrier", "component", "group"]].itertuples(index=False))
            for (carrier, component, kind, group), total in side.sum(axis=1).items():
                if (carrier, component, group) in possible:
                    _add(found, f"{carrier}_{way}_{component}", kind, total * step)
        delivered = self.flows.clip(lower=0).sum(axis=1).to_dict()
        for end in rows[rows["is_end"]].itertuples():
            total = delivered.get((end.carrier, end.component, end.id, end.place), 0.0)
            _add(found, f"{end.carrier}_through_{end.component}", end.kind, total * step)
        return found


# Tables, figures and sentences ask for the same schedules, and so share what is worked out from them.
_operation = lru_cache(maxsize=32)(Operation)
_system = lru_cache(maxsize=32)(apply_variant)
_connections = lru_cache(maxsize=32)(connections)


def _add(amounts: dict[str, float], name: str, kind: str, amount: float) -> None:
    for key in (name, *([f"{name}:{kind}"] if kind else [])):
        amounts[key] = amounts.get(key, 0.0) + amount


def totals(case: Case, result: Result) -> dict[str, float]:
    """The amounts over the horizon of `case`, in a `result` of one level."""
    sums = result.schedule.groupby(["component", "quantity"], observed=True)["value"].sum()
    return {name: float(sums.get(key, 0.0)) * case.step_hours for name, key in TOTALS.items()}


def typical_dispatch(study: Study, variant: str) -> Operation | None:
    """The schedule that stands for a `variant` of `study`: at the forecast if it can, else at a bound."""
    dispatches = level_dispatches(study, variant)
    return min(dispatches, key=lambda dispatch: LEVEL_PREFERENCE.index(dispatch.level), default=None)


def typical_dispatches(study: Study) -> dict[str, Operation]:
    """`typical_dispatch` of every variant of `study` that has a schedule, from the most complete down."""
    return {name: found for name in study.variants if (found := typical_dispatch(study, name))}


def main_dispatch(study: Study) -> Operation | None:
    """The `typical_dispatch` of the most complete variant of `study` that has a schedule."""
    return next(iter(typical_dispatches(study).values()), None)


def level_dispatches(study: Study, variant: str) -> list[Operation]:
    """The schedules of a `variant` of `study` by level, or else the two of its cheapest interval."""
    solves = ((level, study.level(variant, level)) for level in WIND_LEVELS)
    case = study.case_of(variant)
    found = [_operation(case, solve, level) for level, solve in solves if solve and solve.solved]
    point = None if found else cheapest(study, variant)
    return [_operation(case, point, level) for level in ("lower", "upper")] if point else found


def at_each_level(study: Study, dispatch: Operation) -> list[Operation]:
    """The `level_dispatches` in `study` of the variant of a `dispatch`, or without wind that one alone."""
    return level_dispatches(study, dispatch.solve.variant) if len(dispatch.case.wind_farms) else [dispatch]


def price_spread(prices: pd.DataFrame) -> pd.Series:
    """By period, whether prices part between nodes by more than 1 % of the dearest."""
    return prices.max(axis=1) - prices.min(axis=1) > 0.01 * prices.abs().max(axis=1) + 1e-6


def operation_table(study: Study) -> pd.DataFrame:
    """The totals of each solve of one level in `study`. The last columns depend on the case."""
    rows, flows = [], {}
    for position, ((variant, gas, wind), solve) in enumerate(study.levels.items()):
        row: dict[str, object] = {"variant": variant, "gas": gas, "wind": wind, "status": solve.status}
        if solve.solved:
            dispatch = _operation(study.case_of(variant), solve, wind)
            row |= totals(dispatch.case, solve.result)
            row["sources_curtailed_mwh"] = dispatch.sources_curtailed()
            flows[position] = dispatch.amounts()
        rows.append(row | {"emissions_t": solve.emissions()})
    *released, hydrogen, reserve = TOTALS
    later = ["status", hydrogen, "sources_curtailed_mwh", "emissions_t", reserve]
    fixed = pd.DataFrame(rows, columns=["variant", "gas", "wind", *released, *later])
    amounts = pd.DataFrame.from_dict(flows, orient="index")
    order = sorted(amounts.columns, key=lambda name: (list(CARRIERS).index(name.split("_")[0]), name))
    return fixed.join(amounts[order].fillna(0.0))
