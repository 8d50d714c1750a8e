"""A case as a folder of text files."""

import re
from collections.abc import Collection
from functools import cache
from pathlib import Path

from interlink.case import limits
from interlink.case.checks.cells import name_key
from interlink.case.faults import Faults, UnreadableError, shorten, warn
from interlink.errors import InputError
from interlink.formats.folder_kind import list_folder, settings_files
from interlink.formats.opening.book import peek_sheet
from interlink.formats.opening.files import CaseFiles, Source
from interlink.formats.opening.names import NAMES, Peek, is_remarks, near_miss, table_of
from interlink.formats.options import Options, read_options
from interlink.formats.reading import workbook
from interlink.formats.reading.decoding import decode, read_bytes
from interlink.formats.reading.delimited import split_rows
from interlink.formats.reading.dialect import Dialect
from interlink.formats.reading.pairs import yaml_pairs

_TEXT = (".csv", ".tsv", ".txt")
_MISSAVED = ("", ".xlsx", ".xls", ".ods", ".cvs", ".scv", ".cs", ".tab", ".dat")


def table_files(folder: Path, table: str) -> list[Path]:
    """The files in `folder` that hold `table`. A .txt or .tsv file counts only where there is no .csv."""
    return _holding(list_folder(folder), table)


def _holding(entries: list[Path], table: str) -> list[Path]:
    alike = (path for path in entries if name_key(path.stem) == name_key(table))
    named = [path for path in alike if table_of(path.stem, _peek(path))]
    groups = ([path for path in named if path.suffix.lower() == suffix] for suffix in _TEXT)
    return next(filter(None, groups), [])


def open_folder(folder: Path, faults: Faults) -> CaseFiles:
    """The settings and tables in `folder`. What is wrong with a file goes to `faults`."""
    entries = list_folder(folder)
    known = [path for path in entries if name_key(path.stem) in NAMES]
    found = {table: paths for table in NAMES.values() if (paths := _holding(known, table))}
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


def _stray_file(path: Path, found: Collection[str], faults: Faults) -> dict[str, None]:
    """Report a file that seems meant as a table. Return that table if the case lacks it."""
    suffix, label = path.suffix.lower(), shorten(path.name)
    stem = re.sub(r"(?i)\.csv$", "", path.stem)
    miss = near_miss(stem, found, _peek(path)) if suffix in _TEXT + _MISSAVED else None
    if miss and miss.reason and suffix in _TEXT:
        faults.add(label, miss.reason)
    elif miss and miss.table and (suffix == ".csv" or miss.table not in found):
        mend = f"Did you mean {miss.table}.csv? Save it as that, or give it an unrelated name."
        faults.add(label, f"is not a table of a case. {mend}")
        return {} if miss.table in found else {miss.table: None}
    elif suffix == ".csv" and not is_remarks(stem):
        warn(f"{label} is not a table of a case, and was not read.")
    return {}


def _peek(path: Path) -> Peek:
    @cache
    def keys() -> set[str]:
        try:
            if path.suffix.lower() in workbook.SUFFIXES:
                book = workbook.open_workbook(path)
                return {key for name in book.names for key in peek_sheet(book, name)()}
            data = read_bytes(path, limits.FILE_BYTES)[:20_000] if path.is_file() else b""
        except UnreadableError:
            return set()
        return set(map(name_key, re.split(r"[,;\t\r\n]", data.decode("ascii", "ignore"))))

    return keys
