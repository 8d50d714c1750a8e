"""What the command line shows."""

import re
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import timedelta
from pathlib import Path
from typing import Any

from interlink.case import Case
from interlink.case.bands import bands_of
from interlink.case.faults import listing
from interlink.case.schema import TABLES
from interlink.results import Result
from interlink.results.shedding import describe_shed, shed_amounts

_FIRST_LINE, _NEXT_LINE = 10, 30  # seconds between progress lines off a terminal
_COUNTED = re.compile(r"(?:window|bound, block) (\d+) of (\d+)")  # steps that give the live line a bar
_ENDINGS = {
    "windows": "it is stitched from windows",
    "time_limit": "the time limit cut the search short",
    "memory_limit": "the solver ran out of memory",
    "numerical_trouble": "numerical trouble in the solver cut the search short",
}

# Figures that combine the costs of several levels.
_COMBINED = {
    "expected_cost": "expected cost",
    "cvar": "CVaR",
    "average": "average",
    "deviation": "deviation",
    "objective": "objective",
}


@contextmanager
def interruptible() -> Iterator[None]:
    """Let Ctrl-C end the process at once. Python would wait until the solver returns."""
    previous = signal.getsignal(signal.SIGINT)
    if previous is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def progress_line() -> AbstractContextManager[Callable[[str], None]]:
    """The current step and the time taken: a live line on a terminal, and elsewhere a line now and then."""
    return _live_line() if sys.stderr.isatty() else _occasional_lines()


@contextmanager
def _occasional_lines() -> Iterator[Callable[[str], None]]:
    latest, started, done = deque(["building the model"], maxlen=1), time.monotonic(), threading.Event()

    def report() -> None:
        pause = _FIRST_LINE
        while not done.wait(pause):
            print(f"{timedelta(seconds=round(time.monotonic() - started))} {latest[0]}", file=sys.stderr)
            pause = _NEXT_LINE

    threading.Thread(target=report, daemon=True).start()
    try:
        yield latest.append
    finally:
        done.set()


@contextmanager
def _live_line() -> Iterator[Callable[[str], None]]:
    from rich.console import Console
    from rich.progress import (
        BarColumn,
        Progress,
        SpinnerColumn,
        TextColumn,
        TimeElapsedColumn,
        TimeRemainingColumn,
    )

    spinner, elapsed, text = (
        SpinnerColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
    )
    console = Console(stderr=True)
    with Progress(
        spinner, elapsed, text, console=console, transient=True, speed_estimate_period=600
    ) as display:
        display.console.show_cursor()  # an interrupted solve would leave it hidden
        task = display.add_task("building the model", total=None)

        def show(news: str) -> None:
            if counted := _COUNTED.match(news):
                display.columns = (spinner, BarColumn(20), elapsed, TimeRemainingColumn(), text)
                display.update(task, completed=int(counted[1]) - 1, total=int(counted[2]))
            display.update(task, description=news)

        yield show


def describe_case(case: Case) -> str:
    """What `interlink validate` prints for a valid `case`."""
    counts = [
        f"{name.replace('_', ' ')} {count}"
        for name, table in TABLES.items()
        if not table.points and (count := len(getattr(case, name)))
    ]
    return f"{case.name} is valid. Periods {len(case.periods)} of {case.step_hours:g} h; {', '.join(counts)}."


def _verdict(summary: dict[str, Any]) -> str:
    """What is proven. The status `optimal` only says that no search was cut short."""
    gap, ending = summary["gap"], summary.get("ended_by", "")
    if summary["settings"]["wind"] == "robust" and not summary["worst_case_proven"]:
        return "a schedule for the worst outcome found" + (
            f" ({_ENDINGS[ending]})" if ending in _ENDINGS else ""
        )
    if ending == "gap" and gap < 5e-6:
        return "optimal"
    notes = _ENDINGS
    if (goal := summary["settings"].get("prove")) is not None:
        notes = notes | {"gap": "as asked", "no_gain": f"the proof stopped gaining short of {goal:.3%}"}
    proof = "with no bound proven" if gap is None else f"proven within {gap:.3%} of the optimum"
    return f"a schedule {proof}" + (f" ({notes[ending]})" if ending in notes else "")


