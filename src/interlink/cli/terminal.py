"""What the command line shows."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from interlink.case import Case
from interlink.case.schema import TABLES
from interlink.results import Result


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


@contextmanager
def progress_line() -> Iterator[Callable[[str], None] | None]:
    """A live line with the current step and the time taken. Off a terminal there is none."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True) as display:
        display.console.show_cursor()  # an interrupted solve would leave it hidden
        task = display.add_task("building the model", total=None)
        yield lambda news: display.update(task, description=news)


def describe_case(case: Case) -> str:
    counts = [
        f"{name.replace('_', ' ')} {count}"
        for name, table in TABLES.items()
        if not table.points and (count := len(getattr(case, name)))
    ]
    return f"{case.name} is valid. Periods {len(case.periods)} of {case.step_hours:g} h; {', '.join(counts)}."


def describe_result(case: Case, result: Result, folder: Path) -> str:
    summary = result.summary
    amounts = {f"cost at {level} wind": cost for level, cost in result.cost.items()}
    if "average" in summary:
        amounts |= {name: summary[name] for name in ("average", "deviation", "objective")}
        amounts["best case, re-dispatched"] = summary["cost_best_redispatched"]
    lines = {name: f"{amount:,.2f} {case.currency}".rstrip() for name, amount in amounts.items()}
    bound = summary["lower_bound"]
    lines["proven gap"] = "none yet" if bound is None else f"{summary['gap']:.3%} (lower bound {bound:,.2f})"
    if (
        result.settings.gas == "exact"
        and len(case.pipes)
        and not result.settings.tighten
        and (summary["gap"] or 0) > 0.01
    ):
        lines["proven gap"] += "; --tighten 2 narrows it"
    if len(case.pipes):
        warning = (
            " (the paper's gas model: this flow may not be physical)"
            if result.settings.gas == "paper"
            else ""
        )
        lines["Weymouth residual"] = f"{summary['weymouth_residual']:.1e}{warning}"
    cut_short = " (the time limit cut the search short)" if summary["status"] == "feasible" else ""
    head = f"{case.name}: {summary['status']}{cut_short}, {summary['seconds']:.1f} s on {summary['solver']}"
    width = max(map(len, lines))
    return "\n".join(
        [
            head,
            *(f"  {name:<{width}}  {text}" for name, text in lines.items()),
            f"Audited and saved in {folder}",
        ]
    )
