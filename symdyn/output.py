"""Output files that appear whole or not at all, and CSV in which text stays text."""

import csv
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from symdyn.errors import InputError

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")


@contextmanager
def whole_file(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Give a scratch path, with the same suffix, that replaces `path` only on success."""
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(f"{target}: this is a folder. Name a file to write.")
        if target.exists() and not target.is_file():
            yield target  # A device or a pipe cannot be replaced.
            return
        real = target.resolve()
        if not real.parent.is_dir():
            raise InputError(f"{target}: the folder {target.parent} does not exist. Create it.")
        scratch = real.with_name(f".symdyn-{secrets.token_hex(6)}{target.suffix}")
        try:
            yield scratch
            if real.exists():
                shutil.copymode(real, scratch)
            scratch.replace(real)
        finally:
            scratch.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(
            f"{target}: cannot be written ({error.strerror}). Choose another place."
        ) from None


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with whole_file(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def csv_cell(value: object) -> object:
    """Numbers as they are, and text that no spreadsheet takes for a formula."""
    if isinstance(value, str) and (
        value.startswith(_FORMULA_STARTS) or value.lstrip().startswith(_FORMULA_STARTS)
    ):
        return "'" + value
    return value


def write_csv(
    path: str | os.PathLike[str], header: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    with whole_file(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(map(csv_cell, header))
        writer.writerows(map(csv_cell, row) for row in rows)
