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

import pandas as pd

from interlink.analysis.variants import has_other_bands
from interlink.case import Case
from interlink.case.carriers import CARRIERS
from interlink.case.describe import counts
from interlink.case.faults import listing
from interlink.results import Result
from interlink.results.shedding import describe_shed, shed_amounts, shed_unit

_FIRST_LINE, _NEXT_LINE = 10, 30  # seconds between progress lines off a terminal
_COUNTED = re.compile(r"(?:window|bound, block) (\d+) of (\d+)")  # steps that give the live line a bar
_ENDINGS = {
    "windows": "it is stitched from windows",
    "time_limit": "the time limit cut the search short",
    "memory_limit": "the solver ran out of memory",
    "numerical_trouble": "numerical trouble in the solver cut the search short",
}
_FAILURES_SHOWN = 10
_NO_DISPATCH = {
    "infeasible": "no dispatch exists",
    "no_schedule": "no dispatch was found",
    "audit_failed": "its dispatch failed the audit",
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
    from rich import progress
    from rich.console import Console

    spinner, elapsed = progress.SpinnerColumn(), progress.TimeElapsedColumn()
    text, console = progress.TextColumn("{task.description}", markup=False), Console(stderr=True)
    with progress.Progress(
        spinner, elapsed, text, console=console, transient=True, speed_estimate_period=600
    ) as display:
        display.console.show_cursor()  # an interrupted solve would leave it hidden
        task = display.add_task("building the model", total=None)

        def show(news: str) -> None:
            if counted := _COUNTED.match(news):
                display.columns = (
                    spinner,
                    progress.BarColumn(20),
                    elapsed,
                    progress.TimeRemainingColumn(),
                    text,
                )
                display.update(task, completed=int(counted[1]) - 1, total=int(counted[2]))
            display.update(task, description=news)

        yield show


def describe_case(case: Case) -> str:
    """What `interlink validate` prints for a valid `case`."""
    listed = ", ".join(f"{name} {size}" for name, size in counts(case).items())
    return f"{case.name} is valid. Periods {len(case.periods)} of {case.step_hours:g} h; {listed}."


def _verdict(summary: dict[str, Any]) -> str:
    """What is proven. The status `optimal` only says that no search was cut short."""
    gap, ending = summary["gap"], summary.get("ended_by", "")
    if summary["settings"]["wind"] == "robust" and not summary["worst_case_proven"]:
        note = f" ({_ENDINGS[ending]})" if ending in _ENDINGS else ""
        return f"a schedule for the worst outcome found{note}"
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
    if "cvar" in summary:
        heading = "cost in scenario {}"
    elif "worst" in result.cost or has_other_bands(case):
        heading = "cost at level {}"
    else:
        heading = "cost at {} wind"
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


def how_to_plan(case: Case, table: pd.DataFrame, scenarios: list[str], folder: Path) -> str:
    """What to do with the `scenarios` in `folder`, made from the `table` of failures of `case`."""
    lines = [f"Scenarios: {listing(scenarios)}."]
    if (table["status"] == "low_pressure").any():
        lines[0] += " A failure that takes pressures below their limits cannot be one."
    if len(scenarios) == 1:
        return f"{lines[0]} No failure with an extra cost is left to plan against."
    lines.append(
        f"To plan against them, put scenarios.csv and scenario_values.csv from {folder} in a copy of the "
        "case, and solve that with --method stochastic."
    )
    if defaults := table.attrs["shed_cost"]:
        prices = ", ".join(f"{name}: {price:.12g}" for name, price in (case.shed_cost | defaults).items())
        lines.append(f"Its case.yaml needs prices for unmet demand, such as shed_cost: {{{prices}}}")
    return "\n".join(lines)


def describe_stress(case: Case, table: pd.DataFrame, result: Result) -> str:
    """What `interlink stress` prints for the `table` of failures in a `result` of `case`."""
    from interlink.analysis.stress.run import SHED  # it loads the solvers
    from interlink.analysis.stress.scenarios import ranked

    shedding, lacking = (table[list(SHED)] > 0).any(axis=1).sum(), table["status"].isin(_NO_DISPATCH).sum()
    level = f" at the level {table.attrs['level']}" if len(result.cost) > 1 else ""
    failures = f"{len(table)} failures of {table.attrs['hours']:g} h"
    head = f"{case.name}{level}: {shedding} of {failures} leave demand unmet"
    lines = [head + (f", and {lacking} have no dispatch" if lacking else "")]
    for _, row in ranked(table).head(_FAILURES_SHOWN).iterrows():
        stops = table.attrs["stops"].get(f"{row['component']}_{row['id']}_{row['period']}", ())
        outcome = _failure_outcome(case, row, list(dict.fromkeys(name for _, name, *_ in stops)))
        lines.append(f"  {row['component']} {row['id']}, period {row['period']}: {outcome}")
    own = {name: amount for name, amount in result.shed[table.attrs["level"]].items() if name != "reserve"}
    if anyway := describe_shed(own, case.gas_unit):
        lines.append(
            f"The schedule sheds {anyway} with no failure. The amounts above may include some of it."
        )
    if prices := table.attrs["shed_cost"]:
        each = (f"{name} {price:,g} per {shed_unit(name, case.gas_unit)}" for name, price in prices.items())
        lines.append(f"Unmet demand is priced by default: {', '.join(each)}.")
    return "\n".join(lines)


def _failure_outcome(case: Case, row: pd.Series, stopped: list[str]) -> str:
    if row["status"] in _NO_DISPATCH:
        return _NO_DISPATCH[row["status"]]
    parts = [f"{row['extra_cost']:+,.0f} {case.currency}".rstrip()]
    if shed := describe_shed({name: row[f"shed_{name}"] for name in CARRIERS}, case.gas_unit):
        hours = row["ride_through_h"]
        parts += [f"sheds {shed}", f"rides through {hours:g} h" if hours >= 0 else "meeting it costs more"]
    if stopped:
        parts.append(f"stops {listing(stopped)}")
    if row["status"] == "low_pressure":
        parts.append("pressures fall below their limits")
    return "; ".join(parts)
