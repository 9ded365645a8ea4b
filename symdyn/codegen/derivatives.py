"""The exact derivatives of ω², by the chain rule run backwards through the shared steps.

Rayleigh's quotient is stationary at a mode, so differentiating it with the mode held fixed gives
the derivative of that mode's ω². Going backwards keeps the code as short as the formulas are,
however many names there are.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping

import sympy as sp
from sympy.core.symbol import Str

from symdyn.codegen.nodes import UnlessGiven, own_symbol
from symdyn.codegen.routines import Integrands, Routine, Steps, by_name

Entries = Mapping[tuple[int, int], sp.Expr]


def mode_symbols(size: int) -> list[sp.Symbol]:
    return [own_symbol(f"phi{number}") for number in range(1, size + 1)] if size > 1 else []


def derivatives_routine(
    mass: Entries,
    stiffness: Entries,
    size: int,
    definitions: Mapping[sp.Symbol, sp.Expr],
    names: list[sp.Symbol],
    integrands: Integrands,
) -> Routine:
    """dω²/dname for each of `names`, from the lower triangles of m* and k* − k_G*."""
    steps, mode = Steps(integrands), mode_symbols(size) or [sp.S.One]
    shared = iter(steps.shared([*mass.values(), *stiffness.values()]))
    generalized = [
        sp.Add(*((1 if i == j else 2) * mode[i] * mode[j] * next(shared) for i, j in entries))
        for entries in (mass, stiffness)
    ]
    quotient = steps.let("stiffness", generalized[1]) / steps.let("mass", generalized[0])

    shares: dict[sp.Symbol, list[sp.Expr]] = defaultdict(list)

    def pass_back(value: sp.Expr, rate: sp.Expr, defined: sp.Symbol | None = None) -> None:
        for symbol, partial in _partials(value, set(mode)).items():
            share = rate * partial
            shares[symbol].append(UnlessGiven(Str(defined.name), share) if defined else share)

    def rate_by(symbol: sp.Symbol) -> sp.Expr:
        shares[symbol] = [steps.let(f"by_{symbol.name}", sp.Add(*shares[symbol]))]
        return shares[symbol][0]

    pass_back(quotient, sp.S.One)
    for symbol, value in reversed(list(steps.values.items())):
        if symbol in shares:
            pass_back(value, rate_by(symbol))
    for symbol, definition in reversed(list(definitions.items())):
        if symbol in shares:
            pass_back(definition, rate_by(symbol), symbol)
    results: dict[Hashable, sp.Expr] = {
        name.name: sp.Add(*shares[name]) for name in names if name in shares
    }
    return steps.routine("derivatives", results)


def _partials(value: sp.Expr, fixed: set[sp.Symbol]) -> dict[sp.Symbol, sp.Expr]:
    parts = defaultdict(list)
    for term in sp.Add.make_args(value):
        for symbol in by_name(term.free_symbols - fixed):
            constant, varying = term.as_independent(symbol, as_Add=False)
            parts[symbol].append(constant * varying.diff(symbol))
    return {symbol: sp.Add(*terms) for symbol, terms in parts.items()}
