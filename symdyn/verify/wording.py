"""Formulas, numbers and lists as the text of a verdict."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import sympy as sp

from symdyn.model.notation import Notation, Verbatim, joined
from symdyn.model.symbols import t
from symdyn.verify.comparison import Comparer
from symdyn.verify.expected import Expected
from symdyn.verify.formulas import Formula
from symdyn.verify.points import Points, value_or_none
from symdyn.verify.readings import Entry, Reading

_UNITS = {"omega": "rad/s", "omega2": "rad²/s²", "frequency": "Hz"}
_MOST_LISTED = 6


def listed(names: Iterable[str], conjunction: str = "and") -> str:
    *others, last = names
    if len(others) >= _MOST_LISTED:
        return f"{', '.join(others[:3])}, … {conjunction} {last}"
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def grid(cells: Sequence[str], columns: int) -> str:
    if len(cells) == 1:
        return cells[0]
    if columns > 1:
        cells = [grid(cells[i : i + columns], 1) for i in range(0, len(cells), columns)]
    return f"[{', '.join(cells)}]"


def equation_text(parts: Mapping[str, str], names: Sequence[str]) -> str:
    """From the text of the coefficients m, c, k, p and L."""
    name = grid(names, 1)
    motions = {"m": f"{name}''", "c": f"{name}'", "k": name}
    left = [f"({parts[key]})·{motion}" for key, motion in motions.items() if parts[key] != "0"]
    ground = f" - ({parts['L']})·ug''" if "L" in parts else ""
    return f"{' + '.join(left) or 0} = {parts['p']}{ground}"


def in_decimals(node: sp.Expr, digits: int) -> sp.Expr:
    """With one decimal for the constant factor of each term."""
    if node.is_number:
        value = None if node.is_Integer and abs(node) < 10**digits else value_or_none(node, {})
        return node if value is None else sp.Float(f"{float(value):.{digits}g}", 15)
    if node.is_Pow:
        return in_decimals(node.base, digits) ** node.exp
    if node.is_Mul or node.is_Add:
        constant = node.func(*(part for part in node.args if part.is_number))
        rest = [in_decimals(part, digits) for part in node.args if not part.is_number]
        return node.func(in_decimals(constant, digits), *rest)
    return node


class Writer:
    def __init__(self, comparer: Comparer) -> None:
        self.comparer, self.units = comparer, comparer.derivation.description.units
        self._notation = Notation(comparer.parameters.dimensions)

    def text(self, expression: sp.Expr) -> str:
        """With one root sign over a product, where SymPy keeps one for each factor."""
        factors = sp.Mul.make_args(expression)
        roots = [one for one in factors if one.is_Pow and one.exp.is_Rational and one.exp.q == 2]
        if len(roots) < 2:
            return self._notation.text(expression)
        inside = self._notation.text(sp.Mul(*(one**2 for one in roots)))
        outside = [one for one in factors if one not in roots]
        return self._notation.text(sp.Mul(*outside, Verbatim(f"√({inside})")))

    def written(self, formula: Formula) -> str:
        """Term by term, in the order in which it was typed."""
        terms = formula.summands if formula.marked.is_Add else [formula]
        return joined(self.text(term.as_written) for term in terms)

    def _entry(self, entry: Entry) -> str:
        if entry.unit and entry.number:
            return f"{self.written(entry.number)} {entry.unit.unit}"
        return self.written(entry.formula)

    def reading(self, reading: Reading, columns: int) -> str:
        return grid([self._entry(entry) for entry in reading.entries], columns)

    def at(self, points: Points, expression: sp.Expr, digits: int = 0) -> str:
        """With the values that the answer has put in; with `digits`, in decimals."""
        held = self.comparer.names_in([expression]) & points.held.keys()
        if held and self.comparer.names_in([expression]) <= held and not expression.has(t):
            value = points.floats(expression, 1)[0]
            return f"{value:.{digits or 5}g}"
        if held:
            expression = self.comparer.with_values(expression, points)
            return self.text(in_decimals(expression, digits or 5))
        return self.text(in_decimals(expression, digits) if digits else expression)

    def unit(self, expected: Expected, place: int = 0) -> str:
        return _UNITS.get(expected.key) or self.units.label(expected.dimensions[place])

    def number(self, expected: Expected, place: int, digits: int = 5) -> str:
        """The entry at the model's values, with its unit, if all its names have values."""
        entry, comparer = expected.entries[place], self.comparer
        if entry.has(t):
            return ""
        if not comparer.names_in([entry]) <= comparer.parameters.given.keys():
            return ""
        value = comparer.at_values.floats(entry, 1)[0]
        return f"{value:.{digits}g} {self.unit(expected, place)}".strip() * bool(np.isfinite(value))

    def derived(self, expected: Expected, as_numbers: bool = False) -> str:
        """The formula; or its value, where that is asked for or no formula is short."""
        cells = []
        for place, entry in enumerate(expected.entries):
            computed = entry.free_symbols & self.comparer.computed.keys()
            formula = "" if computed else self.text(entry)
            wanted = as_numbers or not 0 < len(formula) < 300
            cells.append((self.number(expected, place) if wanted else "") or formula)
        return grid(cells, expected.columns) if all(cells) else ""

    def exact_figure(self, reading: Reading, expected: Expected, points: Points) -> str:
        """What a rounded answer rounds, to a few more digits and in the same unit."""
        cells = []
        for place, (entry, right) in enumerate(
            zip(reading.entries, expected.entries, strict=False)
        ):
            literals = entry.formula.literals.values()
            most = max((one.digits for one in literals if one.is_decimal), default=3)
            digits = 4 if most < 4 else min(most + 2, 6)
            with np.errstate(all="ignore"):
                ratio = points.floats(right, 3) / points.floats(entry.formula.value, 3)
            if np.allclose(ratio, ratio[0], rtol=1e-8, atol=0):
                value = (entry.number or entry.formula).value * sp.Float(ratio[0])
                unit = (
                    entry.unit.unit if entry.unit else self.unit(expected, place) * value.is_number
                )
                cells.append(f"{self.text(in_decimals(value, digits))} {unit}".strip())
            else:
                cells.append(self.at(points, right, digits))
        return grid(cells, expected.columns)
