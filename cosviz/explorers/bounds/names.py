"""What each bound's name means, and its formulas."""

from markupsafe import Markup

from cosviz.bounds import Bound
from cosviz.drawing.markup import tag
from cosviz.drawing.theme import swatch
from cosviz.drawing.typeset import mathml, written, written_upper

_MEANINGS = {
    "mult": "The cosine of the two angles’ sum, and of their difference, written out as products. "
    "Hence the name: it multiplies, and needs no angle.",
    "arccos": "Turns each similarity into its angle with arccos, adds, and takes the cosine. "
    "The same numbers as Mult, far more slowly.",
    "mult-variant": "Mult with 1 − a² written as (1 + a)(1 − a), which loses fewer digits near ±1.",
    "euclidean": "Adds the straight, or Euclidean, distances between the arrows’ tips in place of the "
    "angles. A search tree made for ordinary distances does this.",
    "eucl-lb": "LB is short for “lower bound”: a formula that stays under Euclidean, and needs no root.",
    "mult-lb1": "Stays under Mult. It uses the larger factor under the root twice, so the root goes.",
    "mult-lb2": "Stays under Mult-LB1, and does without the squares too.",
}


def glossary(*bounds: Bound) -> Markup:
    entries = (
        tag(
            "div",
            tag("dt", tag("b", swatch(bound), bound.label), " ", _MEANINGS.get(bound.name)),
            _formula("at least", mathml(written(bound.lower_formula)), bound.source),
            _formula("at most", mathml(written_upper(bound)), bound.upper_source),
        )
        for bound in bounds
    )
    return tag("dl.cv-glossary", entries)


def _formula(side: str, formula: Markup, source: str) -> Markup:
    return tag("dd", tag("small.cv-source", f"sim(x,y) is {side}", source and f" ({source})"), formula)
