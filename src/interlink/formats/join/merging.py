"""The rows and series of two cases, side by side."""

import pandas as pd

from interlink.case.carriers import CARRIERS
from interlink.case.faults import Faults, listing, warn
from interlink.case.schema import ALL_SERIES, TABLES
from interlink.formats.join.tables import Frames

_PLACES = [carrier.places for carrier in CARRIERS.values()]
_HOMES = [
    *(name for name, table in TABLES.items() if not table.points and name != "scenarios"),
    "heat_demand",
]


def tell_apart(first: Frames, second: Frames, prefix: str, share_places: bool, faults: Faults) -> Frames:
    """`second` with `prefix` before each identifier that `first` has in the same table.

    With `share_places`, places of one name stay one place. Clashes that remain go to `faults`.
    """
    if (
        len(first["scenarios"])
        and len(second["scenarios"])
        and not first["scenarios"].equals(second["scenarios"])
    ):
        faults.add("scenarios", "the cases have different ones. Give both the same names and weights.")
    renames: dict[str, dict[str, str]] = {}
    for home in _HOMES:
        mine, theirs = _identifiers(first, home), _identifiers(second, home)
        clashes = [] if share_places and home in _PLACES else list(theirs.intersection(mine))
        label = "heat areas" if home == "heat_demand" else home
        if clashes and not prefix:
            shared = ", or --share-places if they are the same places" if home in _PLACES else ""
            faults.add(
                label, f"both cases have {listing(clashes)}. Pass --prefix to rename the second's{shared}."
            )
        elif taken := [prefix + name for name in clashes if prefix + name in mine or prefix + name in theirs]:
            faults.add(label, f"{listing(taken)} is taken as well. Choose another --prefix.")
        elif clashes:
            renames[home] = {name: prefix + name for name in clashes}
            warn(f"{label}: {listing(clashes)} of the second case now begin with {prefix}")
    return {name: _renamed(name, frame, renames) for name, frame in second.items()}


def _identifiers(frames: Frames, home: str) -> pd.Index:
    return frames[home].index if home in TABLES else frames[home].columns


def _renamed(name: str, frame: pd.DataFrame, renames: dict[str, dict[str, str]]) -> pd.DataFrame:
    if name in ALL_SERIES:
        return frame.rename(columns=renames.get(ALL_SERIES[name].refers_to or name, {}))
    table, frame = TABLES[name], frame.rename(index=renames.get(name, {}))
    for column in table.columns:
        if column.refers_to:
            homes = [column.refers_to] * len(frame)
        elif carrier := table.places.get(column.name):
            homes = [
                CARRIERS[own].places if own else "" for own in frame.get(carrier, [carrier] * len(frame))
            ]
        else:
            continue
        pairs = zip(frame[column.name], homes, strict=True)
        frame[column.name] = pd.array([renames.get(home, {}).get(cell, cell) for cell, home in pairs], "str")
    return frame


def merge(first: Frames, second: Frames) -> Frames:
    """Add `second` to `first`. A shared place gets both demands, and a gas node both pressure limits."""
    frames = first | second
    for name in first.keys() & second.keys():
        if name in ALL_SERIES:
            frames[name] = first[name].add(second[name], fill_value=0.0)
            continue
        frame = frames[name] = pd.concat([first[name], second[name]], ignore_index=TABLES[name].points)
        if frame.index.has_duplicates:
            both = {"pressure_min": "max", "pressure_max": "min", "holds_pressure": "max"}
            rules = {column: both.get(column, "first") for column in frame.columns}
            frames[name] = frame.groupby(level=0).agg(rules) if rules else frame[~frame.index.duplicated()]
    return frames
