"""The commands and their flags, from their help."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

import typer

from interlink.cli import app
from reference.markdown import code, table

_PAGES = {
    "solve": "[Which method do I need?](uncertainty.md) and [A solve's files](results.md)",
    "validate": "[the checks](case-format.md#checks)",
    "audit": "[Audit](audit.md)",
    "replay": "[Between the hours](replay.md)",
    "stress": "[Outages](security.md)",
    "export": "[Export](results.md#export)",
    "import": "[Importers](importers.md) and [Import from PyPSA](pypsa.md)",
    "join": "[Join a grid and a gas network](join.md)",
    "calibrate": "[Fit a band](calibration.md)",
    "run": "[Studies](workflow.md)",
}


def blocks() -> Iterator[str]:
    for name, command in typer.main.get_command(app).commands.items():
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        options = [p for p in command.params if p.param_type_name == "option"]
        yield f"## {name}"
        yield f"```text\n{_usage(name, arguments, options)}\n```"
        summary, *details = _help(command.help)
        yield f"{summary} See {_PAGES[name]}." if name in _PAGES else summary
        yield from details
        rows = [(code(p.metavar), "", p.help) for p in arguments if p.help and len(arguments) > 2]
        rows += [_row(option) for option in options if option.name != "force"]
        if rows:
            yield table(("Argument", "Default", "Meaning"), rows)


def _usage(name: str, arguments: list[Any], options: list[Any]) -> str:
    words = [p.metavar if p.required else f"[{p.metavar}]" for p in arguments]
    words += [f"{p.opts[0]} {p.metavar}" for p in options if p.required]
    words += ["[--force]" for p in options if p.name == "force"]
    return " ".join(["interlink", name, *words])


def _help(text: str) -> Iterator[str]:
    """A paragraph that begins with a backspace is laid out by hand."""
    for paragraph in inspect.cleandoc(text).split("\n\n"):
        yield f"```text{paragraph[1:]}\n```" if paragraph.startswith("\b") else paragraph


def _row(option: Any) -> tuple[str, str, str]:
    meaning, _, stated = option.help.removesuffix("]").partition(" [default: ")
    meaning = re.sub(r"--[a-z-]+", r"`\g<0>`", meaning)
    default = stated or ("" if option.default in (None, "") or option.is_flag else str(option.default))
    if option.multiple:
        meaning += " Repeatable."
    if option.required:
        return code(option.opts[0]), "required", meaning
    metavar = option.metavar or ""
    if "|" in metavar:
        metavar, meaning = "", f"{meaning} One of {code(*metavar.split('|'))}."
    return code(f"{option.opts[0]} {metavar}".strip()), default.removesuffix(".0"), meaning
