"""Hydrogen as a carrier, measured by its lower heating value."""

from interlink.case.declare import Series, Table, text

DECLARED = (
    Table(
        "hydrogen_nodes",
        (text("node", "Identifier"),),
        meaning="The places of hydrogen",
        component="hydrogen_node",
    ),
    Series(
        "hydrogen_demand",
        "hydrogen_nodes",
        "MW of lower heating value; a negative value is a fixed injection",
        signed=True,
        filled=True,
    ),
)
