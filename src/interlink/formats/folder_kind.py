"""The files that mark a folder as a raw case or a Parquet case."""

from pathlib import Path

from interlink.errors import InputError

MANIFEST = "case.json"


def list_folder(folder: Path) -> list[Path]:
    """A folder's content, without hidden files and the lock files of spreadsheet programs."""
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~")))
    except OSError as error:
        raise InputError(f"{folder}: cannot be read ({error.strerror}). Check the path.") from None


def settings_files(folder: Path) -> list[Path]:
    """The `case.yaml` of `folder` in any letter case, or its `case.yml`."""
    return [path for path in list_folder(folder) if path.name.lower() in ("case.yaml", "case.yml")]


def is_parquet_case(path: Path) -> bool:
    """Whether `path` is a folder that `save_parquet` wrote."""
    try:
        return (path / MANIFEST).is_file() and not settings_files(path)
    except OSError:
        return False  # the raw reader reports it
