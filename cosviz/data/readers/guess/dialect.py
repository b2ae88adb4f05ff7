"""How a text is written: its format and encoding, the marks between its cells, and its decimal mark."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice, takewhile
from typing import NamedTuple

import numpy as np

from cosviz.data.options import Options
from cosviz.data.readers.cells import GROUPED, VALUES, Kind, column_kinds, is_number, is_torn, kind_of
from cosviz.data.readers.formats import COUNT_LINE
from cosviz.data.readers.formats.csv import EXCEL_HINT, LABEL_AND_NUMBER, Dialect, Rows
from cosviz.data.readers.formats.json import GAP
from cosviz.data.readers.formats.svmlight import SVMLIGHT_LINE
from cosviz.data.readers.plan import Alternative, Decision, Plan, Undecided, Unreadable
from cosviz.data.readers.sample import Sample, filled, roughly, usual_width
from cosviz.data.readers.source import File
from cosviz.data.wording import quoted

_DELIMITERS = "\t;,|│ "  # on a tie, the first wins
_SPELLED = {"\t": "tab", " ": "space"}
_FIRST_NUMBER = re.compile(r"(?m)^[-+\d.]+")
_TIME = re.compile(r"\d:\d\d:\d\d")
# Before a row's last numbers: another separator, or more numbers.
_MORE_THAN_A_WORD = re.compile(r"\w\"?\s?[,;|](?:-?\d+(?:[eE]-?\d+)?)?$|[,;|:\s][-+]?\d*\.\d|\d\s+\.\.\.$")
_FRACTION = re.compile(r"\d\.\d{3}")
_JSON = re.compile(r'\{\s*["}]|\[\s*(?:[\[{\]"]|[-\d][^\s,\]]*\s*,)')
_VECTOR_THEN_CELLS = re.compile(r'(?:\[[^\[\]]*+\]|\[\[[^\[\]]*+\]\])[,;|\t] ?[\w"-]')
_WESTERN_RUN = re.compile(rb"[A-Za-z][\x80-\xff]{2}[A-Za-z]?|[\x80-\xff]{2}[A-Za-z]")


class Fit(NamedTuple):
    """How well a dialect turns the first lines into a table of numbers."""

    dialect: Dialect
    merit: tuple[int, ...] = (False, True, 0, 0, False, 0)
    digits: int = 0
    dimensions: int = 0  # 2 stands for any more, too
    regular: bool = False  # most rows are equally wide and hold numbers
    torn: bool = False  # a vector in a cell is cut in two, or joined to its neighbours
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
    best = max(fits, key=lambda fit: fit.merit, default=None)
    first, is_close = (options.delimiter or "")[:-1], False  # the mark after the label
    if best is None or not (given or best.digits):
        best = _fit(lines, Dialect(";" if options.decimal == "," else ","), narrowest=1)
    elif not (given or best.torn):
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


def _fit(lines: list[str], dialect: Dialect, narrowest: int) -> Fit:
    rows = []
    with suppress(Unreadable):  # judge by what came before; reading reports it
        for _, cells in filled(Rows([(range(1, 1), "".join(lines))], dialect)):
            rows.append(list(map(str, cells)))
    kinds = [[kind_of(cell) for cell in cells[:200]] for cells in rows]
    with_values = [row for row in kinds if any(kind in VALUES for kind in row)]
    width = usual_width(with_values)
    bracketed = any(cell.startswith(("[", "{", "(")) for cells in rows for cell in cells[:1])
    if width < (1 if bracketed else narrowest):
        return Fit(dialect)
    columns = column_kinds(with_values, width)
    values = [column for column, kind in enumerate(columns) if kind in VALUES]
    packed = [column for column in values if columns[column] is Kind.VECTOR]
    even = [cells for cells in rows if min(len(cells), 200) == width]
    # The vector is either in one cell or spread over several, so only the richer of the two counts.
    texts = [_packed_text(even, column, dialect) for column in packed]
    spread = [column for column in values if column not in packed]
    texts.append("\n".join(cell for cells in even for cell in (*(cells[c] for c in spread), *cells[200:])))
    marks = [r"\.\d"] * len(packed) + [r"\.\d" if "." in texts[-1] else r",\d"]
    fractions = max(map(len, map(re.findall, marks, texts)))
    digits = max(sum(map(text.count, "0123456789")) for text in texts)
    dimensions = len(values) + columns.count(Kind.VECTOR)
    regular = bool(values) and 2 * sum(len(row) == width for row in with_values) >= len(rows)
    torn = bool(even) and any(all(is_torn(cells[column]) for cells in even[-2:]) for column in packed)
    torn = torn or (len(spread) > 2 and all(cells[spread[1]].endswith(",") for cells in even[-2:]))
    top_rows = sum(len(row) == width for row in kinds[:2])  # as a header is as wide as the rest
    # Fractions count before digits, and spaces last: "item 7,0.5,1" is a label and two values.
    is_plain = digits > 0 and not (dialect.delimiter == " " and packed)
    merit = regular, not torn, top_rows, fractions, is_plain, digits
    return Fit(dialect, merit, digits, min(dimensions, 2), regular, torn)


def _packed_text(rows: list[list[str]], column: int, dialect: Dialect) -> str:
    """A column of whole vectors, less their first numbers if those may end the labels."""
    text = "\n".join(cells[column] for cells in rows)
    firsts = _FIRST_NUMBER.findall(text)
    words = [cells[column - 1] for cells in rows if dialect.delimiter == " "]
    in_labels = column and firsts and not any(_are_values(firsts, text, words))
    return _FIRST_NUMBER.sub("", text) if in_labels else text


def _mark_after_labels(lines: list[str], delimiter: str) -> tuple[str, bool]:
    """The mark between each label and its first value, as in "oak: 0.5, 0.25"; and whether that is close."""
    found = [LABEL_AND_NUMBER.fullmatch(line.partition(delimiter)[0][-200:]) for line in lines]
    is_header = len(lines) > 1 and not found[0] and lines[0].count(delimiter) != lines[1].count(delimiter)
    pairs = [pair for pair in found[is_header:] if pair and '"' not in pair[0] and not is_number(pair[0])]
    if len(pairs) < max(len(lines) - is_header, 2):
        return "", False
    labels, marks, numbers = zip(*(pair.groups() for pair in pairs), strict=True)
    has_labels = any(kind_of(label) is Kind.TEXT or label.isdecimal() for label in labels)
    if not has_labels or len(set(labels)) == 1 or _TIME.search(pairs[0][0]):
        return "", False  # the cell holds a vector, one name's numbers or a time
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
    is_precise = usual >= 3 and decimals >= np.clip(usual - 1, 3, 5)
    surely = least < 0 or is_precise or not any(map(roughly, numbers))
    tell_apart = len(set(words_before)) == len(words_before)
    maybe = tell_apart and usual < 3 and (decimals >= usual or least < 1) and (usual or not decimals)
    return bool(surely), bool(maybe)


def decimal_mark(plan: Plan, sample: Sample) -> Decision | None:
    """The mark that the vector's numbers show. Those such as 1,234 show none."""
    if plan.given.decimal or plan.is_packed:
        return Decision("decimal", plan.given.decimal) if plan.given.decimal else None
    votes, doubtful = {".": 0, ",": 0}, {}
    cells = (str(row[column]).strip() for row in sample.rows for column in plan.values)
    for text in islice((text for text in cells if "." in text or "," in text), 20_000):
        if kind_of(text) is Kind.NUMBER:
            mark, other = ".," if text.rfind(".") > text.rfind(",") else ",."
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
    reason = f"Read {text} as a fraction" if plan["delimiter"] == "tab" else ""
    return Decision("decimal", ".", reason, [whole], is_close=bool(reason))


