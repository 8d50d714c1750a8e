"""How large a case's model is, before it is built."""

from interlink.case import Case
from interlink.case.windows import window
from interlink.settings import SolveSettings
from interlink.solve.problem import Problem

_SAMPLE = 4  # periods


def columns_per_period(case: Case, settings: SolveSettings) -> int:
    """In the model of one outcome of `case` under `settings`, going by its first periods."""
    count = min(_SAMPLE, len(case.periods))
    return -(-Problem(window(case, 1, count), settings).program.size // count)
