"""Text to SymPy through a syntax of our own: nothing a user writes is ever evaluated as code."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple, NoReturn

import sympy as sp
from sympy.core.function import AppliedUndef

from symdyn.errors import InputError, excerpt, suggestion
from symdyn.model.evaluation import KNOWN_FUNCTIONS, UndefinedError, precise
from symdyn.model.symbols import VARIABLES, f, t
from symdyn.text import plain

MAX_LENGTH = 10_000
MAX_DEPTH = 40
MAX_POWER = 100
MAX_TERMS = 5_000
MAX_DIGITS = 300
MAX_NAME = 64

FUNCTIONS: dict[str, Callable[..., sp.Expr]] = {
    **{
        name: getattr(sp, name)
        for stem in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
        for name in (stem, f"a{stem}")
    },
    "cot": lambda angle: 1 / sp.tan(angle),
    "sec": lambda angle: 1 / sp.cos(angle),
    "csc": lambda angle: 1 / sp.sin(angle),
    "exp": sp.exp,
    "log": sp.log,
    "ln": sp.log,
    "log10": lambda value: sp.log(value) / sp.log(10),
    "sqrt": sp.sqrt,
    "abs": sp.Abs,
    "Abs": sp.Abs,
    "sign": sp.sign,
    "step": lambda value: sp.Heaviside(value, 1),
    "Heaviside": lambda value: sp.Heaviside(value, 1),
    "min": sp.Min,
    "max": sp.Max,
    "atan2": sp.atan2,
}
_TWO_ARGUMENTS = ("min", "max", "atan2")

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LETTER = rf"[^\W\d{_SUPERSCRIPTS}¼-¾⅐-⅞]"
NAME = re.compile(rf"{_LETTER}(?:{_LETTER}|[0-9\u0300-\u036f])*")
_TOKEN = re.compile(
    rf"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|(?P<name>{NAME.pattern})"
    rf"|(?P<raised>⁻?[{_SUPERSCRIPTS}]+)|(?P<sign>\*\*|\S))"
)
_SIGNS = {"**": "^", "·": "*", "⋅": "*", "×": "*", "∙": "*", "÷": "/"}

SymbolMaker = Callable[[str], sp.Expr]


def real_symbol(name: str) -> sp.Symbol:
    return sp.Symbol(name, real=True)


def normal_name(name: str) -> str:
    """One spelling for names that look alike: a composed ā, and the Greek μ for the micro sign."""
    return unicodedata.normalize("NFC", name).replace("µ", "μ")


class _Token(NamedTuple):
    kind: str
    text: str
    column: int


def _tokens(text: str) -> Iterator[_Token]:
    for match in _TOKEN.finditer(text.rstrip()):
        kind = str(match.lastgroup)
        yield _Token(kind, _SIGNS.get(match[kind], match[kind]), match.start(kind))
    yield _Token("end", "", len(text.rstrip()))


class _Parser:
    """Recursive descent, with the usual precedence: -a^b is -(a^b), and a^b^c is a^(b^c)."""

    def __init__(self, text: str, symbol: SymbolMaker) -> None:
        self.text, self.symbol = text, symbol
        self.tokens = _tokens(text)
        self.next = next(self.tokens)
        self.depth = 0

    def fail(self, problem: str, token: _Token | None = None) -> NoReturn:
        column = (token or self.next).column
        start = max(0, column - 40)
        shown = excerpt(self.text[start:], 70)
        raise InputError(
            f"syntax error at column {column + 1}: {problem}\n"
            f"    {shown}\n    {' ' * (column - start)}^"
        )

    def take(self) -> _Token:
        token, self.next = self.next, next(self.tokens, self.next)
        return token

    def accept(self, *signs: str) -> str:
        return self.take().text if self.next.kind == "sign" and self.next.text in signs else ""

    def whole(self) -> sp.Expr:
        result = self.sum()
        if self.next.kind != "end":
            self.unexpected()
        return result

    def unexpected(self) -> NoReturn:
        if self.next.kind in ("name", "number") or self.next.text == "(":
            self.fail(
                "an operator is missing. Write * for a product; "
                "a number with a unit belongs in [parameters]."
            )
        if self.next.text == ",":
            self.fail("unexpected ','. Write decimals with a point, and no thousands separator.")
        if self.next.kind == "end":
            self.fail("the expression ends too early. Complete it, and close every bracket.")
        self.fail(f"unexpected '{excerpt(self.next.text)}'. Use names, numbers and + - * / ^ ( ).")

    def sum(self) -> sp.Expr:
        terms = [self.product()]
        while sign := self.accept("+", "-"):
            terms.append(self.product() if sign == "+" else -self.product())
        return _bounded(sp.Add(*terms))

    def product(self) -> sp.Expr:
        factors = [self.signed()]
        while sign := self.accept("*", "/"):
            factors.append(self.signed() if sign == "*" else _power(self.signed(), sp.S(-1)))
        return _bounded(sp.Mul(*factors))

    def signed(self) -> sp.Expr:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise InputError(f"the expression is nested more than {MAX_DEPTH} deep. Simplify it.")
        if sign := self.accept("+", "-"):
            result = self.signed() if sign == "+" else -self.signed()
        else:
            result = self.atom()
            if self.next.kind == "raised":
                digits = plain(unicodedata.normalize("NFKC", self.take().text))
                result = _power(result, _exact(digits))
            if self.accept("^"):
                result = _power(result, self.signed())
        self.depth -= 1
        return result

    def atom(self) -> sp.Expr:
        if self.next.kind == "number":
            return _exact(self.take().text) / (100 if self.accept("%") else 1)
        if self.next.kind == "name":
            return self.named(self.take())
        if not self.accept("("):
            self.unexpected()
        return self.closed(self.sum())

    def closed(self, inside: Any) -> Any:
        if not self.accept(")"):
            self.unexpected()
        return inside

    def named(self, token: _Token) -> sp.Expr:
        name = token.text
        if len(name) > MAX_NAME:
            self.fail(f"a name has at most {MAX_NAME} characters. Shorten it.", token)
        if not self.accept("("):
            return sp.pi if name in ("pi", "π") else VARIABLES.get(name) or self.symbol(name)
        if name != "f" and name not in FUNCTIONS:
            self.fail(
                f"'{name}' is not a function. For a product write {name}*(…), and for an "
                f"unspecified function of time f(t). {suggestion(name, FUNCTIONS)}",
                token,
            )
        arguments = [self.sum()]
        while name in _TWO_ARGUMENTS and len(arguments) < 2 and self.accept(","):
            arguments.append(self.sum())
        self.closed(None)
        if name == "f":
            if arguments != [t]:
                self.fail("f stands for a function of time: write f(t), or f*(…).", token)
            return f(t)
        if name in _TWO_ARGUMENTS and len(arguments) != 2:
            self.fail(f"{name} takes two arguments.", token)
        for argument in arguments:
            _check_number(argument)
        return _bounded(FUNCTIONS[name](*arguments))


def _too_large() -> InputError:
    return InputError(
        f"the expression is too large: the limits are powers up to {MAX_POWER}, numbers of "
        f"{MAX_DIGITS} digits and {MAX_TERMS} terms when expanded. Simplify it."
    )


def _exact(digits: str) -> sp.Rational:
    if len(digits) > MAX_DIGITS or len(digits.lower().partition("e")[2]) > 4:
        raise _too_large()
    return _bounded(sp.Rational(Fraction(digits)))


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    constant = exponent.as_coeff_Add()[0]
    if abs(constant) > MAX_POWER or (exponent.is_number and abs(precise(exponent, {})) > MAX_POWER):
        raise _too_large()
    coefficient = base.as_coeff_Mul()[0]
    # SymPy factors a number to take its root, which is slow for a long number or a high root.
    if constant.q > 1 and coefficient.is_Rational:
        bits = max(abs(coefficient.p), coefficient.q).bit_length()
        if bits > 1 and (bits > 200 or constant.q * bits > 100_000):
            raise _too_large()
    return _bounded(base**exponent)


def _check_number(expression: sp.Expr) -> None:
    try:
        if expression.is_number:
            precise(expression, {})
    except UndefinedError:
        raise InputError(f"{excerpt(expression)} is not a finite real number.") from None


@lru_cache(maxsize=4096)
def expanded_terms(node: sp.Expr) -> int:
    """An upper bound on the number of terms after expansion."""
    if node.is_Rational and max(abs(node.p), node.q).bit_length() > MAX_DIGITS * 10 // 3:
        raise _too_large()
    counts = [expanded_terms(argument) for argument in node.args]
    if node.is_Add:
        return sum(counts)
    if node.is_Mul:
        return math.prod(counts)
    if node.is_Pow and node.exp.is_Rational:
        if abs(node.exp) > MAX_POWER:
            raise _too_large()
        power = int(abs(node.exp))
        return max(counts[0], math.comb(counts[0] + power - 1, power))
    return 1


def _bounded(expression: sp.Expr) -> sp.Expr:
    if expression.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
        raise InputError("the expression divides by zero, or is otherwise undefined. Correct it.")
    if expression.has(sp.I):
        raise InputError("the expression is not real: it takes a root of a negative number.")
    if expanded_terms(expression) > MAX_TERMS:
        raise _too_large()
    _check_number(expression)
    return expression


def parse(text: str, symbol: SymbolMaker = real_symbol) -> sp.Expr:
    """The expression that `text` spells; `symbol` gives the meaning of each of the user's names."""
    if len(text) > MAX_LENGTH:
        raise InputError(
            f"the expression is longer than {MAX_LENGTH} characters, or nested too deep. "
            "Name its parts in [parameters]."
        )
    if not text.strip():
        raise InputError("the expression is empty. Write a number or a formula.")
    return _Parser(normal_name(plain(text)), symbol).whole()


