"""Edits of a case as plain data, as a study's variants and sweeps give them."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from math import isfinite, nan
from numbers import Real
from typing import Any

import pandas as pd
from pandas.api.types import is_list_like

from interlink.case.carriers import SHEDDABLE
from interlink.case.faults import UnreadableError, listing, nearest, quote, shorten, unheard, warn
from interlink.case.python_series import label_text
from interlink.case.relevance import INDIRECT, essence, unused_settings
from interlink.case.schema import ALL_SERIES, SERIES, SETTINGS, TABLES, VARYING, Table
from interlink.case.system import Case
from interlink.case.values import with_series_values
from interlink.case.variants import apply_variant, without_series
from interlink.errors import InputError

Edit = Mapping[str, Any]
_CHANGES = ("set", "scale", "add")
_MOST_TRIED = 20  # edits in a list, since each is tried by checking the case without it
_KEYS = {
    "table": ("id", "kind", "column", *_CHANGES, "remove", "insert"),
    "setting": _CHANGES,
    "without": (),
}


def apply_edits(case: Case, edits: Iterable[Edit]) -> Case:
    """The checked case that the same `edits` of its files would give. Raises `InputError`.

    An edit names a `table`, a `setting` or features to go `without`. In a table it picks rows by `id` or
    `kind`, or all, and does one of `set`, `scale` and `add` to a `column`, or does `remove`, or `insert`s a
    row. In a time series `id` picks columns. Features are left out after all other edits.

    `case` stays as it is, and `edits` is a list of such mappings, or one. A warning names each edit that
    discards a time series or cannot change the cost. It is logged, and kept in `origin.warnings`.
    """
    case, edits = case.checked(), [edits] if isinstance(edits, Mapping) else list(edits)
    edited, notes = _apply(case, edits)
    if len(edits) <= _MOST_TRIED:
        notes |= {i: text for i in range(len(edits)) if (text := _futility(case, edits, i, edited))}
    warnings = [f"edit {number + 1} ({_in_words(edits[number])}) {notes[number]}" for number in sorted(notes)]
    for text in warnings:
        warn(text)
    return replace(edited, origin=replace(edited.origin, warnings=(*edited.origin.warnings, *warnings)))


def _apply(case: Case, edits: list[Edit]) -> tuple[Case, dict[int, str]]:
    """The checked case, and what to say of the edits that discard a series, by their position."""
    faults, notes = [], {}
    without: list[str] = []
    for number, edit in enumerate(edits):
        try:
            subject = _subject(edit)
            if subject == "without":
                names = edit["without"]
                without += _names(names.split(",") if isinstance(names, str) else names)
            else:
                before, case = case, (_edit_setting if subject == "setting" else _edit_table)(case, edit)
                if note := _lost_series(before, case, edit):
                    notes[number] = note
        except UnreadableError as error:
            faults.append(f"edit {number + 1}: {error}")
    if faults:
        raise InputError(faults)
    return apply_variant(case, without), notes


def _lost_series(before: Case, after: Case, edit: Edit) -> str:
    name = f"{edit.get('table')}-{edit.get('column')}"
    lost = [column for column in before.varying.get(name, ()) if column not in after.varying.get(name, ())]
    if not lost:
        return ""
    return (
        f"discards the series {name} of {listing(lost)}, so that one value holds in every period. "
        "To keep its shape, use scale."
    )


def _futility(case: Case, edits: list[Edit], number: int, edited: Case) -> str:
    """What to say of an edit if the other edits alone give a case with the same schedule and cost."""
    edit = edits[number]
    is_baseline = edit.get("scale") == 1 or edit.get("add") == 0 or edit.get("without") in ([], ())
    if is_baseline:
        return ""
    try:
        with unheard():
            others = _apply(case, edits[:number] + edits[number + 1 :])[0]
    except InputError:
        return ""
    if essence(others) != essence(edited):
        return ""
    reasons = INDIRECT | unused_settings(edited)
    reason = reasons.get(str(edit.get("column", edit.get("setting"))), "the case is the same without it")
    verdict = (
        "leaves the wind as it is" if edit.get("column") == "capacity_mw" else "cannot change a schedule"
    )
    return f"{verdict}: {reason}."


def _in_words(edit: Edit) -> str:
    return ", ".join(f"{key}: {shorten(str(value))}" for key, value in edit.items())


def _subject(edit: Any) -> str:
    subjects = [key for key in _KEYS if key in edit] if isinstance(edit, Mapping) else []
    if not subjects and isinstance(edit, Mapping) and "case" in edit:
        raise UnreadableError("case is for a study's config. Here, load that case and edit it.")
    if len(subjects) != 1:
        raise UnreadableError(f"must have one of the keys {', '.join(_KEYS)}.")
    for key in edit:
        _choose(key, (subjects[0], *_KEYS[subjects[0]]), "a key of such an edit")
    actions = [key for key in _KEYS[subjects[0]] if key in (*_CHANGES, "remove", "insert")]
    if actions and sum(key in edit for key in actions) != 1:
        raise UnreadableError(f"must have exactly one of {', '.join(actions)}.")
    for key in ("scale", "add"):
        if isinstance(by := edit.get(key, 0), bool) or not (isinstance(by, Real) and isfinite(by)):
            raise UnreadableError(f"{key}: {quote(str(edit[key]))} is not a number.")
    if edit.get("remove", True) is not True:
        raise UnreadableError("remove must be true. To keep the rows, leave the edit out.")
    return subjects[0]


def _choose(name: Any, names: Iterable[str], what: str) -> str:
    name, names = label_text(name), list(names)
    if name not in names:
        match = nearest(name, names)
        mend = f"Did you mean {quote(match)}?" if match else f"Use one of {listing(names, 12)}."
        raise UnreadableError(f"{quote(name)} is not {what}. {mend if names else 'There is none.'}")
    return name


def _names(given: Any) -> list[str]:
    return [*map(label_text, given if is_list_like(given) else [given])]


def _changed(values: Any, edit: Edit) -> Any:
    if "set" in edit:
        return edit["set"]
    values = pd.to_numeric(values, errors="coerce")
    return values * edit["scale"] if "scale" in edit else values + edit["add"]


def _edit_setting(case: Case, edit: Edit) -> Case:
    name = _choose(
        edit["setting"], [*SETTINGS, "shed_cost", *(f"shed_cost.{c}" for c in SHEDDABLE)], "a setting"
    )
    if name == "shed_cost":
        prices = (
            edit["set"] or {} if "set" in edit else {c: _changed(v, edit) for c, v in case.shed_cost.items()}
        )
        if not isinstance(prices, Mapping):
            raise UnreadableError("shed_cost needs a cost per carrier, such as {power: 1000}.")
        return replace(case, shed_cost=dict(prices))
    carrier = name.partition(".")[2]
    old = case.shed_cost.get(carrier) if carrier else getattr(case, name)
    if "set" not in edit and not isinstance(old, Real):
        raise UnreadableError(f"{name} has no number to change. Use set.")
    if carrier:
        return replace(case, shed_cost=case.shed_cost | {carrier: _changed(old, edit)})
    return replace(case, **{name: _changed(old, edit)})


def _edit_table(case: Case, edit: Edit) -> Case:
    name = _choose(edit["table"], [*TABLES, *ALL_SERIES], "a table")
    if name in ALL_SERIES:
        return _edit_series(case, name, edit)
    if "set" not in edit and f"{name}-{edit.get('column')}" in case.origin.derived:
        # Bring worked-out values up to date, unless later edits must mend the case.
        with suppress(InputError):
            case = case.checked()
    table, frame = TABLES[name], getattr(case, name)
    if "insert" in edit:
        return _insert(case, table, edit)
    owners = frame[table.key] if table.points else frame.index
    chosen = _chosen(case, table.columns[0].refers_to or name, owners, edit)
    rows = owners.isin(chosen)
    if "remove" in edit:
        if "column" in edit:
            raise UnreadableError("remove takes out whole rows. To empty a column, set it to null.")
        return _remove(replace(case, **{name: frame[~rows]}), table, chosen)
    if "column" not in edit:
        raise UnreadableError(f"must name the column of {name} to change.")
    column = table.by_name[_choose(edit["column"], list(table.by_name)[1:], f"a column of {name}")]
    old = frame[column.name]
    if "set" in edit:
        if is_list_like(edit["set"]):
            raise UnreadableError("set takes one value.")
        case = without_series(case, name, chosen, column.name)
        new = old.astype(object).mask(rows, nan if edit["set"] is None else edit["set"])
    else:
        if column.kind == "number" and column.default is not None:
            usual = frame[column.follows] if column.follows else column.default
            old = old.mask(old.isna() & (frame[column.unless].isna() if column.unless else True), usual)
        if column.kind != "number" or pd.to_numeric(old, errors="coerce")[rows].isna().all():
            raise UnreadableError(f"{column.name} of {name} has no number to change. Use set.")
        new = frame[column.name].mask(rows, _changed(old, edit))
        case = _change_varying(case, f"{name}-{column.name}", chosen, edit)
    return _as_given(
        replace(case, **{name: frame.assign(**{column.name: new})}), f"{name}-{column.name}", chosen
    )


def _chosen(case: Case, home: str | None, present: Iterable[str], edit: Edit) -> list[str]:
    """The identifiers that an edit picks. One that picks nothing is a fault, as it would change nothing."""
    chosen = list(dict.fromkeys(present))
    if "id" in edit:
        chosen = [_choose(name, chosen, f"in {edit['table']}") for name in _names(edit["id"])]
    if "kind" in edit:
        if home is None or "kind" not in TABLES[home].by_name:
            raise UnreadableError(f"{edit['table']} has no kinds. Pick rows by id.")
        kinds = getattr(case, home)["kind"].dropna().to_dict()
        wanted = [
            _choose(k, sorted(set(kinds.values()) - {""}), f"a kind in {home}") for k in _names(edit["kind"])
        ]
        chosen = [name for name in chosen if kinds.get(name) in wanted]
    if not chosen:
        raise UnreadableError(f"picks nothing in {edit['table']}, and so would change nothing.")
    return chosen


def _insert(case: Case, table: Table, edit: Edit) -> Case:
    rows = edit["insert"] if isinstance(edit["insert"], list) else [edit["insert"]]
    if len(edit) > 2 or not rows or not all(isinstance(row, Mapping) and table.key in row for row in rows):
        raise UnreadableError(f"insert takes only a row or a list of rows, each with its {table.key}.")
    new = pd.DataFrame(rows, dtype=object)
    new[table.key] = names = [*map(label_text, new[table.key])]
    for key in [key for key in case.origin.derived if key.startswith(f"{table.name}-")]:
        case = _as_given(case, key, names)
    frames = [getattr(case, table.name), new if table.points else new.set_index(table.key)]
    return replace(case, **{table.name: pd.concat(frames, ignore_index=table.points)})


def _remove(case: Case, table: Table, names: list[str]) -> Case:
    """A component takes its points, series and bands with it. A place's demand stays, and is then a fault."""
    if table.points:
        return case
    changes = {}
    for name, other in TABLES.items():
        for column in (column for column in other.columns if other.points and column.refers_to == table.name):
            changes[name] = getattr(case, name)[~getattr(case, name)[column.name].isin(names)]
    own = [name for name, series in ALL_SERIES.items() if series.refers_to == table.name and table.flows]
    for name in ("scenario_values", "bands"):
        rows = changes.get(name, getattr(case, name))
        gone = rows["id"].isin(names) | getattr(case, table.name).empty
        changes[name] = rows[~(rows["series"].isin(own) & gone)]
    for name in SERIES.keys() & own:
        changes[name] = getattr(case, name).drop(columns=names, errors="ignore")
    return without_series(replace(case, **changes), table.name, names)


