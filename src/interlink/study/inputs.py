"""Check all that a study reads before any job starts, and list the faults together."""

import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from interlink.errors import InputError, InterlinkError
from interlink.formats import load_case
from interlink.study.backtest import plan_backtest
from interlink.study.config import StudyConfig
from interlink.study.config_files import read_config
from interlink.study.plan import Plan, plan_study


def or_exit(step: Callable[..., Any], *arguments: Any) -> Any:
    """Call `step` for the Snakefile. A failure that the user can act on ends the run with its message."""
    try:
        return step(*arguments)
    except InterlinkError as error:
        print(error, file=sys.stderr)
        sys.exit(error.exit_status)


def read_inputs(files: Sequence[Path], overrides: Mapping[str, Any]) -> tuple[StudyConfig, Plan]:
    """The config in `files` and `overrides`, and its plan. The case is checked even if other keys are bad."""
    config, faults = read_config(files, overrides)
    if config:
        try:
            case = load_case(Path(config.case).expanduser())
            plan = plan_study(config, case)
            if config.backtest:
                plan.backtest = plan_backtest(config, case, plan)
        except InputError as error:
            faults += error.faults
    if faults or not config:
        raise InputError(faults)
    return config, plan
