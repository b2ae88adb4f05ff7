"""The part that each column of a table plays: the vector, the label, or none, which a remark accounts for."""

import re
from collections.abc import Iterable, Iterator, Sequence

from cosviz.data.readers.cells import Kind
from cosviz.data.readers.guess.vector import Choice, find_vector, plain_features
from cosviz.data.readers.names import ROW_NAMES, by_number, columns_named, label_rank, says_id
from cosviz.data.readers.plan import Decision, Plan, Unreadable, references
from cosviz.data.readers.sample import Sample
from cosviz.data.wording import counted, listed, quoted

_NEVER_A_MEASURE = re.compile(r"(?i)(?<![a-z])(?:id|name|title)$")
_HASH_NAME = re.compile(r"(?<![a-z])(?:hash|sha\d*|md5|crc\d*|checksum|digest|etag)(?![a-z])")
_HASH = re.compile(r"(?i)(?=.*\d)(?=.*[a-f])[\da-f]{7,}")


def choose_columns(plan: Plan, sample: Sample) -> Plan:
    """`plan.label` may be set already, by the way that the rows are written."""
    given, names, kinds = plan.given, sample.names, sample.kinds
    asked = _find(sample, given.vector_columns or (), "vector_columns")
    unlabelled = given.label_column in ("#0", no_labels(names))
    label = None if unlabelled else plan.label
    if given.label_column is not None and not unlabelled:
        label = _find(sample, [given.label_column], "label_column")[0]
    ignored = set(_find(sample, given.ignore_columns or (), "ignore_columns")) - {label}
    free = [column for column in range(len(kinds)) if column != label and column not in ignored]
    _refuse_elision(sample, free)
    numbers = [column for column in free if kinds[column] is Kind.NUMBER]
    ids = set() if given.ignore_columns == () else {c for c in numbers if _is_named_id(sample, c)}
    numbers = [column for column in numbers if column not in ids]
    if asked := asked or _as_the_data(sample, given.like.get("columns", ())):
        choice = Choice([column for column in asked if column != label and column not in ignored])
        if choice.columns[1:] and any(kinds[column] is Kind.VECTOR for column in choice.columns):
            raise Unreadable("the option vector_columns takes one column of vectors, or columns of numbers")
    else:
        found = find_vector(sample, free, numbers, keep_all=given.ignore_columns == ())
        if not found and given.ignore_columns != ():
            found = plain_features(sample, numbers, sorted(ignored), beside_ids=bool(ids))
            ids |= set(numbers) - set(found.columns)
        choice = _in_order(sample, found or Choice(numbers))
    if not (values := choice.columns):
        advice = "see the options ignore_columns and label_column, or set the option format to lines"
        raise Unreadable(f"no column of numbers is left for the vectors; {advice}")
    rest = sorted(set(free) - set(values))
    words = [column for column in free if kinds[column] is Kind.TEXT]
    if kinds[0] is Kind.NUMBER and sample.is_whole[0] and not (words and names[0]):
        ids |= {0} if len(set(sample.numbers[:, 0])) == len(sample.rows) else set()
    ids |= {c for c in set(numbers) & set(rest) if _NEVER_A_MEASURE.search(names[c])}  # even as 2301.10037
    ids &= set(rest)
    if label is None and not unlabelled:
        label = _best_label(sample, values, sorted(set(words) & set(rest)), sorted(ids))
    plan = plan.including(
        Decision("vector_columns", references(names, values), *choice[1:], is_close=bool(choice.reason)),
        Decision("label_column", no_labels(names) if label is None else references(names, [label])),
        values=values,
        is_packed=len(values) == 1 and kinds[values[0]] is not Kind.NUMBER,
        label=label,
    )
    return plan.noting(*_remarks(plan, sample, sorted(ignored), [c for c in rest if c != label], ids))


def take_all_columns(plan: Plan, sample: Sample) -> Plan:
    """Of a data frame of numbers alone. It is a close call if a file of it would be read otherwise."""
    everything = sample.as_vector(range(len(sample.names)))
    try:
        as_a_file = choose_columns(plan, sample)
        ways = [sample.as_vector(as_a_file.values), *(a for d in as_a_file.doubts for a in d.alternatives)]
    except Unreadable as error:
        ways = list(error.decision.alternatives) if error.decision else []
    ways = [way for way in ways if way.value != everything.value][:1]
    reason = "Took all columns of the data frame for the vector, in their order" if ways else ""
    decision = Decision("vector_columns", everything.value, reason, ways, bool(ways))
    return plan.including(decision, values=range(len(sample.names)))


