"""`interlink calibrate`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from interlink.cli.arguments import CasePath, Force


def calibrate(
    case: CasePath,
    forecast: Annotated[
        Path, Option(metavar="FILE", help="Past forecasts: a time column, then one per farm.")
    ],
    actual: Annotated[Path, Option(metavar="FILE", help="The outcomes, in the same form.")],
    coverage: Annotated[float, Option(help="Share of outcomes that the band should hold.")] = 0.9,
    column: Annotated[
        list[str] | None, Option(metavar="FARM=COLUMN", help="History column for a farm of another name.")
    ] = None,
    capacity: Annotated[
        list[str] | None, Option(metavar="COLUMN=MW", help="Capacity behind a column, if not the farm's.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Write the two files here, not into the case.")
    ] = None,
    force: Force = False,
) -> None:
    """Write a case's wind bounds from a history of forecasts and outcomes."""
    from interlink.analysis.calibrate import calibrate_case

    print(
        calibrate_case(
            case, forecast, actual, coverage, force, columns=column or (), capacities=capacity or (), out=out
        )
    )
