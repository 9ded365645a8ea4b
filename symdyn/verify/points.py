"""Seeded random values of a model's names, at which two formulas are compared."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import sympy as sp

from symdyn.errors import InputError
from symdyn.mechanics.derivation import Derivation
from symdyn.model.evaluation import Values, numbers, precise
from symdyn.model.symbols import f, g, t

POINTS = 6
EXACT = 1e-28
IN_DOUBLES = 1e-9
KINKS = (sp.Heaviside, sp.sign, sp.Abs, sp.Min, sp.Max)

_POINTS_WITH_KINKS = 60
_SPREAD = 3.0
_LOAD_HISTORY = sp.Dummy("f", positive=True)

Computed = Mapping[sp.Symbol, Callable[[Values], float]]


@lru_cache(maxsize=4096)
def evaluable(expression: sp.Expr) -> sp.Expr:
    """An unspecified f(t) is one more free number."""
    return expression.xreplace({f(t): _LOAD_HISTORY})


def value_or_none(expression: sp.Expr, values: Values) -> Any:
    try:
        return precise(evaluable(expression), values)
    except (InputError, ValueError):
        return None


class Points:
    """Values that meet the model's conditions, with the names in `held` fixed.

    `computed` has symbols for results that exist in numbers only, such as eigenvalues.
    """

    def __init__(self, derivation: Derivation, held: Values, computed: Computed) -> None:
        self.derivation, self.held, self.computed = derivation, held, computed
        self._random = random.Random(0)
        self._points: list[dict[sp.Symbol, Any]] = []
        self._centre = {g: 9.80665 / float(derivation.description.units.metres)}
        self._centre |= {**derivation.sample, **held}
        for defined in derivation.parameters.definitions:
            self._centre.pop(defined, None)
        self._seeks_stability = True
        self.value = lru_cache(maxsize=20_000)(self._value)

    @cached_property
    def _constrained(self) -> set[sp.Symbol]:
        return self.derivation.parameters.roots(self.derivation.conditions)

    def _meets_conditions(self, roots: Values) -> bool:
        try:
            values = self.derivation.parameters.completed(roots)
            return all(
                precise(one.lhs, values) >= 0
                if isinstance(one, sp.Ge)
                else not precise(one.lhs, values)
                for one in self.derivation.conditions
            )
        except InputError:
            return False

    def _draw(self, spread: float) -> dict[sp.Symbol, Any]:
        roots = dict(self._centre)
        free = sorted(roots.keys() - self.held.keys(), key=str)
        self._random.shuffle(free)
        for name in free:
            centre = roots[name]
            for reach in (1, 1, 1, 0.3, 0.3, 0.03, 1e-3, 1e-5):
                roots[name] = (centre or 1) * spread ** (reach * self._random.uniform(-1, 1))
                if name not in self._constrained or self._meets_conditions(roots):
                    break
            else:
                roots[name] = centre
        roots[t], roots[_LOAD_HISTORY] = (10 ** self._random.uniform(-1, 0.5) for _ in range(2))
        return self.derivation.parameters.completed(roots)

    def _vibrates(self, values: Values) -> bool:
        m, k, kG = (numbers(self.derivation.matrices[one], values) for one in ("m", "k", "kG"))
        stable = not kG.any() or np.linalg.eigvalsh(k - kG)[0] > 0
        return bool(stable and (np.diag(m) >= 0).all() and (np.diag(k) >= 0).all())

    def _next_point(self) -> dict[sp.Symbol, Any]:
        """Where the model can vibrate at all, ω and c* must be real at the point."""
        # Close to the model's values if wide draws fail, and far from them if those fail too.
        spreads = [_SPREAD] * 10 + [1.3] * 10 + [1.01] * 10 + [30.0] * 100 + [1e4] * 100
        for spread in spreads if self._seeks_stability else ():
            try:
                if self._vibrates(values := self._draw(spread)):
                    return values
            except InputError:
                continue
        self._seeks_stability = False
        return self._draw(1.01)

    def point(self, index: int) -> Values:
        while len(self._points) <= index:
            self._points.append(self._next_point())
        return self._points[index]

    def _value(self, expression: sp.Expr, index: int) -> Any:
        point: Any = self.point(index)
        for symbol in (expression.free_symbols & self.computed.keys()) - point.keys():
            try:
                point[symbol] = self.computed[symbol](point)
            except InputError:
                return None
        return value_or_none(expression, point)

    def floats(self, expression: sp.Expr, count: int) -> np.ndarray:
        """The values at the first points, with NaN where there is none."""
        return np.array([self.value(expression, index) for index in range(count)], dtype=float)

    def precision(self, expression: sp.Expr) -> float:
        inexact = expression.has(sp.Integral) or expression.free_symbols & self.computed.keys()
        return IN_DOUBLES if inexact else EXACT

    def pairs(self, first: sp.Expr, second: sp.Expr) -> Iterator[tuple[Any, Any]]:
        """Both values at each point, and on each side of every instant at which a load switches."""
        kinks = first.atoms(*KINKS) | second.atoms(*KINKS)
        for index in range(_POINTS_WITH_KINKS if kinks else POINTS):
            yield self.value(first, index), self.value(second, index)
        for kink in sorted(kinks, key=str)[:50]:
            switch = (
                kink.args[0] - kink.args[1] if isinstance(kink, sp.Min | sp.Max) else kink.args[0]
            )
            start, later = (value_or_none(switch, {**self.point(0), t: at}) for at in (0, 1))
            if start and later is not None and start != later:
                for side in (0.5, 1 - 1e-9, 1 + 1e-9, 2):
                    point = {**self.point(0), t: abs(side * start / (start - later))}
                    yield value_or_none(first, point), value_or_none(second, point)

    def equal(self, given: sp.Expr, derived: sp.Expr) -> bool:
        if given == derived:
            return True
        precision, compared = self.precision(derived), False
        for mine, right in self.pairs(given, derived):
            if right is not None:
                if mine is None or abs(mine - right) > precision * abs(right):
                    return False
                compared = True
        return compared
