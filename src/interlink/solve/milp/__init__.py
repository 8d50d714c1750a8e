"""From a Pyomo model to arrays, and the search of a mixed-integer program."""
