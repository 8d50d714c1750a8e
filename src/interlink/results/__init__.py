"""The saved schedule and summary of one solve."""

from interlink.results.result import FORMAT_VERSION, SCHEDULE_COLUMNS, Result
from interlink.results.storage import clear_result, load_result, load_summary, save_failure, save_result

__all__ = [
    "FORMAT_VERSION",
    "SCHEDULE_COLUMNS",
    "Result",
    "clear_result",
    "load_result",
    "load_summary",
    "save_failure",
    "save_result",
]