def expression_from(value: Any) -> sp.Expr:
    """Text, a number or a SymPy expression, with exact decimals and real symbols."""
    if isinstance(value, str):
        return parse(value)
    if isinstance(value, sp.Expr):
        return _adopted(value)
    if isinstance(value, int | Fraction):
        return _bounded(sp.Rational(value))
    decimal = value if isinstance(value, Decimal) else Decimal(repr(float(value)))
    if not decimal.is_finite():
        raise InputError(f"{value} is not a finite number.")
    return _exact(str(decimal))


def _adopted(expression: sp.Expr) -> sp.Expr:
    """A caller's own SymPy expression, whose symbols count by name alone."""
    replacements = {value: expression_from(float(value)) for value in expression.atoms(sp.Float)}
    for symbol in expression.free_symbols:
        if not NAME.fullmatch(symbol.name):
            raise InputError(f"'{excerpt(symbol)}' is not a name. Use letters, digits and _.")
        replacements[symbol] = parse(symbol.name)
    adopted = expression.xreplace(replacements)
    adopted = adopted.replace(
        lambda node: isinstance(node, AppliedUndef), lambda node: parse(str(node))
    )
    for node in sp.preorder_traversal(adopted):
        simple = node.is_Atom or node.is_Add or node.is_Mul or node.is_Pow or node == f(t)
        if not simple and type(node).__name__ not in KNOWN_FUNCTIONS:
            raise InputError(
                f"{type(node).__name__} is not an elementary function. "
                "Write a piecewise function as a list of pieces."
            )
    return _bounded(adopted)
