"""What counts as none. Amounts are in MW or the model's units of gas, and shares are of a cost."""

TINY = 1e-12  # keeps a divisor off zero, and is what is left of terms that cancel
NOISE = 1e-9  # rounding error in a coefficient or a total
ZERO = 1e-7  # the solvers' own tolerance
PLAY = 1e-6  # safely beyond that: what an answer may be off by
SLIGHT = 1e-5  # never the solvers' doing, and still far below any real flow or saving
