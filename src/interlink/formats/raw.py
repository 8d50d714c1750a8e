"""From a folder of text files, or a workbook, to a checked `Case`."""

import re
from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from interlink.case.checks import check_draft
from interlink.case.checks.curves import anticlockwise
from interlink.case.draft import Draft
from interlink.case.faults import Faults
from interlink.case.frames import component_frame, series_frame
from interlink.case.schema import SERIES, TABLES, Series, Table
from interlink.case.system import Case
from interlink.errors import InputError
from interlink.formats.drafting import read_draft
from interlink.formats.reading.dialect import Dialect
from interlink.formats.sources import open_case


def read_raw(path: Path, ignore: Collection[str] = ()) -> tuple[Case, Dialect]:
    """A case without the tables in `ignore`, and what it declares about the spelling of files."""
    faults = Faults()
    try:
        files = open_case(path, faults)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    for name in ignore:
        files.sources.pop(name, None)
    draft = read_draft(files, faults)
    check_draft(draft)
    faults.raise_any()
    tables = {name: _table(draft, table) for name, table in TABLES.items()}
    tables |= {name: _series(draft, series) for name, series in SERIES.items()}
    return Case(**files.options.case_fields(), **tables), files.options.dialect


def _natural(identifier: str) -> tuple[list[str | int], str]:
    """A sort key that puts B2 before B10."""
    parts = re.split(r"([0-9]+)", identifier.casefold())
    return [int(part) if i % 2 else part for i, part in enumerate(parts)], identifier


def _table(draft: Draft, table: Table) -> pd.DataFrame:
    groups = draft.points(table.name)
    records = []
    for identifier in sorted(groups, key=_natural):
        group = groups[identifier]
        if table.name == "chp_regions":
            group = anticlockwise(group)
        elif table.points:
            group.sort(key=lambda point: point[table.columns[1].name])
        records += group
    names = [column.name for column in table.columns]
    return component_frame(table, {name: [record[name] for record in records] for name in names})


def _series(draft: Draft, series: Series) -> pd.DataFrame:
    periods = draft.periods
    is_bound = series.name in ("wind_lower", "wind_upper")
    home = series.refers_to if series.refers_to and not is_bound else series.name
    identifiers = sorted(draft.identifiers(home), key=_natural)
    values = np.zeros((periods, len(identifiers)))
    if profile := draft.series.get(series.name):
        for position, identifier in enumerate(identifiers):
            if identifier in profile.values:
                values[:, position] = profile.values[identifier]
    return series_frame(periods, identifiers, values)
