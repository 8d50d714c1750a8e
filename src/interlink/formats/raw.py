"""From a folder of text files, or a workbook, to a checked `Case`."""

import logging
from collections.abc import Collection
from pathlib import Path

from interlink.case.assemble import assemble
from interlink.case.faults import Faults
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
    return assemble(read_draft(files, faults)), files.options.dialect


def read_quietly(path: Path) -> Case:
    """A case whose warnings the user has seen already."""
    log = logging.getLogger("interlink")

    def drop(_: logging.LogRecord) -> bool:
        return False

    log.addFilter(drop)
    try:
        return read_raw(path)[0]
    finally:
        log.removeFilter(drop)
