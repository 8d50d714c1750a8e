"""Tell from its content which importer reads a file."""

import re
from pathlib import Path

from interlink.errors import InputError
from interlink.formats.importers.source import decode, read_bytes

_SIGNS = (
    (r"\AMATLAB \d", "matpower"),
    (r"\A(?:.HDF\r\n|CDF[\x01\x02\x05])", "pypsa"),
    (r"<(?:\w+:)?(?:network|boundaryValue)\b[^<>]{0,999}gaslib", "gaslib"),
    (r'"pandapipesNet"', "pandapipes"),
    (r'"thermal_generators"', "pglib-uc"),
    (r"^\w+\.junction *=", "matgas"),
    (r"^(?:\w+\.)?baseMVA *=", "matpower"),
)
_NOT_READ = (
    (
        r'"pandapowerNet"',
        "is a pandapower network; write it with to_mpc, and use `interlink import matpower`",
    ),
    (
        r"(?i)END OF BUS DATA",
        "is a PSS/E file; convert it with MATPOWER's psse2mpc, and import that as matpower",
    ),
    (r"(?s)\APK.*xl/workbook", "is a workbook; a case needs no import, so try `interlink validate`"),
)
_FOLDERS = {"snapshots.csv": "pypsa", "network.csv": "pypsa", "gen.csv": "rts-gmlc", "SourceData": "rts-gmlc"}


def advice(path: Path, tried: str = "") -> str:
    """What to do with `path` if it is plainly of another format than the one `tried`, or else nothing."""
    try:
        text = "" if path.is_dir() else decode(read_bytes(path))
        formats = [format for name, format in _FOLDERS.items() if (path / name).exists()]
    except (InputError, OSError):
        return ""
    formats += [format for sign, format in _SIGNS if re.search(sign, text, re.MULTILINE)]
    if formats and tried not in formats:
        files = "NET SCN" if formats[0] == "gaslib" else path
        return (
            f"{path}: is in the {formats[0]} format; use `interlink import {formats[0]} {files} --out CASE`"
        )
    return next((f"{path}: {mend}" for sign, mend in _NOT_READ if not formats and re.search(sign, text)), "")
