"""Branches whose flow is chosen freely: DC lines, and heat and hydrogen pipes without hydraulics."""

import numpy as np

from interlink.case.carriers import carrier_column
from interlink.case.declare import KIND, Flow, Output, Port, Table, efficiency, number, text

LINKS = Table(
    "links",
    (
        text("link", "Identifier"),
        carrier_column("carrier", "What it carries"),
        text("from_place", "Start; a positive flow leaves it"),
        text("to_place", "End"),
        number(
            "flow_min",
            "Least flow; negative if it can reverse",
            "carrier/h",
            0.0,
            varies=True,
            at_most=("flow_max",),
        ),
        number("flow_max", "Greatest flow", "carrier/h", varies=True),
        efficiency("efficiency", "Share of the flow that arrives, either way", 1.0, varies=True),
        KIND,
        number("cost", "Cost per amount sent, either way", "currency/carrier", 0.0, varies=True),
    ),
    meaning="DC lines, and pipes without hydraulics, of any carrier",
    component="link",
    flows=(
        Flow(
            "forward",
            (Port("carrier", "from_place", -1), Port("carrier", "to_place", "efficiency")),
            low=lambda link: np.maximum(link["flow_min"], 0),
            high=lambda link: np.maximum(link["flow_max"], 0),
            cost="cost",
            saved=lambda outputs: np.maximum(outputs["flow"], 0),
        ),
        Flow(
            "backward",
            (Port("carrier", "to_place", -1), Port("carrier", "from_place", "efficiency")),
            low=lambda link: np.maximum(-link["flow_max"], 0),
            high=lambda link: np.maximum(-link["flow_min"], 0),
            cost="cost",
            saved=lambda outputs: np.maximum(-outputs["flow"], 0),
        ),
    ),
    outputs=(Output("flow", "carrier/h", "At the sending end; negative when reversed"),),
    ends=("from_place", "to_place"),
    exclusive=True,
)

DECLARED = (LINKS,)
