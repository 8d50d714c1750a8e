"""Matrices and what can be done with them. A `ValueError` says why something cannot be done."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

MAX_CELLS = 10_000_000

_ELEMENTWISE: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    ".*": np.multiply,
    "./": np.divide,
    ".^": np.power,
    "==": np.equal,
    "~=": np.not_equal,
    "!=": np.not_equal,
    "<": np.less,
    ">": np.greater,
    "<=": np.less_equal,
    ">=": np.greater_equal,
    "&": np.logical_and,
    "&&": np.logical_and,
    "|": np.logical_or,
    "||": np.logical_or,
}
_OF_ONE: dict[str, Callable[..., Any]] = {
    **{
        name: getattr(np, name)
        for name in ("abs", "sqrt", "exp", "log", "sin", "cos", "tan", "isinf", "isnan")
    },
    "acos": np.arccos,
    "asin": np.arcsin,
    "atan": np.arctan,
    "find": lambda cells: np.flatnonzero(cells.T).reshape((1, -1) if len(cells) == 1 else (-1, 1)) + 1.0,
    "length": lambda cells: float(max(cells.shape) if cells.size else 0),
}


@dataclass(frozen=True, eq=False)
class Matrix:
    """Cells in two dimensions: numbers, or objects where there is text or a long whole number.

    `lines` has each row's line.
    Short rows are filled with NaN, and `odd_row` then holds the line and a description of one that differs.
    `comment` is the comment line just above the assignment.
    """

    cells: np.ndarray
    lines: list[int]
    odd_row: tuple[int, str] | None = None
    comment: str = ""

    @classmethod
    def of(cls, cells: Any, line: int) -> "Matrix":
        """A text, a number or an array of `cells`, all from one `line` of the file."""
        exact = isinstance(cells, str) or (isinstance(cells, list) and _are_exact(cells))
        cells = np.atleast_2d(np.asarray(cells, dtype=object if exact else None))
        return cls(cells, [line] * len(cells))

    @classmethod
    def from_rows(cls, rows: list[list[Any]], lines: list[int]) -> "Matrix":
        """`rows` from these `lines` of the file. Short ones are filled with NaN, and noted in `odd_row`."""
        widths = Counter(map(len, rows))
        width = max(widths, default=0)
        check_size(len(rows), width)
        odd_row = None
        if len(widths) > 1:
            usual = widths.most_common(1)[0][0]
            odd = next(index for index, row in enumerate(rows) if len(row) != usual)
            odd_row = lines[odd], f"has {len(rows[odd])} values, but other rows have {usual}; make them equal"
            rows = [row + [np.nan] * (width - len(row)) for row in rows]
        exact = any(map(_are_exact, rows))
        return cls(np.array(rows, dtype=object if exact else float).reshape(len(rows), width), lines, odd_row)

    def numbers(self) -> np.ndarray:
        if self.cells.dtype == object and str in map(type, self.cells.flat):
            raise ValueError("text stands where numbers are needed")
        return self.cells.astype(float, copy=False)

    def scalar(self) -> float:
        if self.cells.size != 1:
            raise ValueError("a matrix stands where one number is needed")
        return float(self.numbers().item())


def _are_exact(cells: list[Any]) -> bool:
    return not {str, int}.isdisjoint(map(type, cells))


def check_size(rows: float, columns: float) -> None:
    """Raise `ValueError` before a matrix of so many `rows` and `columns` can exhaust memory."""
    if not max(rows, 1) * max(columns, 1) <= MAX_CELLS:
        raise ValueError(f"a matrix may have at most {MAX_CELLS:,} cells")


def operate(operator: str, left: Matrix, right: Matrix) -> np.ndarray:
    """`left` `operator` `right`, cell by cell. Matrix algebra is refused."""
    a, b = left.numbers(), right.numbers()
    if operator in ("*", "/", "^"):
        if not {"*": 1 in (a.size, b.size), "/": b.size == 1, "^": a.size == b.size == 1}[operator]:
            raise ValueError(f"matrix algebra is not read, only .{operator} and {operator} with a number")
        operator = "." + operator
    if any(m != n and 1 not in (m, n) for m, n in zip(a.shape, b.shape, strict=True)):
        raise ValueError(f"the two sides of {operator} differ in size")
    check_size(*np.broadcast_shapes(a.shape, b.shape))
    return _ELEMENTWISE[operator](a, b)


def call(name: str, arguments: list[Matrix]) -> Any:
    """The value of `name(arguments)`, for the few MATLAB functions that case files use."""
    if name in _OF_ONE and len(arguments) == 1:
        return _OF_ONE[name](arguments[0].numbers())
    if name in ("ones", "zeros") and len(arguments) == 2:
        rows, columns = (max(argument.scalar(), 0) for argument in arguments)
        check_size(rows, columns)
        return np.full((int(rows), int(columns)), float(name == "ones"))
    if name == "size" and len(arguments) == 2 and arguments[1].scalar() in (1, 2):
        return float(arguments[0].cells.shape[int(arguments[1].scalar()) - 1])
    raise ValueError(f"{name} is not a variable, nor a function that is read")


def span(start: float, step: float, stop: float) -> np.ndarray:
    """MATLAB's `start:step:stop`, which includes its end and is empty for a step of 0."""
    count = np.floor((stop - start) / step + 1e-10) + 1 if step else 0
    check_size(1, count)
    return start + step * np.arange(int(max(count, 0)))


