"""Bounds from a history of forecasts and outcomes."""

from interlink.analysis.calibrate.bounds import calibrate_case

__all__ = ["calibrate_case"]
