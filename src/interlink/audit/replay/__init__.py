"""Simulates the transient gas flow of a saved schedule. Imports nothing from `model` or `solve`."""

from interlink.audit.replay.report import ReplayReport
from interlink.audit.replay.run import can_replay, replay_result

__all__ = ["ReplayReport", "can_replay", "replay_result"]
