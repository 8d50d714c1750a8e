"""Generators tied to gas nodes."""

from collections.abc import Mapping
from math import nan
from os import PathLike
from typing import Any

from interlink.case.checks.rows import same_number
from interlink.case.declare import Table, amount, efficiency, number, text
from interlink.case.draft import TableRow
from interlink.case.faults import Faults, listing, quote, warn
from interlink.case.measures import MWH, gas_mwh, most_gas_mwh
from interlink.formats.join.tables import Frames, TableSource, source_of
from interlink.formats.reading.dialect import Dialect
from interlink.formats.reading.numbers import marks_in
from interlink.formats.records import header_score, match_columns, read_records

_ENERGY_RATES = {"heat_rate_gj_mwh": MWH["GJ"], "heat_rate_mmbtu_mwh": MWH["MMBtu"]}
_RATES = ("heat_rate", *_ENERGY_RATES, "efficiency")
_RUNNING_COSTS = ["cost_no_load", "cost_linear", "cost_quadratic"]

COUPLING = Table(
    "coupling",
    (
        text("unit", "The generator"),
        text("gas_node", "Where it draws gas"),
        amount("heat_rate", "Gas per MWh of power", "gas/MWh", nan),
        amount("heat_rate_gj_mwh", "Fuel per MWh of power", "GJ/MWh", nan),
        amount("heat_rate_mmbtu_mwh", "Fuel per MWh of power", "MMBtu/MWh", nan),
        efficiency("efficiency", "Power over fuel", nan),
        amount("gas_no_load", "Gas per hour on", "gas/h", 0.0),
        amount("gas_heat", "Gas per MWh of heat", "gas/MWh", 0.0),
        number("cost_linear", "Cost per MWh beside fuel", "currency/MWh", nan),
    ),
)


def read_coupling(table: TableSource, dialect: Dialect, faults: Faults) -> list[TableRow]:
    """The rows of the coupling `table`, which is spelt in `dialect`. Bad cells go to `faults`."""
    if not isinstance(table, str | PathLike) and table.index.name:
        table = table.reset_index()
    sheet = source_of(table, "coupling", dialect).read(header_score(COUPLING), faults)
    if sheet is None:
        return []
    cells = match_columns(sheet, COUPLING, faults)
    marks = marks_in(cells[name] for name in cells if COUPLING.by_name[name].kind == "number")
    return read_records(
        sheet, COUPLING, cells, dialect.number_styles({"": (sheet.separator, marks)})[""], faults
    )


def couple(
    frames: Frames, ties: list[TableRow], settings: Mapping[str, Any], keep_costs: bool, faults: Faults
) -> None:
    """Make each unit of `ties` burn gas, and unless `keep_costs` no longer pay for fuel.

    `frames` are the joined tables, changed in place, and `settings` the joined ones. Bad ties go to `faults`.
    """
    units, seen = frames["units"], dict[str, TableRow]()
    for tie in ties:
        name, node = _find(tie, "unit", frames, "units"), _find(tie, "gas_node", frames, "gas_nodes")
        rate = _gas_per_mwh(tie, settings)
        if name is None or node is None:
            continue
        if seen.setdefault(name, tie) is not tie:
            tie.fault("unit", f"{quote(name)} is already in row {seen[name].number}. Remove one.")
        elif units.at[name, "gas_node"]:
            tie.fault("unit", f"already draws gas at {quote(units.at[name, 'gas_node'])}. Remove the row.")
        elif units.at[name, "p_min_mw"] < 0:
            tie.fault("unit", "has a negative p_min_mw, so it is a load and burns no gas. Remove the row.")
        gas = {"gas_node": node, "gas_linear": rate} | {key: tie[key] for key in ("gas_no_load", "gas_heat")}
        units.loc[name, list(gas)] = list(gas.values())
    if faults:
        return
    if seen and not keep_costs:
        _clear_fuel_costs(frames, list(seen))
    for name, tie in seen.items():
        if "cost_linear" in tie.given:
            units.at[name, "cost_linear"] = tie["cost_linear"]
    if settings.get("gas_co2") and (emitting := [name for name in seen if units.at[name, "co2_t_mwh"]]):
        units.loc[emitting, "co2_t_mwh"] = 0.0
        warn(f"{listing(emitting)}: co2_t_mwh is cleared, since gas_co2 now counts their emissions.")
    _warn_of_supply(frames, bool(seen))


def _find(tie: TableRow, column: str, frames: Frames, table: str) -> str | None:
    known = frames[table].index.tolist()
    if found := tie[column] if tie[column] in known else same_number(tie[column], known):
        return str(found)
    fault = f"{quote(tie[column])} is not in the {table} of either case."
    mend = f"They have {listing(known) or 'none'}."
    tie.faults.add(tie.source, fault, tie.place, column, near=(tie[column], known), otherwise=mend)
    return None


def _gas_per_mwh(tie: TableRow, settings: Mapping[str, Any]) -> float:
    given = [name for name in _RATES if name in tie.given]
    if len(given) != 1:
        tie.fault(given[-1] if given else "", f"needs exactly one of {', '.join(_RATES)}.")
        return nan
    column, unit = given[0], settings.get("gas_unit", "")
    if not tie[column]:
        tie.fault(column, "may not be 0.")
        return nan
    if column == "heat_rate":
        rate, fuel = tie[column], tie[column] * most_gas_mwh(settings)
    else:
        fuel = 1 / tie[column] if column == "efficiency" else tie[column] * _ENERGY_RATES[column]
        rate = fuel / (gas_mwh(settings) or nan)
        if not gas_mwh(settings):
            mend = "Pass --set gas_mwh=VALUE; a kg of natural gas holds about 0.013 MWh."
            tie.fault(column, f"needs the MWh in one {unit or 'gas unit'}. {mend}")
    if fuel < 1:
        others = " or ".join(_ENERGY_RATES)
        mend = f"heat_rate is in {unit or 'gas units'} per MWh; for other units use {others}."
        tie.fault(column, f"{tie[column]:g} would give more power than the fuel holds. {mend}")
    return float(rate)


def _clear_fuel_costs(frames: Frames, names: list[str]) -> None:
    units, curves = frames["units"], frames["cost_curves"]
    priced = {
        *units.index[units[_RUNNING_COSTS].any(axis=1)],
        *curves["unit"],
        *frames.get("units-cost_linear", ()),
    }
    units.loc[names, _RUNNING_COSTS] = 0.0
    frames["cost_curves"] = curves[~curves["unit"].isin(names)]
    if "units-cost_linear" in frames:
        frames["units-cost_linear"] = frames["units-cost_linear"].drop(columns=names, errors="ignore")
    if cleared := [name for name in names if name in priced]:
        warn(
            f"{listing(cleared)}: their running costs are taken for fuel and cleared, since they now buy gas "
            "at the wells. Give other costs in the coupling's cost_linear, or pass --keep-costs."
        )


def _warn_of_supply(frames: Frames, is_coupled: bool) -> None:
    wells, sources = frames["wells"], frames["sources"]
    is_free = (wells["supply_min"] < wells["supply_max"]).any() or (sources["carrier"] == "gas").any()
    if is_coupled and not is_free:
        warn(
            "no well can change its supply, so the coupled units may find no gas. Widen a range in wells.csv."
        )
    elif len(frames["gas_nodes"]) and set(frames["units"]["gas_node"]) == {""}:
        warn("no unit draws gas. --coupling ties units to gas nodes.")
