"""Links. One signed flow cannot run both ways, so the balances expose any loss that it does not explain."""

import numpy as np

from interlink.audit.dispatch import SavedComponent


def audit_links(links: SavedComponent) -> None:
    """Check the `links` of one dispatch, and enter their flows and costs in its ledger."""
    flow, carriers, efficiency = links["flow"], links.labels("carrier"), links.column("efficiency")
    links.checker("carrier").within(
        "link_limits", "flow", flow, links.column("flow_min"), links.column("flow_max")
    )
    forward, backward = np.maximum(flow, 0), np.maximum(-flow, 0)
    links.ledger.inject(carriers, links.labels("from_place"), efficiency * backward - forward)
    links.ledger.inject(carriers, links.labels("to_place"), efficiency * forward - backward)
    links.ledger.pay(links.column("cost") * np.abs(flow))


AUDITED = {"link": audit_links}
