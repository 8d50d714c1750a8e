"""Finding a case's settings and tables in a folder or a workbook."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from interlink.case import limits
from interlink.case.checks.cells import is_notes, name_key
from interlink.case.faults import Faults, UnreadableError, nearest, quote, shorten, warn
from interlink.case.schema import ALL_SERIES, SERIES, TABLES
from interlink.errors import InputError
from interlink.formats.layout import list_folder, settings_files
from interlink.formats.options import KEYS, Options, read_options
from interlink.formats.reading import workbook
from interlink.formats.reading.decoding import decode, read_bytes
from interlink.formats.reading.delimited import split_rows
from interlink.formats.reading.dialect import Dialect
from interlink.formats.reading.pairs import sheet_pairs, yaml_pairs
from interlink.formats.reading.sheet import HEADER_WITHIN, HeaderScore, Row, Sheet, make_sheet

_NAMES = {name_key(name): name for name in (*TABLES, *ALL_SERIES)}
_PLAIN = (*TABLES, *SERIES)
_SETTINGS_SHEETS = ("case", "settings", "config")
_TEXT = (".csv", ".tsv", ".txt")
_MISSAVED = ("", ".xlsx", ".xls", ".ods", ".cvs", ".scv", ".cs", ".tab", ".dat")


@dataclass(frozen=True)
class Source:
    """A file or sheet, named as messages name it. `split` gives its separator and rows."""

    label: str
    split: Callable[[HeaderScore], tuple[str, list[Row]]]

    def read(self, score: HeaderScore, faults: Faults) -> Sheet | None:
        try:
            return make_sheet(self.label, *self.split(score), score, faults)
        except UnreadableError as error:
            faults.add(self.label, str(error))
            return None


@dataclass(frozen=True)
class CaseFiles:
    """A case's settings, and a source for each table it has. One that cannot be opened is None."""

    options: Options
    sources: dict[str, Source | None]
    pattern: str = "{}.csv"

    def label(self, table: str) -> str:
        if table == "case":
            return self.options.source
        source = self.sources.get(table)
        return source.label if source else self.pattern.format(table)


def table_files(folder: Path, table: str) -> list[Path]:
    """The files that hold a table. A .txt or .tsv file counts only where there is no .csv."""
    return _holding(list_folder(folder), table)


def open_case(path: Path, faults: Faults) -> CaseFiles:
    """Open a case folder or workbook."""
    if path.is_dir():
        return _open_folder(path, faults)
    if not path.exists():
        match = (
            nearest(path.name, [entry.name for entry in list_folder(path.parent)])
            if path.parent.is_dir()
            else None
        )
        mend = (
            f"Did you mean {path.with_name(match)}?" if match else "Name a case folder or an .xlsx workbook."
        )
        raise InputError(f"{path}: no such case. {mend}")
    if path.suffix.lower() not in workbook.SUFFIXES:
        raise InputError(f"{path}: not a case. Name the folder that holds case.yaml, or an .xlsx workbook.")
    try:
        return _open_workbook(path, faults)
    except UnreadableError as error:
        raise InputError(f"{path}: {error}") from None


def open_table(path: Path, dialect: Dialect) -> Source:
    """A single table: a text file, or a workbook of one sheet."""

    def split(score: HeaderScore) -> tuple[str, list[Row]]:
        if path.suffix.lower() not in workbook.SUFFIXES:
            data = read_bytes(path, limits.FILE_BYTES)
            return split_rows(decode(data, dialect.code_page({str(path): data})), score)
        book = workbook.Workbook(path)
        filled = list(filter(None, map(book.rows, book.names)))
        if len(filled) > 1:
            raise UnreadableError(f"has {len(filled)} sheets with content. Save the one table on its own.")
        return "", filled[0] if filled else []

    return Source(str(path), split)


def _holding(entries: list[Path], table: str) -> list[Path]:
    named = [path for path in entries if _NAMES.get(name_key(path.stem)) == table]
    groups = ([path for path in named if path.suffix.lower() == suffix] for suffix in _TEXT)
    return next(filter(None, groups), [])


