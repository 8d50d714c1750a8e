"""`interlink import` and `interlink export`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from interlink.cli.arguments import Force


def import_(
    source_format: Annotated[
        str,
        Argument(metavar="FORMAT", help="matpower, pglib-uc, rts-gmlc, pypsa, matgas, gaslib or pandapipes."),
    ],
    out: Annotated[Path, Option(metavar="CASE", help="The case folder to write.")],
    file: Annotated[
        Path | None,
        Argument(metavar="FILE", help="For pypsa also a folder. For rts-gmlc a folder, or nothing."),
    ] = None,
    nomination: Annotated[
        Path | None, Argument(metavar="SCN", help="gaslib: the nomination for the network in FILE.")
    ] = None,
    force: Force = False,
    start: Annotated[
        str | None, Option(metavar="DATE", help="rts-gmlc: the first day, such as 2020-07-05.")
    ] = None,
    days: Annotated[int | None, Option(metavar="N", help="rts-gmlc: how many days. [default: 1]")] = None,
    carrier: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=CARRIER", help="pypsa: buses of carrier NAME are power, heat, gas, hydrogen or co2."
        ),
    ] = None,
    gas_node: Annotated[
        list[str] | None,
        Option(
            metavar="GENERATOR=NODE", help="pypsa: a generator, or all of a carrier, burns this bus's gas."
        ),
    ] = None,
) -> None:
    """Turn a file in a standard format into a case folder."""
    from interlink.formats.importers import import_case

    options = {"start": start, "days": days, "carrier": carrier or None, "gas_node": gas_node or None}
    for warning in import_case(source_format, file, out, force=force, nomination=nomination, **options):
        print(f"Warning: {warning}", file=sys.stderr)
    print(f"Wrote {out}")


def export(
    folder: Annotated[Path, Argument(metavar="DIR", help="The folder of a solve or a study.")],
    out: Annotated[Path, Option(metavar="FILE.xlsx|FOLDER", help="A workbook, or a folder for CSV files.")],
    case: Annotated[
        Path | None,
        Option(
            "--case", metavar="CASE", help="Gives a solve its accounts, times and units, if it lacks them."
        ),
    ] = None,
    force: Force = False,
) -> None:
    """Write a solve or a study as a workbook or CSV files."""
    from interlink.analysis import export as exporting

    exporting.export(folder, out, case=case, force=force)
    print(f"Wrote {out}")
