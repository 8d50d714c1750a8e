"""`interlink calibrate`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from interlink.cli.arguments import CasePath, Force


def calibrate(
    case: CasePath,
    forecast: Annotated[
        Path, Option(metavar="FILE", help="Past forecasts: a time column, then one per identifier.")
    ],
    actual: Annotated[Path, Option(metavar="FILE", help="The outcomes, in the same form.")],
    series: Annotated[
        str, Option(metavar="NAME", help="What was forecast, such as power_demand.")
    ] = "wind_forecast",
    coverage: Annotated[float, Option(help="Share of outcomes that the band should hold.")] = 0.9,
    column: Annotated[
        list[str] | None,
        Option(metavar="ID=COLUMN", help="History column for an identifier of another name."),
    ] = None,
    capacity: Annotated[
        list[str] | None,
        Option(metavar="COLUMN=MW", help="Capacity or peak behind a column, if not the case's."),
    ] = None,
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Write the two files here, as a workbook or Parquet case needs."),
    ] = None,
    force: Force = False,
) -> None:
    """Write the bounds of wind, demand or supply from a history of forecasts and outcomes."""
    from interlink.analysis.calibrate import calibrate_case

    print(
        calibrate_case(
            case,
            forecast,
            actual,
            coverage,
            force,
            columns=column or (),
            capacities=capacity or (),
            out=out,
            series=series,
        )
    )
