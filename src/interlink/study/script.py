"""Run a rule's script: map its command line onto a function, and send what it prints to the rule's log.

Snakemake's own `script:` directive starts each job more slowly, and fails if the path to Python has a space.
"""

import argparse
import gc
import inspect
import json
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from interlink.errors import InterlinkError

# Set by a launcher that prints the log of a failed job itself.
LOGS_ARE_SHOWN = "INTERLINK_SHOWS_LOGS"


def run_script(main: Callable[..., None]) -> NoReturn:
    """Call `main` with one flag per parameter. Paths and text come as they are, and all else as JSON.

    A failure that the user can act on goes to the terminal as well.
    """
    parser = argparse.ArgumentParser(description=main.__doc__)
    parser.add_argument("--log", type=Path, required=True)
    for name, parameter in inspect.signature(main).parameters.items():
        parser.add_argument(f"--{name.replace('_', '-')}", required=True, **_reading(parameter.annotation))
    arguments = vars(parser.parse_args())
    terminal = os.fdopen(os.dup(sys.stderr.fileno()), "w", errors="backslashreplace")
    with arguments.pop("log").open("wb") as log:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(log.fileno(), stream.fileno())
    gc.freeze()  # the imported libraries stay to the end, so no collection needs to search them
    gc.enable()
    gc.set_threshold(100_000)  # models make many objects and little garbage
    try:
        main(**arguments)
    except InterlinkError as error:
        for stream in [sys.stderr] if LOGS_ARE_SHOWN in os.environ else [sys.stderr, terminal]:
            print(error, file=stream, flush=True)
        sys.exit(error.exit_status)
    sys.stdout.flush()
    os._exit(0)  # every file is closed, and taking the libraries apart would outlast a short job's work


def _reading(annotation: Any) -> dict[str, Any]:
    if annotation == list[Path]:
        return {"type": Path, "nargs": "*"}
    return {"type": annotation if annotation in (Path, str) else json.loads}
