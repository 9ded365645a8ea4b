"""A hand derivation compared with the ledger."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from symdyn.errors import InputError, excerpt
from symdyn.mechanics.derivation import Derivation
from symdyn.verify.answer_files import read_answers
from symdyn.verify.equations import Equation, equations_of
from symdyn.verify.expected import Expectations, Expected
from symdyn.verify.judgements import Answer, Judged
from symdyn.verify.judging import NET, Judge
from symdyn.verify.keys import SYMBOLS, by_key
from symdyn.verify.limits import bounded
from symdyn.verify.readings import Reading
from symdyn.verify.verdicts import BEST_TO_WORST, SCALED, CheckResult, Verdict
from symdyn.verify.wording import equation_text, listed

Answers = Mapping[str, Any] | str | os.PathLike[str]

_TERMS = {"m": "Inertia", "c": "Damping", "k": "Stiffness", "p": "Load", "L": "Ground motion"}


def _ambiguity(doubts: Iterable[str]) -> list[str]:
    quoted = [f"'{excerpt(doubt)}'" for doubt in dict.fromkeys(doubts)]
    if not quoted:
        return []
    return [f"The grouping of {listed(quoted)} is ambiguous: see how it was read, or add brackets."]


class Checker:
    """Checks any number of answer sets against one derivation, whose slips it works out once."""

    def __init__(self, derivation: Derivation) -> None:
        self.derivation, self.expectations = derivation, Expectations(derivation)
        self.judge = Judge(self.expectations)

    def check(self, answers: Mapping[str, Any]) -> tuple[CheckResult, dict[str, str]]:
        """The verdicts on answers by key, and why any other answer cannot be read."""
        read: dict[str, Answer] = {}
        errors: dict[str, str] = {}
        verdicts: dict[str, Verdict] = {}
        parts: dict[str, Judged] = {}
        for key, value in answers.items():
            try:
                if key == "eom":
                    verdicts[key], parts = self._equation(value)
                else:
                    forms = self.expectations.forms_of(key)
                    read[key] = bounded(partial(self._answer, value, forms), self.judge.comparer)
            except InputError as error:
                errors[key] = str(error)
        verdicts |= {key: self._told(one) for key, one in self.judge.judged(read, parts).items()}
        return CheckResult({key: verdicts[key] for key in answers if key in verdicts}), errors

    def _answer(self, value: Any, forms: list[Expected]) -> Answer:
        readings = self.judge.reader.readings(value, forms[0])
        entries = readings[0].entries
        if all(entry.unit and not entry.formula.value.free_symbols for entry in entries):
            self.derivation.parameters.require(self.judge.comparer.names_in(forms[0].entries))
        return self.judge.compared(readings, forms)

    def _told(self, one: Judged) -> Verdict:
        writer, entries = self.judge.writer, one.reading.entries
        read_as = writer.reading(one.reading, one.expected.columns)
        notes = _ambiguity(doubt for entry in entries for doubt in entry.doubts)
        if one.reading.is_bare_number and len(entries) == 1 and writer.number(one.expected, 0):
            read_as = f"{read_as} {writer.unit(one.expected)}".strip()
        in_numbers = not any(entry.formula.value.free_symbols for entry in entries)
        derived = writer.derived(one.expected, in_numbers)
        return replace(
            one.verdict, read_as=read_as, notes=notes + one.verdict.notes, derived=derived
        )

    def _equation(self, value: Any) -> tuple[Verdict, dict[str, Judged]]:
        forms = {key: self.expectations.of(key) for key in _TERMS}
        forms["k"] = self.expectations.net_stiffness

        def compared(parts: Mapping[str, Reading]) -> dict[str, Answer]:
            return {key: self.judge.compared([one], [forms[key]]) for key, one in parts.items()}

        equations = bounded(partial(equations_of, value, self.derivation), self.judge.comparer)
        tried = []
        for equation in equations:
            answers = bounded(partial(compared, equation.parts), self.judge.comparer)
            tried.append((sum(bool(one.fit) for one in answers.values()), equation, answers))
        found = []
        for _, equation, answers in sorted(tried, key=lambda one: -one[0])[:3]:
            parts = self.judge.judged(answers, {})
            found.append((sum(one.is_wrong for one in parts.values()), equation, parts))
            if not found[-1][0]:
                break
        _, equation, parts = min(found, key=lambda one: one[0])
        return self._joined(equation, parts), parts

    def _joined(self, equation: Equation, parts: Mapping[str, Judged]) -> Verdict:
        writer = self.judge.writer
        verdicts = {key: one.verdict for key, one in parts.items()}
        worst = max((one.verdict for one in verdicts.values()), key=BEST_TO_WORST.index)
        told = {key: one for key, one in verdicts.items() if one.verdict == worst}
        if any(one.elements for one in told.values()):
            told = {key: one for key, one in told.items() if one.causes != ["coordinate"]}

        def text(field: str) -> str:
            texts = {key: getattr(one, field).replace(NET, "").strip() for key, one in told.items()}
            if worst == SCALED:
                return next(iter(texts.values()))
            return " ".join(f"{_TERMS[key]} term: {one}" for key, one in texts.items() if one)

        yours = {
            key: writer.reading(one.reading, one.expected.columns) for key, one in parts.items()
        }
        read_as = equation_text(yours, equation.names)
        derived = {key: writer.derived(one.expected) for key, one in parts.items()}
        notes = dict.fromkeys(note for one in told.values() for note in one.notes)
        return Verdict(
            worst,
            elements=list(dict.fromkeys(name for one in told.values() for name in one.elements)),
            hint=text("hint"),
            clue=text("clue"),
            causes=list(dict.fromkeys(cause for one in told.values() for cause in one.causes)),
            read_as=read_as,
            notes=[*_ambiguity(equation.doubts), *notes],
            derived=equation_text(derived, [one.name for one in self.derivation.coordinates]),
            shares=[
                replace(share, element=f"{SYMBOLS[key]}, {share.element}")
                for key, one in told.items()
                for share in one.shares
            ],
            factor=next(iter(told.values())).factor,
        )


def check(
    derivation: Derivation, answers: Answers | None = None, extra: Mapping[str, Any] | None = None
) -> CheckResult:
    """The verdict on each answer of a mapping or a file. `extra` adds or replaces answers."""
    source = ""
    if isinstance(answers, str | os.PathLike):
        source, given = f"{os.fspath(answers)}: ", read_answers(answers).answers
    elif answers is None or isinstance(answers, Mapping):
        given = by_key(answers or {})
    else:
        raise InputError(f"'{excerpt(answers)}' is not a dictionary of answers or a file of them.")
    added = by_key(extra or {})
    if not (given or added):
        raise InputError('there is no answer to check. Give one, such as m = "4/3 mbar a".')
    result, errors = Checker(derivation).check(given | added)
    if errors:
        key, message = next(iter(errors.items()))
        raise InputError(f"{source * (key not in added)}{key}: {message}")
    return result
