"""Writing a case folder without harm to what else is in it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from interlink.case.schema import ALL_SERIES, TABLES
from interlink.errors import InputError
from interlink.files import write_text
from interlink.formats.folder_kind import settings_files
from interlink.formats.opening import table_files
from interlink.formats.writing.grids import Grid, csv_text


def render_folder(
    settings: Mapping[str, Any], grids: Mapping[str, Grid], digits: int | None = None
) -> dict[str, str]:
    """The text of each of `grids` by file name, with numbers to `digits`, and last that of the `settings`."""
    plain = not any("\xa0" in str(value) for value in settings.values())  # unescaped, it reads as a space
    files = {f"{name}.csv": csv_text(grid, digits) for name, grid in grids.items()}
    return files | {"case.yaml": yaml.safe_dump(dict(settings), sort_keys=False, allow_unicode=plain)}


def check_folder(out: Path, force: bool, flag: str = "--force") -> None:
    """Refuse a folder `out` with any file of a case, unless `force`, which the user passes as `flag`."""
    try:
        if out.exists() and not out.is_dir():
            raise InputError(f"{out}: is a file; name a folder to write the case to")
        present = _case_files(out)
    except OSError as error:
        raise InputError(f"{out}: cannot be used as a folder: {error.strerror}") from None
    if folders := [path for path in present if path.is_dir()]:
        raise InputError(f"{folders[0]}: is a folder with the name of a case file; choose another folder")
    if present and not force:
        names = ", ".join(path.name for path in present)
        raise InputError(f"{out}: already holds a case ({names}); choose another folder, or pass {flag}")


def replace_folder(out: Path, files: Mapping[str, str]) -> list[str]:
    """Replace the case in `out`, and return the names of its files that the new case lacks.

    The settings go first and come last, so half a case never loads.
    """
    old = _case_files(out)
    for path in old:
        path.unlink()
    for name, text in files.items():
        write_text(out / name, text)
    return [path.name for path in old if path.name not in files]


def _case_files(folder: Path) -> list[Path]:
    """What would be read as a case, the settings first."""
    if not folder.is_dir():
        return []
    tables = [path for name in (*TABLES, *ALL_SERIES) for path in table_files(folder, name)]
    return settings_files(folder) + tables
