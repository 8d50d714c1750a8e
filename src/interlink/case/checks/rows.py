"""Identifiers, references and ranges, in any component table."""

from typing import Any

from interlink.case.draft import Draft, Record
from interlink.case.faults import listing, quote
from interlink.case.schema import TABLES

_ORDERED = {
    "units": [("p_min_mw", "p_max_mw")],
    "hydrogen_stores": [
        ("charge_min_mw", "charge_max_mw"),
        ("discharge_min_mw", "discharge_max_mw"),
        ("level_min_mwh", "level_max_mwh"),
        ("level_min_mwh", "level_initial_mwh"),
        ("level_initial_mwh", "level_max_mwh"),
    ],
    "gas_nodes": [("pressure_min", "pressure_max")],
    "compressors": [("ratio_min", "ratio_max"), ("flow_min", "flow_max")],
    "wells": [("supply_min", "supply_max")],
}
_NOT_ZERO = {
    "lines": {"reactance_pu": "Give a small value, or merge the two buses."},
    "units": {
        "initial_status_h": "Give the hours on as a positive number, or the hours off as a negative one."
    },
    "hydrogen_stores": dict.fromkeys(("charge_efficiency", "discharge_efficiency"), "Give a share up to 1."),
    "gas_nodes": {"pressure_max": "Give an absolute pressure."},
    "pipes": dict.fromkeys(("weymouth", "length_m", "diameter_m", "friction"), "Give a positive value."),
    "compressors": {"ratio_max": "Give outlet pressure over inlet pressure, such as 1.5."},
}


def exceeds(value: Any, limit: Any) -> Any:
    """Whether numbers or arrays lie above a limit by more than rounding. NaN never does."""
    return value - limit > 1e-9 * (1 + abs(limit))


def check_identifiers(draft: Draft) -> None:
    for name, table in TABLES.items():
        if table.points:
            continue
        first = draft.by_id(name)
        for record in draft.records[name]:
            if record.id and first[record.id] is not record:
                text = (
                    f"{quote(record.id)} is already in row {first[record.id].number}. Rename or remove one."
                )
                record.fault(table.key, text)
    if not any(draft.records[name] or name in draft.damaged for name in ("buses", "gas_nodes")):
        text = f"the case has no bus and no gas node. List some here or in {draft.label('gas_nodes')}."
        draft.faults.add(draft.label("buses"), text)


def check_references(draft: Draft) -> None:
    for name, table in TABLES.items():
        for column in table.columns:
            if column.refers_to is None or column.refers_to in draft.damaged or not draft.records[name]:
                continue
            known, home = draft.identifiers(column.refers_to), draft.label(column.refers_to)
            verb = "in" if column.refers_to in TABLES else "a column of"
            mend = f"Add it there, or use one of {listing(sorted(known))}." if known else "Add it there."
            for record in draft.records[name]:
                if (value := record[column.name]) and value not in known:
                    text = f"{quote(value)} is not {verb} {home}."
                    draft.faults.add(
                        record.source, text, record.place, column.name, near=(value, known), otherwise=mend
                    )


def check_ranges(draft: Draft) -> None:
    for name, records in draft.records.items():
        for record in records:
            for low, high in _ORDERED.get(name, ()):
                if record[low] > record[high]:
                    _report_order(record, low, high)
            for column, mend in _NOT_ZERO.get(name, {}).items():
                if abs(record[column]) < 1e-15:
                    record.fault(column, f"may not be 0. {mend}")
                    record.values[column] = float("nan")


def _report_order(record: Record, low: str, high: str) -> None:
    value = f"{record[low]:.12g}" if low in record.given else f"its default of {record[low]:g}"
    record.fault(low, f"{value} is above {high}, {record[high]:.12g}. Lower the one or raise the other.")
