"""How symdyn tells a user that the input is wrong or doubtful."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input. The message names the file, the key or line, and the cure."""


class InputWarning(UserWarning):
    """Input that was used, but that may not mean what its author meant."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Prefix any InputError raised inside with the file or key that it is about."""
    try:
        yield
    except InputError as error:
        if not place or str(error).startswith(f"{place}: "):
            raise
        raise InputError(f"{place}: {error}") from None


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` is most likely a slip for."""
    by_folded = {option.casefold(): option for option in known}
    matches = difflib.get_close_matches(name[:100].casefold(), by_folded, n=1, cutoff=0.6)
    return by_folded[matches[0]] if matches else None


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists the known ones."""
    options = list(known)
    if match := nearest(name, options):
        return f"Did you mean '{match}'?"
    if not options:
        return "There are none."
    return f"Choose from: {', '.join(options[:24])}{', …' if len(options) > 24 else ''}."


def excerpt(text: object, width: int = 60) -> str:
    """A user's text, short and printable enough to quote in a one-line message."""
    whole = str(text)
    shown = "".join(c if c.isprintable() else " " for c in whole[:width])
    return shown + ("…" if len(whole) > width else "")
