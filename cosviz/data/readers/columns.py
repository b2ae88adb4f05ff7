"""The part that each column of a table plays: the vector, the label, or none, which a note accounts for."""

from dataclasses import dataclass

from cosviz.data.readers.cells import Kind
from cosviz.data.readers.evidence import find_vector
from cosviz.data.readers.features import check_features, starts_with_index
from cosviz.data.readers.names import ID, LABEL_NAMES, NEVER_A_MEASURE, ROW_NAMES, label_rank
from cosviz.data.readers.sample import Sample
from cosviz.data.readers.source import Reading, Unreadable
from cosviz.data.wording import counted


@dataclass
class Columns:
    sample: Sample
    values: list[int]
    label: int | None

    @property
    def packed(self) -> bool:
        """Whether one column holds the whole vector."""
        return len(self.values) == 1 and self.sample.kinds[self.values[0]] is not Kind.NUMBER


def choose_columns(source: Reading, sample: Sample) -> Columns:
    options, kinds = source.options, sample.kinds
    source.preview.show(sample.names, sample.rows, [kind is Kind.VECTOR for kind in kinds])
    unlabelled = options.label_column == "none" and "none" not in sample.names
    label = None
    if options.label_column is not None and not unlabelled:
        label = sample.find(options.label_column, "label_column")[0]
    ignored = sample.find_all(options.ignore_columns or (), "ignore_columns") - {label}
    free = [column for column in range(len(kinds)) if column != label and column not in ignored]
    words = [column for column in free if kinds[column] is Kind.TEXT]
    likely_label = _best_label(sample, [], words, []) if label is None else label
    source.preview.assign([], likely_label)
    _refuse_elision(sample, words)

    numbers = [column for column in free if kinds[column] is Kind.NUMBER]
    ids = [] if options.ignore_columns == () else [c for c in numbers if _is_named_id(sample, c)]
    numbers = [column for column in numbers if column not in ids]
    values = _as_asked(source, sample, free)
    if values is None:
        values = find_vector(sample, free, numbers, keep_all=options.ignore_columns == ())
        if not values:  # without evidence for a vector, the numbers are plain features
            values = numbers
            source.preview.assign(values, likely_label)
            if options.ignore_columns is None:
                if not ids and starts_with_index(sample, numbers):
                    ids, values = numbers[:1], numbers[1:]
                check_features(sample, values)
    if not values:
        raise Unreadable(
            "no column of numbers is left for the vectors; see the options ignore_columns and label_column, "
            "or set the option format to lines to read each line as a document"
        )
    rest = sorted(set(free) - set(values))
    if kinds[0] is Kind.NUMBER and sample.is_whole[0] and not (words and sample.names[0]):
        ids += [0] if len(set(sample.numbers[:, 0])) == len(sample.rows) else []
    ids += [c for c in numbers if NEVER_A_MEASURE.search(sample.names[c])]  # even as 2301.10037
    ids = [column for column in rest if column in ids]
    if label is None and not unlabelled:
        label = _best_label(sample, values, [column for column in words if column in rest], ids)
    source.preview.assign(values, label)
    columns = Columns(sample, values, label)
    _account(source, columns, sorted(ignored), [column for column in rest if column != label], ids)
    return columns


def _as_asked(source: Reading, sample: Sample, free: list[int]) -> list[int] | None:
    """The columns that an option names; or, in a file of queries, those that the data was read from."""
    wanted = source.options.vector_columns or source.like.get("columns")
    if not wanted or not (source.options.vector_columns or set(wanted) <= set(sample.names) - {""}):
        return None
    values = sorted(sample.find_all(wanted, "vector_columns").intersection(free))
    if len(values) > 1 and any(sample.kinds[column] is Kind.VECTOR for column in values):
        raise Unreadable("the option vector_columns takes one column of whole vectors, or columns of numbers")
    return values


def _account(source: Reading, columns: Columns, ignored: list[int], rest: list[int], ids: list[int]) -> None:
    sample, values = columns.sample, columns.values
    elsewhere = f": the vector is {sample.titles(values)} (the option vector_columns chooses it)"
    reasons = {
        Kind.TEXT: ": text (the option label_column chooses the labels)",
        Kind.MISSING: f": no values in the first {counted(len(sample.rows), 'row')}",
    }
    left_out = {", as the option ignore_columns asks": ignored}
    for column in rest:
        reason = reasons.get(sample.kinds[column], elsewhere)
        if column in ids:
            reason = ": row numbers, ids or classes, not values (ignore_columns set to none keeps them)"
        left_out.setdefault(reason, []).append(column)
    for reason, group in left_out.items():
        if group:
            source.note(f"Left out {sample.titles(group)}{reason}.")
    if columns.label in ids:
        source.note(
            f"Took the numbers of column {sample.title(columns.label)} for labels, not for a dimension."
        )
    whole = [column for column in values if sample.is_whole[column]]
    few = 0 < len(whole) <= min(2, len(values) / 3)
    if few and len(sample.rows) > 3 and not source.options.vector_columns:
        source.note(
            f"Read {sample.titles(whole)} as part of the vector, though only whole numbers stand there; "
            "the option ignore_columns leaves a column out."
        )


def _refuse_elision(sample: Sample, words: list[int]) -> None:
    for column in words:
        if all(str(row[column]).strip() in ("...", "…") for row in sample.rows):
            raise Unreadable(
                f"the table was shortened with '...' in column {column + 1} when it was printed, so values "
                "are lost; save it again, or leave that column out with the option ignore_columns"
            )


def _is_named_id(sample: Sample, column: int) -> bool:
    names = sample.names
    is_saved_index = ROW_NAMES.fullmatch(names[column][-80:]) and (
        names[column] or (len(names) > 1 and all(names[1:]))
    )
    if is_saved_index and len(set(sample.numbers[:, column])) == len(sample.rows) > 1:
        return True
    if not names[column]:
        return column == 0 and any(names) and sample.is_written_whole(column)
    named = names[column].lower() in LABEL_NAMES or ID.fullmatch(names[column][:80]) is not None
    # In a table of word counts, any of these names may be just another word.
    among_counts = len(names) >= 20 and 2 <= column < len(names) - 2 and sample.is_whole[len(names) // 2]
    return named and sample.is_whole[column] and not among_counts


def _best_label(sample: Sample, values: list[int], words: list[int], ids: list[int]) -> int | None:
    """The column that tells most rows with a vector apart, and among those the one whose name says so."""
    rows = [
        row
        for row, kinds in zip(sample.rows, sample.cell_kinds, strict=True)
        if not values or any(kinds[column] is not Kind.MISSING for column in values)
    ] or sample.rows

    has_names = words or any(label_rank(sample.names[column]) >= 0 for column in ids)

    def merit(column: int) -> tuple[int, int, int]:
        name = sample.names[column].lower()
        cells = [cell.strip() if isinstance(cell := row[column], str) else "" for row in rows]
        distinct = len({cell for cell in cells if cell.lower() not in ("", "\\n")})
        if distinct < min(2, len(rows)):  # later rows may still differ
            return 0, label_rank(name), distinct
        apart = 2 * distinct > len(rows)
        if column in words or name.startswith("custom"):
            tier = 6 if apart else 5 if name in ("label", "labels") else 2
        else:  # a saved row index tells no more than the row's number does
            counts_rows = has_names and (not name or name.startswith(("unnamed", "__index")))
            is_the_label = name in ("label", "labels") and not words and sample.is_written_whole(column)
            tier = 4 if is_the_label else 3 if apart and not counts_rows else 1
        return tier, label_rank(name), len(set(cells))

    return max(words + ids, key=merit, default=None)
