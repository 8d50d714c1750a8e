"""Work out the variables that a MATLAB case file defines."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from interlink.errors import InputError
from interlink.formats.importers.matlab import values
from interlink.formats.importers.matlab.syntax import RESAVE, MatlabError, Node, Parser
from interlink.formats.importers.matlab.values import Matrix

_CONSTANTS = {
    "Inf": np.inf,
    "inf": np.inf,
    "NaN": np.nan,
    "nan": np.nan,
    "pi": np.pi,
    "true": 1.0,
    "false": 0.0,
}
_MAX_WORK = 10 * values.MAX_CELLS


class Script:
    """The fields of the struct that a case file returns.

    `struct` is its usual name, for a file without a `function` line. `index_functions` gives the outputs of
    functions that only name columns. A variable that cannot be worked out is a fault only once it is needed.
    """

    def __init__(
        self,
        text: str,
        file: Path,
        struct: str,
        index_functions: Mapping[str, Mapping[str, int]] | None = None,
    ) -> None:
        self._file = file
        self._index_functions = index_functions or {}
        self._constants = _CONSTANTS | {
            k: v for names in self._index_functions.values() for k, v in names.items()
        }
        self._variables: dict[str, Matrix | MatlabError] = {}
        self._work = 0
        try:
            outputs, statements = Parser(text).parse()
            self.prefix = "" if outputs.startswith("[") else f"{outputs or struct}."
            with np.errstate(all="ignore"):
                self._run(statements)
        except MatlabError as error:
            raise self._input_error(error) from None

    def fields(self) -> list[str]:
        """The names of all fields that are not empty."""
        return [
            name.removeprefix(self.prefix)
            for name, value in self._variables.items()
            if name.startswith(self.prefix) and (isinstance(value, MatlabError) or value.cells.size)
        ]

    def matrix(self, field: str, ragged: bool = False) -> Matrix | None:
        """A `field`, or None if it is absent or empty. Only if `ragged` may its rows differ in length."""
        value = self._variables.get(self.prefix + field)
        if isinstance(value, MatlabError):
            raise self._input_error(value)
        if value and value.odd_row and not ragged:
            line, problem = value.odd_row
            raise self._input_error(MatlabError(line, f"this row of {self.prefix}{field} {problem}"))
        return value if value and value.cells.size else None

    def required(self, field: str, format: str) -> Matrix:
        """A `field` that every file of this `format` has. Raises `InputError` if it is absent or empty."""
        if (matrix := self.matrix(field)) is None:
            mend = f"add it, or check that this is a {format} file"
            raise InputError(f"{self._file}: {self.prefix}{field} is missing or empty; {mend}")
        return matrix

    def positive(self, field: str, default: float) -> float:
        """A field that holds one number above 0."""
        if (matrix := self.matrix(field)) is None:
            return default
        if matrix.cells.size != 1 or matrix.cells.dtype == object or not 1e-15 < matrix.scalar() < 1e15:
            raise self.fault(field, "must be one number above 0, of a plausible size")
        return matrix.scalar()

    def choice(self, field: str, choices: tuple[Any, ...], default: Any) -> Any:
        """A field that holds one of a few values."""
        if (matrix := self.matrix(field)) is None:
            return default
        if matrix.cells.size != 1 or matrix.cells.item() not in choices:
            raise self.fault(field, f"must be one of {', '.join(map(repr, choices))}")
        return matrix.cells.item()

    def fault(self, field: str, message: str) -> InputError:
        """An error that gives the `message` at the line of `field`."""
        value = self._variables[self.prefix + field]
        line = value.line if isinstance(value, MatlabError) else value.lines[0]
        return self._input_error(MatlabError(line, f"{self.prefix}{field} {message}"))

    def _input_error(self, error: MatlabError) -> InputError:
        return InputError(
            f"{self._file}, line {error.line}: {error}" if error.line else f"{self._file}: {error}"
        )

    def _run(self, statements: list[Node]) -> bool:
        """False once the script has returned."""
        for node in statements:
            if node.kind == "assign":
                self._assign(node)
            elif node.kind == "unpack":
                self._unpack(node)
            elif node.kind == "return" or not self._run(node.value[0 if self._holds(node.parts[0]) else 1]):
                return False
        return True

    def _holds(self, test: Node) -> bool:
        cells = self._value(test).cells
        return bool(cells.size and cells.all())

    def _unpack(self, node: Node) -> None:
        source = node.parts[0]
        known = self._index_functions.get(source.value) if source.kind in ("name", "index") else None
        if known is None or len(node.value) > len(known):
            raise MatlabError(node.line, f"this assignment to several names cannot be worked out; {RESAVE}")
        for name, place in zip(node.value, known.values(), strict=False):
            self._variables[name] = Matrix.of(float(place), node.line)

    def _assign(self, node: Node) -> None:
        target, source = node.parts
        name = target.value
        if f"{name}." == self.prefix:
            if source.value != "struct" or source.parts or self.fields():
                raise MatlabError(node.line, f"{name} is built by code that is not read; {RESAVE}")
            return
        try:
            value = self._value(source)
            if target.kind == "index":
                value = self._value(Node("update", node.line, value, (target, source)))
            self._variables[name] = replace(value, comment=value.comment or node.value)
        except MatlabError as error:
            self._variables[name] = error

    def _value(self, node: Node, end: int | None = None) -> Matrix:
        """`end` is the size of the dimension that the node indexes, if it does."""
        try:
            if self._work > _MAX_WORK:
                raise ValueError("the file computes too much")
            value = self._compute(node, end)
        except ValueError as error:
            raise MatlabError(node.line, f"{error}; mend it, or {RESAVE}") from None
        except RecursionError:
            raise MatlabError(node.line, "this expression is too long; simplify it") from None
        matrix = value if isinstance(value, Matrix) else Matrix.of(value, node.line)
        self._work += matrix.cells.size + len(matrix.lines)
        return matrix

    def _compute(self, node: Node, end: int | None) -> Any:
        match node.kind:
            case "numbers" | "text":
                return node.value
            case "name":
                return float(end) if node.value == "end" and end is not None else self._variable(node.value)
            case "all" if end is not None:
                return values.span(1, 1, end)
            case "matrix":
                return self._concatenate(node, end)
            case "index" if node.value in self._variables:
                matrix = self._variable(node.value)
                return values.select(matrix, *self._subscripts(matrix, node))
            case "update":
                return self._update(node)
        return _combine(node, [self._operand(part, end) for part in node.parts])

    def _operand(self, node: Node, end: int | None) -> Matrix:
        matrix = self._value(node, end)
        if matrix.odd_row:
            raise MatlabError(matrix.odd_row[0], f"this row {matrix.odd_row[1]}")
        return matrix

    def _variable(self, name: str) -> Matrix:
        value = self._variables.get(name)
        if isinstance(value, MatlabError):
            raise MatlabError(value.line, str(value))
        if value is None and name not in self._constants:
            raise ValueError(f"{name[:40]!r} is not a number or a variable, and text needs quotes")
        return value or Matrix.of(float(self._constants[name]), 0)

    def _subscripts(self, matrix: Matrix, node: Node) -> tuple[np.ndarray, np.ndarray]:
        shape, first = matrix.cells.shape, np.zeros(1, int)
        if len(node.parts) == 1 and min(shape) <= 1:
            places = values.positions(self._value(node.parts[0], matrix.cells.size))
            return (first, places) if shape[0] <= 1 else (places, first)
        if len(node.parts) != 2:
            raise ValueError("a matrix is indexed by row and column")
        rows, columns = (values.positions(self._value(*pair)) for pair in zip(node.parts, shape, strict=True))
        return rows, columns

    def _update(self, node: Node) -> Matrix:
        target, source = node.parts
        known = target.value in self._variables
        matrix = self._variable(target.value) if known else Matrix.from_rows([], [])
        rows, columns = self._subscripts(matrix, target)
        if source.kind == "matrix" and not source.parts:
            return values.delete(matrix, rows, columns)
        return values.store(matrix, rows, columns, node.value, node.line)

    def _concatenate(self, node: Node, end: int | None) -> Matrix:
        rows: list[list[Any]] = []
        lines: list[int] = []
        for row in node.parts:
            if row.kind == "numbers":
                rows.append(row.value)
                lines.append(row.line)
            elif blocks := [block for part in row.parts if (block := self._operand(part, end)).cells.size]:
                if len({len(block.cells) for block in blocks}) > 1:
                    raise MatlabError(row.line, "the parts of this row differ in height; make them equal")
                values.check_size(len(rows) + len(blocks[0].cells), sum(b.cells.shape[1] for b in blocks))
                rows += np.hstack([block.cells for block in blocks]).tolist()
                lines += blocks[0].lines if len(blocks[0].lines) > 1 else [row.line]
        return Matrix.from_rows(rows, lines)


def _combine(node: Node, parts: list[Matrix]) -> Any:
    match node.kind:
        case "binary":
            return values.operate(node.value, *parts)
        case "unary" if node.value == "+":
            return parts[0]
        case "unary":
            return -parts[0].numbers() if node.value == "-" else parts[0].numbers() == 0
        case "transpose":
            return parts[0].cells.T
        case "range":
            return values.span(parts[0].scalar(), parts[1].scalar() if parts[2:] else 1, parts[-1].scalar())
    return values.call(node.value or ":", parts)
