"""The few names that are not the user's own."""

import sympy as sp

x = sp.Symbol("x", real=True)
t = sp.Symbol("t", real=True)
s = sp.Symbol("s", real=True)
g = sp.Symbol("g", positive=True)
f = sp.Function("f", real=True)

VARIABLES = {"x": x, "t": t, "s": s}
MEANINGS = {
    "t": "time",
    "x": "the position along a member",
    "s": "the distance from the start of a body or of an `along` stretch",
    "pi": "3.14159…",
}


def user_symbols(expression: sp.Basic) -> set[sp.Symbol]:
    return set(expression.free_symbols) - {x, t, s}
