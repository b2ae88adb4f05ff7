"""The top of a table: which rows are titles, which one names the columns, and where the data starts."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, pairwise

from cosviz.data.readers.cells import VALUES, Kind, column_kinds, kind_of
from cosviz.data.readers.names import LABEL_NAMES
from cosviz.data.readers.plan import Alternative, Decision, Plan, Unreadable
from cosviz.data.readers.sample import SAMPLE_ROWS, Grid, NumberedRow, Piece, Sample, Table, usual_width
from cosviz.data.wording import listed, quoted

_SAMPLE_CELLS = 20_000
_PLAIN_NAME = re.compile(r"\d{1,9}(\.\d+)?([eE][-+]?\d\d?)?")
_NAMES, _A_VECTOR = Alternative("column names", "header", "yes"), Alternative("a vector", "header", "no")


def find_header(plan: Plan, grid: Grid) -> tuple[Plan, Table]:
    if not (first := _first_rows(grid.rows)):
        raise Unreadable("it is empty")
    decision, header, start, width = _top(first, plan.given.header, grid.unit)
    plan, data = plan.including(decision), first[start:]
    if skipped := [first[row] for row in range(start) if row != header]:
        lines = f"{grid.unit}{'s' * (len(skipped) > 1)} {listed(number for number, _ in skipped)}"
        text = " ".join(str(cell).strip() for _, cells in skipped for cell in cells)
        plan = plan.noting(f"Skipped {lines}, above the data: {quoted(text)}.")
    if not data:
        raise Unreadable("it is empty below its header")
    names = [] if header is None else [str(cell).strip() for cell in first[header][1]]
    if names and len(names) == width - 1:  # R leaves out the name of its column of row names
        names.insert(0, "")
    names += [""] * (width - len(names))
    used = {column for _, cells in data for column, cell in enumerate(cells) if cell and str(cell).strip()}
    while names[1:] and not names[-1] and len(names) - 1 not in used:
        names.pop()  # a last delimiter makes an empty column
    typical = [cells[: len(names)] for _, cells in data if len(cells) >= len(names)]
    sample = Sample(names, typical or [[*cells, *[""] * (len(names) - len(cells))] for _, cells in data])
    rest = grid.rest or (lambda _: [Piece(grid.rows)])
    return plan, Table(sample, lambda plan: chain([Piece(data)], rest(plan)), grid.unit)


def _first_rows(rows: Iterator[NumberedRow]) -> list[NumberedRow]:
    sample, size = [], 0
    for row in rows:
        sample.append(row)
        size += sum(1 + len(cell) // 100 for cell in row[1])
        if len(sample) == SAMPLE_ROWS or size > _SAMPLE_CELLS * (1 if len(sample) >= 20 else 100):
            break
    return sample


def _top(sample: list[NumberedRow], given: bool | None, unit: str) -> tuple[Decision, int | None, int, int]:
    """The decision, the places of the header and of the first row of data, and the table's width."""
    kinds = [list(map(kind_of, cells)) for _, cells in sample]
    with_values = [row for row in kinds if any(kind in VALUES for kind in row)]
    if not with_values:
        advice = "see the option delimiter, or set the option format to lines to read each line as a document"
        raise Unreadable(f"it has no rows of numbers; {advice}")
    width = usual_width(with_values)
    columns = column_kinds(with_values, width)
    values = [column for column, kind in enumerate(columns) if kind in VALUES] or list(range(width))
    counts = [Counter(row[column] for column in values if column < len(row)) for row in kinds]
    filled = [count[Kind.NUMBER] + count[Kind.VECTOR] for count in counts]
    complete = next(row for row, count in enumerate(filled) if count >= min(len(values), max(filled)))
    titles = next(row for row, count in enumerate(filled) if count or len(kinds[row]) >= width)
    if given is False:
        return Decision("header", "no", "", [_NAMES]), None, titles, width
    wordy = [row for row in range(complete) if counts[row][Kind.TEXT] > filled[row]]
    candidates = [row for row in wordy if len(kinds[row]) >= max(width - 1, min(width, 2))]
    # Among rows of group names, column names and units, the names differ most.
    variety = {row: len({str(cell).strip() for cell in sample[row][1]} - {""}) for row in candidates}
    header = max(variety, key=variety.__getitem__, default=None)
    start = 0 if header is None else header + 1
    while not filled[start] and start < complete:
        units = counts[start][Kind.TEXT] or "-" in sample[start][1]
        if not units and header is not None and len(kinds[start]) >= width:
            break  # a row of missing values
        start += 1
    decision = Decision("header", "yes", "", [_A_VECTOR] if given else [])
    if header is None and not given:
        # The option header skips no row that is as wide as the data, so it cannot repeat such a reading.
        no_header = Decision("header", "no" if start == titles else None)
        decision = _numbered_header(sample[start:], columns, f"{unit} {sample[start][0]}") or no_header
    if header is None and decision.value == "yes":
        header, start = start, start + 1
    return decision, header, start, width


def _numbered_header(rows: list[NumberedRow], columns: list[Kind], place: str) -> Decision | None:
    """If a first row of numbers names the columns, as 0, 1, 2 or years do, or if it might."""
    first = [str(cell).strip() for cell in rows[0][1]]
    numbered = [column for column, cell in enumerate(first) if kind_of(cell) is Kind.NUMBER]
    if len(rows) < 2 or not numbered or len(first) != len(columns):
        return None
    named = any(cell.lower() in (*LABEL_NAMES, "id") for cell in first)
    over_numbers = [cell for cell, kind in zip(first, columns, strict=True) if kind is Kind.NUMBER]
    named = named or (Kind.TEXT in map(kind_of, over_numbers) and first[numbered[0]] in ("0", "1"))
    has_corner = named or (not first[0] and columns[0] is not Kind.MISSING)
    names = [float(first[column]) for column in numbered if _PLAIN_NAME.fullmatch(first[column])]
    steps = {b - a for a, b in pairwise(names)}
    rising = len(names) == len(numbered) > 1 and min(steps) > 0
    if not rising or not (has_corner or all(first[column].isdecimal() for column in numbered)):
        return None
    from_zero = names[0] == 0 and steps == {1}
    below = [str(cells[column]) for _, cells in rows[1:] for column in numbered if column < len(cells)]
    fractions = sum(re.search("[.,]", cell) is not None for cell in below) / max(len(below), 1)
    if (has_corner and steps == {1}) or (from_zero and fractions > (0 if len(names) > 2 else 0.99)):
        return Decision("header", "yes", f"Took the numbers on {place} for column names", [_A_VECTOR])
    like_years = names[0] > 1000 and steps == {1}
    if has_corner or (len(names) > 2 and (from_zero or like_years or fractions > 0.9)):
        shown = listed((first[column] for column in numbered), 3)
        reason = f"{place} holds {shown}, which could be column names or a vector"
        return Decision("header", None, reason, [_NAMES, _A_VECTOR], is_close=True)
    return None
