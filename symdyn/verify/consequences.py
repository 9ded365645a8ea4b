"""Why a frequency, period, damping ratio or critical load is wrong: its formula or its inputs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import sympy as sp

from symdyn.errors import InputError
from symdyn.mechanics.ledger import Term
from symdyn.model.evaluation import sampled
from symdyn.verify.causes import Slip
from symdyn.verify.diagnosis import difference, dimension_fault, likely_points
from symdyn.verify.expected import FROM_OMEGA2, INGREDIENTS, KG, C, Expectations, Expected, K, M
from symdyn.verify.findings import Diagnosis, Finding, findings_of
from symdyn.verify.formulas import Formula
from symdyn.verify.keys import SYMBOLS
from symdyn.verify.points import Points
from symdyn.verify.search import SIFTED_AT, WITHIN, Search
from symdyn.verify.slips import Catalogue, repeated
from symdyn.verify.wording import Writer, grid

Entries = Sequence[sp.Expr]

_HERTZ = "this is the frequency in Hz, in place of ω in rad/s: ω = 2π f"
_RADIANS = "this is ω in rad/s, in place of the frequency in Hz: f = ω/2π"
_TO_OMEGA2 = {
    "omega2": lambda square: square,
    "omega": lambda omega: omega**2,
    "frequency": lambda frequency: (2 * sp.pi * frequency) ** 2,
    "period": lambda period: (2 * sp.pi / period) ** 2,
}
_MIX_UPS = {
    ("omega", "frequency"): ("hertz", _HERTZ),
    ("frequency", "omega"): ("hertz", _RADIANS),
    ("omega", "omega2"): ("square-root", "the square root is missing: this is ω²"),
    ("omega2", "omega"): ("square-root", "this is ω, which is still to be squared"),
    ("omega", "period"): ("formula", "this is the period T, in place of ω = 2π/T"),
    ("frequency", "period"): ("formula", "this is the period T, in place of f = 1/T"),
    ("period", "frequency"): ("formula", "this is the frequency in Hz, in place of T = 1/f"),
    ("period", "omega"): ("formula", "this is ω, in place of T = 2π/ω"),
}


def _formula_slips(key: str, expectations: Expectations) -> Iterator[tuple[str, str, Entries]]:
    entries = expectations.of(key).entries
    if key == "zeta":
        yield "formula", "the 2 of ζ = c*/(2 m* ω) is missing", [2 * one for one in entries]
        yield "percent", "this is in per cent: add the % sign", [100 * one for one in entries]
        clue = "the frequency in Hz is used in place of ω in rad/s"
        yield "hertz", clue, [2 * sp.pi * one for one in entries]
    if key not in FROM_OMEGA2:
        return
    for (wanted, other), (cause, clue) in _MIX_UPS.items():
        if wanted == key:
            yield cause, clue, expectations.of(other).entries
    squares, result = expectations.of("omega2").entries, FROM_OMEGA2[key]
    cycles = "Hz and rad/s are confused, so a factor 2π is " + "missing" * (key == "period")
    for cause, clue, change in (
        ("hertz", cycles if key == "period" else "", lambda square: square * (2 * sp.pi) ** 2),
        ("hertz", "", lambda square: square / (2 * sp.pi) ** 2),
        ("formula", "the quotient is upside down: ω² is k*/m*", lambda square: 1 / square),
        ("square-root", "the square root is missing: ω = √(k*/m*)", lambda square: square**2),
    ):
        clue = clue or "Hz and rad/s are confused, so it is off by 2π"
        yield cause, clue, [result(change(square)) for square in squares]


@dataclass(frozen=True)
class _ThroughFormula:
    """A formula of m*, c*, k* and k_G*, as slips in those would change it."""

    formula: sp.Expr
    sums: Entries

    def change(self, slip: Slip) -> Entries:
        return [
            sp.Add(*(new[0] - old.value for old, new in slip.changes if old.property == one.name))
            for one in INGREDIENTS
        ]

    def exact(self, sums: Entries) -> Entries:
        return [self.formula.xreplace(dict(zip(INGREDIENTS, sums, strict=True)))]

    def floats(self, sums: np.ndarray, points: Points) -> np.ndarray:
        names = self.formula.free_symbols - set(INGREDIENTS)
        values = {name: points.floats(name, SIFTED_AT) for name in names}
        values |= {one: sums[:, place] for place, one in enumerate(INGREDIENTS)}
        return sampled(self.formula, values)[:, None]


class Consequences:
    def __init__(self, expectations: Expectations, catalogue: Catalogue, writer: Writer) -> None:
        self.expectations, self.catalogue, self.writer = expectations, catalogue, writer
        self.derivation, self.comparer = expectations.derivation, writer.comparer

    def properties_behind(self, key: str) -> list[str]:
        formula = self.expectations.formula(key)
        if formula is None or (key == "zeta" and not self.derivation.viscous.todok()):
            return []
        return [one.name for one in INGREDIENTS if formula.has(one)]

    def _fits(self, given: Sequence[Formula], entries: Entries) -> bool:
        entries = entries[: len(given)]
        return any(
            self.comparer.verdict_at(points, given, entries, WITHIN)
            for points in likely_points(self.comparer, given, entries)
        )

    def from_own(self, key: str, own: Mapping[str, Entries]) -> Entries | None:
        """What follows for `key` from the user's own values of some other keys."""
        totals = {
            name: own.get(name, self.expectations.of(name).entries)
            for name in ("m", "c", "k", "kG")
        }
        if (source := next((one for one in own if one in FROM_OMEGA2), None)) is not None:
            squares = [_TO_OMEGA2[source](entry) for entry in own[source]]
            if key in FROM_OMEGA2:
                return [FROM_OMEGA2[key](square) for square in squares]
            totals |= {"k": [totals["m"][0] * squares[0]], "kG": [sp.S.Zero]}
        formula = self.expectations.formula(key)
        if formula is not None:
            return [formula.xreplace({one: totals[one.name][0] for one in (M, C, K, KG)})]
        return None if source or key == "c" else self._from_matrices(key, totals)

    def _from_matrices(self, key: str, totals: Mapping[str, Entries]) -> Entries | None:
        derivation, size = self.derivation, self.derivation.size
        matrices = {name: sp.ImmutableMatrix(size, size, list(e)) for name, e in totals.items()}
        terms = tuple(Term(name, name, name, matrix) for name, matrix in matrices.items())
        basis = sp.ImmutableMatrix(sp.eye(size))
        reduced = replace(derivation.reduced, totals=matrices, full_terms=terms, basis=basis)
        theirs = replace(
            derivation, reduced=reduced, terms=terms, matrices={**derivation.matrices, **matrices}
        )
        try:
            return Expectations(theirs, self.expectations.computed).of(key).entries
        except (InputError, np.linalg.LinAlgError):
            return None

    def _through_ledger(self, given: Sequence[Formula], expected: Expected) -> Diagnosis | None:
        slips: list[Slip] = []
        for property in self.properties_behind(expected.key):
            own = self.catalogue.of(property)
            slips += [*own, *(one for one in repeated(own) if len(one.elements) > 1)]
        if not slips:
            return None
        totals = [self.derivation.total(one.name) for one in INGREDIENTS]
        outcome = _ThroughFormula(self.expectations.formula(expected.key), totals)
        every = likely_points(self.comparer, given, expected.entries)
        searches = [Search(self.comparer, points, given, outcome, slips) for points in every]
        for attempt in (Search.single, Search.pair):
            for found in filter(None, map(attempt, searches)):
                findings = findings_of(found)
                options = found.options if len(findings) == 1 else found.options[:1]
                for index, finding in enumerate(findings):
                    names = (SYMBOLS[one[index].changes[0][0].property] for one in options)
                    findings[index] = replace(
                        finding, place=f"In {' or '.join(dict.fromkeys(names))}"
                    )
                return Diagnosis(findings)
        return None

    def _unexplained(self, given: Sequence[Formula], expected: Expected) -> Diagnosis:
        points = likely_points(self.comparer, given, expected.entries)[-1]
        pairs = list(zip(given, expected.entries, strict=False))
        for one, right in pairs if not points.held else ():
            if fault := dimension_fault(self.writer, one, right, expected.dimensions[0]):
                return Diagnosis([Finding(fault, causes=("dimension",))])
        gaps = [
            "right" if self._fits([one], [right]) else difference(self.writer, points, one, right)
            for one, right in pairs
        ]
        unknown = "no classic slip gives that; check the generalized properties too"
        gap = grid(gaps, 1) if len(gaps) == 1 else f"mode by mode, {'; '.join(gaps)}"
        return Diagnosis([Finding(f"yours differs, and {unknown}", f"{gap}, and {unknown}")])

    def diagnose(self, given: Sequence[Formula], expected: Expected) -> Diagnosis:
        for cause, clue, entries in _formula_slips(expected.key, self.expectations):
            if self._fits(given, entries):
                return Diagnosis([Finding(clue, causes=(cause,))])
        return self._through_ledger(given, expected) or self._unexplained(given, expected)
