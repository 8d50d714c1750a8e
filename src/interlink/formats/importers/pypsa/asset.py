"""One row of a PyPSA component: its values by period, its capacity and its limits."""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from interlink.formats.importers.conversion import LARGEST

if TYPE_CHECKING:
    from interlink.formats.importers.pypsa.network import PypsaNetwork

Limits = tuple[np.ndarray, np.ndarray]
NOMINAL = {"Line": "s_nom", "Transformer": "s_nom", "Store": "e_nom"} | dict.fromkeys(
    ("Generator", "Link", "Process", "StorageUnit"), "p_nom"
)
_ROUNDING = 1e-6


def outside(values: np.ndarray, low: np.ndarray, high: np.ndarray) -> bool:
    """Whether any of `values` lies below `low` or above `high` by more than a solver's rounding."""
    margin = _ROUNDING * np.maximum(np.abs(values), 1)
    return bool(((values < low - margin) | (values > high + margin)).any())


class _Shared(Mapping[str, Any]):
    """An asset's row. To read a value in which the scenarios differ is to refuse the asset."""

    def __init__(self, asset: "Asset", rows: list[dict[str, Any]]) -> None:
        self._asset, self._rows = asset, rows

    def __getitem__(self, attribute: str) -> Any:
        first, *others = (row[attribute] for row in self._rows)
        if any(other != first and not (pd.isna(other) and pd.isna(first)) for other in others):
            self._asset.cannot_state(f"a {attribute} that differs between scenarios")
        return first

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows[0])

    def __len__(self) -> int:
        return len(self._rows[0])


