"""Read a network through PyPSA, and look up its active assets and snapshots."""

import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from interlink.case.clock import clock_hours
from interlink.errors import InputError
from interlink.formats.importers.conversion import Conversion

UNLIMITED = 1e9  # stands for an infinite capacity
_DATE = re.compile(r"\d{4}-\d\d-\d\d[ T\d:]*$")
_NOMINAL = {"Line": "s_nom", "Transformer": "s_nom", "Store": "e_nom"}


def read_network(path: Path) -> Any:
    try:
        import pypsa
    except ImportError:
        raise InputError(
            "import pypsa needs PyPSA. Install it with: pip install 'interlink[pypsa]'"
        ) from None
    if not path.is_dir() and not (path.is_file() and path.suffix == ".nc"):
        raise InputError(f"{path}: is neither a folder of PyPSA's CSV files nor a .nc file")
    # PyPSA would otherwise ask the internet for its latest version.
    with _quiet(), pypsa.option_context("general.allow_network_requests", False):
        try:
            network = pypsa.Network(path)
            network.calculate_dependent_values()
        except Exception as error:  # whatever its readers raise
            raise InputError(f"{path}: PyPSA {pypsa.__version__} cannot read it: {error}") from None
    if network.c.buses.static.empty:
        raise InputError(f"{path}: holds no PyPSA network with buses")
    return network


@contextmanager
def _quiet() -> Iterator[None]:
    """PyPSA sets up logging for the whole program unless that has a handler."""
    handler = logging.NullHandler()
    logging.root.addHandler(handler)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    finally:
        logging.root.removeHandler(handler)


class Network:
    """Each snapshot is a period of `step` hours. `weight` has each kind of weighting as a share of that."""

    def __init__(self, network: Any, conversion: Conversion) -> None:
        self.conversion = conversion
        if network.has_scenarios:
            first, *others = network.scenarios
            self._warn_of_rest("scenario", others, first)
            with _quiet():
                network = network.get_scenario(first)
        self.pypsa, self.period = network, None
        self.chosen = np.ones(len(network.snapshots), bool)
        if network.has_periods:
            self.period, *others = network.periods
            self._warn_of_rest("investment period", others, self.period)
            self.chosen = np.asarray(network.snapshots.get_level_values(0) == self.period)
        self.periods = int(self.chosen.sum())
        self._read_weightings(network.snapshot_weightings[self.chosen])
        self._read_times(network.snapshots.get_level_values(-1)[self.chosen])
        self._assets: dict[str, list[Asset]] = {}

    def assets(self, kind: str) -> list["Asset"]:
        """The active ones of a component such as `Generator`."""
        if kind not in self._assets:
            component = self.pypsa.c[kind]
            static = component.static
            if "active" in static and len(static):
                static = static[np.asarray(component.get_active_assets(self.period), bool)]
            self._assets[kind] = [
                Asset(self, kind, name, row) for name, row in static.to_dict("index").items()
            ]
        return self._assets[kind]

    def _warn_of_rest(self, kind: str, others: list[Any], first: Any) -> None:
        for name in others:
            self.conversion.warn(kind, name, f"left out; the case is {kind} {first}")

    def _read_weightings(self, weightings: pd.DataFrame) -> None:
        hours = weightings["stores"].to_numpy(float)
        if not (np.isfinite(weightings.to_numpy(float)).all() and (hours > 0).all()):
            self.conversion.fault("snapshots", "every weighting must be a number, and that of stores above 0")
            self.conversion.raise_faults()
        equal = np.allclose(hours, hours[0], 1e-9, 0)
        self.step = clock_hours(float(hours[0])) if equal else max(round(hours.mean() * 60), 1) / 60
        shares = {name: weightings[name].to_numpy(float) / self.step for name in weightings}
        self.weight = {name: np.where(np.isclose(x, 1, 1e-6, 0), 1.0, x) for name, x in shares.items()}
        self.conversion.settings["step_hours"] = self.step
        if not equal:
            text = f"differ, but every period lasts {self.step:g} h. Costs, emissions and stores are scaled"
            self.conversion.warn(
                "snapshot", "weightings", f"{text} to match; prices and totals in MWh are not"
            )
            return
        for name, scaled in (("objective", "running costs and prices"), ("generators", "emissions")):
            if (self.weight[name] != 1).any():
                text = f"differs from the step of {self.step:g} h, so {scaled} are scaled by the ratio"
                self.conversion.warn("snapshot weighting", name, text)

    def _read_times(self, snapshots: pd.Index) -> None:
        if all(isinstance(time, str) and _DATE.match(time) for time in snapshots):  # in older CSV folders
            snapshots = pd.to_datetime(snapshots, format="ISO8601", errors="coerce")
        if not isinstance(snapshots, pd.DatetimeIndex) or snapshots.hasnans:
            return
        if np.allclose(np.diff(snapshots) / pd.Timedelta(hours=1), self.step):
            self.conversion.timestamps = list(snapshots.to_pydatetime())
        else:
            text = f"are not {self.step:g} h apart, as the weightings say, so periods are numbered instead"
            self.conversion.warn("snapshot", "times", text)


