"""The stress test: each component fails in turn, unannounced, and the rest of the day is dispatched again."""

from interlink.analysis.stress.run import stress
from interlink.analysis.stress.scenarios import failure_scenarios

__all__ = ["failure_scenarios", "stress"]
