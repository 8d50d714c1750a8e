"""Wind farms."""

from interlink.audit.dispatch import SavedComponent


def audit_wind(farms: SavedComponent) -> None:
    power, available, check = farms["power"], farms.dispatch.available, farms.checker("power")
    minimum = farms.case.wind_minimum.to_numpy(float)
    check.at_least("wind_limits", power, minimum, "power is below its minimum")
    check.at_most("wind_limits", power, available, "power is above the wind available")
    message = "curtailed differs from the wind left unused"
    check.equal("curtailment", farms["curtailed"], available - power, message)
    farms.ledger.inject("power", farms.labels("bus"), power)


AUDITED = {"wind_farm": audit_wind}
