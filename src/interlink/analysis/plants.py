"""What a case connects to each carrier, and the groups in which tables and figures show it.

All of it follows from the declared ports, so a new component needs no entry here.
"""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from interlink.case import Case
from interlink.case.flows import CaseFlow, View, flows_of
from interlink.case.schema import COMPONENTS

WIND, HYDROGEN_STORAGE = "Wind", "Hydrogen storage"
MOST_NAMED = 5  # up to this many rows of a table, each that has no kind stands alone
# A store is any component with the output `level`, whose unit this gives.
STORING = {name: o.unit for name, table in COMPONENTS.items() for o in table.outputs if o.name == "level"}
_TECHNOLOGIES = {
    word: name
    for name, words in {
        "solar": "solar pv rtpv photovoltaic photovoltaics sun csp",
        "wind": "wind onwind offwind",
        "hydro": "hydro ror",
        "grid": "grid import imports market",
    }.items()
    for word in words.split()
}
_COLUMNS = ("component", "id", "carrier", "place", "is_end", "gives", "takes", "kind", "family", "group")
# A branch shows in a carrier's balance only by what it keeps or loses.
_FIXED_GROUPS = {
    "wind_farm": WIND,
    "hydrogen_store": HYDROGEN_STORAGE,
    "pipe": "Linepack",
    "link": "Losses in links",
}


def connections(case: Case) -> pd.DataFrame:
    """One row for each place at which a component of `case` meets a carrier, with the branches last.

    `is_end` marks the ends of a branch. `gives` and `takes` say whether the component can add to the carrier
    or draw on it, over all its places. `family` is its sort, such as `CHP unit`, and `group` its label in a
    balance: its `kind`, else its name if its table is short, else its family.
    """
    flows = sorted(flows_of(case).values(), key=lambda flow: bool(flow.view.table.ends))
    rows = pd.DataFrame((row for flow in flows for row in _ports(flow)), columns=list(_COLUMNS))
    keys = [name for name in _COLUMNS if name not in ("gives", "takes")]
    return rows.groupby(keys, sort=False, as_index=False).any().astype({"is_end": bool})


def sentence_case(text: str) -> str:
    """`text` with a capital first. Unlike `str.capitalize`, it keeps those of `CHP`."""
    return text[:1].upper() + text[1:]


def technology(*names: str) -> str:
    """What the first of `names` that holds a known word says a plant is, such as `solar` for `Roof PV 2`."""
    for name in names:
        for word in re.findall("[a-z]+", name.lower()):
            if word in _TECHNOLOGIES:
                return _TECHNOLOGIES[word]
    return ""


def curtailable(case: Case) -> pd.DataFrame:
    """By period and source, the MW that the weather offers to the sources of `case` that follow it.

    Those are the solar and wind sources, and any other that is free and has a limit that varies.
    """
    sources = case.sources
    least, most, cost = (case.values("sources", name) for name in ("supply_min", "supply_max", "cost"))
    named = [technology(kind, name) in ("solar", "wind") for name, kind in sources["kind"].items()]
    free = (cost <= 0).all(axis=0) & (most != most[0]).any(axis=0)
    bounded = (least >= 0).all(axis=0) & np.isfinite(most).all(axis=0)
    chosen = (np.array(named, bool) | free) & bounded & (sources["carrier"] != "gas").to_numpy()
    return pd.DataFrame(most[:, chosen], case.periods, sources.index[chosen])


def noun(component: str) -> str:
    """A `component` as a label writes it: `Wind farm` for `wind_farm`."""
    return sentence_case(component.replace("_", " "))


def titled(sort: str, name: str) -> str:
    """A `name` after its `sort`, as in `Unit G1`, but not `Boiler Peak boiler`."""
    return name if sort.lower().strip(":") in re.split(r"[\s_]", name.lower()) else f"{sort} {name}"


def _ports(flow: CaseFlow) -> Iterator[tuple]:
    view, table = flow.view, flow.view.table
    kinds = view.labels("kind") if "kind" in table.by_name else [""] * len(view.ids)
    families = families_of(view)
    groups = _groups(view, kinds, families)
    for declared, port in zip(flow.flow.ports, flow.ports, strict=True):
        net = np.sign(sum(other.factor * (other.carriers == port.carriers) for other in flow.ports))
        signs = np.concatenate([net * (flow.high > 0), -net * (flow.low < 0)])
        ways = np.array([(signs > 0).any(axis=0), (signs < 0).any(axis=0)])
        is_end = declared.place in table.ends
        for name, carrier, place, *rest in zip(
            view.ids, port.carriers.tolist(), port.places, *ways, kinds, families, groups, strict=True
        ):
            if place:
                yield table.component, name, carrier, place, is_end, *rest


def families_of(view: View) -> list[str]:
    """The sort of each row of `view`, such as `Well` or `CHP unit`."""
    if view.table.component != "unit":
        return [noun(view.table.component)] * len(view.ids)
    return [
        "CHP unit" if heat else "Gas-fired unit" if gas else "Other unit"
        for heat, gas in zip(view.labels("heat_area"), view.labels("gas_node"), strict=True)
    ]


def _groups(view: View, kinds: list[str], families: list[str]) -> list[str]:
    table = view.table
    if table.ends or table.component in _FIXED_GROUPS:
        return [_FIXED_GROUPS.get(table.component, noun(table.name))] * len(view.ids)
    named = len(view.ids) <= MOST_NAMED
    return [
        sentence_case(kind) or (titled(noun(table.component), name) if named else f"{family}s")
        for name, kind, family in zip(view.ids, kinds, families, strict=True)
    ]
