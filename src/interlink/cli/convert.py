"""`interlink import`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from interlink.cli.arguments import Force


def import_(
    source_format: Annotated[str, Argument(metavar="matpower|pglib-uc|matgas")],
    file: Annotated[Path, Argument(metavar="FILE")],
    out: Annotated[Path, Option(metavar="CASE", help="The case folder to write.")],
    force: Force = False,
) -> None:
    """Turn a file in a standard format into a case folder."""
    from interlink.formats.importers import import_case

    for warning in import_case(source_format, file, out, force=force):
        print(f"Warning: {warning}", file=sys.stderr)
    print(f"Wrote {out}")
