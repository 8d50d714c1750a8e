"""Read a network through PyPSA, and look up its active assets and snapshots."""

import logging
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from interlink._moved import old_names
from interlink.case.clock import clock_hours
from interlink.errors import InputError
from interlink.formats.importers.conversion import LARGEST, Conversion
from interlink.formats.importers.pypsa.asset import NOMINAL, Asset

PORTED = ("Load", *NOMINAL)
_DATE = re.compile(r"\d{4}-\d\d-\d\d[ T\d:]*$")
_EXPANSION_LIMITS = (
    "tech_capacity_expansion_limit",
    "transmission_volume_expansion_limit",
    "transmission_expansion_cost_limit",
)


def read_network(path: Path) -> Any:
    """The `pypsa.Network` in the netCDF file or CSV folder at `path`."""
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


def _first_scenario(network: Any) -> Any:
    """Without its series, as PyPSA cannot take a scenario out of one that only others have."""
    with _quiet():
        copy = network.copy()
        for component in copy.components:
            for name, series in component.dynamic.items():
                component.dynamic[name] = series.iloc[:, :0]
        return copy.get_scenario(network.scenarios[0])


class PypsaNetwork:
    """Each snapshot is a period of `step` hours. `weight` has each kind of weighting as a share of that.

    `years` is how often the investment period counts in a global constraint. An array by period has the
    `horizon` once for each of the `scenarios`, so that all get the same rows; `periods` is its length.
    `saved` is the network as read, and `pypsa` has the rows of its first scenario.
    """

    def __init__(self, network: Any, conversion: Conversion) -> None:
        self.conversion, self.saved, self.scenarios = conversion, network, list(network.scenarios)
        if len(network.periods) > 1:
            text = "a case can state only one; export the snapshots and assets of one"
            conversion.fault(f"investment periods {', '.join(map(str, network.periods))}", text)
        conversion.raise_faults()
        self.pypsa = _first_scenario(network) if self.scenarios else network
        self.horizon = len(network.snapshots)
        self.periods = self.horizon * max(len(self.scenarios), 1)
        self.period, self.years, weightings = None, 1.0, network.snapshot_weightings.astype(float)
        if network.has_periods:
            self.period = network.periods[0]
            self.years = float(network.investment_period_weightings["years"].iloc[0])
            weightings["objective"] *= network.investment_period_weightings["objective"].iloc[0]
        self._read_weightings(weightings)
        self._read_times(network.snapshots.get_level_values(-1))
        self._assets: dict[str, list[Asset]] = {}

    def assets(self, *kinds: str) -> list[Asset]:
        """The active ones of components such as `Generator`."""
        for kind in set(kinds) - set(self._assets):
            component, saved = self.pypsa.c[kind], self.saved.c[kind].static
            names = component.static.index
            if "active" in component.static and len(names):
                names = names[np.asarray(component.get_active_assets(self.period), bool)]
            rows, self._assets[kind] = saved.to_dict("index"), []
            for name in names:
                keys = [(scenario, name) for scenario in self.scenarios] or [name]
                self._assets[kind].append(Asset(self, kind, name, [rows[key] for key in keys]))
        return [asset for kind in kinds for asset in self._assets[kind]]

    @cached_property
    def solved(self) -> bool:
        """Whether it holds optimal capacities. Older files have them without an objective."""
        built = (asset.uses(f"{NOMINAL[asset.kind]}_opt") for asset in self.assets(*NOMINAL))
        return self.saved.is_solved or any(built)

    @cached_property
    def limits_expansion(self) -> bool:
        """Whether any rule limits a sum of capacities."""
        components = self.pypsa.c
        return bool(
            components.global_constraints.static["type"].isin(_EXPANSION_LIMITS).any()
            or components.buses.static.filter(regex="^nom_(min|max)_").notna().any(axis=None)
            or (self.period is not None and np.isfinite(components.carriers.static["max_growth"]).any())
        )

    @cached_property
    def vast_flow(self) -> float:
        """Stands for an infinite flow: 1,000 times all loads and finite capacities, rounded up."""
        sizes = [np.abs(np.nan_to_num(load["p_set"])).max() for load in self.assets("Load")]
        sizes += [asset.nominal for asset in self.assets(*NOMINAL) if np.isfinite(asset.nominal)]
        return min(10.0 ** math.ceil(math.log10(1000 * max(sum(sizes), 1))), LARGEST / 100)

    @property
    def vast_energy(self) -> float:
        """Stands for an infinite level."""
        return min(self.vast_flow * self.step * self.horizon, LARGEST / 100)

    def loops(self) -> tuple[set[tuple[str, str]], set[str]]:
        """The lines and transformers that lie in a loop, and the buses whose loops go by reactance."""
        if not self.assets("Line", "Transformer"):
            return set(), set()
        with _quiet():
            cycles = self.pypsa.cycle_matrix(investment_period=self.period)
        buses = self.pypsa.c.buses.static
        carriers = buses["sub_network"].map(self.pypsa.c.sub_networks.static["carrier"])
        mixed = buses.index[(carriers == "AC") != (buses["carrier"] == "AC")].intersection(
            carriers.dropna().index
        )
        if self.scenarios and len(mixed) and cycles.any(axis=None):
            text = (
                "its grid mixes AC with another carrier. PyPSA goes by the first bus, but loses their order"
            )
            self.conversion.fault(
                f"Bus {mixed[0]}", f"{text} in a file with scenarios; give them one carrier"
            )
        return set(cycles.index[cycles.any(axis=1)]), set(carriers.index[carriers == "AC"])

    @cached_property
    def carriers(self) -> dict[str, Asset]:
        return {carrier.name: carrier for carrier in self.assets("Carrier")}

    def by_scenario(self, values: np.ndarray) -> np.ndarray:
        """A view of `values` by period with a row for each scenario."""
        return values.reshape(-1, self.horizon)

    def _read_weightings(self, weightings: pd.DataFrame) -> None:
        hours = weightings["stores"].to_numpy(float)
        if not (np.isfinite(weightings.to_numpy(float)).all() and (hours > 0).all()):
            self.conversion.fault("snapshots", "every weighting must be a number, and that of stores above 0")
            self.conversion.raise_faults()
        equal = np.allclose(hours, hours[0], 1e-9, 0)
        self.step = clock_hours(float(hours[0])) if equal else max(round(hours.mean() * 60), 1) / 60
        shares = {
            name: np.resize(weightings[name].to_numpy(float), self.periods) / self.step for name in weightings
        }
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


__getattr__ = old_names(__name__)
