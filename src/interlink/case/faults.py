"""Collecting every fault of an input, so that the user sees them all at once."""

import difflib
import logging
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from interlink.errors import InputError

_SHOWN = 20  # per file and column
_log = logging.getLogger("interlink")


class Faults:
    """Lines of the form `file, row, column: what is wrong. How to mend it.`"""

    def __init__(self) -> None:
        self._lines: dict[str, list[str]] = {}
        self._counts: Counter[tuple[str, str]] = Counter()

    def __len__(self) -> int:
        return self._counts.total()

    def add(
        self,
        source: str,
        text: str,
        row: str = "",
        column: str = "",
        *,
        near: tuple[str, Collection[str]] | None = None,
        otherwise: str = "",
    ) -> None:
        """Record the fault `text`. With `near`, it ends on the nearest of those names, or on `otherwise`.

        `source`, `row` and `column` say where. `near` is the typed name, and those that it might stand for.
        """
        self._counts[source, column] += 1
        if self._counts[source, column] > _SHOWN:
            return
        match = nearest(*near) if near else None
        mend = f"Did you mean {quote(match)}?" if match else otherwise
        place = ", ".join(part for part in (source, row, column and f"column {shorten(column)}") if part)
        self._lines.setdefault(source, []).append(f"{place}: {text} {mend}".rstrip())

    def raise_any(self) -> None:
        """Raise `InputError` with all faults, file by file, if there are any."""
        for (source, column), count in self._counts.items():
            if count > _SHOWN:
                place = f"{source}, column {shorten(column)}" if column else source
                self._lines[source].append(f"{place}: {count - _SHOWN:,} more faults are not shown.")
        if self._lines:
            raise InputError(line for lines in self._lines.values() for line in lines)


class UnreadableError(Exception):
    """A file or a cell cannot be read. The text says why; the caller knows where."""


def warn(text: str) -> None:
    """Log `text`, which tells the user of something doubtful, inferred or left unread."""
    _log.warning("Warning: %s", text)


@contextmanager
def unheard() -> Iterator[None]:
    """Drop the warnings of a trial, which the user has seen already or has no use for."""

    def drop(_: logging.LogRecord) -> bool:
        return False

    _log.addFilter(drop)
    try:
        yield
    finally:
        _log.removeFilter(drop)


def nearest(word: str, names: Collection[str], cutoff: float = 0.6) -> str | None:
    """The one of `names` most like `word`, if their likeness from 0 to 1 reaches `cutoff`."""
    folded = {name.casefold(): name for name in sorted(names)}
    matches = difflib.get_close_matches(word[:200].casefold(), folded, 1, cutoff)
    return folded[matches[0]] if matches else None


def shorten(text: str) -> str:
    """The user's text, fit for one line of a terminal."""
    text = text if len(text) <= 60 else text[:57] + "..."
    return text if text.isprintable() else repr(text)[1:-1]


def quote(text: str) -> str:
    """The user's `text` in quotation marks, fit for one line."""
    return f"'{shorten(text)}'"


def listing(names: Collection[object], most: int = 8) -> str:
    """The first `most` of `names`, and how many more there are."""
    shown = ", ".join(shorten(str(name)) for name in list(names)[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
