"""Weighted scenarios of the wind, for a stochastic commitment."""

from interlink.case.declare import Table, amount, number, text

DECLARED = (
    Table(
        "scenarios",
        (
            text("scenario", "Identifier, and the name of its wind level in a result"),
            amount(
                "weight",
                "Its share of all weights is its probability",
                "",
                1.0,
                not_zero="Remove the scenario.",
            ),
        ),
        meaning="The wind scenarios of a stochastic solve",
    ),
    Table(
        "wind_scenarios",
        (
            text("scenario", "The scenario", "scenarios"),
            text("farm", "The farm; one that a scenario does not name keeps its forecast", "wind_farms"),
            number("period", "From 1; a farm that is named needs every period", "", minimum=1),
            amount("mw", "Wind available", "MW"),
        ),
        points=True,
        meaning="The wind in each scenario, with a row per farm and period",
    ),
)
