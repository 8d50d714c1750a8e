"""The release, in a module that any layer may import."""

__version__ = "1.1.2"
