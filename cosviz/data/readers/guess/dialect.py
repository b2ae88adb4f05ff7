"""How a table of text is written: the marks between its cells, and its decimal mark."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cosviz.data.options import Options
from cosviz.data.readers.content.cells import VALUES, Kind, kind_of, opened, to_vector
from cosviz.data.readers.content.numerals import GROUPED, is_number, roughly
from cosviz.data.readers.content.sample import Sample, column_kinds, filled, usual_width
from cosviz.data.readers.formats.delimited import EXCEL_HINT, LABEL_AND_NUMBER, Dialect, Rows
from cosviz.data.readers.plan import Alternative, Decision, Plan, Undecided, Unreadable
from cosviz.data.wording import quoted

_DELIMITERS = "\t;,|│ "  # on a tie, the first wins
_SPELLED = {"\t": "tab", " ": "space"}
_FIRST_NUMBER = re.compile(r"(?m)^[-+\d.]+")
_TIME = re.compile(r"\d:\d\d:\d\d")


class Fit(NamedTuple):
    """How well a dialect turns the first lines into a table of numbers."""

    dialect: Dialect
    fractions: int  # within the vectors
    digits: int
    dimensions: int  # 2 stands for any more, too
    packed: bool
    regular: bool  # most rows are equally wide and hold numbers
    torn: bool = False  # a vector in a cell is cut in two, or joined to its neighbours
    top_rows: int = 0  # how many of the first two are as wide as the rest, as a header is
    decision: Decision | None = None


def best_fit(lines: list[str], options: Options) -> Fit:
    hint = EXCEL_HINT.fullmatch(lines[0]) if lines else None
    given, text = (options.delimiter or (hint[1] if hint else ""))[-1:], "".join(lines)
    delimiters = given or [mark for mark in _DELIMITERS if mark in text and mark != options.decimal]
    dialects = [Dialect(delimiter) for delimiter in delimiters]
    dialects += [Dialect(mark, quotes=False) for mark in delimiters if _has_stray_quotes(text, mark)]
    fits = [_fit(lines, dialect, narrowest=1 if given else 2) for dialect in dialects]
    tabbed = (fit for fit in fits if fit.dialect.delimiter == "\t" and fit.regular and not fit.torn)
    if any(fit.dimensions > 1 for fit in tabbed):
        fits = [fit for fit in fits if fit.dialect.delimiter != " "]  # which would take tabs for spaces
    best = max(fits, key=_merit, default=None)
    if best is None or not (given or best.digits):
        best = _fit(lines, Dialect(";" if options.decimal == "," else ","), narrowest=1)
        first, is_close = "", False
    elif given or best.torn:
        first, is_close = (options.delimiter or "")[:-1], False
    else:
        first, is_close = _mark_after_labels(lines, best.dialect.delimiter)
    plain = _SPELLED.get(best.dialect.delimiter, best.dialect.delimiter)
    ways = [
        Alternative("a part of the label", "delimiter", plain),
        Alternative("the first value", "delimiter", f"{_SPELLED.get(first or ' ', first)} then {plain}"),
    ]
    taken, other = reversed(ways) if first else ways
    reason = f"Read the number that ends each label as {taken.meaning}" if first or is_close else ""
    decision = Decision("delimiter", taken.value, reason, [other] if reason else [], is_close)
    best = _fit(lines, best.dialect._replace(joined=True), narrowest=2) if first else best
    return best._replace(decision=decision)


def _has_stray_quotes(text: str, mark: str) -> bool:
    """Programs that write tabs or spaces seldom quote."""
    quoted_cell = rf'(?<![^\n{mark}])"(?:[^"\n]|"")*"(?![^\n{mark}])'
    return mark in "\t " and '"' in text and '"' in re.sub(quoted_cell, "", text)


def _merit(fit: Fit) -> tuple[int, ...]:
    """Fractions count first, and spaces last: "item 7,0.5,1" is a label and two values."""
    return (
        fit.regular,
        not fit.torn,
        fit.top_rows,
        fit.fractions,
        fit.digits > 0 and not (fit.dialect.delimiter == " " and fit.packed),
        fit.digits,
    )


def _fit(lines: list[str], dialect: Dialect, narrowest: int) -> Fit:
    rows = []
    try:
        for _, cells in filled(Rows([(range(1, 1), "".join(lines))], dialect)):
            rows.append([str(cell) for cell in cells])
    except Unreadable:  # judge by what came before; reading reports it
        pass
    kinds = [[kind_of(cell) for cell in cells[:200]] for cells in rows]
    with_values = [row for row in kinds if any(kind in VALUES for kind in row)]
    width = usual_width(with_values)
    bracketed = any(cell.startswith(("[", "{", "(")) for cells in rows for cell in cells[:1])
    if width < (1 if bracketed else narrowest):
        return Fit(dialect, 0, 0, 0, packed=False, regular=False)
    columns = column_kinds(with_values, width)
    values = [column for column, kind in enumerate(columns) if kind in VALUES]
    packed = [column for column in values if columns[column] is Kind.VECTOR]
    even = [cells for cells in rows if min(len(cells), 200) == width]
    # The vector is either in one cell or spread over several, so only the richer of the two counts.
    texts = [_packed_text(even, column, dialect) for column in packed]
    spread = [column for column in values if column not in packed]
    texts.append("\n".join(cell for cells in even for cell in (*(cells[c] for c in spread), *cells[200:])))
    fractions = max(
        len(re.findall(r"\.\d" if "." in text or place < len(packed) else r",\d", text))
        for place, text in enumerate(texts)
    )
    digits = max(sum(map(text.count, "0123456789")) for text in texts)
    dimensions = len(values) + columns.count(Kind.VECTOR)
    regular = bool(values) and 2 * sum(len(row) == width for row in with_values) >= len(rows)
    torn = bool(even) and any(all(_is_torn(cells[column]) for cells in even[-2:]) for column in packed)
    torn = torn or (len(spread) > 2 and all(cells[spread[1]].endswith(",") for cells in even[-2:]))
    top_rows = sum(len(row) == width for row in kinds[:2])
    return Fit(dialect, fractions, digits, min(dimensions, 2), bool(packed), regular, torn, top_rows)


def _packed_text(rows: list[list[str]], column: int, dialect: Dialect) -> str:
    """A column of whole vectors, less their first numbers if those may end the labels."""
    text = "\n".join(cells[column] for cells in rows)
    firsts = _FIRST_NUMBER.findall(text)
    words = [cells[column - 1] for cells in rows if dialect.delimiter == " "]
    in_labels = column and firsts and not any(_are_values(firsts, text, words))
    return _FIRST_NUMBER.sub("", text) if in_labels else text


def _is_torn(vector: str) -> bool:
    try:
        to_vector(cell) if isinstance(cell := opened(vector), str) else None
    except Unreadable:
        return "..." not in vector
    return vector.count('"') % 2 > 0


def _mark_after_labels(lines: list[str], delimiter: str) -> tuple[str, bool]:
    """The mark between each label and its first value, as in "oak: 0.5, 0.25"; and whether that is close."""
    found = [LABEL_AND_NUMBER.fullmatch(line.partition(delimiter)[0][-200:]) for line in lines]
    is_header = len(lines) > 1 and not found[0] and lines[0].count(delimiter) != lines[1].count(delimiter)
    pairs = [pair for pair in found[is_header:] if pair and '"' not in pair[0] and not is_number(pair[0])]
    if len(pairs) < max(len(lines) - is_header, 2):
        return "", False
    labels, marks, numbers = zip(*(pair.groups() for pair in pairs), strict=True)
    if all(kind_of(label) is not Kind.TEXT and not label.isdecimal() for label in labels):
        return "", False  # the cell holds a vector
    if len(set(labels)) == 1 or _TIME.search(pairs[0][0]):
        return "", False
    values = lines[-1].partition(delimiter)[2]
    surely, maybe = _are_values(numbers, values, labels if "".join(marks).isspace() else ())
    # A whole number after a space or a colon is a name's: Apollo 13, a.pdf:0.
    in_a_name = "." not in "".join(numbers) and set(marks) <= {" ", ":", "="}
    if in_a_name:
        return "", maybe and set(marks) == {" "}
    return marks[0][0] if surely or maybe else "", maybe and not surely and marks[0].isspace()


def _are_values(numbers: Sequence[str], values: str, words_before: Sequence[str]) -> tuple[bool, bool]:
    """Surely, or maybe, by how the `values` are written. "dose 0.5" needs its number, and "oak 0.5" not."""
    if any(re.match(r"\d{4}", number) for number in numbers):  # an id
        return False, False
    usual = np.median([*map(len, re.findall(r"\.(\d*)", values[:2000]))] or [0])
    decimals = max(len(number.partition(".")[2]) for number in numbers)
    least = min(map(roughly, numbers))
    surely = (
        least < 0 or (usual >= 3 and decimals >= np.clip(usual - 1, 3, 5)) or not any(map(roughly, numbers))
    )
    tell_apart = len(set(words_before)) == len(words_before)
    maybe = tell_apart and usual < 3 and (decimals >= usual or least < 1) and (usual or not decimals)
    return bool(surely), bool(maybe)


def decimal_mark(plan: Plan, sample: Sample) -> Decision | None:
    """The mark that the vector's numbers show. Those such as 1,234 show none."""
    if plan.given.decimal or plan.is_packed:
        return Decision("decimal", plan.given.decimal) if plan.given.decimal else None
    votes, doubtful = {".": 0, ",": 0}, {}
    for text in (str(row[column]).strip() for row in sample.rows for column in plan.values):
        last = max(text.rfind("."), text.rfind(","))
        if last >= 0 and kind_of(text) is Kind.NUMBER:
            mark, other = text[last], ".,".replace(text[last], "")
            if not GROUPED[other].fullmatch(text):
                votes[mark] += 1
            elif text.count(mark) > 1:
                votes[other] += 1
            else:
                doubtful[mark] = text
    if votes[","] > votes["."]:
        return Decision("decimal", ",", "Read the comma as the decimal mark")
    if votes["."] or not doubtful:
        return Decision("decimal", ".") if votes["."] else None
    mark, other = ",." if "," in doubtful else ".,"
    text, whole = quoted(doubtful[mark]), Alternative(re.sub("[.,]", "", doubtful[mark]), "decimal", other)
    if mark == "," or plan["delimiter"] == ";":
        raise Undecided(f"{text} can be read in two ways", Alternative("a fraction", "decimal", mark), whole)
    return (
        Decision("decimal", ".", f"Read {text} as a fraction", [whole], True)
        if plan["delimiter"] == "tab"
        else None
    )
