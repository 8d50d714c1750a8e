"""Days of the RTS-GMLC test system of DOE, NREL and the Alliance for Sustainable Energy.

Everything keeps its identifier, and a unit's `Category` is its kind. Units start at and stop from their least
output. A hot, warm or cold start applies from its start time, or from the minimum down time if that is
longer. A case cannot follow reserves.csv, which bars nuclear, admits solar and wind, and sets a response
time. The concentrating solar plant starts for free. Synchronous condensers are left out.
"""

from collections import defaultdict
from datetime import date
from pathlib import Path

from interlink.errors import InputError
from interlink.formats.importers.conversion import Conversion
from interlink.formats.importers.rts_gmlc.data import CREDIT, read_rows, source_folder
from interlink.formats.importers.rts_gmlc.plants import add_plants
from interlink.formats.importers.rts_gmlc.profiles import Profiles
from interlink.formats.importers.source import read_source

_NOTICE = "DATA USE DISCLAIMER AGREEMENT"


def convert_rts_gmlc(
    folder: Path | None = None, *, start: str | date | None = None, days: int = 1
) -> Conversion:
    """The day-ahead problem of `days` whole days from `start`, from `folder` or else the installed data."""
    first = _first_day(start)
    if not isinstance(days, int) or days < 1:
        raise InputError(f"--days: is {days!r}; give a whole number of at least 1")
    source = source_folder(folder)
    profiles = Profiles(source, first, days)
    conversion = Conversion(source, "RTS-GMLC")
    conversion.settings.update(
        name=f"rts_gmlc_{first}",
        description=f"{days * 24} hours of the day-ahead market from {first}. {CREDIT}",
        currency="USD",
    )
    _add_notice(conversion)
    _add_buses(conversion, profiles)
    _add_branches(conversion)
    add_plants(conversion, profiles)
    _add_reserve(conversion, profiles)
    conversion.timestamps = list(profiles.hours)
    for row in profiles.unread():
        message = f"its profile of {row.text('Parameter')} has no place in a case and is left out"
        conversion.warn(row.text("Category").lower(), row.text("Object"), message)
    return conversion


def _first_day(start: str | date | None) -> date:
    if start is None:
        raise InputError("--start: is missing; give the first day, such as 2020-07-05")
    try:
        return date.fromisoformat(str(start).removesuffix(" 00:00:00"))
    except ValueError:
        raise InputError(f"--start: {start!r} is not a day; write it like 2020-07-05") from None


def _add_notice(conversion: Conversion) -> None:
    """The data's terms ask that their notice goes with every copy."""
    conversion.warn("data", "RTS-GMLC", "credit DOE/NREL/ALLIANCE in any publication that uses these data")
    folder = conversion.source.resolve().parent
    notices = (folder / "LICENSE.md", folder.parent / "README.md")
    texts = [read_source(file) for file in notices if file.is_file()]
    notice = next((text[text.index(_NOTICE) :] for text in texts if _NOTICE in text), "")
    conversion.notices["RTS-GMLC-NOTICE.md"] = f"{CREDIT}\n\n{notice}"


def _add_buses(conversion: Conversion, profiles: Profiles) -> None:
    """An area's load is shared among its buses in the proportions of bus.csv."""
    buses = read_rows(conversion.source / "bus.csv")
    totals: dict[str, float] = defaultdict(float)
    for row in buses:
        totals[row.text("Area")] += row.number("MW Load")
    for row in buses:
        bus, area = row.text("Bus ID"), row.text("Area")
        position = {axis: row.number(name) for axis, name in (("x", "lng"), ("y", "lat")) if row.has(name)}
        conversion.add("buses", row.place, bus=bus, **position)
        if load := row.number("MW Load"):
            if not totals[area]:
                raise row.fault("MW Load", f"the loads of area {area} sum to 0, so they give no shares")
            shape = profiles.get(area, "MW Load", totals[area])
            conversion.series["power_demand"][bus] = [value * load / totals[area] for value in shape]


def _add_branches(conversion: Conversion) -> None:
    for row in read_rows(conversion.source / "branch.csv"):
        conversion.add(
            "lines",
            row.place,
            line=row.text("UID"),
            from_bus=row.text("From Bus"),
            to_bus=row.text("To Bus"),
            reactance_pu=row.number("X") * (row.number("Tr Ratio", 0) or 1),
            limit_mw=row.number("Cont Rating") or "",
            emergency_limit_mw=row.number("STE Rating", 0) or "",
        )
    for row in read_rows(conversion.source / "dc_branch.csv", optional=True):
        conversion.add(
            "links",
            row.place,
            link=row.text("UID"),
            carrier="power",
            from_place=row.text("From Bus"),
            to_place=row.text("To Bus"),
            flow_min=-row.number("MW Load"),
            flow_max=row.number("MW Load"),
            kind="DC line",
        )


def _add_reserve(conversion: Conversion, profiles: Profiles) -> None:
    products = [row.text("Object") for row in profiles.unread() if row.text("Object").startswith("Spin_Up")]
    if parts := [profiles.get(product, "Requirement", 0) for product in products]:
        conversion.series["reserve_demand"]["system"] = [sum(hour) for hour in zip(*parts, strict=True)]
    message = (
        "summed into one spinning reserve, which any thermal unit may hold. A case cannot follow the "
        "regions, response time and plants of reserves.csv, which bars nuclear and admits solar and wind"
    )
    for product in products:
        conversion.warn("reserve", product, message)