class Asset:
    """One row of a component. `asset[attribute]` is an array by period, and `asset.static` the row."""

    def __init__(self, network: Network, kind: str, name: str, static: dict[str, Any]) -> None:
        self.network, self.kind, self.name, self.static = network, kind, str(name), static
        self._component = network.pypsa.c[kind]

    def __getitem__(self, attribute: str) -> np.ndarray:
        series = self._component.dynamic.get(attribute)
        if series is not None and self.name in series:
            return series[self.name].to_numpy(float)[self.network.chosen]
        return np.full(self.network.periods, float(self.static.get(attribute, np.nan)))

    def text(self, attribute: str) -> str:
        value = self.static.get(attribute)
        return "" if pd.isna(value) else str(value)

    def cost(self, attribute: str) -> np.ndarray:
        """A running cost, with the objective's weighting."""
        return self[attribute] * self.network.weight["objective"]

    def curve(self, attribute: str) -> pd.DataFrame | None:
        """The breakpoints of a piecewise attribute."""
        points = getattr(self._component, "piecewise", {}).get(attribute)
        if points is None or points.empty or self.name not in points.columns.unique("name"):
            return None
        points = points[self.name].dropna()
        return points if len(points) else None

    def warn(self, message: str) -> None:
        self.network.conversion.warn(self.kind, self.name, message)

    def leave_out(self, *attributes: str) -> None:
        """Warn of each attribute that is in use."""
        for attribute in attributes:
            if np.nan_to_num(self[attribute]).any() or self.curve(attribute) is not None:
                self.warn(f"{attribute} is left out")

    @cached_property
    def nominal(self) -> float:
        """Its capacity. Where PyPSA would invest, the best that is known without solving."""
        name = _NOMINAL.get(self.kind, "p_nom")
        size, reason = self.static[name], ""
        if self.static[f"{name}_extendable"]:
            if not np.isnan(self.static.get(f"{name}_set", np.nan)):
                size, reason = self.static[f"{name}_set"], f"{name}_set"
            elif self._grows_for_free(name):
                size, reason = self.static[f"{name}_max"], f"{name}_max, as it has no capital cost"
            elif self.network.pypsa.is_solved:
                size, reason = self.static[f"{name}_opt"], f"{name}_opt"
            else:
                size, reason = min(max(size, self.static[f"{name}_min"]), self.static[f"{name}_max"]), name
            self.warn(f"investment and its cost are left out; the capacity is fixed at {reason}")
        return min(max(float(size), 0.0), UNLIMITED)

    def _grows_for_free(self, name: str) -> bool:
        costs = [self.static.get(cost, 0) for cost in ("capital_cost", "overnight_cost", "fom_cost")]
        forced = (self[f"{name[0]}_min_pu"] > 0).any() or (self[f"{name[0]}_max_pu"] < 0).any()
        return not (np.nan_to_num(costs).any() or forced or self.curve("capital_cost") is not None)

    def limits(self, quantity: str = "p") -> tuple[np.ndarray, np.ndarray]:
        """The least and the most of `p` or `e`, without any value that is set."""
        return self[f"{quantity}_min_pu"] * self.nominal, self[f"{quantity}_max_pu"] * self.nominal

    def held(self, attribute: str, low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The limits, drawn together in the periods for which `attribute` sets a value."""
        value = self[attribute]
        if ((value < low - 1e-6) | (value > high + 1e-6)).any():
            self.network.conversion.fault(f"{self.kind} {self.name}", f"{attribute} lies outside its limits")
        return np.where(np.isnan(value), low, value), np.where(np.isnan(value), high, value)
