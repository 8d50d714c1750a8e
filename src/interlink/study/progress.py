"""Show a run as one progress bar. Snakemake's own text stays in its log file."""

import logging
import os
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from interlink.study.script import LOGS_ARE_SHOWN

# Off a terminal, a line marks each tenth of the jobs, but comes no more and no less often than this.
_LEAST_SECONDS, _MOST_SECONDS = 10, 300


def duration(seconds: float) -> str:
    """Some `seconds` as a reader would round them: `45 s`, `12 min`, `2 h 5 min`."""
    if seconds < 90:
        return f"{seconds:.0f} s"
    minutes = round(seconds / 60)
    return f"{minutes} min" if minutes < 90 else f"{minutes // 60} h {minutes % 60} min"


def progress_text(done: int, total: int, elapsed: float) -> str:
    """`done` of `total` jobs in `elapsed` seconds, and the time left if the rest end at the same rate."""
    text = f"{done:,} of {total:,} jobs done in {duration(elapsed)}"
    if max(total / 10, 2) <= done < total:
        text += f", about {duration(elapsed * (total - done) / done)} left"
    return text


class RunDisplay(logging.Filter):
    """Follows Snakemake's log records. If `active`, it also takes the place of their text on the terminal.

    `started` says whether Snakemake set out to run jobs, and `folder` is the study's.
    """

    def __init__(self, active: bool) -> None:
        super().__init__()
        self.active, self.started = active, False
        self.folder: Path | None = None
        self._logger = logging.getLogger("snakemake.logging")
        self._held: list[str] = []
        self._cleanup = ExitStack()
        self._bar: Progress | None = None
        self._done = self._total = self._tenth = 0
        self._began = self._printed = time.monotonic()

    def __enter__(self) -> Self:
        self._logger.addFilter(self)
        self._cleanup.callback(self._logger.removeFilter, self)
        if self.active:
            os.environ[LOGS_ARE_SHOWN] = "1"
            self._cleanup.callback(os.environ.pop, LOGS_ARE_SHOWN)
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()
        if self._total:
            _say(f"{self._done:,} of {self._total:,} jobs done in {duration(self._elapsed)}")
        for text in [] if self.started else self._held:  # the answer to --unlock, --report and their like
            _say(text)

    def filter(self, record: logging.LogRecord) -> bool:
        """Let every record pass to the log file."""
        details = vars(record)
        event = str(getattr(details.get("event"), "value", ""))
        self.folder = details.get("study_folder", self.folder)
        self.started |= event == "workflow_started"
        if self.active:
            for handler in self._logger.handlers:
                if handler.name == "DefaultStreamHandler":
                    handler.setLevel(logging.CRITICAL + 1)
            self._show(event, details)
        return True

    def __str__(self) -> str:
        """The bar reads this whenever it is drawn."""
        return progress_text(self._done, self._total, self._elapsed)

    @property
    def _elapsed(self) -> float:
        return time.monotonic() - self._began

    def _show(self, event: str, details: dict[str, Any]) -> None:
        text = str(details["msg"] or "")
        if event == "run_info" and "stats" in details:
            self._begin(details["stats"]["total"])
        elif event == "progress":
            self._advance(details["done"], details["total"])
        elif event == "job_error":
            _show_failure(details)
        elif event == "group_error":  # each of its jobs follows as an error of its own
            _say(text)
            _show_logs(details["aux_logs"])
        elif details["levelno"] >= logging.WARNING or text.startswith(("Nothing to be done", "Complete log")):
            _say(text)
        elif not self.started and "study_folder" not in details:
            self._held.append(text)

    def _begin(self, total: int) -> None:
        self._total, self._began = total, time.monotonic()
        if not sys.stderr.isatty():
            _say(f"Running {total:,} jobs.")
            return
        columns = BarColumn(bar_width=30), TextColumn("{task.fields[state]}")
        self._bar = Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=2)
        self._bar.add_task("", total=total, state=self)
        self._cleanup.enter_context(self._bar)
        self._bar.console.show_cursor()  # a killed run would leave it hidden

    def _advance(self, done: int, total: int) -> None:
        self._done, self._total = done, total
        tenth, waited = 10 * done // total, time.monotonic() - self._printed
        if self._bar:
            self._bar.update(self._bar.task_ids[0], completed=done, total=total)
        elif done < total and waited >= (_LEAST_SECONDS if tenth > self._tenth else _MOST_SECONDS):
            self._tenth, self._printed = tenth, time.monotonic()
            _say(str(self))


def _show_failure(job: dict[str, Any]) -> None:
    """`rule_msg` is the executor's reason. A cluster's log comes last, after the job's and the solver's."""
    _say(f"Error in rule {job['rule_name']}. {job.get('rule_msg') or ''}".strip())
    _show_logs([log for log in job["log"] if not log.endswith(".solver.log")])


def _show_logs(logs: list[str]) -> None:
    for log in map(Path, logs):
        if log.is_file():
            _say(f"{log}:\n{log.read_text(encoding='utf-8', errors='replace').rstrip() or '(empty)'}")


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
