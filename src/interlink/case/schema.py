"""Every table, series and setting of a case. Reading, checks and the format reference follow from them."""

from dataclasses import replace
from math import nan

from interlink.case.declare import Column as Column
from interlink.case.declare import Series, Table, amount, number, text
from interlink.case.geometry import SOUND_SPEED_M_S
from interlink.case.limits import COST_SEGMENTS
from interlink.discovery import declared_in

# The order in which messages and the manual list them. Any other follows, by the name of its module.
_ORDER = (
    *("buses", "lines", "units", "chp_regions", "cost_curves", "fuel_curves", "startup_costs", "boilers"),
    *("wind_farms", "hydrogen_stores", "gas_nodes", "pipes", "compressors", "valves", "wells"),
    *("hydrogen_nodes", "sources", "stores", "converters", "links", "scenarios", "wind_scenarios"),
    *("scenario_values", "bands"),
    *("power_demand", "heat_demand", "gas_demand", "hydrogen_demand", "reserve_demand"),
)
_DECLARED = sorted(
    (item for items in declared_in("interlink.case.components", "DECLARED") for item in items),
    key=lambda item: [*_ORDER, item.name].index(item.name),
)

TABLES: dict[str, Table] = {item.name: item for item in _DECLARED if isinstance(item, Table)}
COMPONENTS = {table.component: table for table in TABLES.values() if table.component}
SERIES: dict[str, Series] = {item.name: item for item in _DECLARED if isinstance(item, Series)}
VARYING = {
    (name := f"{table.name}-{column.name}"): Series(
        name, table.name, column.meaning, column.unit, signed=True, column=column.name
    )
    for table in TABLES.values()
    for column in table.columns
    if column.varies
}
# The series that may have a band, and the series that give its bounds by period. Wind has its own two.
DEMANDS = tuple(name for name in SERIES if name.endswith("_demand"))
AMOUNTS = (
    *DEMANDS,
    "wind_forecast",
    *(
        name
        for name in VARYING
        if name.endswith(("-supply_min", "-supply_max")) or name == "units-availability"
    ),
)
BOUNDS = {
    f"{name}-{side}": replace(
        series, name=f"{name}-{side}", meaning=f"The {side} bound of {name}", filled=False, column=""
    )
    for name, series in (SERIES | VARYING).items()
    for side in ("lower", "upper")
    if name in AMOUNTS and name != "wind_forecast"
}
VARYING |= BOUNDS
ALL_SERIES = SERIES | VARYING

_ABOVE_ZERO = "Give a value above 0."
# Each is a field of `Case`, where None stands for NaN. `shed_cost` and `timestamps` are no single values.
SETTINGS = {
    setting.name: setting
    for setting in (
        text("name", "The case's name", default=""),
        text("description", "A sentence for the report", default=""),
        amount("step_hours", "Length of a period", "h", 1.0, not_zero=_ABOVE_ZERO),
        amount("base_mva", "Base of the reactances", "MVA", 100.0, not_zero=_ABOVE_ZERO),
        number(
            "cost_segments",
            "Pieces of a quadratic cost's secant curve",
            "",
            4,
            minimum=1,
            maximum=COST_SEGMENTS,
        ),
        text("gas_unit", "Label of an amount of gas", default=""),
        text("pressure_unit", "Label of a pressure", default=""),
        text("currency", "Label of a cost", default=""),
        amount(
            "sound_speed_m_s", "For pipes given by geometry", "m/s", SOUND_SPEED_M_S, not_zero=_ABOVE_ZERO
        ),
        amount(
            "gas_unit_kg", "Mass of a gas unit, for pipes given by geometry", "kg", nan, not_zero=_ABOVE_ZERO
        ),
        amount(
            "gas_mwh",
            "Heating value of a gas unit, for efficiencies, conversions, totals and figures",
            "MWh/gas",
            nan,
            not_zero=_ABOVE_ZERO,
        ),
        amount("gas_co2", "CO₂ per gas unit that a unit, boiler or compressor burns", "t/gas", 0.0),
        amount("co2_price", "Cost per tonne of CO₂", "currency/t", 0.0),
        number("co2_limit_t", "Most CO₂ over the horizon, in each outcome", "t", nan),
    )
}