def _open_folder(folder: Path, faults: Faults) -> CaseFiles:
    entries = list_folder(folder)
    known = [path for path in entries if name_key(path.stem) in _NAMES]
    found = {table: paths for table in _NAMES.values() if (paths := _holding(known, table))}
    settings = settings_files(folder)
    if not settings and not found:
        books = [path for path in entries if path.suffix.lower() in workbook.SUFFIXES]
        mend = f"Did you mean {books[0]}?" if books else "Name a case folder or an .xlsx workbook."
        raise InputError(f"{folder}: not a case; it has no case.yaml and no tables. {mend}")
    if not settings:
        faults.add("case.yaml", "is missing. Create it, with at least the line `name: my_case`.")
    content = {table: _content(paths, limits.FILE_BYTES, faults) for table, paths in found.items()}
    files = {found[table][0].name: data for table, data in content.items() if data is not None}
    options, page = _folder_options(settings, files, faults)
    options.values.setdefault("name", folder.resolve().name)
    sources = {
        table: None if data is None else _text_source(found[table][0].name, data, page)
        for table, data in content.items()
    }
    used = {path for paths in found.values() for path in paths}
    for path in entries:
        if path not in used and not path.is_dir():
            sources |= _stray_file(path, found, faults)
    return CaseFiles(options, sources)


def _text_source(label: str, data: bytes, page: str) -> Source:
    return Source(label, lambda score: split_rows(decode(data, page), score))


def _content(paths: list[Path], limit: int, faults: Faults) -> bytes | None:
    for other in paths[1:]:
        faults.add(other.name, f"stands for the same thing as {paths[0].name}. Remove one.")
    try:
        if not paths[0].is_file():
            raise UnreadableError("is a folder or a broken link. Put the file itself there.")
        return read_bytes(paths[0], limit)
    except UnreadableError as error:
        faults.add(paths[0].name, str(error))
        return None


def _folder_options(paths: list[Path], files: dict[str, bytes], faults: Faults) -> tuple[Options, str]:
    """The settings and the code page. The settings file may itself be in the page that it names."""
    label = paths[0].name if paths else "case.yaml"
    data = _content(paths, limits.SETTINGS_BYTES, faults) if paths else None
    if data is None:
        return Options(label, {"step_hours": float("nan")}), Dialect().code_page(files)
    declared = _yaml_options(label, data, "latin-1", Faults(), only="encoding").dialect
    page = declared.code_page({label: data, **files})
    return _yaml_options(label, data, page, faults), page


def _yaml_options(label: str, data: bytes, page: str, faults: Faults, only: str = "") -> Options:
    try:
        text = decode(data, page)
        if only:
            text = "\n".join(re.findall(f"(?im)^ *{only} *:.*", text))
        return read_options(label, yaml_pairs(text), faults)
    except UnreadableError as error:
        faults.add(label, str(error))
        return Options(label, {"step_hours": float("nan")})


def _stray_file(path: Path, found: Iterable[str], faults: Faults) -> dict[str, None]:
    """Report a file that seems meant as a table. Return that table if the case lacks it."""
    suffix = path.suffix.lower()
    stem = re.sub(r"(?i)\.csv$", "", path.stem)
    if suffix in _TEXT and _report_fixed_column(shorten(path.name), stem, faults):
        return {}
    table = _meant_table(stem, found)
    if table and (suffix == ".csv" or (table not in found and suffix in _TEXT + _MISSAVED)):
        mend = f"Did you mean {table}.csv? Save it as that, or give it an unrelated name."
        faults.add(shorten(path.name), f"is not a table of a case. {mend}")
        return {} if table in found else {table: None}
    if suffix == ".csv" and not _is_remarks(stem):
        warn(f"{shorten(path.name)} is not a table of a case, and was not read.")
    return {}


