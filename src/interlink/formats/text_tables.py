"""Tables as CSV, Markdown and LaTeX, in which a name from the user's files stays plain text."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from interlink.files import write_text

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_MARKDOWN = re.compile(r"[\\`*_{}\[\]<>|$&~#!]")
_LATEX = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "−": "$-$",
    "–": "--",
    "±": r"$\pm$",
}


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write `table` to `path`. An unknown value is empty, and no text can start a formula."""
    write_text(path, table.astype(object).map(_csv_cell).to_csv(index=False, lineterminator="\n"))


def as_text(text: str) -> str:
    """`text` as a CSV cell that no spreadsheet takes for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def from_text(cell: str) -> str:
    """The text that `as_text` made `cell` of."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell[1:]) else cell


def _csv_cell(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, str):
        return as_text(value)
    if value is None or not math.isfinite(value):
        return ""
    return f"{value + 0:.12g}"  # the addition turns −0.0 into 0.0


def markdown_table(caption: str, header: Sequence[str], rows: Sequence[Sequence[str]], align: str) -> str:
    """`rows` under a `caption` and a `header`. `align` has an `l` or an `r` for each column."""
    lines = [[_markdown(cell) for cell in row] for row in (header, *rows)]
    lines.insert(1, ["--:" if side == "r" else ":--" for side in align])
    return "\n".join([_markdown(caption), "", *(f"| {' | '.join(line)} |" for line in lines), ""])


def latex_table(caption: str, header: Sequence[str], rows: Sequence[Sequence[str]], align: str) -> str:
    """A float with a `caption`, `header` and `rows`, set as `align` says. It needs the package booktabs."""
    head, *body = (" & ".join(map(_latex, row)) + r" \\" for row in (header, *rows))
    lines = [
        r"% Needs \usepackage{booktabs}.",
        r"\begin{table}",
        r"\centering\footnotesize\setlength{\tabcolsep}{2pt}",
        rf"\caption{{{_latex(caption)}}}",
        r"\label{tab:costs}",
        rf"\begin{{tabular}}{{{align}}}",
        *(r"\toprule", head, r"\midrule", *body, r"\bottomrule"),
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join([*lines, ""])


def _markdown(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", " ".join(text.split()))


def _latex(text: str) -> str:
    return "".join(_LATEX.get(sign, sign) for sign in " ".join(text.split()))
