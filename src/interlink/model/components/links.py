"""Links. Running both ways at once would burn energy in their losses, or earn a negative cost."""

import pyomo.core as pyo

from interlink.case import Case
from interlink.model.ledger import Ledger


def add(block: pyo.Block, case: Case, ledger: Ledger) -> None:
    """Enter the links of `case` in the `ledger` of `block`. One that loses or earns runs one way at once."""
    forward, backward = ledger.flow("links", "forward"), ledger.flow("links", "backward")
    for key in forward:
        ledger.report("link", key, flow=forward[key] - backward[key])
    shares, costs = ledger.values("links", "efficiency"), ledger.values("links", "cost")
    for name in dict.fromkeys(key[0] for key in shares if shares[key] < 1 or costs[key] < 0):
        ledger.keep_apart(forward, backward, name)
