"""Turn files of other tools into ordinary case folders."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

from interlink.errors import InputError
from interlink.formats.importers.conversion import Conversion
from interlink.formats.importers.folder import write_folder
from interlink.formats.importers.gaslib import convert_gaslib
from interlink.formats.importers.matgas import convert_matgas
from interlink.formats.importers.matpower import convert_matpower
from interlink.formats.importers.pandapipes import convert_pandapipes
from interlink.formats.importers.pglib_uc import convert_pglib_uc
from interlink.formats.importers.pypsa import convert_pypsa
from interlink.formats.importers.recognise import advice
from interlink.formats.importers.rts_gmlc import convert_rts_gmlc
from interlink.formats.writing.folder import check_folder
from interlink.formats.writing.targets import is_workbook

__all__ = ["FORMATS", "import_case"]

# Each takes a path, which it may default, and then its options by keyword.
_CONVERTERS: dict[str, Callable[..., Conversion]] = {
    "matpower": convert_matpower,
    "pglib-uc": convert_pglib_uc,
    "matgas": convert_matgas,
    "rts-gmlc": convert_rts_gmlc,
    "pypsa": convert_pypsa,
    "gaslib": convert_gaslib,
    "pandapipes": convert_pandapipes,
}
FORMATS = tuple(_CONVERTERS)


def import_case(
    format: str, file: str | Path | None, out: str | Path, force: bool = False, **options: Any
) -> list[str]:
    """Write `file`, in one of the `FORMATS` named by `format`, as the case folder `out`. Return warnings.

    `options` are those of the format, such as `start` and `days` for rts-gmlc, whose `file` may be None,
    or `nomination` for gaslib.
    A case already in `out` is replaced only with `force`. Other files there are never touched, and
    nothing is written unless the new case passes every check.
    """
    if format not in _CONVERTERS:
        raise InputError(f"format: {format!r} is not one of {', '.join(FORMATS)}")
    options = {name: value for name, value in options.items() if value is not None}
    _check_arguments(format, file, options)
    if is_workbook(Path(out)):
        raise InputError(f"{out}: an import writes a folder, not a workbook; leave out the ending")
    check_folder(Path(out), force)
    try:
        conversion = _CONVERTERS[format](None if file is None else Path(file), **options)
    except InputError:
        if file is not None and (other := advice(Path(file), tried=format)):
            raise InputError(other) from None
        raise
    write_folder(conversion, Path(out))
    return conversion.warnings()


def _check_arguments(format: str, file: str | Path | None, options: dict[str, Any]) -> None:
    path, *known = inspect.signature(_CONVERTERS[format]).parameters.values()
    if file is None and path.default is path.empty:
        raise InputError(f"{format}: give the path of the file to import")
    if "nomination" in options and format != "gaslib":
        raise InputError(f"{options['nomination']}: {format} reads one file; only gaslib takes a second")
    if unknown := sorted(set(options) - {option.name for option in known}):
        raise InputError(f"--{unknown[0].replace('_', '-')}: is not an option of {format}; leave it out")
