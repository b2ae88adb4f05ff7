"""A typed formula in a and b, read by a small grammar into closures over NumPy ufuncs. No Python is run.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed | power}
signed  = ("+" | "-") signed | power
power   = atom ["°"] [superscript] ["^" signed]
atom    = number | "a" | "b" | "pi" | "(" sum ")" | "|" sum "|" | function ("(" sum {"," sum} ")" | power)

A leading "sim(x,y) ≥", with any such sign, is passed over.
"""

import difflib
import re
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from cosviz.bounds import Bound, Formula
from cosviz.pickling import Pickled

LONGEST = 200
DEEPEST = 20
MOST_OPERATIONS = 50

# A part without a or b is worked out as it is read.
_Part: TypeAlias = Formula | float

_FUNCTIONS: dict[str, np.ufunc] = {
    **{name: getattr(np, name) for name in ("sqrt", "abs", "exp", "log", "sin", "cos", "tan", "sign")},
    **{short + name: getattr(np, f"arc{name}") for name in ("sin", "cos", "tan") for short in ("arc", "a")},
    **dict.fromkeys(("min", "minimum"), np.minimum),
    **dict.fromkeys(("max", "maximum"), np.maximum),
    "ln": np.log,
}
_VALUES: dict[str, _Part] = {"a": lambda a, b: a, "b": lambda a, b: b, "pi": np.pi}
_OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
_CLOSING = {"(": ")", "[": "]", "{": "}", "|": "|"}
_SPELLINGS = {"**": "^", "÷": "/", "√": "sqrt", "π": "pi"} | dict.fromkeys("−–—", "-")
_SPELLINGS |= dict.fromkeys("·⋅×∗", "*")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)|(?P<superscript>[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
    r"|(?P<a>sim\( *(?:x *, *z|z *, *x) *\))|(?P<b>sim\( *(?:z *, *y|y *, *z) *\))"
    r"|(?P<degrees>[°º˚]|deg(?:rees)?\b)|(?:np\.|numpy\.|math\.)?(?P<word>[A-Za-z_]+)|\*\*|\S"
)
_CLAIM = re.compile(
    r"\s*sim *\( *(?:x *, *y|y *, *x) *\)\s*(?:(?P<most><=?|=<|≤)|(?P<least>>=?|=>|≥)|[=≈])", re.I
)
_WORD = re.compile(f"([ab]*?)({'|'.join(_FUNCTIONS)}|pi)?")
_OPERANDS = {"number", *_VALUES, *_FUNCTIONS, *_CLOSING}
_SIGNS = {*_OPERANDS, *_OPERATORS, *_CLOSING.values(), "^", ","}


class FormulaError(ValueError):
    """A mistake in `text[start:end]`. A traceback underlines it."""

    def __init__(self, problem: str, text: str, start: int, end: int) -> None:
        where = "the end" if start == len(text) else f"character {start + 1}"
        super().__init__(f"At {where}: {problem.removesuffix('.')}")  # a notice may quote it in a sentence
        self.text, self.start, self.end = text, start, end
        line = re.sub(r"\s", " ", text[: LONGEST + 1])
        self.add_note(f"    {line}\n    {' ' * start}{'^' * max(min(end, len(line)) - start, 1)}")


def parse_bound(text: str) -> Bound:
    """The lower bound that `text` spells, such as "2ab - |a - b| - 1", with a = sim(x,z) and b = sim(z,y).

    A mistake raises a ValueError that points at it. Where the formula has no value it gives NaN, silently.
    """
    return parse_side(text, "least")


def parse_side(text: str, side: Literal["least", "most"]) -> Bound:
    """A formula for the least or the most that sim(x,y) can be. Either is the Bound's `lower`."""
    formula, claim = TypedFormula(text), _CLAIM.match(text)
    if claim and claim.lastgroup not in (side, None):
        wanted = "a lower bound is asked for: ≥" if side == "least" else "an upper bound is asked for: ≤"
        raise FormulaError(wanted, text, *claim.span(claim.lastgroup or 0))
    return Bound(" ".join(text[claim.end() if claim else 0 :].split()), formula)


class TypedFormula(Pickled):
    """A function of (a, b) that is pickled as the text that spells it."""

    def __init__(self, text: str) -> None:
        self._text, self._formula = text, _as_formula(_Parser(text).whole())

    def __call__(self, a: Any, b: Any) -> Any:
        with np.errstate(all="ignore"):
            return self._formula(a, b)

    def _state(self) -> dict[str, Any]:
        return {"text": self._text}

    def _set_state(self, state: dict[str, Any], version: int) -> None:
        TypedFormula.__init__(self, state["text"])


def parse_number(text: str) -> float:
    """The value of a formula without a and b, such as "0.72 - √(0.36·0.19)"."""
    parser = _Parser(text, largest_angle=4 * np.pi)
    value = parser.whole()
    if callable(value):
        letter = next(token for token in parser.tokens if token.kind in ("a", "b"))
        raise parser.mistake("a number is asked for here, so put in the values of a and b.", letter)
    return value


class _Token(NamedTuple):
    kind: str
    start: int
    end: int


def _tokens(text: str) -> Iterator[_Token]:
    claim = _CLAIM.match(text)
    for match in _TOKEN.finditer(text, claim.end() if claim else 0):
        if match["word"]:
            yield from _names(text, *match.span("word"))
        elif (kind := match.lastgroup or _SPELLINGS.get(match[0], match[0])) in _SIGNS or match.lastgroup:
            yield _Token(kind, *match.span())
        else:
            advice = " Type only the formula, with nothing to compare it to." if kind in "=<>≤≥" else ""
            raise FormulaError(f"{kind!r} cannot be part of a formula.{advice}", text, *match.span())
    yield _Token("end", len(text), len(text))


def _names(text: str, start: int, end: int) -> Iterator[_Token]:
    """A run of letters is any number of a's and b's, then at most one name: `ab`, `abs`, `absqrt`."""
    word = text[start:end].lower()
    if not (match := _WORD.fullmatch(word)):
        similar = difflib.get_close_matches(word, _FUNCTIONS, 1)
        advice = f"Did you mean {similar[0]}?" if similar else "The variables are a and b."
        raise FormulaError(f"“{text[start:end]}” is not known. {advice}", text, start, end)
    for place, letter in enumerate(match[1], start):
        yield _Token(letter, place, place + 1)
    if match[2]:
        yield _Token(match[2], start + match.start(2), end)


class _Parser:
    """Recursive descent, with one method for each rule of the grammar.

    A constant angle beyond `largest_angle` is refused, as it was surely meant in degrees.
    """

    def __init__(self, text: str, largest_angle: float = np.inf) -> None:
        if not isinstance(text, str):
            raise ValueError(f"a formula must be text, such as 'ab - 1', not {type(text).__name__}")
        if len(text) > LONGEST:
            raise FormulaError(f"a formula has at most {LONGEST} characters.", text, LONGEST, len(text))
        self.text, self.tokens, self.largest_angle = text, list(_tokens(text)), largest_angle
        self.place = self.depth = self.operations = 0
        self.brackets: list[str] = []

    @property
    def next(self) -> _Token:
        return self.tokens[self.place]

    def take(self) -> _Token:
        self.place += 1
        return self.tokens[self.place - 1]

    def spelled(self, token: _Token) -> str:
        return self.text[token.start : token.end]

    def mistake(self, problem: str, first: _Token, last: _Token | None = None) -> FormulaError:
        return FormulaError(problem, self.text, first.start, (last or first).end)

    def whole(self) -> _Part:
        value = self.sum()
        if self.next.kind != "end":
            raise self.unexpected()
        return value

    def sum(self) -> _Part:
        first, value = self.next, self.product()
        while self.next.kind in ("+", "-"):
            value = self.apply(_OPERATORS[self.take().kind], first, value, self.product())
        return value

    def product(self) -> _Part:
        first, value, sign = self.next, self.signed(), "*"
        while self.next.kind in ("*", "/") or self.has_factor():
            if self.next.kind in ("*", "/"):
                sign = self.take().kind
                value = self.apply(_OPERATORS[sign], first, value, self.signed())
            elif self.next.kind == "number":
                raise self.mistake("a sign is missing before this number, such as * or ^.", self.next)
            elif sign == "/":
                raise self.mistake("is this above or below the line? Add * or brackets.", self.next)
            else:
                value = self.apply(np.multiply, first, value, self.power())
        return value

    def has_factor(self) -> bool:
        """Whether an operand follows with no sign before it. Between bars, a bar there is the closing one."""
        is_closing = self.next.kind == "|" and self.brackets[-1:] == ["|"]
        return self.next.kind in _OPERANDS and not is_closing

    def signed(self) -> _Part:
        first, is_negative = self.next, False
        while self.next.kind in ("+", "-"):
            is_negative ^= self.take().kind == "-"
        return self.apply(np.negative, first, self.power()) if is_negative else self.power()

    def power(self) -> _Part:
        if self.depth > DEEPEST:
            raise self.mistake(f"a formula nests at most {DEEPEST} deep.", self.next)
        self.depth += 1
        first, value = self.next, self.atom()
        if self.next.kind == "degrees":
            self.take()
            value = self.apply(np.radians, first, value)
        if self.next.kind == "superscript":
            value = self.apply(
                np.power, first, value, float(self.spelled(self.take()).translate(_SUPERSCRIPTS))
            )
        if self.next.kind == "^":
            self.take()
            value = self.apply(np.power, first, value, self.signed())
        self.depth -= 1
        return value

    def atom(self) -> _Part:
        token = self.take()
        if token.kind == "number":
            return self.finite(float(self.spelled(token).replace("−", "-")), token)
        if token.kind in _VALUES:
            return _VALUES[token.kind]
        if token.kind in _FUNCTIONS:
            return self.call(token)
        if token.kind in _CLOSING:
            value = self.bracketed(token, is_list=False)[0]
            return self.apply(np.absolute, token, value) if token.kind == "|" else value
        where = "" if token.kind == "end" else f" before “{self.spelled(token)}”"
        raise self.mistake(f"a number, a, b or a bracket is missing{where}.", token)

    def call(self, name: _Token) -> _Part:
        function = _FUNCTIONS[name.kind]
        if self.next.kind in ("(", "[", "{"):
            value, *others = self.bracketed(self.take(), is_list=True)
        else:
            value, others = self.power(), []
            if self.has_factor() and self.next.kind not in _FUNCTIONS:
                raise self.mistake(f"is this inside {self.spelled(name)} or not? Add brackets.", self.next)
        if bool(others) != (function.nin == 2):
            wanted = "one value" if others else f"two or more values, as in {name.kind}(a, b)"
            raise self.mistake(f"{self.spelled(name)} takes {wanted}.", name)
        if name.kind in ("sin", "cos", "tan") and not callable(value) and abs(value) > self.largest_angle:
            raise self.mistake(f"for degrees, write ° or deg after each angle: {name.kind}(30° + 50°).", name)
        for other in others:
            value = self.apply(function, name, value, other)
        return value if others else self.apply(function, name, value)

    def bracketed(self, opening: _Token, *, is_list: bool) -> list[_Part]:
        self.brackets.append(opening.kind)
        values, commas = [self.sum()], []
        while is_list and self.next.kind == ",":
            commas.append(self.take())
            values.append(self.sum())
        self.refuse_decimal_comma(values, commas)
        if self.next.kind == "end":
            raise self.mistake(f"this “{opening.kind}” is never closed.", opening)
        if self.next.kind != _CLOSING[self.brackets.pop()]:
            raise self.unexpected(f" Close the “{opening.kind}” at character {opening.start + 1} first.")
        self.take()
        return values

    def refuse_decimal_comma(self, values: list[_Part], commas: list[_Token]) -> None:
        """In max(a, 0,5) one comma is unlike the other, and in max(a,0,5) it parts two constants."""
        are_spaced = any(self.text[comma.end :].startswith(" ") for comma in commas)
        for place, comma in enumerate(commas if len(commas) > 1 else ()):
            in_a_number = re.fullmatch(r"\d,\d", self.text[comma.start - 1 : comma.end + 1])
            if in_a_number and (are_spaced or not any(map(callable, values[place : place + 2]))):
                raise self.mistake("decimals take a point: 0.5. Between values, put a space after it.", comma)

    def unexpected(self, advice: str = "") -> FormulaError:
        if self.next.kind == ",":
            return self.mistake("a comma belongs in min or max. Decimals take a point: 0.5.", self.next)
        problem = "closes nothing." if self.next.kind in _CLOSING.values() else "cannot stand here."
        return self.mistake(f"“{self.spelled(self.next)}” {problem}{advice}", self.next)

    def apply(self, function: np.ufunc, first: _Token, *operands: _Part) -> _Part:
        """`function` of the operands, which were read from `first` up to here."""
        self.operations += 1
        if self.operations > MOST_OPERATIONS:
            problem = f"a formula has at most {MOST_OPERATIONS} operations."
            raise self.mistake(problem, self.tokens[self.place - 1])
        if not any(map(callable, operands)):
            with np.errstate(all="ignore"):
                return self.finite(float(function(*operands)), first)
        left, right = _as_formula(operands[0]), _as_formula(operands[-1])
        if len(operands) == 1:
            return lambda a, b: function(left(a, b))
        return lambda a, b: function(left(a, b), right(a, b))

    def finite(self, value: float, first: _Token) -> float:
        if not np.isfinite(value):
            last = self.tokens[self.place - 1]
            problem = "has no value" if np.isnan(value) else "is infinite, or too large to compute with"
            raise self.mistake(f"{self.text[first.start : last.end]} {problem}.", first, last)
        return value


def _as_formula(part: _Part) -> Formula:
    return part if callable(part) else lambda a, b: part
