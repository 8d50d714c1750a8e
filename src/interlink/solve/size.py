"""How large a case's model is before it is built, and whether memory can hold it."""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from interlink.case import Case
from interlink.case.windows import window
from interlink.errors import InputError
from interlink.settings import SolveSettings
from interlink.solve.problem import Problem

_SAMPLE = 4  # periods
_SHORT = 48  # periods, up to which windows would save nothing
# Bytes: the process, and each column of a model with its first LP. A search takes more, so they err low.
_PROCESS, _COLUMN, _FURTHER_OUTCOME = 150e6, 2600, 1300


def columns_per_period(case: Case, settings: SolveSettings) -> int:
    """In the model of one outcome of `case` under `settings`, going by its first periods."""
    count = min(_SAMPLE, len(case.periods))
    return -(-Problem(window(case, 1, count), settings).program.size // count)


def check_memory(case: Case, settings: SolveSettings, periods: int) -> None:
    """Raise `InputError` if memory cannot hold a model of so many `periods` of `case` under `settings`."""
    if periods <= _SHORT:
        return
    outcomes = {"interval": 2, "stochastic": len(case.scenarios)}.get(settings.wind, 1)
    each = columns_per_period(case, settings) * (_COLUMN + _FURTHER_OUTCOME * max(outcomes - 1, 0))
    needed, limit = _PROCESS + periods * each, memory_limit()
    if needed <= limit:
        return
    advice = "Give it more memory, or a shorter --window and --lookahead."
    if settings.window is None:
        hours = max(1, round(min(24 / case.step_hours, _SHORT))) * case.step_hours
        advice = f"Solve it in windows with --window {hours:g}, or give it more memory."
        try:
            replace(settings, window=hours)
        except InputError as error:
            advice = (
                f"Give it more memory, or change the settings so that --window {hours:g} applies ({error})."
            )
    raise InputError(
        f"{case.name} is too large to solve {periods:,} periods at once: that needs at least "
        f"{needed / 1e9:.1f} GB, and this process may use {limit / 1e9:.1f} GB. {advice}"
    )


def memory_limit() -> float:
    """Bytes: the least of the machine's memory, the process's limits and those of its container or job."""
    limits = [float("inf")]
    with suppress(ImportError, AttributeError, ValueError, OSError):  # not every system can tell
        import resource

        kinds = (resource.RLIMIT_AS, resource.RLIMIT_DATA)
        limits += [soft for soft, _ in map(resource.getrlimit, kinds) if soft > 0]
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
        limits += _group_limits()
    return min(limits)


def _group_limits() -> list[int]:
    """Those of Linux's control groups, in either version, from this process's own up to the root."""
    limits = []
    for line in Path("/proc/self/cgroup").read_text(encoding="utf-8").splitlines():
        _, controller, group = line.split(":", 2)
        name = {"": "memory.max", "memory": "memory.limit_in_bytes"}.get(controller)
        for folder in (Path(group), *Path(group).parents) if name else ():
            with suppress(OSError, ValueError):  # "max" stands for none
                path = Path(f"/sys/fs/cgroup/{controller}{folder}/{name}")
                limits.append(int(path.read_text(encoding="utf-8")))
    return limits
