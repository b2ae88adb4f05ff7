"""A formula as Unicode text and as MathML, got by running it on symbols, so that it is never typed twice."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import Bound, Formula, mirrored
from cosviz.drawing.markup import join, tag

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_FUNCTION_NAMES = {"minimum": "min", "maximum": "max"}


@dataclass(frozen=True, eq=False)
class Term(np.lib.mixins.NDArrayOperatorsMixin):
    """Stands in for a number, and writes down what is done to it."""

    text: str
    math: Markup
    binding: int = _ATOM

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **options: Any) -> "Term":
        terms = [operand if isinstance(operand, Term) else _number(operand) for operand in operands]
        name = ufunc.__name__
        return (
            _NOTATION[name](*terms) if name in _NOTATION else _call(_FUNCTION_NAMES.get(name, name), *terms)
        )

    def __bool__(self) -> bool:
        raise TypeError("a formula that branches cannot be typeset")


def symbol(name: str) -> Term:
    """A variable, such as `a` or `sim(x,z)`."""
    return Term(name, tag("mi", name))


@lru_cache(maxsize=256)
def written(formula: Formula, a: str = "a", b: str = "b") -> Term:
    """The formula in the given symbols; one that does not run on symbols shows as f(a, b)."""
    try:
        term = formula(symbol(a), symbol(b))
        return term if isinstance(term, Term) else _number(term)
    except (TypeError, ValueError, AttributeError):
        return _call("f", symbol(a), symbol(b))


def written_upper(bound: Bound, a: str = "a", b: str = "b") -> Term:
    """A bound's upper formula. A mirrored one is written in terms of the lower, which reads better."""
    if bound.upper_formula is not None:
        return written(bound.upper_formula, a, b)
    return written(_MIRRORED, a, b)


def mathml(*pieces: Term | str) -> Markup:
    """Terms and the signs between them, as in `mathml(symbol("c"), "≥", written(mult))`."""
    return tag(
        "math",
        (piece.math if isinstance(piece, Term) else tag("mo", piece) for piece in pieces),
        displaystyle="true",
        alttext=" ".join(piece.text if isinstance(piece, Term) else piece for piece in pieces),
    )


def _number(value: float) -> Term:
    if value < 0:
        return _negative(_number(-value))
    digits = "π" if value == np.pi else f"{abs(value):.15g}"
    return Term(digits, tag("mn", digits))


def _fenced(term: Term, opening: str = "(", closing: str = ")") -> Term:
    left, right = (tag("mo", sign, stretchy="false", lspace="0", rspace="0") for sign in (opening, closing))
    return Term(opening + term.text + closing, tag("mrow", left, term.math, right))


def _at_least(binding: int, term: Term) -> Term:
    return term if term.binding >= binding else _fenced(term)


def _infix(left: Term, sign: str, right: Term, binding: int) -> Term:
    return Term(f"{left.text} {sign} {right.text}", join(left.math, tag("mo", sign), right.math), binding)


def _negative(term: Term) -> Term:
    term = _at_least(_PRODUCT, term)
    return Term(f"−{term.text}", tag("mrow", tag("mo", "−"), term.math), _SUM)


def _product(left: Term, right: Term) -> Term:
    left, right = _at_least(_PRODUCT, left), _at_least(_PRODUCT, right)
    if right.text[0] in "(√" or right.text in ("a", "b"):
        return Term(left.text + right.text, join(left.math, right.math), _PRODUCT)
    return Term(f"{left.text}·{right.text}", join(left.math, tag("mo", "⋅"), right.math), _PRODUCT)


def _quotient(top: Term, bottom: Term) -> Term:
    text = f"{_at_least(_PRODUCT, top).text} / {_at_least(_POWER, bottom).text}"
    return Term(text, tag("mfrac", tag("mrow", top.math), tag("mrow", bottom.math)), _PRODUCT)


def _power(base: Term, exponent: Term) -> Term:
    base = _at_least(_ATOM, base)
    raised = {"2": "²", "3": "³"}.get(exponent.text, f"^{_at_least(_ATOM, exponent).text}")
    return Term(base.text + raised, tag("msup", tag("mrow", base.math), tag("mrow", exponent.math)), _POWER)


def _call(name: str, *arguments: Term) -> Term:
    listed = Term(
        ", ".join(term.text for term in arguments), tag("mo", ",").join(term.math for term in arguments)
    )
    fenced = _fenced(listed)
    return Term(name + fenced.text, tag("mrow", tag("mi", name), fenced.math))


_NOTATION: dict[str, Callable[..., Term]] = {
    "add": lambda left, right: _infix(left, "+", _fenced(right) if right.text[0] == "−" else right, _SUM),
    "subtract": lambda left, right: _infix(left, "−", _at_least(_PRODUCT, right), _SUM),
    "multiply": _product,
    "divide": _quotient,
    "power": _power,
    "square": lambda term: operator.pow(term, 2),
    "negative": _negative,
    "positive": lambda term: term,
    "sqrt": lambda term: Term(f"√({term.text})", tag("msqrt", term.math), _POWER),
    "absolute": lambda term: _fenced(term, "|", "|"),
}
_MIRRORED = mirrored(lambda a, b: _call("lower", a, b))
