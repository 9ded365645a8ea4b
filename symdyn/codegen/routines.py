"""Straight-line routines: named steps, each computed once, and then the results."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

import sympy as sp

from symdyn.codegen.nodes import InnerQuadrature, Quadrature, UnitIntegral, own_symbol


@dataclass(frozen=True)
class Routine:
    """A routine with one result, under the key None, is a function of its `inputs` in order."""

    name: sp.Symbol
    inputs: tuple[sp.Symbol, ...]
    steps: tuple[tuple[sp.Symbol, sp.Expr], ...]
    results: tuple[tuple[Hashable, sp.Expr], ...]


Integrands = dict[UnitIntegral, Routine]


def by_name(symbols: set[sp.Symbol]) -> tuple[sp.Symbol, ...]:
    return tuple(sorted(symbols, key=lambda symbol: symbol.name))


class Steps:
    """The steps of a routine as they are added. Each integral is a step of its own."""

    def __init__(self, integrands: Integrands, depth: int = 0) -> None:
        self.integrands, self.depth = integrands, depth
        self.values: dict[sp.Symbol, sp.Expr] = {}
        self._integrals: dict[sp.Expr, sp.Symbol] = {}
        self._counts: Counter[str] = Counter()

    def let(self, name: str, value: sp.Expr) -> sp.Expr:
        """Name a value, unless it is a name or a number already."""
        value = self.without_integrals(value)
        if value.is_Atom:
            return value
        self.values[own_symbol(name)] = value
        return own_symbol(name)

    def numbered(self, stem: str, value: sp.Expr) -> sp.Symbol:
        self._counts[stem] += 1
        symbol = own_symbol(f"{stem}{self._counts[stem]}")
        self.values[symbol] = value
        return symbol

    def shared(self, expressions: Sequence[sp.Expr]) -> list[sp.Expr]:
        """The expressions, once what they have in common has become steps."""
        scratch = (own_symbol(f"scratch{number}") for number in count())
        plain = [self.without_integrals(expression) for expression in expressions]
        common, reduced = sp.cse(plain, scratch, order="none")
        names: dict[sp.Symbol, sp.Expr] = {}
        for symbol, raw in common:
            value = raw.xreplace(names)
            names[symbol] = value if _is_trivial(value) else self.numbered("t", value)
        return [expression.xreplace(names) for expression in reduced]

    def without_integrals(
        self, node: sp.Expr, unless_on: frozenset[sp.Symbol] = frozenset()
    ) -> sp.Expr:
        """Take out each integral, but for those that depend on the symbols `unless_on`."""
        if not node.has(UnitIntegral):
            return node
        if not isinstance(node, UnitIntegral):
            return node.func(*(self.without_integrals(part, unless_on) for part in node.args))
        integrand, variable = node.args
        integral = UnitIntegral(self.without_integrals(integrand, unless_on | {variable}), variable)
        if integral.free_symbols & unless_on:
            return integral
        if integral not in self._integrals:
            # The depth keeps the names apart from those that an integrand is handed.
            self._integrals[integral] = self.numbered("inner_" * self.depth + "q", integral)
        return self._integrals[integral]

    def routine(
        self,
        name: str,
        results: Mapping[Hashable, sp.Expr],
        inputs: Sequence[sp.Symbol] | None = None,
    ) -> Routine:
        """The routine that gives `results`, with only the steps that they need."""
        finished = {key: self.without_integrals(value) for key, value in results.items()}
        needed = set().union(*(value.free_symbols for value in finished.values()))
        kept = []
        for symbol, value in reversed(self.values.items()):
            if symbol in needed:
                needed |= value.free_symbols
                kept.append((symbol, value))
        steps = tuple((symbol, self._computed(value)) for symbol, value in reversed(kept))
        inputs = by_name(needed - self.values.keys()) if inputs is None else tuple(inputs)
        return Routine(own_symbol(name), inputs, steps, tuple(finished.items()))

    def _computed(self, value: sp.Expr) -> sp.Expr:
        if not isinstance(value, UnitIntegral):
            return value
        arguments = by_name(value.free_symbols)
        if value not in self.integrands:
            inner = Steps(self.integrands, self.depth + 1)
            (result,) = inner.shared([value.args[0]])
            routine = inner.routine("", {None: result}, (value.args[1], *arguments))
            name = own_symbol(f"integrand{len(self.integrands) + 1}")
            self.integrands[value] = Routine(name, routine.inputs, routine.steps, routine.results)
        kind = InnerQuadrature if self.depth else Quadrature
        return kind(self.integrands[value].name, *arguments)


def _is_trivial(value: sp.Expr) -> bool:
    """A name for 2·a, 1/a or π² would only stand in the reader's way."""
    varying = [factor for factor in sp.Mul.make_args(value) if not factor.is_number]
    base, power = varying[0].as_base_exp() if varying else (sp.S.One, 1)
    return len(varying) <= 1 and base.is_Atom and power in (1, -1)


def routine_for(
    name: str,
    results: Mapping[Hashable, sp.Expr],
    integrands: Integrands,
    inputs: Sequence[sp.Symbol] | None = None,
) -> Routine:
    steps = Steps(integrands)
    shared = steps.shared(list(results.values()))
    return steps.routine(name, dict(zip(results, shared, strict=True)), inputs)
