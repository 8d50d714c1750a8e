"""A variant as a named override: what it leaves out of a case."""

import json
from pathlib import Path

from interlink.case import Case
from interlink.files import write_text
from interlink.settings import variant_name


def components_by_feature(case: Case) -> dict[str, list[str]]:
    """The stores, the units that give heat, and the pipes that hold gas."""
    return {
        "hes": list(case.hydrogen_stores.index),
        "chp": list(case.units.index[case.units["heat_area"] != ""]),
        "linepack": list(case.pipes.index[case.pipes["linepack"] > 0]),
    }


def save_variant(case: Case, without: list[str], path: Path) -> None:
    """Record the features that a variant leaves out, and the components that lose them."""
    components = components_by_feature(case)
    record = {"variant": variant_name(without), "without": {name: components[name] for name in without}}
    write_text(path, json.dumps(record, indent=2, ensure_ascii=False) + "\n")


def load_variant(path: Path) -> tuple[str, ...]:
    """The features that a saved variant leaves out."""
    return tuple(json.loads(path.read_text(encoding="utf-8"))["without"])
