from math import inf
from pathlib import Path

import pytest

from interlink.errors import InputError
from interlink.formats.importers.matlab import Script


def read(text):
    return Script(text, Path("case.m"), "s").required("x", "test")


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("s.x = [1, 2; 3,4,];", [[1, 2], [3, 4]]),
        ("s.x = [1 2 % ] ; ' 9\n\n% 7 7\n 3 4]", [[1, 2], [3, 4]]),
        ("s.x = [1 2 ... and on\n 3; 4 5... \n 6]", [[1, 2, 3], [4, 5, 6]]),
        ("s.x = ...\n [1e3 .5 2. 1D-1 +4 -Inf inf]", [[1000, 0.5, 2, 0.1, 4, -inf, inf]]),
        ("s.x = [1 -2, 1 - 2, 1-2, 1- 2, 3 (4)]", [[1, -2, -1, -1, -1, 3, 4]]),
        ("s.x = [-2^2 2^-1 50/4 12/sqrt(9) 1+2*3 (1+2)*3 8/2/2 2.^2]", [[-4, 0.5, 12.5, 4, 7, 9, 2, 4]]),
        ("s.x = [2^3^2 2^-1^2]", [[64, 0.25]]),
        ("s.x = {'it''s 5%; ]' \"b\" 3}", [["it's 5%; ]", "b", 3]]),
        ("s.x = [1 'a' 'b']", [[1, "a", "b"]]),
        ("s.x = 1;\n%{\ns.x = 2;\n%{\n%}\ns.x = 3;\n%}", [[1]]),
        ("s.x = 1; s.x = 2, # Octave", [[2]]),
        ("function out = name-1\nout.x = 1\nend\nfunction y = other\nout.x = 2", [[1]]),
        ("s = struct(); clc; disp('a; b'); clear all % (really)\ns.x = 1; return; s.x = 2", [[1]]),
        ("s.x = [1 2]'", [[1], [2]]),
        ("s.x = [1:3; 6:-2:2]", [[1, 2, 3], [6, 4, 2]]),
        ("a = [1; 2]; s.x = [a ones(size(a, 1), 1); 7 8]", [[1, 1], [2, 1], [7, 8]]),
        ("s.x = [1 2; 3 4]; s.x(end, 1:2) = s.x(1, :) .* [10 20]", [[1, 2], [10, 40]]),
        ("s.x = [1 2]; s.x(end + 1, 3) = 5", [[1, 2, 0], [0, 0, 5]]),
        ("s.x = [1 2; 3 4; 5 6]; s.x([1 3], :) = []", [[3, 4]]),
        ("s.x = [1 2; 3 4]; s.x(:, 1) = []", [[2], [4]]),
        ("s.x = [1 2; 3 4]; s.x(s.x(:, 1) > 2, 2) = 0", [[1, 2], [3, 0]]),
        ("s.x = [1 Inf 3]; k = find(isinf(s.x) | ~(s.x ~= 1)); s.x(k) = 9", [[9, 9, 3]]),
        ("on = 0; s.x = 1; if on\n s.x = unknown(2);\nend", [[1]]),
        ("if 1 > 2, s.x = 1; elseif true, s.x = 2; else s.x = 3; end", [[2]]),
        ("s.other = unknown(1); s.x = 1", [[1]]),
    ],
)
def test_values(text, cells):
    assert read(text).cells.tolist() == cells


def test_rows_keep_their_lines_through_changes():
    matrix = read("% names\ns.x = [\n1 2\n\n3 ...\n4; 5 6\n];\ns.x(1, :) = [];\ns.x(:, 1) = 0;")
    assert (matrix.lines, matrix.comment) == ([5, 6], "% names")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\ns.x = [1 2\n3 4", "line 2: this matrix is never closed"),
        ("s.x = [1 2\ns.y = [3 4];", "line 1: this matrix is not closed before line 2"),
        ("s.x = [1 2\n3 4.5.6]", "line 2: expected a number, but found '4.5.6]'"),
        ("s.x = [1 2\n3 4O]", "line 2: expected a number"),
        ("s.x = [1 2\n3 abc]", "line 2: 'abc' is not a number"),
        ("s.x = [1,,2]", "line 1: expected a number"),
        ("s.x = [1 2$]", "line 1: expected a number"),
        ("s.x = [1 'a]", "expected a closing quote"),
        ("s.x = (1", "expected )"),
        ("s.x = 1 2", "expected ; or the end"),
        ("s.x = 1\nfor k = 1:2\nend", "line 2: 'for k = 1:2' is not an assignment"),
        ("s.x = 1\nload other", "line 2: 'load other' is not an assignment"),
        ("s.x = 1\nif 1\n", "line 2: this if is never closed"),
        ("s.x = 1\nend\ns.x = 2", "line 3: expected the end of the file"),
        ("s.x = 1\n%{\ns.x = 2", "line 2: this block comment is never closed"),
        ("[a, b] = deal(1, 2)", "several names"),
        ("a = unknown;\ns.x = a + 1", "line 1: 'unknown' is not"),
        ("s.x = [1 2] * [3; 4]", "matrix algebra"),
        ("s.x = [1 2] + [1 2 3]", "differ in size"),
        ("s.x = [1 2]; s.x(1, :) = [1 2 3]", "differ in size"),
        ("s.x = [1 2]; s.x = s.x(2, 1)", "beyond the matrix"),
        ("s.x = [1 2]; s.x(0, 1) = 1", "whole number from 1"),
        ("s.x = 'a' + 1", "text stands where numbers"),
        ("s.x = [1 2; 3; 4 5] * 2", "has 1 values"),
        ("s.x = [1 2; 3; 4 5]'", "has 1 values"),
        ("s.x = zeros(1e6, 1e6)", "at most 10,000,000 cells"),
        ("s.x = 1:Inf", "at most 10,000,000 cells"),
        ("s.x = (1:1e5) + (1:1e5)'", "at most 10,000,000 cells"),
        ("s.x = 1; s.x(1e6, 1e6) = 1", "at most 10,000,000 cells"),
        ("s.x = 1:1e6;" + "s.x = s.x + 1;" * 100, "computes too much"),
        ("s.x = " + "(" * 5000, "nested too deeply"),
        ("s.x = 1" + " + 1" * 5000, "too long"),
    ],
    ids=lambda value: value[:30],
)
def test_faults(text, message):
    with pytest.raises(InputError, match=r"^case\.m, line \d+: ") as caught:
        read(text)
    assert message in str(caught.value)
