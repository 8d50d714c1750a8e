"""Sources of any carrier, wells and wind farms."""

import numpy as np

from interlink.audit.arrays import previous
from interlink.audit.dispatch import SavedComponent


def audit_sources(sources: SavedComponent) -> None:
    """Check the `sources` of one dispatch, and enter their flows and costs in its ledger."""
    _supply(sources, "carrier", "place")
    sources.ledger.emit(sources.column("co2") * np.maximum(sources["supply"], 0))


def audit_wells(wells: SavedComponent) -> None:
    """Check the `wells` of one dispatch, and enter their flows and costs in its ledger."""
    _supply(wells, "gas", "node")
    rise = wells["supply"] - previous(wells["supply"], wells.column("initial_supply")[0])
    most = np.where(rise < 0, wells.column("ramp_down"), wells.column("ramp")) * wells.case.step_hours
    wells.checker("gas").at_most(
        "well_ramp", np.abs(rise), most, "supply changes too fast", np.isfinite(most)
    )


def audit_wind(farms: SavedComponent) -> None:
    """The `farms` give between their minimum and the wind available, and state the rest as curtailed."""
    power, check = farms["power"], farms.checker("power")
    minimum, available = (
        series.to_numpy(float) for series in (farms.case.wind_minimum, farms.case.wind_forecast)
    )
    check.at_least("wind_limits", power, minimum, "power is below its minimum")
    check.at_most("wind_limits", power, available, "power is above the wind available")
    check.equal(
        "curtailment", farms["curtailed"], available - power, "curtailed differs from the wind left unused"
    )
    farms.ledger.inject("power", farms.labels("bus"), power)


def _supply(saved: SavedComponent, carrier: str, place: str) -> None:
    supply, low, high = saved["supply"], saved.column("supply_min"), saved.column("supply_max")
    saved.checker(carrier).within(f"{saved.component}_limits", "supply", supply, low, high)
    saved.ledger.inject(saved.labels(carrier), saved.labels(place), supply)
    saved.ledger.pay(saved.column("cost") * supply)


AUDITED = {"source": audit_sources, "well": audit_wells, "wind_farm": audit_wind}
