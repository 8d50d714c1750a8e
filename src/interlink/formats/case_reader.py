"""From a folder of text files, or a workbook, to a checked `Case`."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from interlink.case import limits
from interlink.case.assemble import assemble
from interlink.case.carriers import CARRIERS
from interlink.case.checks.cells import usual_name
from interlink.case.draft import CaseDraft
from interlink.case.faults import Faults, UnreadableError, unheard
from interlink.case.schema import ALL_SERIES, TABLES, Series, Table
from interlink.case.system import Case
from interlink.errors import InputError
from interlink.formats.headings import (
    Split,
    StatedUnits,
    converted,
    is_percentage,
    series_headings,
    table_headings,
)
from interlink.formats.opening import CaseFiles, open_case
from interlink.formats.opening.files import Source
from interlink.formats.periods import read_timelines
from interlink.formats.reading.dialect import Dialect
from interlink.formats.reading.money import is_money, may_have_signs
from interlink.formats.reading.numbers import NumberStyle, StoredShare, marks_in
from interlink.formats.reading.sheet import HeaderScore, Sheet
from interlink.formats.reading.timeline import series_score
from interlink.formats.reading.unit_sizes import CaseUnits
from interlink.formats.records import header_score, match_columns, read_records
from interlink.formats.series import Profile, match_series, read_values

_Cells = dict[str, Sequence[str]]


def read_raw(path: Path, ignore: Collection[str] = ()) -> tuple[Case, Dialect]:
    """The case at `path` without the tables in `ignore`, and what it declares about the spelling of files."""
    faults = Faults()
    try:
        files = open_case(path, faults)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    for name in ignore:
        files.sources.pop(name, None)
    return assemble(read_draft(files, faults)), files.options.dialect


def read_quietly(path: Path) -> Case:
    """The case at `path`, whose warnings the user has seen already."""
    with unheard():
        return read_raw(path)[0]


def read_draft(files: CaseFiles, faults: Faults) -> CaseDraft:
    """Read `files`, adding to `faults`. Headers come first, as all tables may settle the decimal mark."""
    draft = CaseDraft(files.options.values, files.label, faults)
    draft.damaged = {name for name, source in files.sources.items() if source is None}
    tables = {name: found for name, table in TABLES.items() if (found := _match_table(draft, files, table))}
    profiles = {name: read for name in ALL_SERIES if (read := _match_series(draft, files, name, tables))}
    sheets = tables | {name: (profile.sheet, profile.cells) for name, profile in profiles.items()}
    marks = {}
    for name, (sheet, cells) in sheets.items():
        _take_off_signs(files, name, sheet, cells, faults)
        marks[name] = sheet.separator, marks_in(_numeric_columns(name, cells))
    styles = files.options.dialect.number_styles(marks)
    units, order = CaseUnits(draft.settings, files.options.purse), files.options.dialect.date_order
    for name, (sheet, cells) in tables.items():
        stated = StatedUnits(sheet.source, sheet.units, units, faults)
        draft.records[name] = read_records(sheet, TABLES[name], cells, styles[name], faults, stated, order)
    _read_times(draft, files, list(profiles.values()))
    for name, profile in profiles.items():
        _read_series(draft, ALL_SERIES[name], profile, styles[name], units)
    draft.series = {name: profile.course(faults) for name, profile in profiles.items()}
    return draft


def _read_series(
    draft: CaseDraft, series: Series, profile: Profile, style: NumberStyle, units: CaseUnits
) -> None:
    """Fill `profile.values`, in the declared unit."""
    for name, cells in profile.cells.items():
        if cells and all(is_percentage(cell, series.unit) for cell in cells):
            profile.cells[name], profile.units[name] = [cell[:-1].strip() for cell in cells], "%"
    read_values(profile, style, draft.faults)
    stated = StatedUnits(profile.sheet.source, profile.units, units, draft.faults)
    rows = draft.by_id(series.refers_to) if series.refers_to else {}
    for name, unit in profile.units.items():
        factor = stated.factor(name, unit, series.unit, rows[name].values if name in rows else {})
        pairs = zip(profile.cells[name], profile.values[name].tolist(), strict=True)
        profile.values[name] = np.array(
            [
                converted(100 * v if unit == "%" and isinstance(c, StoredShare) else v, factor)
                for c, v in pairs
            ]
        )
        stated.warn_of_shares(name, profile.values[name].max(initial=0))


def _read_times(draft: CaseDraft, files: CaseFiles, profiles: list[Profile]) -> None:
    """Give each series its timeline, and the draft its periods, step and timestamps."""
    timed = [profile for profile in profiles if profile.times and profile.sheet.rows]
    written = draft.settings.get("step_hours")
    lines, step = read_timelines([p.times for p in timed], written, files.options.dialect, draft.faults)
    for profile, line in zip(timed, lines, strict=True):
        profile.timeline = line
    draft.settings |= {"step_hours": step, "written_step_hours": written or step}
    draft.periods = _common_horizon(profiles, draft.faults)
    stamps = (profile.timeline.timestamps(step) for profile in timed if profile.timeline)
    draft.timestamps = max(stamps, key=lambda times: len("".join(times[:1])), default=())  # the fullest form


def _common_horizon(profiles: list[Profile], faults: Faults) -> int:
    """The number of periods. A series that covers others loses its timeline, and so its part in checks."""
    timed = [(profile, profile.timeline) for profile in profiles if profile.timeline]
    if not timed:
        return 0
    own = [line for _, line in timed if not line.is_held] or [line for _, line in timed]
    periods = Counter(len(line.order) for line in own).most_common(1)[0][0]
    usual = [(profile.sheet.source, line) for profile, line in timed if len(line.order) == periods]
    clock_source, clock = min(usual, key=lambda pair: (not pair[1].start, pair[1].is_held))
    for profile, line in timed:
        if len(line.order) != periods:
            text = f"ends at period {len(line.order)}, but {usual[0][0]} at {periods}."
        elif not line.starts_with(clock):
            first = profile.times[-1].cells[line.order[0]]
            text = f"starts at {first}, which is not when {clock_source} starts."
        elif line.is_held and not line.keeps_time_with(clock):
            text = f"cannot be held over the periods of {clock_source}, since the clock changes in between."
        else:
            continue
        faults.add(profile.sheet.source, f"{text} Give every series the same periods.")
        profile.timeline = None
    return periods


def _match_table(draft: CaseDraft, files: CaseFiles, table: Table) -> tuple[Sheet, _Cells] | None:
    source = files.sources.get(table.name)
    if source is None:
        return None
    sheet = _read_sheet(source, header_score(table), table_headings(table), limits.COMPONENTS, draft.faults)
    if sheet and not header_score(table)(sheet.header) and len(sheet.header) > 1:
        names = ", ".join(column.name for column in table.columns if column.default is None)
        draft.faults.add(sheet.source, f"has no header row that names its columns. It needs {names}.")
        sheet = None
    cells = match_columns(sheet, table, draft.faults) if sheet else {}
    if not (sheet and sheet.whole and table.key in cells):
        draft.damaged.add(table.name)
    return (sheet, cells) if sheet else None


def _match_series(
    draft: CaseDraft, files: CaseFiles, name: str, tables: dict[str, tuple[Sheet, _Cells]]
) -> Profile | None:
    source = files.sources.get(name)
    if source is None:
        return None
    identifiers, home = draft.allowed_columns(ALL_SERIES[name])
    table = ALL_SERIES[name].refers_to
    if table and table in tables:  # its rows are not in the draft yet
        identifiers = dict.fromkeys(filter(None, tables[table][1].get(TABLES[table].key, ())))
    elif not table and not home:  # any name will do, so it is a series of heat
        identifiers = _heat_areas(tables)
    score, split = series_score(identifiers), series_headings(identifiers)
    sheet = _read_sheet(source, score, split, limits.PERIODS, draft.faults)
    if sheet:
        return match_series(sheet, identifiers, home, draft.faults)
    draft.damaged.add(name)
    return None


def _heat_areas(tables: dict[str, tuple[Sheet, _Cells]]) -> dict[str, None]:
    areas: dict[str, None] = {}
    for name, (sheet, cells) in tables.items():
        for place, carrier in TABLES[name].places.items():
            carriers = [carrier] * len(sheet.rows) if carrier in CARRIERS else cells.get(carrier, ())
            pairs = zip(cells.get(place, ()), carriers, strict=False)
            areas |= {area: None for area, its in pairs if area and usual_name(its) == "heat"}
    return areas


def _read_sheet(source: Source, score: HeaderScore, split: Split, limit: int, faults: Faults) -> Sheet | None:
    """A sheet of at most `limit` rows, with the units taken off its headings."""
    sheet = source.read(lambda cells: score([split(cell)[0] for cell in cells]), faults)
    if sheet is None:
        return None
    if len(sheet.rows) > limit:
        text = f"has {len(sheet.rows):,} rows, more than the limit of {limit:,}. Shorten it."
        faults.add(sheet.source, text)
        return None
    parts = [*map(split, sheet.header)]
    return replace(
        sheet, header=[name for name, _ in parts], units={name: unit for name, unit in parts if unit}
    )


def _take_off_signs(files: CaseFiles, name: str, sheet: Sheet, cells: _Cells, faults: Faults) -> None:
    """Leave only the number of each amount of money in the table or series `name`."""
    english = sheet.separator in ("", ",") and files.options.dialect.decimal != ","
    for column in cells:
        declared = TABLES[name].by_name[column] if name in TABLES else ALL_SERIES[name]
        if is_money(declared.unit) and may_have_signs(cells[column]):
            bare = cells[column] = list(cells[column])
            for position, cell in enumerate(bare):
                try:
                    bare[position] = files.options.purse.bare(cell, english)
                except UnreadableError as error:
                    faults.add(sheet.source, str(error), f"row {sheet.rows[position]}", column)
                    bare[position] = "0"


def _numeric_columns(name: str, cells: _Cells) -> list[Sequence[str]]:
    if name in TABLES:
        return [cells.get(column.name, ()) for column in TABLES[name].columns if column.kind == "number"]
    return list(cells.values())
