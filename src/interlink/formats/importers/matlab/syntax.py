"""Parse MATLAB text into statements and expressions."""

import re
from bisect import bisect_left
from typing import Any, NamedTuple

RESAVE = "run the file in MATLAB or Octave and save its result as plain matrices"

_BLANK = re.compile(r"(?:[^\S\n]++|\.\.\.[^\n]*+\n?|[%#][^\n]*+)*+")
_NUMBER = re.compile(
    r"(?:[0-9]++(?:\.(?!\.\.|[*/^'])[0-9]*+)?|\.[0-9]++)(?:[eEdD][-+]?[0-9]++)?(?!\w|\.[0-9])"
)
_PLAIN_ROW = re.compile(r"[-+.0-9eE \t,]++(?=[;\n\]%])")
_LONG_WHOLE = re.compile(r"(?<![\w.])[0-9]{16,20}+(?![\w.])")
_EMPTY_CELL = re.compile(r",[ \t]*+,")
_NAME = re.compile(r"[A-Za-z]\w*+(?:\.[A-Za-z]\w*+)*+")
_TEXT = re.compile(r"""'((?:[^'\n]|'')*+)'|"((?:[^"\n]|"")*+)\"""")
_OPERATOR = re.compile(r"\|\|?|&&?|[=~!<>]=|[-+<>:]|\.?[*/^]")
_FUNCTION = re.compile(r"function[ \t]*+(?:(\w++|\[[\w ,\t]*+\])[ \t]*+=)?[^\n;]*+")
_OUTPUTS = re.compile(r"\[((?:[\w~, \t]++|\.\.\.[^\n]*+\n)*+)\][ \t]*+=")
_LEVELS = ("| ||", "& &&", "== ~= != < > <= >=", ":", "+ -", "* / .* ./", "unary", "^ .^")
_BINDING = {operator: level for level, operators in enumerate(_LEVELS) for operator in operators.split()}
_CLOSERS = ("end", "endif", "endfunction", "else", "elseif", "function")
_WITHOUT_EFFECT = re.compile(
    r"(?:clc|clear|close|define_constants|disp|format|fprintf|warning)\b"
    r"(?:\((?:'[^'\n]*+'|[^\n;'])*\)|[ \w]*+)(?=[ \t]*+[;,%\n])"
)


