"""Where the Snakefile, its rules and the example study are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
DEFAULT_CONFIG = Path("config/config.yaml")


def workflow_root() -> Path:
    """The copy that a wheel carries, or the checkout of an editable install."""
    bundled = PACKAGE / "_bundle"
    return bundled if (bundled / "Snakefile").exists() else PACKAGE.parents[1]
