"""Schedules whose pressures keep their limits between the hours too."""
