"""`interlink export`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from interlink.cli.arguments import Force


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
