"""One declaration per table and column. Reading, checks and the format reference follow from it."""

from dataclasses import dataclass
from math import inf, nan
from typing import Literal


@dataclass(frozen=True)
class Column:
    """A column of a component table. Without a default, every row must give a value."""

    name: str
    meaning: str
    default: float | str | bool | None = None
    kind: Literal["number", "text", "flag"] = "number"
    refers_to: str | None = None
    minimum: float = -inf
    maximum: float = inf


@dataclass(frozen=True)
class Table:
    """A component table. Its first column identifies a row, or with `points` the unit that owns it."""

    name: str
    columns: tuple[Column, ...]
    points: bool = False

    @property
    def key(self) -> str:
        return self.columns[0].name


@dataclass(frozen=True)
class Series:
    """A time series: `period`, then one column per identifier of `refers_to`."""

    name: str
    refers_to: str | None
    meaning: str


def _text(name: str, meaning: str, refers_to: str | None = None, default: str | None = None) -> Column:
    return Column(name, meaning, default, "text", refers_to)


def _amount(name: str, meaning: str, default: float | None = None, maximum: float = inf) -> Column:
    return Column(name, meaning, default, minimum=0, maximum=maximum)


_UNITS = (
    _text("unit", "Identifier"),
    _text("bus", "Where it feeds in", "buses"),
    _text("gas_node", "Where it draws gas; empty if not gas-fired", "gas_nodes", ""),
    _text("heat_area", "Where its heat goes; empty if it gives none", "heat_demand", ""),
    Column("p_min_mw", "Least output when on; negative only for a must-run unit", 0.0),
    Column("p_max_mw", "Greatest output"),
    _amount("ramp_up_mw_h", "Greatest rise per hour between two running periods", inf),
    _amount("ramp_down_mw_h", "Greatest fall per hour between two running periods", inf),
    _amount("startup_limit_mw", "Greatest output, with reserve, in its first period", nan),
    _amount("shutdown_limit_mw", "Greatest output, with reserve, in its last period", nan),
    _amount("shutdown_reserve_mw", "Reserve it may hold above the shut-down limit in its last period", 0.0),
    _amount("min_up_h", "Shortest run", 0.0),
    _amount("min_down_h", "Shortest pause", 0.0),
    Column("initial_status_h", "Hours on (+) or off (−) before the first period"),
    Column("initial_mw", "Output before the first period", nan),
    Column("must_run", "On in every period", False, "flag"),
    Column("cost_no_load", "Cost per hour on", 0.0),
    Column("cost_linear", "Cost per MWh", 0.0),
    _amount("cost_quadratic", "Cost per MW² and hour, taken as a secant curve", 0.0),
    _amount("cost_startup", "Cost per start", 0.0),
    _amount("cost_shutdown", "Cost per stop", 0.0),
    _amount("gas_no_load", "Gas per hour on", 0.0),
    _amount("gas_linear", "Gas per MWh of power", 0.0),
    _amount("gas_heat", "Gas per MWh of heat", 0.0),
    _amount("gas_startup", "Gas per start", 0.0),
    _amount("gas_shutdown", "Gas per stop", 0.0),
)

_LINES = (
    _text("line", "Identifier"),
    _text("from_bus", "Start; a positive flow leaves it", "buses"),
    _text("to_bus", "End", "buses"),
    Column("reactance_pu", "Reactance on `base_mva`; not 0"),
    _amount("limit_mw", "Greatest flow either way", inf),
    Column("phase_shift_deg", "Angle that a phase shifter takes off the from side", 0.0),
)

_STORES = (
    _text("store", "Identifier"),
    _text("bus", "Where it charges and discharges", "buses"),
    _amount("charge_min_mw", "Least power when charging", 0.0),
    _amount("charge_max_mw", "Greatest charging power"),
    _amount("discharge_min_mw", "Least power when discharging", 0.0),
    _amount("discharge_max_mw", "Greatest discharging power"),
    _amount("charge_efficiency", "Share of the power drawn that is stored", maximum=1),
    _amount("discharge_efficiency", "Share of the energy taken out that is fed in", maximum=1),
    _amount("level_min_mwh", "Lowest level", 0.0),
    _amount("level_max_mwh", "Highest level"),
    _amount("level_initial_mwh", "Level before the first period, and the least at the end"),
    Column("cost_discharge", "Cost per MWh fed in", 0.0),
)

