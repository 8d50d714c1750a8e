"""What a case takes from PyPSA's saved results: the capacities that it chose."""

from pathlib import Path

import numpy as np
import pandas as pd

from interlink.formats.importers.pypsa.asset import NOMINAL, Asset, outside
from interlink.formats.importers.pypsa.network import PypsaNetwork


def check_capacities(network: PypsaNetwork) -> None:
    """Say where each extendable asset of `network` gets its capacity, or refuse those that have none."""
    for kind, name in NOMINAL.items():
        known = {asset: asset.capacity_attribute() for asset in network.assets(kind) if asset.extendable}
        for asset, attribute in known.items():
            asset.warn(f"its capacity is fixed at {attribute}, and the cost is without investment")
        if unknown := [asset.name for asset, attribute in known.items() if not attribute]:
            mend = f"solve the network in PyPSA and export it again, or turn {name}_extendable off"
            network.conversion.fault(f"{kind} {', '.join(unknown)}", f"a case cannot choose {name}; {mend}")
    network.conversion.raise_faults()


def check_set_points(network: PypsaNetwork) -> None:
    """Deal with each `p_set` that the results in `network` break, if both cannot hold.

    Before version 1, PyPSA kept set points for its power flow beside an optimum that did not obey them.
    """
    if not network.solved:
        return
    stale = list(filter(_breaks_set_point, network.assets("Generator", "Link", "StorageUnit", "Store")))
    built = any(asset.capacity_attribute().endswith("_opt") for asset in network.assets(*NOMINAL))
    if not (stale and (built or any(map(_is_out_of_reach, stale)))):
        return
    older = _saved_version(network.conversion.source).startswith("0.")
    for asset in stale:
        if older:
            asset.ignored.add("p_set")
            asset.warn("p_set is left out, as it was by the older PyPSA whose results the network holds")
        else:
            asset.refuse("the saved results do not obey its p_set; clear p_set, or solve the network again")


def _is_out_of_reach(asset: Asset) -> bool:
    if asset.kind == "Store" or asset.static.get("committable"):
        return False
    return outside(asset["p_set"], *asset.limits())


def _breaks_set_point(asset: Asset) -> bool:
    saved = np.nan_to_num(asset["p0" if asset.kind == "Link" else "p"])
    return outside(asset["p_set"], saved, saved)


def _saved_version(path: Path) -> str:
    """PyPSA forgets it on reading."""
    if path.is_file():
        import xarray

        with xarray.open_dataset(path) as saved:
            return str(saved.attrs.get("network_pypsa_version", "0."))
    if not (path / "network.csv").is_file():
        return "0."
    return str(pd.read_csv(path / "network.csv", dtype=str).iloc[0].get("pypsa_version", "0."))
