"""The command line. Each command imports what it needs, so that `--help` answers at once."""

import gc
import io
import sys
from typing import Annotated

import typer
from typer import Option

from interlink.cli import calibrate, check, convert, join, solve, stress, study
from interlink.errors import InterlinkError, NoScheduleError
from interlink.version import __version__

_NO_MEMORY = (
    "Interlink ran out of memory. A long case needs far less in windows: try `interlink solve` with "
    "--window 24, or give the process more memory."
)

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)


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

    Exit status: 0 done, 2 bad input or usage, 3 infeasible, 4 no schedule found, 5 audit or replay failed.
    """


app.command()(solve.solve)
app.command()(check.validate)
app.command()(check.audit)
app.command()(check.replay)
app.command()(stress.stress)
app.command()(convert.export)
app.command("import")(convert.import_)
app.command()(join.join)
app.command()(calibrate.calibrate)
app.command()(study.init)
app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})(study.run)


def main() -> None:
    """Show a failure that the user can act on as a message and an exit status."""
    gc.set_threshold(100_000)  # imports and models make many objects and little garbage
    if isinstance(sys.stdout, io.TextIOWrapper):  # a pipe's code page may lack a letter of a name
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="interlink")
    except InterlinkError as error:
        print(error, file=sys.stderr)
        sys.exit(error.exit_status)
    except OSError as error:
        print(f"{error.filename}: {error.strerror}" if error.filename else error, file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print(_NO_MEMORY, file=sys.stderr)
        sys.exit(NoScheduleError.exit_status)
    finally:
        gc.freeze()  # or Python would search all those objects for garbage as it exits
