"""Integrals moved onto 0..1, where most lose their parameters, and cut where they have a kink."""

from collections.abc import Mapping

import sympy as sp

from symdyn.codegen.nodes import own_symbol, unit_integral

_MOST_KINKS = 6


def on_unit_interval(
    node: sp.Expr, substitutions: Mapping[sp.Symbol, sp.Expr] | None = None
) -> sp.Expr:
    """`node` with a UnitIntegral for each Integral."""
    substitutions = substitutions or {}
    if not node.has(sp.Integral):
        return node.xreplace(substitutions)
    if not isinstance(node, sp.Integral):
        return node.func(*(on_unit_interval(part, substitutions) for part in node.args))

    *inner, (variable, lower, upper) = node.limits
    integrand = sp.Integral(node.function, *inner) if inner else node.function
    fraction = own_symbol(f"xi{_depth(node)}")
    total = sp.S.Zero
    for piece, *limits in _smooth_pieces(integrand, variable, lower, upper):
        start, end = (on_unit_interval(limit, substitutions) for limit in limits)
        moved = {**substitutions, variable: start + (end - start) * fraction}
        total += (end - start) * unit_integral(on_unit_interval(piece, moved), fraction)
    return total


def _depth(node: sp.Basic) -> int:
    own = len(node.limits) if isinstance(node, sp.Integral) else 0
    return own + max((_depth(part) for part in node.args if part.has(sp.Integral)), default=0)


def _switch(kink: sp.Expr) -> sp.Expr:
    """What changes sign at the kink."""
    if isinstance(kink, sp.Min | sp.Max):
        return kink.args[0] - kink.func(*kink.args[1:])
    return kink.args[0]


def _branch(kink: sp.Expr, sign: sp.Expr) -> sp.Expr:
    """The kinked function on the side where its switch has this sign."""
    if isinstance(kink, sp.Min | sp.Max):
        second = (1 + sign) / 2 if isinstance(kink, sp.Min) else (1 - sign) / 2
        return kink.args[0] - second * _switch(kink)
    if isinstance(kink, sp.Heaviside):
        return (1 + sign) / 2
    return sign * kink.args[0] if isinstance(kink, sp.Abs) else sign


def _smooth_pieces(
    integrand: sp.Expr, variable: sp.Symbol, lower: sp.Expr, upper: sp.Expr
) -> list[tuple[sp.Expr, sp.Expr, sp.Expr]]:
    """Cut wherever a linear switch changes sign, as under a moving load step(x − v·t)."""
    kinds = (sp.Heaviside, sp.Abs, sp.sign, sp.Min, sp.Max)
    kinks = sorted((k for k in integrand.atoms(*kinds) if k.has(variable)), key=str)
    for kink in kinks if len(kinks) <= _MOST_KINKS else ():
        slope = _switch(kink).diff(variable)
        if slope.is_nonzero and not slope.free_symbols & {variable, *_bound_in(integrand)}:
            root = -_switch(kink).xreplace({variable: sp.S.Zero}) / slope
            if root.free_symbols & _bound_in(integrand):
                continue
            cut, rising = sp.Min(sp.Max(root, lower), upper), sp.sign(slope)
            before, after = (
                integrand.xreplace({kink: _branch(kink, s)}) for s in (-rising, rising)
            )
            return [
                *_smooth_pieces(before, variable, lower, cut),
                *_smooth_pieces(after, variable, cut, upper),
            ]
    return [(integrand, lower, upper)]


def _bound_in(integrand: sp.Expr) -> set[sp.Symbol]:
    return {variable for inner in integrand.atoms(sp.Integral) for variable in inner.variables}
