"""A case that was built or edited in Python, checked like files with the same content."""

from collections.abc import Mapping
from math import inf, isnan, nan
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from interlink.case import limits
from interlink.case.assemble import assemble
from interlink.case.carriers import SHEDDABLE
from interlink.case.checks.cells import in_range, match_names, name_key, read_flag, read_identifier
from interlink.case.clock import TOLERANCE
from interlink.case.declare import Column, Table, amount
from interlink.case.draft import CaseDraft, TableRow
from interlink.case.faults import Faults, UnreadableError, quote
from interlink.case.hashes import seal
from interlink.case.python_series import add_series, label_text
from interlink.case.schema import SETTINGS, TABLES
from interlink.case.system import Case
from interlink.settings import SolveSettings


def check_case(case: Case) -> Case:
    """A case that has not changed since it was checked is returned as it is."""
    if case.origin.seal and case.origin.seal == seal(case):
        return case
    draft = CaseDraft({}, lambda name: "case.yaml" if name == "case" else f"{name}.csv", Faults())
    draft.without = SolveSettings(without=case.without or ()).without
    _add_settings(draft, case)
    for table in TABLES.values():
        _add_table(draft, table, getattr(case, table.name), case.origin.derived)
    add_series(draft, case)
    return assemble(draft, case.origin.warnings)


def _add_settings(draft: CaseDraft, case: Case) -> None:
    given = [(setting, getattr(case, name)) for name, setting in SETTINGS.items()]
    prices = {} if case.shed_cost is None else case.shed_cost
    if not isinstance(prices, Mapping | pd.Series):
        draft.faults.add(
            draft.label("case"), "needs a cost per carrier, such as {'power': 1000}.", "shed_cost"
        )
        prices = {}
    for carrier, price in prices.items():
        if carrier in SHEDDABLE:
            given.append((amount(f"shed_cost.{carrier}", "", ""), price))
        else:
            text = f"{quote(f'shed_cost.{carrier}')} is not a setting."
            draft.faults.add(draft.label("case"), text, otherwise=f"Name one of {', '.join(SHEDDABLE)}.")
    draft.settings["name"] = ""
    for setting, value in given:
        try:
            if not _is_empty(value):
                draft.settings[setting.name] = _setting(setting, value)
        except UnreadableError as error:
            draft.faults.add(draft.label("case"), str(error), setting.name)
    written, step = case.origin.written_step_hours, draft.settings.get("step_hours", 1.0)
    if written and abs(written - step) <= TOLERANCE * step:
        draft.settings["written_step_hours"] = written


def _setting(setting: Column, value: Any) -> Any:
    if setting.kind == "text":
        return str(value)
    number = _cell(setting, value)
    if setting.not_zero and number == 0:
        raise UnreadableError(f"{quote(str(value))} must be above 0.")
    if isinstance(setting.default, int) and number % 1:
        raise UnreadableError(f"{quote(str(value))} must be a whole number.")
    return int(number) if isinstance(setting.default, int) else number


def _add_table(draft: CaseDraft, table: Table, frame: Any, derived: Mapping[str, Any]) -> None:
    source = draft.label(table.name)
    if not isinstance(frame, pd.DataFrame):
        if frame is not None:
            draft.faults.add(source, f"must be a pandas DataFrame, not {type(frame).__name__}.")
            draft.damaged.add(table.name)
        return
    if not len(frame):
        return
    header, cells = [*map(str, frame.columns)], frame.to_numpy(object).T.tolist()
    is_counted = frame.index.name is None and isinstance(frame.index, pd.RangeIndex)
    if name_key(table.key) not in map(name_key, header) and not is_counted:
        header, cells = [table.key, *header], [frame.index.tolist(), *cells]
    columns = {name: cells[i] for name, i in match_names(source, header, table, draft.faults).items()}
    if table.key not in columns:
        draft.damaged.add(table.name)
        return
    ids = ["" if _is_empty(name) else label_text(name) for name in columns[table.key]]
    records = draft.records[table.name] = [
        TableRow(source, i + 2, name, draft.faults) for i, name in enumerate(ids)
    ]
    cells_of = {column: columns.get(column.name, [None] * len(ids)) for column in table.columns}
    filled = [values for column, values in cells_of.items() if not column.may_be_unknown]
    complete = [not any(map(_is_missing, row)) for row in zip(*filled, strict=True)]
    for column, values in cells_of.items():
        worked_out = derived.get(f"{table.name}-{column.name}", {})
        for record, value, is_complete in zip(records, values, complete, strict=True):
            if (
                _is_empty(value)
                or _is_derived(worked_out, record.id, value, is_complete)
                or value == column.default == inf
            ):
                record.leave_empty(column, is_listed=column.name in columns)
            else:
                record.read(column, _cell, column, value)


def _is_derived(worked_out: Mapping[str, float | None], name: str, value: Any, is_complete: bool) -> bool:
    """Whether a cell still holds what the checks put there.

    A new row with every default filled in is a copy of a checked one. Any other was written by the user.
    """
    return value == worked_out[name] if name in worked_out else is_complete and value in worked_out.values()


def _is_missing(value: Any) -> bool:
    return value is None or value is pd.NA or (isinstance(value, Real) and isnan(value))


def _is_empty(value: Any) -> bool:
    return _is_missing(value) or (isinstance(value, str) and not value)


def _cell(column: Column, value: Any) -> Any:
    if column.kind == "text":
        return read_identifier(label_text(value), column)
    if column.kind == "flag":
        return read_flag(str(value))
    try:
        number = nan if isinstance(value, bool | np.bool_) else float(value)
    except (TypeError, ValueError):
        number = nan
    if isnan(number):
        raise UnreadableError(f"{quote(str(value))} is not a number. Write one such as 12.5, without a unit.")
    if abs(number) > limits.MAGNITUDE:
        raise UnreadableError(f"{quote(str(value))} is beyond ±{limits.MAGNITUDE:g}. Give the real value.")
    return in_range(number + 0.0, column, f"{number:.12g}")
