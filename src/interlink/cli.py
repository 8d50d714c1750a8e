"""The command line. Each command imports what it needs, so that `--help` answers at once."""

import gc
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from interlink import __version__
from interlink.errors import AuditError, InterlinkError
from interlink.settings import SolveSettings

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)

_DEFAULT = SolveSettings()
CasePath = Annotated[Path, Argument(metavar="CASE", help="A case folder, or an .xlsx workbook.")]
Force = Annotated[bool, Option("--force", help="Replace what is there already.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"interlink {__version__}")
        raise typer.Exit


@app.callback()
def _interlink(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Schedule coupled power, gas, heat and hydrogen systems under wind intervals.

    Exit status: 0 done, 2 bad input or usage, 3 infeasible, 4 no schedule found, 5 audit failed.
    """


@app.command()
def solve(
    case: CasePath,
    out: Annotated[Path, Option(metavar="DIR", help="Folder for summary.json and schedule.parquet.")],
    wind: Annotated[
        str, Option(metavar="forecast|lower|upper|interval", help="Wind level, or both bounds.")
    ] = _DEFAULT.wind,
    width: Annotated[
        float, Option(help="Bounds are the forecast × (1 ± width), unless the case has its own.")
    ] = _DEFAULT.width,
    weight: Annotated[
        float, Option(help="Interval: weight of the average cost against the deviation.")
    ] = _DEFAULT.weight,
    max_deviation: Annotated[
        float | None, Option(help="Interval: least average within this deviation.")
    ] = None,
    without: Annotated[str, Option(metavar="hes,chp,linepack", help="Features to leave out.")] = "",
    gas: Annotated[str, Option(metavar="exact|paper", help="Gas model.")] = _DEFAULT.gas,
    solver: Annotated[
        str, Option(metavar="auto|highs|gurobi", help="auto: Gurobi if its licence allows.")
    ] = _DEFAULT.solver,
    gap: Annotated[
        float | None, Option(help="Where a search stops. [default: 1e-4; 5e-4 on larger exact gas networks]")
    ] = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Then keep the best schedule found.")
    ] = None,
    threads: Annotated[int, Option(help="Solver threads.")] = _DEFAULT.threads,
    tighten: Annotated[
        int, Option(metavar="ROUNDS", help="Spend longer on the proof; try 2.")
    ] = _DEFAULT.tighten,
    paper_grid: Annotated[
        int, Option(help="Pressures per node in the paper's gas model.")
    ] = _DEFAULT.paper_grid,
    seed: Annotated[int, Option(help="The solver's random seed.")] = _DEFAULT.seed,
    heuristics: Annotated[
        str, Option(metavar="auto|on|off", help="HiGHS's own heuristics; auto: for paper only.")
    ] = _DEFAULT.heuristics,
    log: Annotated[Path | None, Option(metavar="FILE", help="Append the solver's log to this file.")] = None,
) -> None:
    """Schedule one case, audit the schedule and save it."""
    arguments = dict(locals())
    settings = SolveSettings(**{name: arguments[name] for name in _DEFAULT.as_dict()})
    from interlink.audit import audit_result
    from interlink.case import load_case
    from interlink.results import clear_result, save_result
    from interlink.solve import solve_case
    from interlink.terminal import describe_result, interruptible, progress_line

    system = load_case(case)
    clear_result(out)
    with interruptible(), progress_line() as progress:
        result = solve_case(system, settings, progress=progress, log_file=log)
    report = audit_result(system, result)
    if not report.passed:
        raise AuditError(f"{report.describe()}\nThe schedule was not saved.")
    save_result(result, out)
    print(describe_result(system, result, out))


@app.command()
def validate(case: CasePath) -> None:
    """Check a case and list all its faults."""
    from interlink.case import load_case
    from interlink.terminal import describe_case

    print(describe_case(load_case(case)))


@app.command()
def audit(case: CasePath, folder: Annotated[Path, Argument(metavar="DIR", help="A solve's folder.")]) -> None:
    """Recompute a saved schedule from its case, without the model."""
    from interlink.audit import audit_folder
    from interlink.case import load_case

    report = audit_folder(load_case(case), folder)
    print(report.describe())
    if not report.passed:
        raise typer.Exit(AuditError.exit_status)


@app.command("import")
def import_(
    source_format: Annotated[str, Argument(metavar="matpower|pglib-uc|matgas")],
    file: Annotated[Path, Argument(metavar="FILE")],
    out: Annotated[Path, Option(metavar="CASE", help="The case folder to write.")],
    force: Force = False,
) -> None:
    """Turn a file in a standard format into a case folder."""
    from interlink.case.importers import import_case

    for warning in import_case(source_format, file, out, force=force):
        print(f"Warning: {warning}", file=sys.stderr)
    print(f"Wrote {out}")


@app.command()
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
    from interlink.calibrate import calibrate_case

    print(
        calibrate_case(
            case, forecast, actual, coverage, force, columns=column or (), capacities=capacity or (), out=out
        )
    )


@app.command()
def init(folder: Annotated[Path, Argument(metavar="DIR")]) -> None:
    """Write a study to edit: its configs, the six-bus case and a Slurm profile."""
    from interlink.study import init_study

    init_study(folder)
    print(f"Wrote a study to {folder.resolve()}\nIn that folder, run: interlink run --cores 2")


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def run(context: typer.Context) -> None:
    """Run the study in this folder. Every argument goes to Snakemake, such as --cores 2 or -n."""
    from interlink.study import run_workflow

    raise typer.Exit(run_workflow(context.args))


def main() -> None:
    """Show a failure that the user can act on as a message and an exit status."""
    gc.set_threshold(100_000)  # imports and models make many objects and little garbage
    try:
        app(prog_name="interlink")
    except InterlinkError as error:
        print(error, file=sys.stderr)
        sys.exit(error.exit_status)
    except OSError as error:
        print(f"{error.filename}: {error.strerror}" if error.filename else error, file=sys.stderr)
        sys.exit(2)