def _gap_note(result: Result) -> str:
    settings = result.settings
    if settings.gas == "transient":
        return "; the bound is that of the hourly gas equations"
    if result.summary.get("windows", 1) > 1:  # proving a window proves nothing of the whole horizon
        return ""
    untried = settings.weymouth and not settings.tighten and settings.prove is None
    return "; --prove 0.003 works to narrow it" if untried and result.summary["gap"] > 0.005 else ""


def _flow_note(case: Case, result: Result) -> str:
    settings = result.settings
    if settings.gas == "paper":
        return " (the paper's gas model: this flow may not be physical)"
    if settings.gas == "transient":
        return " (and pressures hold between the hours)"
    stocked = "linepack" not in settings.without and (case.pipes["linepack"] > 0).any()
    return " (at one step a period; `interlink replay` checks between them)" if stocked else ""


def _cost_lines(case: Case, result: Result) -> dict[str, str]:
    """Each cost by its heading, with the shedding that it includes."""

    def line(cost: float, shed: str) -> str:
        return f"{cost:,.2f} {case.currency}".rstrip() + (f", with {shed} shed" if shed else "")

    summary = result.summary
    shed = {level: describe_shed(amounts, case.gas_unit) for level, amounts in result.shed.items()}
    heading = "cost at {} wind" if bands_of(case, 0.0).keys() <= {"wind_forecast"} else "cost at level {}"
    if "cvar" in summary or "worst" in result.cost:
        heading = "cost in scenario {}" if "cvar" in summary else "cost at level {}"
    lines = {heading.format(level): line(cost, shed[level]) for level, cost in result.cost.items()}
    if len(combined := [key for key in _COMBINED if key in summary]) > 1:
        some = "that demand" if any(shed.values()) else ""
        lines |= {_COMBINED[key]: line(summary[key], some) for key in combined}
    if result.redispatch is not None:
        again = describe_shed(shed_amounts(result.redispatch, case.step_hours, case), case.gas_unit)
        lines["best case, re-dispatched"] = line(summary["cost_best_redispatched"], again)
    if result.outcomes is not None:
        lines["worst outcome"] = _worst_outcome(summary, len(result.outcomes))
    return lines


def _worst_outcome(summary: dict[str, Any], count: int) -> str:
    values = f"differs from the forecast in {count} {'value' if count == 1 else 'values'} (outcomes.parquet)"
    if summary["worst_case"] is None:
        return f"NO DISPATCH of this plan was found for one that {values}; try --method robust"
    proof = "proven the worst" if summary["worst_case_proven"] else "the dearest found, not proven the worst"
    return f"{proof}; it {values}"


def describe_result(case: Case, result: Result, folder: Path) -> str:
    """What `interlink solve` prints for a `result` of `case` that it has saved in `folder`."""
    summary, lines = result.summary, _cost_lines(case, result)
    bound = summary["lower_bound"]
    lines["proven gap"] = "none" if bound is None else f"{summary['gap']:.3%} (lower bound {bound:,.2f})"
    if len(case.pipes):
        lines["proven gap"] += "" if bound is None else _gap_note(result)
        lines["Weymouth residual"] = f"{summary['weymouth_residual']:.1e}{_flow_note(case, result)}"
    if (skipped := summary.get("skipped_outages")) is not None:
        splitting = f"; skipped, as their loss splits the grid: {listing(skipped)}" if skipped else ""
        lines["secure"] = f"against each line outage{splitting}"
    short = {name for amounts in result.shed.values() for name, amount in amounts.items() if amount}
    if "power" in short and "reserve" not in case.shed_cost and case.reserve_demand.to_numpy().any():
        lines["reserve"] = "held in full, even where power is shed; shed_cost.reserve lets it fall short"
    unmet = "demand is shed; " if short - {"reserve"} else ""
    unmet += "reserve falls short; " if "reserve" in short else ""
    verdict = _verdict(summary)
    if unmet and verdict == "optimal":
        verdict = "optimal at the case's shed_cost"
    head = f"{case.name}: {unmet}{verdict}, {summary['seconds']:.1f} s on {summary['solver']}"
    width = max(map(len, lines))
    return "\n".join(
        [
            head,
            *(f"  {name:<{width}}  {text}" for name, text in lines.items()),
            f"Audited and saved in {folder}",
        ]
    )
