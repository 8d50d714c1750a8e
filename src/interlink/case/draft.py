"""A case as read from its files, before the checks that span cells and tables."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from interlink.case import limits
from interlink.case.faults import Faults
from interlink.case.periods import read_timeline
from interlink.case.reading.numbers import NumberStyle, marks_in
from interlink.case.reading.sheet import Sheet
from interlink.case.reading.timeline import series_score
from interlink.case.records import Record, header_score, match_columns, read_records
from interlink.case.schema import SERIES, TABLES, Table
from interlink.case.series import Profile, match_series, read_values
from interlink.case.sources import CaseFiles

_Cells = dict[str, Sequence[str]]


@dataclass
class Draft:
    """`damaged` names the tables that are there but were not read in full: nothing is missed in those."""

    files: CaseFiles
    faults: Faults
    records: dict[str, list[Record]] = field(default_factory=lambda: {name: [] for name in TABLES})
    profiles: dict[str, Profile] = field(default_factory=dict)
    damaged: set[str] = field(default_factory=set)

    def by_id(self, table: str) -> dict[str, Record]:
        return {record.id: record for record in reversed(self.records[table]) if record.id}

    def points(self, table: str) -> dict[str, list[Record]]:
        """The rows of a table of points, by unit."""
        groups: dict[str, list[Record]] = {}
        for record in self.records[table]:
            groups.setdefault(record.id, []).append(record)
        return groups

    def identifiers(self, name: str) -> Collection[str]:
        """The identifiers of a component table, or the columns of a time series."""
        if name in TABLES:
            return self.by_id(name).keys()
        return self.profiles[name].cells.keys() if name in self.profiles else ()


def read_draft(files: CaseFiles, faults: Faults) -> Draft:
    """Headers come first, since the numbers of all tables together may settle the decimal mark."""
    draft = Draft(files, faults, damaged={name for name, source in files.sources.items() if source is None})
    tables = {name: found for name, table in TABLES.items() if (found := _match_table(draft, table))}
    for name in SERIES:
        _match_series(draft, name, tables)
    styles = _number_styles(draft, tables)
    for name, (sheet, cells) in tables.items():
        draft.records[name] = read_records(sheet, TABLES[name], cells, styles[name], faults)
    step_hours = files.options.values.get("step_hours", 1.0)
    for name, profile in draft.profiles.items():
        if profile.times and profile.sheet.rows:
            profile.timeline = read_timeline(profile.times, step_hours, files.options.dialect, faults)
        read_values(profile, styles[name], faults)
    return draft


def _match_table(draft: Draft, table: Table) -> tuple[Sheet, _Cells] | None:
    source = draft.files.sources.get(table.name)
    if source is None:
        return None
    sheet = _within(source.read(header_score(table), draft.faults), limits.COMPONENTS, draft.faults)
    if sheet and not header_score(table)(sheet.header) and len(sheet.header) > 1:
        names = ", ".join(column.name for column in table.columns if column.default is None)
        draft.faults.add(sheet.source, f"has no header row that names its columns. It needs {names}.")
        sheet = None
    cells = match_columns(sheet, table, draft.faults) if sheet else {}
    if not (sheet and sheet.whole and table.key in cells):
        draft.damaged.add(table.name)
    return (sheet, cells) if sheet else None


def _match_series(draft: Draft, name: str, tables: dict[str, tuple[Sheet, _Cells]]) -> None:
    source = draft.files.sources.get(name)
    if source is None:
        return

    def column(table: str, key: str) -> dict[str, None]:
        return dict.fromkeys(filter(None, tables[table][1].get(key, ()))) if table in tables else {}

    home: str | None = None
    if table := SERIES[name].refers_to:
        identifiers = column(table, TABLES[table].key)
        if table not in draft.damaged:
            home = f"a {TABLES[table].key} in {draft.files.label(table)}"
    elif name == "reserve_demand":
        identifiers, home = {"system": None}, "`system`, the only column of this series"
    else:
        identifiers = column("units", "heat_area") | column("boilers", "heat_area")
    sheet = _within(source.read(series_score(identifiers), draft.faults), limits.PERIODS, draft.faults)
    if sheet:
        draft.profiles[name] = match_series(sheet, identifiers, home, draft.faults)
    else:
        draft.damaged.add(name)


def _within(sheet: Sheet | None, limit: int, faults: Faults) -> Sheet | None:
    if sheet and len(sheet.rows) > limit:
        faults.add(
            sheet.source, f"has {len(sheet.rows):,} rows, more than the limit of {limit:,}. Shorten it."
        )
        return None
    return sheet


def _number_styles(draft: Draft, tables: dict[str, tuple[Sheet, _Cells]]) -> dict[str, NumberStyle]:
    marks = {
        name: (profile.sheet.separator, marks_in(profile.cells.values()))
        for name, profile in draft.profiles.items()
    }
    for name, (sheet, cells) in tables.items():
        numeric = (cells.get(column.name, ()) for column in TABLES[name].columns if column.kind == "number")
        marks[name] = sheet.separator, marks_in(numeric)
    return draft.files.options.dialect.number_styles(marks)
