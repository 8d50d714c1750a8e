"""`interlink import`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from interlink.cli.arguments import Force


def import_(
    source_format: Annotated[str, Argument(metavar="matpower|pglib-uc|matgas|rts-gmlc")],
    out: Annotated[Path, Option(metavar="CASE", help="The case folder to write.")],
    file: Annotated[
        Path | None,
        Argument(metavar="FILE", help="For rts-gmlc a folder, or nothing for the installed data."),
    ] = None,
    force: Force = False,
    start: Annotated[
        str | None, Option(metavar="DATE", help="rts-gmlc: the first day, such as 2020-07-05.")
    ] = None,
    days: Annotated[int | None, Option(metavar="N", help="rts-gmlc: how many days. Default: 1.")] = None,
) -> None:
    """Turn a file in a standard format into a case folder."""
    from interlink.formats.importers import import_case

    for warning in import_case(source_format, file, out, force=force, start=start, days=days):
        print(f"Warning: {warning}", file=sys.stderr)
    print(f"Wrote {out}")
