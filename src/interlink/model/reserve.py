"""The reserve that stores, sources and converters hold. A unit's is part of its own limits."""

from collections.abc import Callable

import numpy as np
import pyomo.core as pyo

from interlink.case import Case
from interlink.case.declare import holds_reserve
from interlink.case.schema import TABLES
from interlink.model.ledger import Key, Ledger, Term, every, rules, variables

_Room = Callable[[Key], list[Term]]  # what limits the reserve of an identifier in a period


def add_reserve(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    """Add it to `block` once `ledger` has the components' variables. None holds more than `case` needs."""
    for table, room_of in (("stores", _store), ("sources", _source), ("converters", _converter)):
        if not holds_reserve(case, table):
            continue
        frame, kind, room = getattr(case, table), TABLES[table].component, room_of(block, case, ledger)
        held, limits = variables(every(frame.index[frame["reserve"]], case.periods)), rules()
        block.add_component(f"{kind}_reserve", held)
        block.add_component(f"{kind}_reserve_limit", limits)
        needs, allowed = case.reserve_demand["system"].to_dict(), frame["reserve"].to_dict()
        for key in every(frame.index, case.periods):
            ledger.report(kind, key, reserve=held[key] if allowed[key[0]] else 0)
        for (name, t), reserve in held.items():
            reserve.setub(needs[t])
            ledger.injections["reserve", "system", t].append(reserve)
            for number, most in enumerate(room((name, t))):
                limits[name, t, number] = reserve <= most


def _store(block: pyo.Block, case: Case, ledger: Ledger) -> _Room:
    """Its spare discharge, and what its level at the end of the period would give for a whole one."""
    most, least, share = (
        ledger.values("stores", name) for name in ("discharge_max", "level_min", "discharge_efficiency")
    )
    return lambda key: [
        most[key] - block.store_discharge[key],
        share[key] * (block.store_level[key] - least[key]) / case.step_hours,
    ]


def _source(block: pyo.Block, case: Case, ledger: Ledger) -> _Room:
    most = ledger.values("sources", "supply_max")
    return lambda key: [most[key] - ledger.reported["source", "supply"][key]]


def _converter(block: pyo.Block, case: Case, ledger: Ledger) -> _Room:
    """Down to its least input, less any power that it would no longer give."""
    freed = ledger.by_key(
        "converters", np.maximum(-ledger.usable.flows["converters", "input"].net("power"), 0)
    )
    least = ledger.values("converters", "input_min")

    def room(key: Key) -> list[Term]:
        floor = least[key] * block.converting[key] if least[key] else 0
        return [freed[key] * (block.converter_input[key] - floor)]

    return room