_PIPES = (
    _text("pipe", "Identifier"),
    _text("from_node", "Start; a positive flow leaves it", "gas_nodes"),
    _text("to_node", "End", "gas_nodes"),
    _amount("weymouth", "Flow per unit of pressure in the Weymouth equation", nan),
    _amount("linepack", "Gas held per unit of mean pressure", nan),
    _amount("initial_linepack", "Gas held before the first period; empty if the day is periodic", nan),
    _amount("length_m", "Length, in place of the two constants", nan),
    _amount("diameter_m", "Inner diameter, in place of the two constants", nan),
    _amount("friction", "Darcy friction factor, in place of the two constants", nan),
)

_COMPRESSORS = (
    _text("compressor", "Identifier"),
    _text("from_node", "Inlet", "gas_nodes"),
    _text("to_node", "Outlet", "gas_nodes"),
    _amount("ratio_min", "Least outlet pressure over inlet pressure", 1.0),
    _amount("ratio_max", "Greatest outlet pressure over inlet pressure"),
    _amount("fuel_fraction", "Gas burnt at the inlet per unit delivered", 0.0, maximum=1),
    _amount("flow_min", "Least flow delivered", 0.0),
    _amount("flow_max", "Greatest flow delivered", inf),
)

_ALL_TABLES = (
    Table("buses", (_text("bus", "Identifier"),)),
    Table("lines", _LINES),
    Table("units", _UNITS),
    Table(
        "chp_regions",
        (
            _text("unit", "The CHP unit", "units"),
            _amount("power_mw", "Power at a corner of its convex region"),
            _amount("heat_mw", "Heat at that corner"),
        ),
        points=True,
    ),
    Table(
        "cost_curves",
        (
            _text("unit", "The unit", "units"),
            Column("power_mw", "Output at a point of a convex curve that spans its range"),
            Column("cost", "Cost per hour at that output, added to the unit's other costs"),
        ),
        points=True,
    ),
    Table(
        "startup_costs",
        (
            _text("unit", "The unit", "units"),
            _amount("off_h", "Hours off from which the row applies; the first row also covers less"),
            _amount("cost", "Cost per start, added to `cost_startup`; it may not fall with time off"),
        ),
        points=True,
    ),
    Table(
        "boilers",
        (
            _text("boiler", "Identifier"),
            _text("heat_area", "Where its heat goes", "heat_demand"),
            _text("gas_node", "Where it draws gas", "gas_nodes"),
            _amount("max_mw", "Greatest heat output"),
            _amount("gas_heat", "Gas per MWh of heat"),
        ),
    ),
    Table(
        "wind_farms",
        (
            _text("farm", "Identifier"),
            _text("bus", "Where it feeds in", "buses"),
            _amount("capacity_mw", "Installed capacity"),
        ),
    ),
    Table("hydrogen_stores", _STORES),
    Table(
        "gas_nodes",
        (
            _text("node", "Identifier"),
            _amount("pressure_min", "Lowest absolute pressure"),
            _amount("pressure_max", "Highest absolute pressure"),
        ),
    ),
    Table("pipes", _PIPES),
    Table("compressors", _COMPRESSORS),
    Table(
        "wells",
        (
            _text("well", "Identifier"),
            _text("node", "Where it feeds in", "gas_nodes"),
            Column("supply_min", "Least supply; a negative supply is a buyer who pays `cost`", 0.0),
            Column("supply_max", "Greatest supply"),
            Column("cost", "Cost per unit of gas"),
        ),
    ),
)

_ALL_SERIES = (
    Series("power_demand", "buses", "MW; a negative value is a fixed injection"),
    Series("heat_demand", None, "MW; its columns define the heat areas"),
    Series("gas_demand", "gas_nodes", "Gas per hour; a negative value is a fixed injection"),
    Series("reserve_demand", None, "Spinning reserve in MW, in one column named `system`"),
    Series("wind_forecast", "wind_farms", "MW expected"),
    Series("wind_lower", "wind_farms", "MW at the lower bound"),
    Series("wind_upper", "wind_farms", "MW at the upper bound"),
    Series("wind_minimum", "wind_farms", "MW that may not be curtailed"),
)

TABLES = {table.name: table for table in _ALL_TABLES}
SERIES = {series.name: series for series in _ALL_SERIES}
