"""What flows, and where it is balanced."""

from dataclasses import dataclass
from math import nan

from interlink.case.declare import Column, Output, number


@dataclass(frozen=True)
class Carrier:
    """`places` is the table that lists its places, or the series whose columns do.

    `component` is a place's name in a schedule. `flow` and `amount` are units of measure.
    `aliases` are its other usual names, in lower case and without spaces.
    """

    name: str
    places: str
    component: str
    flow: str = "MW"
    amount: str = "MWh"
    aliases: tuple[str, ...] = ()

    @property
    def demand(self) -> str:
        return f"{self.name}_demand"

    @property
    def outputs(self) -> tuple[Output, ...]:
        return (
            Output("shed", self.flow, "Demand that is not met"),
            Output("price", f"currency/{self.amount}", "What one more unit of demand costs"),
            Output("price_ambiguous", "", "1 where more demand may cost more than the price. Often absent"),
        )


CARRIERS = {
    carrier.name: carrier
    for carrier in (
        Carrier("power", "buses", "bus", aliases=("electricity", "electric", "electrical", "elec", "el")),
        Carrier("heat", "heat_demand", "heat_area", aliases=("heating", "districtheat", "districtheating")),
        Carrier("gas", "gas_nodes", "gas_node", "gas/h", "gas", aliases=("naturalgas", "methane", "ch4")),
        Carrier("hydrogen", "hydrogen_nodes", "hydrogen_node", aliases=("h2",)),
    )
}
# Reserve flows nowhere. But it has a demand, at the one place `system`, and that may be shed.
RESERVE = Carrier("reserve", "reserve_demand", "reserve")
SHEDDABLE = CARRIERS | {RESERVE.name: RESERVE}
POSITION = tuple(
    number(name, f"Position in figures, {way}", "", nan, if_empty="placed for you")
    for name, way in (("x", "from left to right"), ("y", "from bottom to top"))
)


def carrier_column(name: str, meaning: str, default: str | None = None) -> Column:
    """A column `name` that holds a carrier, with its `meaning`. Without a `default` it is required."""
    return Column(name, meaning, default, "text", choices=tuple(CARRIERS))
