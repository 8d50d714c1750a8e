"""Turn files of other tools into ordinary case folders."""

from pathlib import Path

from interlink.errors import InputError
from interlink.formats.importers.folder import check_target, write_folder
from interlink.formats.importers.matgas import convert_matgas
from interlink.formats.importers.matpower import convert_matpower
from interlink.formats.importers.pglib_uc import convert_pglib_uc
from interlink.formats.importers.source import read_source

__all__ = ["FORMATS", "import_case"]

_CONVERTERS = {"matpower": convert_matpower, "pglib-uc": convert_pglib_uc, "matgas": convert_matgas}
FORMATS = tuple(_CONVERTERS)


def import_case(format: str, file: str | Path, out: str | Path, force: bool = False) -> list[str]:
    """Write `file` as the case folder `out`, and return warnings about what the case cannot hold.

    A case already in `out` is replaced only with `force`. Other files there are never touched, and
    nothing is written unless the new case passes every check.
    """
    if format not in _CONVERTERS:
        raise InputError(f"format: {format!r} is not one of {', '.join(FORMATS)}")
    file, out = Path(file), Path(out)
    check_target(out, force)
    conversion = _CONVERTERS[format](read_source(file), file)
    write_folder(conversion, out)
    return conversion.warnings()