def text_format(source: File, best_fit: Callable[[], Fit]) -> str:
    if source.given.delimiter:
        return "csv"
    start = source.head[:200_000].decode(source.encoding, "replace")
    if _JSON.match(start, GAP.match(start).end()) and not _VECTOR_THEN_CELLS.match(start):  # type: ignore[union-attr]
        return "json"
    lines = source.first_lines
    if not lines:
        raise Unreadable("it is empty")
    if re.match(r"\s*%%?MatrixMarket", lines[0], re.IGNORECASE):
        return "mtx"
    content = [line.partition("#")[0] for line in lines if not line.lstrip().startswith("#")]
    pairs = [match[2] for match in map(SVMLIGHT_LINE.fullmatch, content) if match]
    if any(pairs) and 2 * len(pairs) > len(content) and not all(re.search("[,;]", pair) for pair in pairs):
        return "svmlight"
    if _is_glove(lines, source.given):
        return "glove"
    if source.suffix in (".csv", ".tsv") or source.given.names_columns:
        return "csv"
    fit = best_fit()
    if fit.regular and (fit.dimensions > 1 if fit.dialect.delimiter != "\t" else fit.dimensions):
        return "csv" if fit.dialect.delimiter != " " or not _is_prose(lines) else "lines"
    if source.suffix in (".json", ".jsonl", ".ndjson"):
        return "json"
    return "lines" if _is_prose(lines) else "csv"


