"""Wind farms, wells and other sources: (23) and (45)."""

import math
from itertools import pairwise

import pyomo.core as pyo

from interlink.case import Case
from interlink.model.ledger import Ledger, rows_of, rules


def add(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    """Add the wind, wells and sources of `case` to `block` and `ledger`. A sale is a flow of its own."""
    ledger.flow("wind_farms", "power", steady=False)
    _add_ramps(block, case, ledger)
    supplied, sold = ledger.flow("sources", "supplied"), ledger.flow("sources", "sold")
    for key in supplied:
        ledger.report("source", key, supply=supplied[key] - sold[key])
    # Buying and selling at once would earn the credit of a negative CO₂ figure for nothing.
    for name in dict.fromkeys(name for (name, _), co2 in ledger.values("sources", "co2").items() if co2 < 0):
        ledger.keep_apart(supplied, sold, name)


def _add_ramps(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    supply = ledger.flow("wells", "supply")
    block.well_ramp = rules("well {name} would have to change its supply faster than its ramp")
    falls = ledger.values("wells", "ramp_down")
    for well in rows_of(case.wells):
        course = [well.initial_supply, *(supply[well.Index, t] for t in case.periods)]
        for t, (before, now) in enumerate(pairwise(course), start=1):
            fall, rise = falls[well.Index, t] * case.step_hours, well.ramp * case.step_hours
            if min(fall, rise) < math.inf and (t > 1 or not math.isnan(before)):
                block.well_ramp[well.Index, t] = (-fall, now - before, rise)
