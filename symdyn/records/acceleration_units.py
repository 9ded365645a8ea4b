"""Units of acceleration, in every spelling that record files use.

Headers write `CM/SEC/SEC`, `cm/sec2` and `G/10`, which no unit library reads, and loading one
would cost more than the spectrum.
"""

import re
import unicodedata

from symdyn.errors import InputError, excerpt
from symdyn.text import plain
from symdyn.units import STANDARD_GRAVITY as GRAVITY

_LENGTHS = {
    r"nm|nanomet(?:er|re)s?": 1e-9,
    r"[uμ]m|micromet(?:er|re)s?|microns?": 1e-6,
    r"mm|millimet(?:er|re)s?|мм": 1e-3,
    r"cm|centimet(?:er|re)s?|см": 1e-2,
    r"m|met(?:er|re)s?|м": 1.0,
    r"in\.?|inch(?:es)?": 0.0254,
    r"ft\.?|f[eo]{2}t": 0.3048,
}
_SECOND = r"(?:seconds?|sec\.?|seg|sn|s|с)"
_PER = r"(?: ?/ ?|[ _]per[ _]|_)"
_SQUARED = r"(?: ?(?:\^|\*\*)? ?\{?2\}?|[ _]squared)"
_PER_SECOND_SQUARED = (
    rf"(?:{_PER}(?:{_SECOND}(?:{_SQUARED}|{_PER}{_SECOND}|\*?s)|sq\.? ?{_SECOND})"
    rf"|/\({_SECOND}(?:{_SQUARED}|\*s)\)|[ .*·⋅]?{_SECOND}(?:\^|\*\*)?[({{]?-2[)}}]?|p?s2|/s{{2}})"
)
# The longer spelling of a pair comes first, so that `g/10` is never taken for `g`.
_SCALES = {
    **{f"(?:{length}){_PER_SECOND_SQUARED}": size for length, size in _LENGTHS.items()},
    r"g ?/ ?10|0?\.1 ?g": GRAVITY / 10,
    r"g ?/ ?100|% ?(?:of )?g|percent (?:of )?g|0?\.01 ?g": GRAVITY / 100,
    r"g ?/ ?1000|mg|milli[- ]?g'?s?|0?\.001 ?g": GRAVITY / 1e3,
    r"[uμ]g|micro[- ]?g'?s?": GRAVITY / 1e6,
    r"mgals?": 1e-5,
    r"gals?": 1e-2,
    r"g'?s|g": GRAVITY,
}
_ANY = "|".join(f"({spelling})" for spelling in _SCALES)
_WORD = re.compile(rf"(?<![^\W_])(?:{_ANY})(?![^\W_]|\.\w)")
_SIZES = list(_SCALES.values())
CHOICES = "g, m/s2, cm/s2 (gal), mm/s2, in/s2, ft/s2, mg or %g"


def folded(text: str) -> str:
    """Lower case with plain digits and signs, so that `CM/S²` reads `cm/s2`."""
    return " ".join(plain(unicodedata.normalize("NFKC", text)).casefold().split())


def unit_size(text: str) -> float | None:
    """One of the unit `text` in m/s², or None if it is not a unit of acceleration."""
    match = _WORD.fullmatch(folded(text[:80]).strip("()[] "))
    return _SIZES[match.lastindex - 1] if match and match.lastindex else None


def units_within(text: str) -> list[tuple[re.Match[str], float]]:
    """Each unit of acceleration that stands as a word in folded text, with its size in m/s²."""
    return [(match, _SIZES[(match.lastindex or 1) - 1]) for match in _WORD.finditer(text)]


def required_size(units: object) -> float:
    size = unit_size(units) if isinstance(units, str) else None
    if size is None:
        raise InputError(f"'{excerpt(units)}' is not a unit of acceleration. Use {CHOICES}.")
    return size