def _is_glove(lines: list[str], given: Options) -> bool:
    counts = COUNT_LINE.fullmatch(lines[0])
    rows = lines[1:] if counts else lines
    numbers = [_trailing_numbers(line) for line in rows]
    worded = any(not is_number(line.split()[0]) for line in rows)
    if counts:
        return not rows or (worded and any(numbers)) or (int(counts[2]) > 1 and int(counts[2]) in numbers)
    if given.header or given.names_columns:
        return False
    labels = [line.rsplit(None, count)[0][-40:] for line, count in zip(rows, numbers, strict=True)]
    if 2 * sum(_MORE_THAN_A_WORD.search(label) is not None for label in labels) > len(rows):
        return False
    spaced = all(" " in line.strip() and not re.search(r"\d\t", line) for line in rows)
    numbered = rows[0].split()[1:4] == ["0", "1", "2"]
    has_vectors = numbers[0] > 1 and 2 * sum(count > 1 for count in numbers) > len(rows)
    return worded and spaced and has_vectors and not numbered


def _is_prose(lines: list[str]) -> bool:
    tokens = re.findall(r"[^\s,;|\[\]\"]+", "".join(lines)[:100_000])
    return 2 * sum(is_number(token) or _FRACTION.search(token) is not None for token in tokens) <= len(tokens)


def _trailing_numbers(line: str) -> int:
    """How many numbers end the line, leaving its first word for the label."""
    return sum(1 for _ in takewhile(is_number, reversed(line.split()[1:])))


def word_vectors(plan: Plan, lines: list[str]) -> tuple[Plan, int, int | None]:
    """Also their dimension, and the rows that the first line promises."""
    plan = plan.including(Decision("decimal", plan.given.decimal) if plan.given.decimal else None)
    if lines and (counts := COUNT_LINE.fullmatch(lines[0])) and plan.given.header is not False:
        return plan.including(Decision("header", "yes")), int(counts[2]), int(counts[1])
    plan = plan.including(None if plan.given.header else Decision("header", "no"))
    dimension = max(Counter(map(_trailing_numbers, lines)).most_common(1)[0][0] if lines else 0, 1)
    ends = [line.split()[-dimension:] for line in lines]
    numbered = all(end[0].isdecimal() and all("." in value for value in end[1:]) for end in ends)
    if not (numbered and dimension > 2 and len({end[0] for end in ends}) == len(ends) > 2):
        return plan, dimension, None
    reason = "Took the whole number before each vector for the end of its label"
    doubt = Decision("format", "glove", reason, [Alternative("a value", "format", "csv")], is_close=True)
    return plan.including(doubt), dimension - 1, None


def code_page(source: File) -> Decision:
    """After UTF-8 has failed: Windows-1252 if the text looks Western."""
    tried = None if source.encoding == "utf-8" and not source.given.encoding else source.encoding
    odd, valid = [], 0
    for number, line in source.lines("Checking", "replace" if tried else "surrogateescape"):
        if re.search("\ufffd" if tried else "[\udc80-\udcff]", line):
            odd.append((number, line[:10000].encode(errors="surrogateescape")))
            if len(odd) == 200:
                break
        else:
            valid += not line.isascii()
    place = f"line {odd[0][0]}" if odd else "the text"
    advice = "set the option encoding, for example to cp1252, cp1251, gbk or shift_jis"
    if tried:
        raise Unreadable(f"{place} is not valid {tried}; {advice}")
    text = b"".join(line for _, line in odd)
    if valid > len(odd) / 10 or re.search(rb"\xc3[\x80-\xbf]", text):
        raise Unreadable(f"{place} is not UTF-8, though other text is; save it in one encoding, or {advice}")
    runs = re.findall(rb"[A-Za-z]?[\x80-\xff]+[A-Za-z]?", text)
    foreign = [run for run in runs if re.search(rb"[\x80-\xff]{2}", run) and not _WESTERN_RUN.fullmatch(run)]
    if not runs or len(foreign) > len(runs) / 10:
        raise Unreadable(f"{place} is not UTF-8, and does not look like Windows-1252; {advice}")
    word = re.findall(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]*", text)[0].decode("cp1252", "replace")
    reason = f"The text is not UTF-8 and was read as Windows-1252, which gives {quoted(word)} on {place}"
    return Decision("encoding", "cp1252", f"{reason}; the option encoding changes that")
