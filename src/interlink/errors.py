"""Failures that are the user's to act on. Each carries the command line's exit status."""

from collections.abc import Iterable


class InterlinkError(Exception):
    """Base of every failure that is shown without a traceback."""

    exit_status = 1


class InputError(InterlinkError):
    """Bad input or usage. `faults` holds one line per fault."""

    exit_status = 2

    def __init__(self, faults: str | Iterable[object]) -> None:
        self.faults = [faults] if isinstance(faults, str) else [str(fault) for fault in faults]
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(self.faults)


class InfeasibleError(InterlinkError):
    """It is proven that no schedule exists."""

    exit_status = 3


class NoScheduleError(InterlinkError):
    """No schedule was found, though one may exist: time ran out, or no exact gas flow turned up."""

    exit_status = 4


class AuditError(InterlinkError):
    """A saved result does not hold up against its case."""

    exit_status = 5
