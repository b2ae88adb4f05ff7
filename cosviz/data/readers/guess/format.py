"""What kind of text a file holds, and in which encoding."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import takewhile

from cosviz.data.options import Options
from cosviz.data.readers.content.numerals import is_number
from cosviz.data.readers.formats.json import GAP
from cosviz.data.readers.formats.signatures import COUNT_LINE
from cosviz.data.readers.formats.svmlight import SVMLIGHT_LINE
from cosviz.data.readers.guess.dialect import Fit
from cosviz.data.readers.plan import Alternative, Decision, Unreadable
from cosviz.data.readers.source import File
from cosviz.data.wording import quoted

# Before a row's last numbers: another separator, or more numbers.
_MORE_THAN_A_WORD = re.compile(r"\w\"?\s?[,;|](?:-?\d+(?:[eE]-?\d+)?)?$|[,;|:\s][-+]?\d*\.\d|\d\s+\.\.\.$")
_FRACTION = re.compile(r"\d\.\d{3}")
_JSON = re.compile(r'\{\s*["}]|\[\s*(?:[\[{\]"]|[-\d][^\s,\]]*\s*,)')
_VECTOR_THEN_CELLS = re.compile(r'(?:\[[^\[\]]*+\]|\[\[[^\[\]]*+\]\])[,;|\t] ?[\w"-]')
_WESTERN_RUN = re.compile(rb"[A-Za-z][\x80-\xff]{2}[A-Za-z]?|[\x80-\xff]{2}[A-Za-z]")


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
    return (
        worded and spaced and not numbered and numbers[0] > 1 and 2 * sum(n > 1 for n in numbers) > len(rows)
    )


def _is_prose(lines: list[str]) -> bool:
    tokens = re.findall(r"[^\s,;|\[\]\"]+", "".join(lines)[:100_000])
    return 2 * sum(is_number(token) or _FRACTION.search(token) is not None for token in tokens) <= len(tokens)


def _trailing_numbers(line: str) -> int:
    """How many numbers end the line, leaving its first word for the label."""
    return sum(1 for _ in takewhile(is_number, reversed(line.split()[1:])))


def word_vectors(lines: list[str], given: Options) -> tuple[int, int | None, Decision | None]:
    """Their dimension, the rows that the first line promises, and any doubt whether that is the format."""
    if lines and (counts := COUNT_LINE.fullmatch(lines[0])) and given.header is not False:
        return int(counts[2]), int(counts[1]), None
    dimension = max(Counter(map(_trailing_numbers, lines)).most_common(1)[0][0] if lines else 0, 1)
    ends = [line.split()[-dimension:] for line in lines]
    numbered = all(end[0].isdecimal() and all("." in value for value in end[1:]) for end in ends)
    if not (numbered and dimension > 2 and len({end[0] for end in ends}) == len(ends) > 2):
        return dimension, None, None
    reason = "Took the whole number before each vector for the end of its label"
    return (
        dimension - 1,
        None,
        Decision("format", "glove", reason, [Alternative("a value", "format", "csv")], True),
    )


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
    foreign = [
        run for run in runs if len(re.findall(rb"[\x80-\xff]", run)) > 1 and not _WESTERN_RUN.fullmatch(run)
    ]
    if not runs or len(foreign) > len(runs) / 10:
        raise Unreadable(f"{place} is not UTF-8, and does not look like Windows-1252; {advice}")
    word = re.findall(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]*", text)[0].decode("cp1252", "replace")
    reason = f"The text is not UTF-8 and was read as Windows-1252, which gives {quoted(word)} on {place}"
    return Decision(
        "encoding", "cp1252", reason, [Alternative("Central European text", "encoding", "cp1250")]
    )
