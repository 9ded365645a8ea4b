"""The verdict on one wrong answer: the reading and the diagnosis that leave the least doubt."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from symdyn.mechanics.ledger import PROPERTIES
from symdyn.model.evaluation import node_count
from symdyn.verify.consequences import Consequences
from symdyn.verify.diagnosis import diagnose_sum
from symdyn.verify.expected import Expectations, Expected
from symdyn.verify.findings import Diagnosis, Finding
from symdyn.verify.formulas import Formula
from symdyn.verify.judgements import Answer, Judged
from symdyn.verify.keys import SYMBOLS
from symdyn.verify.limits import optional
from symdyn.verify.readings import Reader, Reading
from symdyn.verify.scaling import Scale
from symdyn.verify.slips import Catalogue
from symdyn.verify.wording import Writer, listed

_MOST_READINGS = 3
# In nodes, beyond a multiple of the derived result's: no slip makes an answer that long.
_LONGEST_DIAGNOSED = 100


def _undiagnosed(answer: Answer) -> Judged:
    verdict = Diagnosis([Finding("yours differs from the derived result")]).verdict()
    reading = answer.readings[0]
    return Judged(verdict, reading, answer.forms[0], [one.value for one in reading.formulas])


class FaultFinder:
    def __init__(self, expectations: Expectations, reader: Reader, writer: Writer) -> None:
        self.expectations, self.reader, self.writer = expectations, reader, writer
        self.comparer, self.catalogue = writer.comparer, Catalogue(expectations.derivation)
        self.consequences = Consequences(expectations, self.catalogue, writer)

    def judged(self, answer: Answer, scale: Scale | None = None) -> Judged:
        """With `scale`, the answer is in the coordinate that other answers have shown."""
        key, tried = answer.forms[0].key, []
        yours = sum(node_count(one.value) for one in answer.readings[0].formulas)
        derived = sum(map(node_count, (*answer.forms[-1].entries, *answer.forms[-1].parts)))
        if yours > _LONGEST_DIAGNOSED + 6 * derived:
            return _undiagnosed(answer)
        own = {term.property for form in answer.forms for term in form.terms}
        for property in sorted({*own, *self.consequences.properties_behind(key)}):
            self.catalogue.of(property)  # Outside the budget, which is for the answer's own cost.
        for reading in answer.readings[:_MOST_READINGS]:
            given = scale.undone(reading.formulas, key) if scale else reading.formulas
            for form in answer.forms:
                work = partial(self._diagnosis, None if scale else reading, given, form)
                found, entries = optional(work, self.comparer), [one.value for one in given]
                if found is None:
                    return _undiagnosed(answer)
                judged = Judged(found.verdict(), reading, form, entries, found.is_explained)
                tried.append((found, judged))
            if any(found.is_explained for found, _ in tried):
                break
        explained = [one for one in tried if one[0].is_explained]
        return min(explained or tried[: len(answer.forms)], key=lambda one: one[0].doubt)[1]

    def _diagnosis(
        self, reading: Reading | None, given: Sequence[Formula], form: Expected
    ) -> Diagnosis:
        remarks = list(self._wrong_unit(reading, form)) if reading else []
        if remarks and self.comparer.agreement(given, form.entries[: len(given)]):
            return Diagnosis(remarks)
        if reading and reading.is_bare_number and (finding := self._bare_number(reading, form)):
            return Diagnosis([finding])
        if form.key not in PROPERTIES:
            found = self.consequences.diagnose(given, form)
        else:
            found = diagnose_sum(self.catalogue, self.writer, given, form)
            if not found.is_explained and form.key == "c":
                found = self.consequences.through_ledger(given, form) or found
            remarks = remarks or list(self._other_property(given, form))
        told = {cause for one in found.findings for cause in one.causes}
        found.remarks += [one for one in remarks if not told & set(one.causes)]
        return found

    def _wrong_unit(self, reading: Reading, form: Expected) -> Iterator[Finding]:
        if misfit := reading.unit_misfit(form):
            (unit, needed), symbol = misfit, SYMBOLS[form.key]
            if unit.dimension == needed:
                clue = f"Hz and rad/s are confused: {symbol} is in {self.writer.unit(form)}"
                yield Finding(clue, causes=("hertz",))
            else:
                clue = f"wrong dimension: {unit.unit} is {unit.dimension}, but {symbol} is {needed}"
                yield Finding(clue, causes=("dimension",))

    def _bare_number(self, reading: Reading, form: Expected) -> Finding | None:
        entries, given = form.entries[: len(reading.entries)], self.comparer.parameters.given
        if names := sorted(map(str, self.comparer.names_in(entries) - given.keys())):
            return Finding(f"yours is a number, but the model gives no value for {listed(names)}")
        in_si = self.reader.in_si(reading, form).formulas
        converted = [one.value for one in in_si] != [one.value for one in reading.formulas]
        if converted and self.comparer.agreement(in_si, entries, form.parts):
            units = self.writer.units.name
            clue = f"this is the value in SI, but a bare number is in {units}: write its unit"
            return Finding(clue, causes=("units",))
        return None

    def _other_property(self, given: Sequence[Formula], form: Expected) -> Iterator[Finding]:
        has_names = any(one.value.free_symbols for one in given)
        for other in map(self.expectations.of, PROPERTIES if has_names else ()):
            alike = other.key != form.key and other.terms and len(other.entries) == len(given)
            if alike and self.comparer.verdict_at(self.comparer.points(), given, other.entries, 0):
                yield Finding("", f"yours is {SYMBOLS[other.key]}, not {SYMBOLS[form.key]}")
