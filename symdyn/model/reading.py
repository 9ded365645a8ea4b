"""Model files: TOML, as people save and type it."""

import os
import re
import tomllib
from decimal import Decimal
from pathlib import Path
from typing import Any

from symdyn.bundled import example_paths
from symdyn.errors import InputError, excerpt, located, nearest
from symdyn.model.schema import chosen
from symdyn.model.structures import KINDS, Model
from symdyn.text import decode, plain, read_bytes

MAX_BYTES = 2**20
MAX_NESTING = 20

# A value that is plainly a quantity or a percentage, but was typed without its quotes.
_UNQUOTED = re.compile(
    r"^([^\"'#=\n]+=[ \t]*)([+-]?[\d.]++(?:[eE][+-]?\d++)?+[ \t]*(?:%|[^\W\d_][^\"'#,=}\]\n]*?))"
    r"(?=[ \t]*(?:#.*)?$)",
    re.MULTILINE,
)
_TEXT_OR_COMMENT = re.compile(r'"(?:[^"\\\n]|\\.)*"|\'[^\'\n]*\'|#.*')


def _check_nesting(text: str) -> None:
    depth = 0
    for mark in re.finditer(
        r"[\[\]{}]|(?:\.[ \t]*[\w-]*[ \t]*){20}", _TEXT_OR_COMMENT.sub("", text)
    ):
        depth += {"[": 1, "{": 1, "]": -1, "}": -1}.get(mark[0], MAX_NESTING + 1)
        if depth > MAX_NESTING:
            raise InputError(f"tables or lists are nested more than {MAX_NESTING} deep.")


def parse_toml(text: str) -> dict[str, Any]:
    """TOML with exact decimals; pasted typography and unquoted quantities are forgiven."""
    _check_nesting(text)
    try:
        try:
            return tomllib.loads(text, parse_float=Decimal)
        except tomllib.TOMLDecodeError:
            text = _UNQUOTED.sub(r'\1"\2"', plain(text))
            return tomllib.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        found = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(found[1]) - 1] if found else text.rstrip().rpartition("\n")[2]
        raise InputError(
            f"not valid TOML: {excerpt(error, 120)}: {excerpt(line.strip())}\n"
            'Write each key once as key = value, with formulas and text in quotes: "2*L".'
        ) from None


def read_toml(path: str | os.PathLike[str]) -> dict[str, Any]:
    text = decode(read_bytes(path, MAX_BYTES))
    with located(os.fspath(path)):
        return parse_toml(text)


def model_from_tables(tables: dict[str, Any], source: str = "") -> Model:
    with located(source):
        keys = dict(tables)
        spelled = next((key for key in keys if key.strip().casefold() == "kind"), None)
        if spelled is None:
            raise InputError(f"kind: this key is missing. Start with one of: {', '.join(KINDS)}.")
        try:
            kind = KINDS[chosen(keys.pop(spelled), list(KINDS))]
        except ValueError as error:
            raise InputError(f"kind: {error}") from None
        model = kind(**keys)
    model._source = source
    return model


def model_path(source: str | os.PathLike[str]) -> Path:
    """The file that `source` names, or else the bundled example of that name."""
    name, examples = os.fspath(source), example_paths()
    if name in examples and not os.path.isfile(name):
        return examples[name]
    if os.path.exists(name):
        return Path(name)
    match = f"{name}.toml" if os.path.isfile(f"{name}.toml") else nearest(name, examples)
    cure = f"Did you mean '{match}'?" if match else "`symdyn example` lists the examples."
    raise InputError(f"{excerpt(name, 200)}: there is no such file or example. {cure}")


def read_model(source: str | os.PathLike[str]) -> Model:
    return model_from_tables(read_toml(model_path(source)), os.fspath(source))