class MatlabError(Exception):
    """Text that is not MATLAB, or not a part of it that can be read."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


class Node(NamedTuple):
    """A statement or an expression. A `numbers` node is a matrix row that holds nothing else."""

    kind: str
    line: int
    value: Any = None
    parts: tuple["Node", ...] = ()


class Parser:
    """A recursive descent over the text. Within brackets a space parts elements: `[1 -2]` has two."""

    def __init__(self, text: str) -> None:
        self._lines = _without_block_comments(text)
        self._text = "\n".join(self._lines) + "\n"
        self._breaks = [match.start() for match in re.finditer("\n", self._text)]
        self._at = 0

    def parse(self) -> tuple[str, list[Node]]:
        """The outputs as the `function` line gives them, and the statements of that first function."""
        self._skip_separators()
        header = self._match(_FUNCTION) if self._word() == "function" else None
        try:
            statements = self._block()
        except RecursionError:
            raise self._error("brackets or blocks are nested too deeply; simplify them") from None
        if self._word() in ("end", "endfunction"):
            self._match(_NAME)
            self._skip_separators()
        if self._peek() and self._word() != "function":
            raise self._expected("the end of the file")
        return (header and header[1]) or "", statements

    def _block(self) -> list[Node]:
        statements = []
        while self._skip_separators() and (word := self._word()) not in _CLOSERS:
            if not self._match(_WITHOUT_EFFECT):
                statements.append(self._statement(word))
            if self._peek() not in ";,\n":
                raise self._expected("; or the end of the line")
        return statements

    def _statement(self, word: str) -> Node:
        line = self._line()
        if word == "if":
            return self._condition()
        if word == "return":
            self._match(_NAME)
            return Node("return", line)
        if outputs := self._match(_OUTPUTS):
            names = re.findall(r"\w+|~", re.sub(r"\.\.\..*", "", outputs[1]))
            return Node("unpack", line, names, (self._expression(),))
        if not word:
            raise self._expected("an assignment such as name = value")
        start = self._rest()
        target = self._reference(False)
        if not self._take("="):
            raise MatlabError(line, f"{start[:40]!r} is not an assignment; remove it, or {RESAVE}")
        comment = self._lines[line - 2].strip() if line > 1 else ""
        return Node("assign", line, comment if comment.startswith("%") else "", (target, self._expression()))

    def _condition(self) -> Node:
        line = self._line()
        self._match(_NAME)
        test, chosen, other = self._expression(), self._block(), []
        if self._word() == "elseif":
            return Node("if", line, (chosen, [self._condition()]), (test,))
        if self._word() == "else":
            self._match(_NAME)
            other = self._block()
        if self._word() not in ("end", "endif"):
            raise MatlabError(line, "this if is never closed; add end")
        self._match(_NAME)
        return Node("if", line, (chosen, other), (test,))

    def _expression(self, level: int = 0, listed: bool = False) -> Node:
        left = self._operand(level, listed)
        while True:
            before = self._at
            spaced = self._peek() and self._at > before
            found = self._match(_OPERATOR)
            signs_next = (
                found and listed and spaced and found[0] in "+-" and not self._text[self._at].isspace()
            )
            if not found or signs_next or _BINDING[found[0]] < level:
                self._at = before
                return left
            right = self._expression(_BINDING[found[0]] + 1, listed)
            if found[0] == ":" and left.kind == "range" and len(left.parts) == 2:
                left = left._replace(parts=(*left.parts, right))
            else:
                left = Node("range" if found[0] == ":" else "binary", left.line, found[0], (left, right))

    def _operand(self, level: int, listed: bool) -> Node:
        first, line = self._peek(), self._line()
        if first and first in "+-~!":
            self._at += 1
            return Node("unary", line, first, (self._expression(max(level, _BINDING["unary"]), listed),))
        if text := self._match(_TEXT):
            return Node("text", line, text[0][1:-1].replace(first * 2, first))
        node = self._primary(first, line, listed)
        while self._text.startswith(("'", ".'"), self._at):
            self._at = self._text.index("'", self._at) + 1
            node = Node("transpose", line, None, (node,))
        return node

    def _primary(self, first: str, line: int, listed: bool) -> Node:
        if number := self._match(_NUMBER):
            return Node("numbers", line, [_number(number[0].lower().replace("d", "e"))])
        if self._word():
            return self._reference(listed)
        if self._take("[") or self._take("{"):
            return self._matrix(line, "]" if first == "[" else "}")
        if not self._take("("):
            raise self._expected("a closing quote on this line" if first in ("'", '"') else "a number")
        inner = self._expression()
        if not self._take(")"):
            raise self._expected(")")
        return Node("unary", line, "+", (inner,))

    def _reference(self, listed: bool) -> Node:
        line, name = self._line(), self._word()
        self._at += len(name)
        after = self._at
        if (listed and self._text[after] != "(") or not self._take("("):
            self._at = after
            return Node("name", line, name)
        arguments: list[Node] = []
        while not self._take(")"):
            if arguments and not self._take(","):
                raise self._expected(", or )")
            arguments.append(Node("all", line) if self._take(":") else self._expression())
        return Node("index", line, name, tuple(arguments))

    def _matrix(self, line: int, closer: str) -> Node:
        rows = []
        while self._skip_separators() and not self._take(closer):
            rows.append(self._plain_row() or self._row(line, closer))
        if self._at == len(self._text):
            raise MatlabError(line, f"this matrix is never closed; add {closer}")
        return Node("matrix", line, None, tuple(rows))

    def _plain_row(self) -> Node | None:
        """The fast way through nearly all of a case file."""
        found = _PLAIN_ROW.match(self._text, self._at)
        if not found or _EMPTY_CELL.search(found[0]):
            return None
        read = _number if _LONG_WHOLE.search(found[0]) else float
        try:
            cells = [read(cell) for cell in found[0].replace(",", " ").split()]
        except ValueError:
            return None
        line, self._at = self._line(), found.end()
        return Node("numbers", line, cells)

    def _row(self, opened: int, closer: str) -> Node:
        line, cells = self._line(), []
        while self._peek() not in ";\n" + closer:
            if self._peek() == "=":
                raise MatlabError(opened, f"this matrix is not closed before line {line}; add {closer}")
            cells.append(self._expression(listed=True))
            self._take(",")
        return Node("row", line, None, tuple(cells))

    def _peek(self) -> str:
        """The next character that is not blank or comment; empty at the end."""
        blank = _BLANK.match(self._text, self._at)
        self._at = blank.end() if blank else self._at
        return self._text[self._at : self._at + 1]

    def _take(self, character: str) -> bool:
        found = self._peek() == character
        self._at += found
        return found

    def _match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self._text, self._at):
            self._at = found.end()
        return found

    def _skip_separators(self) -> bool:
        """False at the end of the text."""
        while self._peek() in (";", ",", "\n"):
            self._at += 1
        return self._at < len(self._text)

    def _word(self) -> str:
        found = _NAME.match(self._text, self._at)
        return found[0] if found else ""

    def _rest(self) -> str:
        return self._text[self._at : self._at + 200].partition("\n")[0].partition(";")[0]

    def _line(self) -> int:
        return min(bisect_left(self._breaks, self._at) + 1, len(self._lines))

    def _expected(self, what: str) -> MatlabError:
        found = self._text[self._at : self._at + 30].partition("\n")[0]
        return self._error(f"expected {what}, but found {repr(found) if found else 'nothing'}; mend the text")

    def _error(self, message: str) -> MatlabError:
        return MatlabError(self._line(), message)


def _number(text: str) -> float:
    """A whole number too long for a float may be an identifier, and keeps its digits."""
    return int(text) if _LONG_WHOLE.fullmatch(text.lstrip("+-")) else float(text)


def _without_block_comments(text: str) -> list[str]:
    lines, opened = text.split("\n"), []
    for index, line in enumerate(lines):
        if line.strip() == "%{":
            opened.append(index + 1)
        if opened:
            lines[index] = ""
            if line.strip() == "%}":
                opened.pop()
    if opened:
        raise MatlabError(opened[0], "this block comment is never closed; add %}")
    return lines
