"""What is uncertain: weighted scenarios, and bands around the forecast."""

from math import nan

from interlink.case.declare import Table, amount, flag, number, text

DECLARED = (
    Table(
        "scenarios",
        (
            text("scenario", "Identifier, and the name of its level in a result"),
            amount(
                "weight",
                "Its share of all weights is its probability",
                "",
                1.0,
                not_zero="Remove the scenario.",
            ),
            text("parent", "The scenario whose values it has, unless it gives its own", "scenarios", ""),
            number("known_from", "Before this period every decision is the parent's", "", 1.0, minimum=1),
            flag("emergency", "Final stocks and the reserve are not required"),
        ),
        meaning="The scenarios of a stochastic solve",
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
    Table(
        "scenario_values",
        (
            text("scenario", "The scenario", "scenarios"),
            text("series", "A time series, named as its file is"),
            text("id", "A column of that series"),
            number("period", "From 1", "", nan, minimum=1, if_empty="every period from `known_from`"),
            number("value", "In the unit of the series", ""),
            text("time", "In place of `period`: one of the case's times, as 2026-01-15 17:00", default=""),
        ),
        points=True,
        meaning="The values in which a scenario differs from its parent, or from the case",
    ),
    Table(
        "bands",
        (
            text("series", "A series of demand, supply or availability, named as its file is"),
            text("id", "A column of that series; empty for all that have no row of their own", default=""),
            amount("down", "How far each value may fall, as a share of its size", "", 0.0, maximum=1),
            amount("up", "How far it may rise", "", 0.0),
        ),
        points=True,
        meaning="The bands of an interval or a robust solve",
    ),
)
