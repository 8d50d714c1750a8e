"""The case being written: its places, its rows with values by period, and flows between places."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from interlink.case.carriers import CARRIERS
from interlink.case.schema import TABLES
from interlink.formats.importers.conversion import Cell, Conversion
from interlink.formats.importers.pypsa.asset import Asset, Limits

Values = np.ndarray | float


class Place(NamedTuple):
    carrier: str
    name: str


Outlet = tuple[Place, Values]  # with what arrives there per unit of flow
_HIGHEST_START = 1e12  # above it, rounding hides a change of level


def scaled(low: np.ndarray, high: np.ndarray, scale: Values) -> Limits:
    """The limits of `scale` times an amount between `low` and `high`."""
    forwards = np.asarray(scale) >= 0
    return np.where(forwards, low, high) * scale, np.where(forwards, high, low) * scale


def varies(values: Values) -> bool:
    """Whether `values` change with time."""
    return not np.allclose(values, np.ravel(values)[0], 1e-12, 0, equal_nan=True)


class Target:
    """`places` has those of PyPSA's buses. The atmosphere has the carrier `co2`, and no row."""

    def __init__(self, conversion: Conversion, step: float, periods: int) -> None:
        self.conversion, self.step, self.periods = conversion, step, periods
        self.places: dict[str, Place] = {}
        self._taken: dict[str, set[str]] = defaultdict(set)

    def add_place(self, carrier: str, name: str, **position: float) -> Place:
        """A new place of a `carrier`, under `name` or a free one like it. `position` gives further cells."""
        name = self._unique("places", name)
        if carrier == "gas":
            self.conversion.settings |= {"gas_unit": "MWh", "gas_mwh": 1}
            position |= {"pressure_min": 1, "pressure_max": 1}
        if (table := CARRIERS[carrier].places) in TABLES:
            cells = {key: value for key, value in position.items() if key in TABLES[table].by_name}
            self.conversion.add(table, **{TABLES[table].key: name}, **cells)
        demand = self.conversion.series[CARRIERS[carrier].demand]
        if carrier == "heat" or not demand:
            demand[name] = [0.0] * self.periods
        return Place(carrier, name)

    def inner(self, asset: Asset, carrier: str, role: str) -> Place:
        """A place of a `carrier`, named by its `role`, inside an `asset` that no single row can state."""
        return self.add_place(carrier, f"{asset.name} {role}")

    def add(self, table: str, asset: Asset, role: str = "", /, **cells: Cell | np.ndarray) -> str:
        """Add a row for an asset, and return its name. An array that varies becomes a time series.

        `role` follows the asset's name, to tell apart several rows that stand for it.
        """
        name, columns = self._unique(table, f"{asset.name} {role}".strip()), TABLES[table].by_name
        row: dict[str, Cell] = {TABLES[table].key: name}
        if "kind" in columns and asset.text("carrier"):
            row["kind"] = asset.text("carrier")
        for column, values in cells.items():
            value = (
                self._static(asset, table, name, column, values) if isinstance(values, np.ndarray) else values
            )
            if value == value and value != columns[column].default:
                row[column] = value
        self.conversion.add(table, f"{self.conversion.source}, {asset.kind} {asset.name}", **row)
        return name

    def _static(self, asset: Asset, table: str, name: str, column: str, values: np.ndarray) -> float:
        """The figure in the table, which for a limit is the widest."""
        if not varies(values):
            return float(values[0])
        if not TABLES[table].by_name[column].varies:
            asset.cannot_state(f"a {column} that changes with time, the weightings or the scenario")
            return float(np.nanmean(values))
        self.conversion.series[f"{table}-{column}"][name] = values.tolist()
        if column.endswith("_min"):
            return float(values.min())
        return float(values.max() if "max" in column or "limit" in column else values.mean())

    def _unique(self, table: str, wanted: str) -> str:
        name, number = wanted, 1
        while name in self._taken[table]:
            number += 1
            name = f"{wanted} {number}"
        self._taken[table].add(name)
        return name

    def source(self, asset: Asset, place: Place, role: str = "", **cells: Values) -> None:
        """`add` a source at a `place`, which plays a `role` for an `asset`."""
        self.add("sources", asset, role, carrier=place.carrier, place=place.name, **cells)

    def store(
        self, asset: Asset, place: Place, role: str, levels: Limits, initial: float, **cells: Values
    ) -> None:
        """`add` a store in a `role` for `asset` at `place`, within `levels`, though `initial` need not be."""
        low, high = levels
        cells |= {"level_min": low, "level_max": high, "level_initial": initial}
        name = self.add("stores", asset, role, carrier=place.carrier, place=place.name, **cells)
        if initial > _HIGHEST_START:
            asset.cannot_state(f"a level or sum that can fall by {initial:g}; give tighter limits")
        row, series = self.conversion.tables["stores"][-1], self.conversion.series
        if initial < low.min():
            row["level_min"], series["stores-level_min"][name] = initial, low.tolist()
        if initial > high.max():
            row["level_max"], series["stores-level_max"][name] = initial, high.tolist()

    def inlet(
        self, asset: Asset, role: str, rates: list[Outlet], limits: tuple[Values, Values]
    ) -> tuple[Place, Values, list[Outlet]]:
        """Split the `rates` of a flow within `limits` into a place, what it always draws there, and the rest.

        Where it draws on no place throughout, it gets a free source, named by its `asset` and `role`.
        """
        for index, (place, rate) in enumerate(rates):
            if np.max(rate) < 0:
                return place, -rate, rates[:index] + rates[index + 1 :]
        place = self.inner(asset, rates[0][0].carrier if rates else "power", f"{role} origin".strip())
        low, high = min(np.min(limits[0]), 0), max(np.max(limits[1]), 0)
        self.source(asset, place, f"{role} origin".strip(), supply_min=low, supply_max=high)
        return place, 1.0, rates

    def flow(
        self,
        asset: Asset,
        role: str,
        start: Place,
        outlets: list[Outlet],
        limits: tuple[Values, Values],
        cost: Values = 0.0,
        co2: Values = 0.0,
    ) -> None:
        """A flow in a `role` for `asset`, measured at `start`. Ratios, `cost` and `co2` hold in reverse too.

        `outlets` are the places that it feeds, each with its ratio. `limits` are its least and its most.
        """
        low, high = (np.broadcast_to(limit, self.periods) for limit in limits)
        one = len(outlets) == 1 and np.min(outlets[0][1]) >= 0
        refunds = np.any(cost) and (low < 0).any()  # a link of ours pays its cost either way
        if one and _fits_link(start, *outlets[0], low) and not (refunds or np.any(co2)):
            end, ratio = outlets[0]
            self._link(asset, role, start, end, flow_min=low, flow_max=high, efficiency=ratio, cost=cost)
            return
        if (low > 0).any() or (high < 0).any():  # only a link can be made to flow
            gate = self.inner(asset, start.carrier, "gate")
            self._link(asset, role, start, gate, flow_min=low, flow_max=high)
            start = gate
        if (high > 0).any() or not (low < 0).any():
            self._convert(asset, role, start, outlets, np.maximum(high, 0), cost=cost, co2=co2)
        if (low < 0).any():
            most, role = np.maximum(-low, 0), f"{role} reverse".strip()
            rates = [*((place, -ratio) for place, ratio in outlets), (start, 1.0)]
            end, drawn, back = self.inlet(asset, role, rates, (0.0, most))
            back = [(place, ratio / drawn) for place, ratio in back]
            self._convert(asset, role, end, back, most * drawn, cost=-cost / drawn, co2=-co2 / drawn)

    def _link(self, asset: Asset, role: str, start: Place, end: Place, **cells: Values) -> None:
        ends = {"carrier": start.carrier, "from_place": start.name, "to_place": end.name}
        self.add("links", asset, role, **ends, **cells)

    def _convert(
        self, asset: Asset, role: str, start: Place, outlets: list[Outlet], most: Values, **costs: Values
    ) -> None:
        """Only a by-product can be negative, and further outlets take a chain of converters."""
        if len(outlets) == 2 and np.min(outlets[0][1]) < 0:
            outlets = outlets[::-1]
        if len(outlets) > 2 or (len(outlets) == 2 and np.min(outlets[0][1]) < 0):
            rest = self.inner(asset, start.carrier, "further")
            self._convert(asset, "further", rest, outlets[:-1], most)
            outlets = [(rest, 1.0), outlets[-1]]
        elif not outlets or np.min(outlets[0][1]) < 0:
            outlets = [(start, 0.0), *outlets]
        (end, ratio), *others = outlets
        cells: dict[str, Cell | np.ndarray] = {"from_carrier": start.carrier, "from_place": start.name}
        cells |= {"to_carrier": end.carrier, "to_place": end.name, "efficiency": ratio}
        for end, ratio in others:
            cells |= {
                "byproduct_carrier": end.carrier,
                "byproduct_place": end.name,
                "byproduct_efficiency": ratio,
            }
        self.add("converters", asset, role, **cells, input_max=most, **costs)


def _fits_link(start: Place, end: Place, ratio: Values, low: np.ndarray) -> bool:
    """Reversed, a link of ours loses energy again, where PyPSA's gains it."""
    share = np.asarray(ratio)
    lossy = (low >= 0).all() and ((share > 0) & (share <= 1)).all()
    return start.carrier == end.carrier and start != end and bool(lossy or (share == 1).all())