def _as_given(case: Case, key: str, names: list[str]) -> Case:
    """Cells that an edit sets no longer follow others, even if they happen to equal what was derived."""
    if key not in case.origin.derived:
        return case
    derived = case.origin.derived | {key: case.origin.derived[key] | dict.fromkeys(names)}
    return replace(case, origin=replace(case.origin, derived=derived, seal=""))


def _change_varying(case: Case, key: str, names: list[str], edit: Edit) -> Case:
    if key not in case.varying:
        return case
    frame = case.varying[key]
    changed = frame.assign(**{name: _changed(frame[name], edit) for name in names if name in frame})
    return replace(case, varying=case.varying | {key: changed})


def _edit_series(case: Case, name: str, edit: Edit) -> Case:
    """`set` takes one value, or a list with one per period, and may add a column."""
    if "insert" in edit or {"id", "column"} <= edit.keys():
        raise UnreadableError(
            f"{name} is a time series. Pick its columns by id, and set, scale, add or remove."
        )
    edit = {"id" if key == "column" else key: value for key, value in edit.items()}
    frame = (
        case.varying.get(name, case.power_demand.iloc[:, :0]) if name in VARYING else getattr(case, name)
    ).copy()
    home = ALL_SERIES[name].refers_to
    present = list(frame.columns)
    if "set" in edit and home and (name in VARYING or not present or "id" in edit):
        present = list(getattr(case, home).index)
    elif "set" in edit and not home and "id" in edit and (name == "reserve_demand" or not present):
        present = _names(edit["id"])
    chosen = _chosen(case, home, present, edit)
    if isinstance(edit.get("set"), Mapping | pd.DataFrame):
        raise UnreadableError("set takes one value, or a list with one per period.")
    if is_list_like(edit.get("set")):
        edit["set"] = list(edit["set"])
        if len(edit["set"]) != len(frame):
            raise UnreadableError(
                f"set has {len(edit['set'])} values, but the case has {len(frame)} periods."
            )
    if "remove" in edit:
        frame = frame.drop(columns=chosen)
    else:
        frame = frame.assign(**{column: _changed(frame.get(column), edit) for column in chosen})
    return with_series_values(case, {name: frame})