def _report_fixed_column(label: str, name: str, faults: Faults) -> bool:
    """Report a name like `<table>-<column>` whose column is misspelt or cannot change with time."""
    first, _, second = name.partition("-")
    table = TABLES.get(_NAMES.get(name_key(first), ""))
    column = nearest(second.strip(), table.by_name, cutoff=0.75) if table else None
    if table is None or column is None:
        return False
    varying = [other.name for other in table.columns if other.varies]
    if column in varying:
        faults.add(label, f"is not a table of a case. Did you mean {table.name}-{column}?")
    else:
        mend = f"Those that can are {', '.join(varying)}." if varying else "No column of that table can."
        faults.add(label, f"{column} of {table.name} cannot change with time. {mend}")
    return True


def _is_remarks(name: str) -> bool:
    return is_notes(name) or name_key(name) == "readme"


def _meant_table(name: str, found: Iterable[str]) -> str | None:
    """The table that a name narrowly misses. `units_old` is no miss where `units` is there too."""
    words = "_" + re.sub(r"[\W\d]+", "_", name.casefold()) + "_"
    within = [table for table in _PLAIN if f"_{table}_" in words]
    if within:
        return None if within[0] in found else within[0]
    return nearest(words.strip("_"), _PLAIN, cutoff=0.78)


def _open_workbook(path: Path, faults: Faults) -> CaseFiles:
    book = workbook.Workbook(path)
    files = CaseFiles(Options("sheet case", {}), {}, "sheet {}")
    sheets: dict[str, str] = {}
    others = []
    keys = {name: name_key(re.sub(r"(?i)\.(csv|ya?ml)$", "", name)) for name in book.names}
    settings = next((key for key in _SETTINGS_SHEETS if key in keys.values()), None)
    for name, key in keys.items():
        table = "case" if key == settings else _NAMES.get(key)
        if table is None:
            others.append(name)
        elif sheets.setdefault(table, name) != name:
            faults.add(
                f"sheet {shorten(name)}", f"stands for the same thing as {quote(sheets[table])}. Remove one."
            )
    if not sheets:
        raise UnreadableError("not a case; no sheet is named after a table, such as `buses` or `gas_nodes`.")
    for name in others:
        if "case" not in sheets and _holds_settings(book, name):
            faults.add(f"sheet {shorten(name)}", "holds settings that would be lost. Rename it to 'case'.")
            files.options.values["step_hours"] = float("nan")
        elif _report_fixed_column(f"sheet {shorten(name)}", name, faults):
            continue
        elif table := _meant_table(name, sheets):
            mend = f"Did you mean {quote(table)}? Rename it to that, or give it an unrelated name."
            faults.add(f"sheet {shorten(name)}", f"is not a table of a case. {mend}")
            files.sources[table] = None
        elif not _is_remarks(name):
            warn(f"sheet {shorten(name)} is not a table of a case, and was not read.")
    files.sources.update({table: _sheet_source(book, name) for table, name in sheets.items()})
    files.sources.pop("case", None)
    files.options.values.update({"name": path.stem} | _sheet_options(book, sheets.get("case"), faults))
    return files


def _holds_settings(book: workbook.Workbook, name: str) -> bool:
    """Whether a sheet names a setting that bears on results."""
    keys = {name_key(key) for key in KEYS if "_" in key}
    try:
        rows = book.rows(name)[:HEADER_WITHIN]
    except UnreadableError:
        return False
    return any(name_key(cell.partition(":")[0]) in keys for _, cells in rows for cell in cells)


def _sheet_source(book: workbook.Workbook, name: str) -> Source:
    return Source(f"sheet {shorten(name)}", lambda _: ("", book.rows(name)))


def _sheet_options(book: workbook.Workbook, name: str | None, faults: Faults) -> dict[str, object]:
    if name is None:
        warn("the workbook has no sheet `case`, so every setting has its default and a period is one hour.")
        return {}
    label = f"sheet {shorten(name)}"
    try:
        return read_options(label, sheet_pairs(book.rows(name), KEYS), faults).values
    except UnreadableError as error:
        faults.add(label, str(error))
        return {"step_hours": float("nan")}