class Asset:
    """`asset[attribute]` is an array by period, one scenario after another, and `asset.static` the row."""

    def __init__(self, network: "PypsaNetwork", kind: str, name: str, rows: list[dict[str, Any]]) -> None:
        self.network, self.kind, self.name, self.static = network, kind, str(name), _Shared(self, rows)
        self.ignored: set[str] = set()  # attributes that count as empty
        self._component, self._rows = network.saved.c[kind], rows

    def __getitem__(self, attribute: str) -> np.ndarray:
        if attribute in self.ignored:
            return np.full(self.network.periods, np.nan)
        series, parts = self._component.dynamic.get(attribute, ()), []
        columns: list[Any] = [(scenario, self.name) for scenario in self.network.scenarios]
        for column, row in zip(columns or [self.name], self._rows, strict=True):
            values = series[column] if column in series else row.get(attribute, np.nan)
            parts.append(np.broadcast_to(np.asarray(values, float), self.network.horizon))
        return np.concatenate(parts)

    def text(self, attribute: str) -> str:
        """An `attribute` as text, which is empty if it has none."""
        value = self.static.get(attribute)
        return "" if pd.isna(value) else str(value)

    def cost(self, attribute: str) -> np.ndarray:
        """The running cost `attribute`, with the objective's weighting."""
        return self[attribute] * self.network.weight["objective"]

    def curve(self, attribute: str) -> pd.DataFrame | None:
        """The breakpoints of a piecewise attribute."""
        points = getattr(self._component, "piecewise", {}).get(attribute)
        if points is None or points.empty or self.name not in points.columns.unique("name"):
            return None
        if self.network.scenarios:
            self.cannot_state(f"a piecewise {attribute} in scenarios")
            return None
        points = points[self.name].dropna()
        return points if len(points) else None

    def uses(self, attribute: str) -> bool:
        """Whether an attribute is other than 0 or empty."""
        return bool(np.nan_to_num(self[attribute]).any()) or self.curve(attribute) is not None

    def ports(self) -> dict[str, str]:
        """Its buses by the number of the port. Only a further port may be left empty."""
        named = {key[3:]: self.text(key) for key in self.static if re.fullmatch(r"bus\d*", key)}
        return {port: named[port] for port in sorted(named) if named[port] or port in ("", "0", "1")}

    def rates(self) -> list[tuple[str, np.ndarray]]:
        """Each bus of a link or process, with what it gains per unit of p."""
        rates = []
        for port, bus in self.ports().items():
            name = f"rate{port}" if self.kind == "Process" else f"efficiency{port if port != '1' else ''}"
            if self.curve(name) is not None:
                self.cannot_state(f"a piecewise {name}")
            rates.append((bus, np.nan_to_num(self[name], nan=-1.0 if port == "0" else 1.0)))
        return rates

    def warn(self, message: str) -> None:
        """Note a `message` on what became of it."""
        self.network.conversion.warn(self.kind, self.name, message)

    def refuse(self, message: str) -> None:
        """Note a fault with this `message`, which ends the import once the rest is read."""
        self.network.conversion.fault(f"{self.kind} {self.name}", message)

    def cannot_state(self, what: str) -> None:
        """Refuse the asset, since a case has no way to state `what` it has."""
        self.refuse(f"a case cannot state {what}")

    def forbid(self, *attributes: str) -> None:
        """Refuse each attribute that is in use."""
        for attribute in filter(self.uses, attributes):
            self.cannot_state(f"its {attribute}")

    @property
    def extendable(self) -> bool:
        return bool(self.static[f"{NOMINAL[self.kind]}_extendable"])

    @cached_property
    def nominal(self) -> float:
        """Its capacity at PyPSA's optimum, which may be infinite. Of the scenarios', the greatest."""
        size = float(self[self.capacity_attribute()].max())
        return np.inf if size >= LARGEST else max(size, 0.0)

    @cached_property
    def _share_of_nominal(self) -> np.ndarray | float:
        sizes = self[self.capacity_attribute()].clip(0, LARGEST)
        if sizes.min() == sizes.max():
            return 1.0
        ramps = (key for key in self.static if key.startswith("ramp_limit"))
        if np.isinf(self.nominal) or any(map(self.uses, ("committable", *ramps))):
            self.cannot_state("a capacity that differs between scenarios, with commitment, ramps or no limit")
        return sizes / sizes.max()

    def capacity_attribute(self) -> str:
        """The attribute that holds its capacity; none if only a solve by PyPSA can tell."""
        name = NOMINAL[self.kind]
        if not self.extendable:
            return name
        if not np.isnan(self.static.get(f"{name}_set", np.nan)):
            return f"{name}_set"
        if self.network.solved:
            return f"{name}_opt"
        if self.static[f"{name}_min"] == self.static[f"{name}_max"] or self._grows_for_free(name[0]):
            return f"{name}_max"
        return ""

    def _grows_for_free(self, quantity: str) -> bool:
        """Whether more capacity can never raise the cost, and no other rule limits it."""
        ties = ("capital_cost", "overnight_cost", "fom_cost", "committable", f"{quantity}_nom_mod")
        forced = (self[f"{quantity}_min_pu"] > 0).any() or (self[f"{quantity}_max_pu"] < 0).any()
        return not (any(map(self.uses, ties)) or forced or self.network.limits_expansion)

    def sized(self, attribute: str) -> np.ndarray:
        """An attribute that is given per unit of capacity. A case needs a figure where that is infinite."""
        shares = self[attribute] * self._share_of_nominal
        if np.isfinite(self.nominal) and not np.isinf(shares).any():
            return shares * self.nominal
        if attribute in ("e_min_pu", "e_max_pu", "max_hours"):
            vast = self.network.vast_energy
        else:
            vast = min(self.network.vast_flow / (abs(self.static.get("sign", 1)) or 1), LARGEST)
        finite = np.isfinite(shares) & np.isfinite(self.nominal)
        with np.errstate(invalid="ignore"):
            return np.where(finite, shares * self.nominal, np.sign(shares) * np.sign(self.nominal) * vast)

    def limits(self, quantity: str = "p") -> Limits:
        """The least and the most of the `quantity` p or e, without any value that is set."""
        least, most = f"{quantity}_min_pu", f"{quantity}_max_pu"
        low, high = self.sized(least), self.sized(most)
        if np.isinf(self.nominal) and ((low > 0).any() or (high < 0).any()):
            self.refuse(f"{least} or {most} forces a share of an infinite capacity")
        if self.static.get("committable"):  # it is off where the limits cross
            return low, high
        if outside(low, low, high):
            self.refuse(f"{least} is above {most}")
        elif (high < low).any():
            self.warn(f"{most} is below {least} by a rounding error, and is raised to it")
        return low, np.maximum(high, low)

    def held(self, attribute: str, low: np.ndarray, high: np.ndarray) -> Limits:
        """The limits `low` and `high`, drawn together in the periods for which `attribute` sets a value."""
        value = self[attribute]
        if outside(value, low, high):
            self.refuse(f"{attribute} lies outside its limits at a capacity of {self.nominal:g}")
        value = np.clip(value, low, high)
        return np.where(np.isnan(value), low, value), np.where(np.isnan(value), high, value)
