"""A class's answers: one table with a row a student, as spreadsheets save it."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symdyn.errors import InputError, excerpt
from symdyn.text import plain
from symdyn.verify.answer_files import Submission
from symdyn.verify.keys import known_key, names_a_person
from symdyn.verify.readings import WithDecimalCommas

MAX_BYTES = 16 * 2**20
MAX_STUDENTS = 20_000

_SEPARATORS = ",;\t|"
_HEADER_WITHIN = 50
_MOST_COLUMNS = 500
_LINES_IN_A_ROW = 30
_WITH_UNIT = re.compile(r"(.+?)\s*(?:[(\[]\s*(.+?)\s*[)\]]|\s in \s*(.+))", re.VERBOSE)
_NUMBER = re.compile(r"[-+]?[0-9.,]+(?:[eE][-+]?[0-9]+)?")
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?([/.-])\d\d?\1(?:19|20)\d\d|\d\d?-[A-Z][a-z]{2}")
_BLANKS = ("", "-", "n/a", "na", "?")


@dataclass(frozen=True)
class Roster:
    """`ignored` are the headings of columns that hold neither a name nor an answer."""

    submissions: list[Submission]
    ignored: list[str]


def _cells(line: str, separator: str) -> list[str] | None:
    for strict in (True, False) if line.count('"') % 2 == 0 else (True,):
        try:
            rows = csv.reader([line], delimiter=separator, skipinitialspace=True, strict=strict)
            return [cell.strip() for cell in next(rows, [])]
        except csv.Error:
            continue
    return None


def _column(heading: str) -> tuple[str | None, str]:
    """The key of a column, and the unit that its heading gives to bare numbers."""
    if key := known_key(heading):
        return key, ""
    parts = _WITH_UNIT.fullmatch(heading[:80])
    return (known_key(parts[1]), (parts[2] or parts[3]).strip("-")) if parts else (None, "")


def _header(lines: Sequence[str]) -> tuple[int, str, list[str]]:
    """The line and separator that give the most headings."""
    best: tuple[tuple[int, int], int, str, list[str]] = ((0, 0), 0, "", [])
    for index, line in enumerate(lines[:_HEADER_WITHIN]):
        for separator in _SEPARATORS if not line.startswith("#") else "":
            cells = (_cells(line[:20_000], separator) or [])[:_MOST_COLUMNS]
            keys = {_column(cell)[0] for cell in cells} - {None}
            score = (any(map(names_a_person, cells)) and bool(keys), len(keys))
            if score > best[0]:
                best = (score, index, separator, cells)
        if best[0][0]:
            break
    if not best[3]:
        raise InputError("no row names the answers. Start with headings such as: name, m, k, omega")
    return best[1:]


def _rows(
    lines: Sequence[str], start: int, separator: str, width: int
) -> Iterator[tuple[int, list[str] | None]]:
    """A quote that is never closed spoils its own line, and takes no other row with it."""
    index = start
    while index < len(lines):
        first, cells = index, _cells(lines[index], separator)
        for last in (
            range(index + 1, min(index + _LINES_IN_A_ROW, len(lines))) if cells is None else ()
        ):
            if width > 1 and len(
                _cells(lines[last], separator) or lines[last].split(separator)
            ) >= width + (width < 3):
                break
            joined = _cells(" ".join(lines[first : last + 1]), separator)
            if joined is not None:
                cells, index = (joined, last) if len(joined) == width else (None, index)
                break
        index += 1
        if cells is None or (any(cells) and not cells[0].startswith("#")):
            yield first + 1, cells


def _answer(cell: str, unit: str, decimal_comma: bool) -> str:
    # A spreadsheet keeps text as text with a leading ' or with ="…".
    text = re.sub(r'^\'|^="(.*)"$', r"\1", cell)
    text = f"{text} {unit}" if unit and _NUMBER.fullmatch(plain(text)) else text
    return WithDecimalCommas(text) if decimal_comma else text


def read_roster(text: str) -> Roster:
    lines = text.split("\n")
    start, separator, headings = _header(lines)
    columns = {index: _column(heading) for index, heading in enumerate(headings)}
    answered = {index: (key, unit) for index, (key, unit) in columns.items() if key}
    keys = [key for key, _ in answered.values()]
    if twice := next((key for key in keys if keys.count(key) > 1), None):
        raise InputError(f"line {start + 1}: two columns hold {twice}. Keep one.")
    others = [index for index in columns if index not in answered]
    naming = [index for index in others if names_a_person(headings[index])] or others[:1]
    width = len(headings)
    submissions: list[Submission] = []
    for number, cells in _rows(lines, start + 1, separator, width):
        if len(submissions) == MAX_STUDENTS:
            raise InputError(f"more than the limit of {MAX_STUDENTS:,} rows. Split the table.")
        if cells == headings:
            continue
        known = cells if cells is not None else lines[number - 1].split(separator)
        known = known + [""] * (width - len(known))
        if (
            not submissions
            and keys == [known_key(headings[0])]
            and known_key(known[0])
            and len(known[0]) < 8
        ):
            raise InputError("the keys run down the first column. Give each a column of its own.")
        name = excerpt(" ".join(filter(None, (known[i] for i in naming))), 100) or f"line {number}"
        given = {
            key: _answer(known[index], unit, separator == ";")
            for index, (key, unit) in answered.items()
            if plain(known[index]).casefold() not in _BLANKS
        }
        error = ""
        if cells is None:
            error = "a quote is not closed, or a cell is too long. Correct it."
        elif any(cells[width:]):
            error = (
                f"it has more cells than the headings. Quote an answer that holds '{separator}'."
            )
        elif date := next((one for one in given.values() if _DATE.fullmatch(one)), None):
            error = f"the spreadsheet made a date, {excerpt(date)}. Format the cell as text."
        elif not given:
            error = "it has no answer."
        submissions.append(
            Submission(name, {} if error else given, error and f"line {number}: {error}")
        )
    if not submissions:
        raise InputError("there is no row of answers under the headings. Add one a student.")
    return Roster(submissions, [headings[i] for i in others if i not in naming and headings[i]])