def positions(subscript: Matrix) -> np.ndarray:
    """Places from 0, for a `subscript` that is a mask or has MATLAB's places from 1."""
    if subscript.cells.dtype == bool:
        return np.flatnonzero(subscript.cells.T)
    places = subscript.numbers().T.ravel()
    if not np.all((places >= 1) & (places <= MAX_CELLS) & (places == np.floor(places))):
        raise ValueError(f"an index must be a whole number from 1 to {MAX_CELLS:,}")
    return places.astype(int) - 1


def select(matrix: Matrix, rows: np.ndarray, columns: np.ndarray) -> Matrix:
    """Some `rows` and `columns` of `matrix`, counted from 0. Each row keeps its line in the file."""
    if rows.max(initial=-1) >= matrix.cells.shape[0] or columns.max(initial=-1) >= matrix.cells.shape[1]:
        raise ValueError("an index lies beyond the matrix")
    check_size(len(rows), len(columns))
    return replace(
        matrix, cells=matrix.cells[np.ix_(rows, columns)], lines=[matrix.lines[row] for row in rows]
    )


def delete(matrix: Matrix, rows: np.ndarray, columns: np.ndarray) -> Matrix:
    """What `matrix(rows, columns) = []` leaves."""
    all_rows, all_columns = map(np.arange, matrix.cells.shape)
    select(matrix, rows, columns)
    if np.array_equal(columns, all_columns):
        return select(matrix, np.delete(all_rows, rows), all_columns)
    if np.array_equal(rows, all_rows):
        return select(matrix, all_rows, np.delete(all_columns, columns))
    raise ValueError("only whole rows or columns can be deleted")


def store(matrix: Matrix, rows: np.ndarray, columns: np.ndarray, value: Matrix, line: int) -> Matrix:
    """The result of `matrix(rows, columns) = value` on a `line`, grown with zeros where needed."""
    old, new = matrix.numbers(), value.numbers()
    block = (len(rows), len(columns))
    if new.size != 1 and [n for n in new.shape if n != 1] != [n for n in block if n != 1]:
        raise ValueError("the two sides of = differ in size")
    shape = (max(len(old), rows.max(initial=-1) + 1), max(old.shape[1], columns.max(initial=-1) + 1))
    check_size(*shape)
    check_size(*block)
    cells = np.full(shape, 0.0, dtype=object if matrix.cells.dtype == object else float)
    cells[: len(old), : old.shape[1]] = matrix.cells
    cells[np.ix_(rows, columns)] = new if new.size == 1 else new.reshape(block)
    return replace(matrix, cells=cells, lines=matrix.lines + [line] * (len(cells) - len(old)))
