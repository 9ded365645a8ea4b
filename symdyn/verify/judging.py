"""The verdicts on a set of answers: each by itself, then together, then why any is wrong."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import sympy as sp

from symdyn.mechanics.ledger import PROPERTIES, VECTORS
from symdyn.verify.comparison import Comparer
from symdyn.verify.consequences import Consequences
from symdyn.verify.diagnosis import diagnose_sum
from symdyn.verify.expected import FROM_OMEGA2, Expectations, Expected
from symdyn.verify.findings import Diagnosis, Finding
from symdyn.verify.formulas import Formula
from symdyn.verify.keys import SYMBOLS
from symdyn.verify.limits import Result, optional
from symdyn.verify.readings import Reader, Reading
from symdyn.verify.scaling import Claim, Fit, Rescaling, Scale, Scaler, simplest
from symdyn.verify.slips import Catalogue
from symdyn.verify.verdicts import ROUNDED, SCALED, WRONG, Verdict
from symdyn.verify.wording import Writer, grid, listed

NET = "This is k* − k_G*, which many books call the stiffness; symdyn keeps the two apart."


@dataclass(frozen=True)
class Answer(Claim):
    """`fit` is how it is right as it stands, if it is."""

    fit: Fit | None = None

    @property
    def is_zero(self) -> bool:
        return all(one.value == 0 for one in self.readings[0].formulas)


@dataclass(frozen=True)
class Judged:
    """`entries` are the answer's own values, in the model's coordinate."""

    verdict: Verdict
    reading: Reading
    expected: Expected
    entries: Sequence[sp.Expr]


class Judge:
    def __init__(self, expectations: Expectations) -> None:
        self.expectations, self.derivation = expectations, expectations.derivation
        self.comparer = Comparer(self.derivation, expectations.computed)
        self.reader, self.writer = Reader(self.comparer), Writer(self.comparer)
        self.catalogue, self.scaler = Catalogue(self.derivation), Scaler(self.comparer)
        self.consequences = Consequences(expectations, self.catalogue, self.writer)

    def compared(self, readings: Sequence[Reading], forms: Sequence[Expected]) -> Answer:
        for form in forms:
            for reading in readings:
                entries = form.entries[: len(reading.entries)]
                if not reading.unit_misfit(form):
                    if found := self.comparer.agreement(reading.formulas, entries, form.parts):
                        return Answer(
                            readings, forms, Fit(reading, form, found.verdict, found.points)
                        )
        return Answer(readings, forms)

    def _optional(self, work: Callable[[], Result]) -> Result | None:
        self.comparer.effort.renew()
        return optional(work, self.derivation)

    def judged(
        self, answers: Mapping[str, Answer], known: Mapping[str, Judged]
    ) -> dict[str, Judged]:
        """`known` has earlier answers, from which an error may be carried."""
        sums = {key: one for key, one in answers.items() if key in PROPERTIES}
        found = self._sums(sums) if sums else {}
        for key in sorted(answers.keys() - sums.keys(), key=list(SYMBOLS).index):
            found[key] = (
                self._right(answers[key].fit) if answers[key].fit else self._wrong(answers[key])
            )
        for key, one in found.items():
            if one.verdict.verdict == WRONG and key not in ("m", "k", "kG", "p", "L"):
                others = {k: v for k, v in {**known, **found}.items() if k != key}
                found[key] = (
                    self._optional(lambda one=one, others=others: self._carried(one, others)) or one
                )
        return {key: found[key] for key in answers}

    def _right(self, fit: Fit) -> Judged:
        hints = clues = [NET] * fit.expected.is_net
        if fit.verdict == ROUNDED:
            figure = self.writer.exact_figure(fit.reading, fit.expected, fit.points)
            hints = [f"To more digits it is {figure}.", *hints]
        verdict = Verdict(fit.verdict, hint=" ".join(hints), clue=" ".join(clues))
        entries = (
            fit.expected.entries
            if fit.verdict != ROUNDED
            else [one.value for one in fit.reading.formulas]
        )
        return Judged(verdict, fit.reading, fit.expected, entries)

    def _sums(self, answers: Mapping[str, Answer]) -> dict[str, Judged]:
        right = {key: self._right(one.fit) for key, one in answers.items() if one.fit}
        claims = {key: one for key, one in answers.items() if not (one.fit or one.is_zero)}
        anchors = [key for key in right if not answers[key].is_zero]
        options = (
            self._optional(lambda: self.scaler.rescalings(claims)) if len(claims) > 1 else None
        )
        options = [one for one in options or () if self._keeps(one.scale, anchors)]
        rest = {key: one for key, one in answers.items() if key not in right}
        if options and len(options[0].fits) > 1:
            return right | self._rescaled(rest, options[0])
        wrong = {key: self._wrong(one) for key, one in rest.items()}
        vague = [
            key for key in claims if not set(wrong[key].verdict.causes) - {"dimension", "extra"}
        ]
        if vague and not anchors:
            if len(claims) == 1:
                options = self._optional(lambda: self.scaler.rescalings(claims, known_only=True))
            for option in (options or ())[:4]:
                found = self._rescaled(rest, option, wrong)
                others = [found[key].verdict for key in claims.keys() - option.fits.keys()]
                known = option.scale.meaning and option.scale.rows == option.scale.columns
                if known or all(set(one.causes) - {"dimension", "extra"} for one in others):
                    return right | found
        return right | wrong

    def _keeps(self, scale: Scale, keys: Sequence[str]) -> bool:
        """Whether the answers that are right as they stand would be so under the scale."""
        points = self.comparer.points()
        return all(points.equal(one, sp.S.One) for key in keys for one in scale.factors(key))

    def _factor(self, scale: Scale, key: str, fit: Fit) -> str:
        factors = scale.factors(key)
        factors = factors[:1] if len(set(factors)) == 1 else factors
        digits = 4 * (not scale.meaning and any(one.has_decimals for one in fit.reading.formulas))
        texts = [self.writer.at(fit.points, simplest(one), digits) for one in factors]
        return grid(texts, 1 if key in VECTORS else self.derivation.size)

    def _rescaled(
        self,
        answers: Mapping[str, Answer],
        found: Rescaling,
        alone: Mapping[str, Judged] | None = None,
    ) -> dict[str, Judged]:
        """`alone` has the verdicts without the scale, if too few answers confirm it."""
        scale, judged = found.scale, {}
        how = "in another coordinate, or with the equation multiplied through"
        if scale.meaning and scale.rows == scale.columns:
            how = f"with {scale.meaning} as the coordinate"
        on_mass = self._factor(scale, "m", next(iter(found.fits.values())))
        for key, answer in answers.items():
            if key not in found.fits:
                one = self._wrong(answer, scale)
                note = (
                    f"It is compared {how}, as {listed(SYMBOLS[k] for k in found.fits)} suggests."
                )
                judged[key] = replace(one, verdict=replace(one.verdict, notes=[note]))
                continue
            fit = found.fits[key]
            factor = f" The factor on {SYMBOLS[key]} is {self._factor(scale, key, fit)}."
            if alone:
                clue = f"This is {SYMBOLS[key]} {how}, but that takes a second answer to confirm."
                elements = alone[key].verdict.elements * (len(answers) == 1)
                verdict = Verdict(WRONG, elements, clue + factor, clue, ["coordinate"])
            else:
                clue = f"The same system {how}."
                verdict = Verdict(SCALED, hint=clue + factor, clue=clue, factor=on_mass)
            judged[key] = Judged(verdict, fit.reading, fit.expected, fit.expected.entries)
        return judged

    def _diagnosis(self, given: Sequence[Formula], form: Expected) -> Diagnosis:
        if form.key not in PROPERTIES:
            return self.consequences.diagnose(given, form)
        found = diagnose_sum(self.catalogue, self.writer, given, form)
        if not found.is_explained and self.consequences.properties_behind(form.key):
            other = self.consequences.diagnose(given, form)
            return other if other.is_explained else found
        return found

    def _remarks(self, reading: Reading, form: Expected) -> Iterator[tuple[Finding, bool]]:
        """Faults of the answer as a whole, each with whether it leaves nothing else to find."""
        given, comparer = reading.formulas, self.comparer
        entries, symbol = form.entries[: len(given)], SYMBOLS[form.key]
        if misfit := reading.unit_misfit(form):
            unit, needed = misfit
            clue, cause = (
                f"the unit {unit.unit} is {unit.dimension}, but {symbol} is {needed}",
                "dimension",
            )
            if unit.dimension == needed:
                clue, cause = (
                    f"Hz and rad/s are confused: {symbol} is in {self.writer.unit(form)}",
                    "hertz",
                )
            yield Finding(clue, causes=(cause,)), bool(comparer.agreement(given, entries))
        elif reading.is_bare_number:
            names = comparer.names_in(entries) - comparer.parameters.given.keys()
            if names:
                names = listed(sorted(map(str, names)))
                yield Finding(f"yours is a number, but the model gives no value for {names}"), True
            elif comparer.agreement(self.reader.in_si(reading, form).formulas, entries):
                units = self.writer.units.name
                clue = f"this is the value in SI, but a bare number is in {units}: write its unit"
                yield Finding(clue, causes=("units",)), True
        for key in PROPERTIES if form.key in PROPERTIES and not misfit else ():
            other = self.expectations.of(key)
            if key != form.key and other.terms and len(other.entries) == len(given):
                if comparer.agreement(given, other.entries):
                    yield Finding("", f"yours is {SYMBOLS[key]}, not {symbol}"), False

    def _wrong(self, answer: Answer, scale: Scale | None = None) -> Judged:
        key = answer.forms[0].key
        behind = [form.key for form in answer.forms if form.key in PROPERTIES]
        for property in {
            *behind,
            *["kG"] * (key == "k"),
            *self.consequences.properties_behind(key),
        }:
            self.catalogue.of(property)  # Outside the budget, which is for the answer's own cost.
        tried = []
        for reading in answer.readings[:3]:
            given = scale.undone(reading.formulas, key) if scale else reading.formulas
            for form in answer.forms:
                found = self._optional(lambda: self._explained(reading, given, form, bool(scale)))  # noqa: B023
                tried.append(
                    (
                        found or Diagnosis([Finding("yours differs from the derived result")]),
                        reading,
                        form,
                        given,
                    )
                )
            if any(one[0].is_explained for one in tried):
                break
        explained = [one for one in tried if one[0].is_explained]
        found, reading, form, given = min(
            explained or tried[: len(answer.forms)], key=lambda one: one[0].doubt
        )
        return Judged(found.verdict(), reading, form, [one.value for one in given])

    def _explained(
        self, reading: Reading, given: Sequence[Formula], form: Expected, scaled: bool
    ) -> Diagnosis:
        remarks = [] if scaled else list(self._remarks(reading, form))
        if any(final for _, final in remarks):
            return Diagnosis([finding for finding, _ in remarks])
        found = self._diagnosis(given, form)
        found.remarks += [finding for finding, _ in remarks]
        return found

    def _sources(self, key: str, others: Mapping[str, Judged]) -> Iterator[list[str]]:
        """Sets of the user's other answers that this one may have been worked out from."""
        wrong = [name for name, one in others.items() if one.verdict.verdict == WRONG]
        inputs = [
            name
            for name in ("m", "c", "k", "kG")
            if name in wrong and (name != "c" or key == "zeta")
        ]
        for count in range(len(inputs), 0, -1):
            yield from map(list, combinations(inputs, count))
        order = list(SYMBOLS)
        for name in FROM_OMEGA2:
            if name in wrong and (key == "c" or order.index(name) < order.index(key)):
                yield from ([name], [name, *(one for one in inputs if one in ("m", "c"))])

    def _carried(self, one: Judged, others: Mapping[str, Judged]) -> Judged | None:
        key, given = one.expected.key, one.reading.formulas
        if one.reading.unit_misfit(one.expected):
            return None
        for sources in self._sources(key, others):
            own = {name: others[name].entries for name in sources}
            if "k" in own and others["k"].expected.is_net:
                own["kG"] = [sp.S.Zero] * len(own["k"])
            entries = self.consequences.from_own(key, own)
            if (
                entries
                and len(entries) >= len(given)
                and self.comparer.agreement(given, entries[: len(given)])
            ):
                names = listed(SYMBOLS[name] for name in sources)
                clue = f"A carried error: this follows rightly from your own {names}. Correct that first."
                elements = dict.fromkeys(
                    e for name in sources for e in others[name].verdict.elements
                )
                return replace(one, verdict=Verdict(WRONG, list(elements), clue, clue, ["carried"]))
        return None
