"""From a case's files to its draft: headers, cells and the order of periods."""

from collections import Counter
from collections.abc import Sequence

from interlink.case import limits
from interlink.case.draft import Draft
from interlink.case.faults import Faults
from interlink.case.schema import ALL_SERIES, TABLES, Table
from interlink.formats.periods import read_timeline
from interlink.formats.reading.numbers import NumberStyle, marks_in
from interlink.formats.reading.sheet import Sheet
from interlink.formats.reading.timeline import series_score
from interlink.formats.records import header_score, match_columns, read_records
from interlink.formats.series import Profile, match_series, read_values
from interlink.formats.sources import CaseFiles

_Cells = dict[str, Sequence[str]]


def read_draft(files: CaseFiles, faults: Faults) -> Draft:
    """Headers come first, since the numbers of all tables together may settle the decimal mark."""
    draft = Draft(files.options.values, files.label, faults)
    draft.damaged = {name for name, source in files.sources.items() if source is None}
    tables = {name: found for name, table in TABLES.items() if (found := _match_table(draft, files, table))}
    profiles = {name: read for name in ALL_SERIES if (read := _match_series(draft, files, name, tables))}
    styles = _number_styles(files, profiles, tables)
    for name, (sheet, cells) in tables.items():
        draft.records[name] = read_records(sheet, TABLES[name], cells, styles[name], faults)
    step_hours = files.options.values.get("step_hours", 1.0)
    for name, profile in profiles.items():
        if profile.times and profile.sheet.rows:
            profile.timeline = read_timeline(profile.times, step_hours, files.options.dialect, faults)
        read_values(profile, styles[name], faults)
    draft.periods = _common_horizon(list(profiles.values()), faults)
    draft.series = {name: profile.course(faults) for name, profile in profiles.items()}
    return draft


def _common_horizon(profiles: list[Profile], faults: Faults) -> int:
    """The number of periods. A series that covers others loses its timeline, and so its part in checks."""
    timed = [(profile, profile.timeline) for profile in profiles if profile.timeline]
    if not timed:
        return 0
    periods = Counter(len(line.order) for _, line in timed).most_common(1)[0][0]
    usual = [(profile.sheet.source, line) for profile, line in timed if len(line.order) == periods]
    clock_source, clock = next((pair for pair in usual if pair[1].start), usual[0])
    for profile, line in timed:
        if len(line.order) != periods:
            text = f"ends at period {len(line.order)}, but {usual[0][0]} at {periods}."
        elif not line.starts_with(clock):
            first = profile.times[-1].cells[line.order[0]]
            text = f"starts at {first}, which is not when {clock_source} starts."
        else:
            continue
        faults.add(profile.sheet.source, f"{text} Give every series the same periods.")
        profile.timeline = None
    return periods


def _match_table(draft: Draft, files: CaseFiles, table: Table) -> tuple[Sheet, _Cells] | None:
    source = files.sources.get(table.name)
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


def _match_series(
    draft: Draft, files: CaseFiles, name: str, tables: dict[str, tuple[Sheet, _Cells]]
) -> Profile | None:
    source = files.sources.get(name)
    if source is None:
        return None

    def column(table: str, key: str) -> dict[str, None]:
        return dict.fromkeys(filter(None, tables[table][1].get(key, ()))) if table in tables else {}

    home: str | None = None
    if table := ALL_SERIES[name].refers_to:
        identifiers = column(table, TABLES[table].key)
        if table not in draft.damaged:
            home = f"a {TABLES[table].key} in {files.label(table)}"
    elif name == "reserve_demand":
        identifiers, home = {"system": None}, "`system`, the only column of this series"
    else:
        places = ((table.name, place) for table in TABLES.values() for place in table.places)
        identifiers = {name: None for pair in places if pair[1] == "heat_area" for name in column(*pair)}
    sheet = _within(source.read(series_score(identifiers), draft.faults), limits.PERIODS, draft.faults)
    if sheet:
        return match_series(sheet, identifiers, home, draft.faults)
    draft.damaged.add(name)
    return None


def _within(sheet: Sheet | None, limit: int, faults: Faults) -> Sheet | None:
    if sheet and len(sheet.rows) > limit:
        faults.add(
            sheet.source, f"has {len(sheet.rows):,} rows, more than the limit of {limit:,}. Shorten it."
        )
        return None
    return sheet


def _number_styles(
    files: CaseFiles, profiles: dict[str, Profile], tables: dict[str, tuple[Sheet, _Cells]]
) -> dict[str, NumberStyle]:
    marks = {
        name: (profile.sheet.separator, marks_in(profile.cells.values()))
        for name, profile in profiles.items()
    }
    for name, (sheet, cells) in tables.items():
        numeric = (cells.get(column.name, ()) for column in TABLES[name].columns if column.kind == "number")
        marks[name] = sheet.separator, marks_in(numeric)
    return files.options.dialect.number_styles(marks)