def no_labels(names: Sequence[str]) -> str:
    """What label_column says for that. A table of words may have a column "none"."""
    return "#0" if "none" in names else "none"


def _find(sample: Sample, wanted: Iterable[str], option: str) -> list[int]:
    """In the order asked for."""
    columns = []
    for name in wanted:
        if not (found := columns_named(sample.names, name)):
            known = listed(map(quoted, filter(None, sample.names)))
            takes = f"a number from 1 to {len(sample.names)}{known and f', or one of {known}'}"
            raise Unreadable(f"it has no column {quoted(name)}; the option {option} takes {takes}")
        columns += found
    return list(dict.fromkeys(columns))


def _as_the_data(sample: Sample, names: Iterable[str]) -> list[int]:
    """In a file of queries, the columns that the data was read from."""
    places = {name: column for column, name in enumerate(sample.names) if name}
    return [places[name] for name in dict.fromkeys(names)] if places.keys() >= set(names) else []


def _in_order(sample: Sample, choice: Choice) -> Choice:
    ordered = by_number(sample.names, choice.columns)
    if ordered == choice.columns:
        return choice
    as_saved = sample.as_vector(choice.columns)._replace(meaning="the order as saved")
    reason = f"{choice.reason}. The columns were out of order, and were sorted by the numbers in their names"
    return Choice(ordered, reason.removeprefix(". "), [as_saved, *choice.alternatives])


def _remarks(plan: Plan, sample: Sample, ignored: list[int], rest: list[int], ids: set[int]) -> Iterator[str]:
    values = plan.values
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
    yield from (f"Left out {sample.titles(group)}{reason}." for reason, group in left_out.items() if group)
    if plan.label in ids:
        yield f"Took the numbers of column {sample.title(plan.label)} for labels, not for a dimension."
    whole = [column for column in values if sample.is_whole[column]]
    few = 0 < len(whole) <= min(2, len(values) / 3)
    if few and len(sample.rows) > 3 and not (plan.given.vector_columns or plan.doubts):
        yield f"Read {sample.titles(whole)}, of whole numbers, as part of the vector (see ignore_columns)."


def _refuse_elision(sample: Sample, free: list[int]) -> None:
    for column in free:
        if all(str(row[column]).strip() in ("...", "…") for row in sample.rows):
            advice = "save it again, or leave that column out with the option ignore_columns"
            raise Unreadable(f"it was shortened with '...' in column {column + 1} when printed; {advice}")


def _is_named_id(sample: Sample, column: int) -> bool:
    names = sample.names
    if column and not names[column]:
        return False
    is_saved_index = ROW_NAMES.fullmatch(names[column][-80:]) and (names[column] or all(names[1:] or [""]))
    if is_saved_index and len(set(sample.numbers[:, column])) == len(sample.rows) > 1:
        return True
    if not names[column]:
        return any(names) and sample.is_written_whole(column)
    # In a table of word counts, any of these names may be just another word.
    among_counts = len(names) >= 20 and 2 <= column < len(names) - 2 and sample.is_whole[len(names) // 2]
    return says_id(names[column]) and sample.is_whole[column] and not among_counts


def _best_label(sample: Sample, values: list[int], words: list[int], ids: list[int]) -> int | None:
    """The column that tells most rows with a vector apart, and among those the one whose name says so."""
    both = zip(sample.rows, sample.cell_kinds, strict=True)
    rows = [row for row, kinds in both if any(kinds[c] is not Kind.MISSING for c in values)] or sample.rows
    has_names = words or any(label_rank(sample.names[column]) >= 0 for column in ids)

    def merit(column: int) -> tuple[int, int, int]:
        name = sample.names[column].lower()
        cells = [cell.strip() if isinstance(cell := row[column], str) else "" for row in rows]
        distinct = len({cell for cell in cells if cell.lower() not in ("", "\\n")})
        if distinct < min(2, len(rows)):  # later rows may still differ
            return 0, label_rank(name), distinct
        is_a_hash = _HASH_NAME.search(name) or all(_HASH.fullmatch(cell[:200]) for cell in cells)
        apart = distinct == len(rows) if is_a_hash else 2 * distinct > len(rows)
        if column in words or name.startswith("custom"):
            tier = 6 if apart else 5 if name in ("label", "labels") else 2
        else:  # a saved row index tells no more than the row's number does
            counts_rows = has_names and (not name or name.startswith(("unnamed", "__index")))
            is_the_label = name in ("label", "labels") and not words and sample.is_written_whole(column)
            tier = 4 if is_the_label else 3 if apart and not counts_rows else 1
        return tier, label_rank(name), len(set(cells))

    return max(words + ids, key=merit, default=None)
