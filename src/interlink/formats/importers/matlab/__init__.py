"""Read the part of MATLAB that case files use: matrices, and arithmetic on them. No other code runs.

Text: comments, `%{ %}` blocks, `...`, quoted text, cell arrays, `Inf`, `NaN` and `pi`.
Statements: assignment to a variable, a field or a part of a matrix; deletion with `[]`; `if`; `return`.
Expressions: elementwise arithmetic, comparisons, `&`, `|`, `~`, ranges, `end`, transposes and masks.
Functions: abs sqrt exp log sin cos tan asin acos atan isinf isnan find length size ones zeros, and those with
which MATPOWER names its columns. Anything else that could change the data is refused with its line.
"""

from interlink.formats.importers.matlab.binary import MatFile, is_binary
from interlink.formats.importers.matlab.script import Script
from interlink.formats.importers.matlab.values import Matrix

__all__ = ["MatFile", "Matrix", "Script", "is_binary"]
