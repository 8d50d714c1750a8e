"""Links. Running both ways at once would burn energy in their losses."""

import pyomo.core as pyo

from interlink.case import Case
from interlink.model.ledger import Ledger


def add(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    forward, backward = ledger.flow("links", "forward"), ledger.flow("links", "backward")
    for key in forward:
        ledger.report("link", key, flow=forward[key] - backward[key])
    shares = ledger.values("links", "efficiency")
    for name in dict.fromkeys(name for (name, _), share in shares.items() if share < 1):
        ledger.keep_apart(forward, backward, name)
