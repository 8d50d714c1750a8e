"""Read the part of MATLAB that case files use: matrices, and arithmetic on them. No other code runs."""

from interlink.formats.importers.matlab.binary import MatFile, is_binary
from interlink.formats.importers.matlab.script import Script
from interlink.formats.importers.matlab.values import Matrix

__all__ = ["MatFile", "Matrix", "Script", "is_binary"]
