"""Print the exact nearest neighbours of a row or of a file's vectors, or all near-duplicates."""

import argparse
import io
import json
import sys
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from cosviz import progress
from cosviz.arguments import LeftOutWarning
from cosviz.commands._reading import add_reading_arguments, read_data, read_queries, similarity

if TYPE_CHECKING:
    from cosviz.data import Dataset

_NEIGHBOUR_COLUMNS = ("query_row", "query", "rank", "row", "label", "similarity")
_PAIR_COLUMNS: tuple[str, ...] = ("first", "first_label", "second", "second_label", "similarity")
# Fewer queries are answered by one matrix product before a faster index is built.
_WORTH_AN_INDEX = 5000
_LONGEST_LABEL = 70


def add_arguments(parser: argparse.ArgumentParser) -> None:
    asking = parser.add_mutually_exclusive_group(required=True)
    asking.add_argument(
        "--query",
        action="append",
        metavar="LABEL",
        help="a row's label, a part of it, or #ROW; may be repeated",
    )
    asking.add_argument("--query-file", metavar="FILE", help="a file with one query a row")
    asking.add_argument(
        "--pairs", action="store_true", help="every pair of rows that reaches --min-similarity"
    )
    question = parser.add_mutually_exclusive_group()
    question.add_argument("-k", "--k", type=int, help="neighbours to find (default 10)")
    question.add_argument(
        "--min-similarity", type=similarity, metavar="S", help="find all rows at least this similar"
    )
    parser.add_argument("--max-pairs", type=int, metavar="N", help="raise the limit on the number of pairs")
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print one JSON object instead of a table")
    form.add_argument("--csv", action="store_true", help="print CSV, and the notes to standard error")
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    from cosviz.data.export import to_csv
    from cosviz.data.wording import with_left_out
    from cosviz.search.rows import usable_rows

    if arguments.pairs and arguments.min_similarity is None:
        raise ValueError("--pairs needs a threshold, such as --min-similarity 0.9")
    with progress.in_terminal(), warnings.catch_warnings(action="ignore", category=LeftOutWarning):
        data = read_data(arguments)
        notes = with_left_out(data.notes, (~usable_rows(data.vectors)).nonzero()[0])
        if arguments.pairs:
            header, lines = _PAIR_COLUMNS, _pairs(data, arguments)
        else:
            header, lines = _NEIGHBOUR_COLUMNS, _neighbours(data, arguments, notes)

    if arguments.json:
        results = [dict(zip(header, line, strict=True)) for line in lines]
        report = {"data": data.name, "summary": data.summary, "notes": notes, "results": results}
        print(json.dumps(report, indent=2))
    elif arguments.csv:
        print(data.summary, *notes, sep="\n", file=sys.stderr)
        if isinstance(sys.stdout, io.TextIOWrapper):  # a file keeps every letter, whatever the locale
            sys.stdout.reconfigure(encoding="utf-8")
        sys.stdout.write(to_csv(header, lines))
    else:
        print(data.summary, *notes, sep="\n")
        print(*(_pair_table if arguments.pairs else _neighbour_table)(lines), sep="\n")
    return 0


def _pairs(data: "Dataset", arguments: argparse.Namespace) -> list[tuple[Any, ...]]:
    from cosviz.mining import pairs

    limit = {} if arguments.max_pairs is None else {"max_pairs": arguments.max_pairs}
    found, labels = pairs(data.vectors, arguments.min_similarity, **limit), data.labels
    columns = (found.first.tolist(), found.second.tolist(), found.similarities.tolist())
    return [
        (one, labels[one], other, labels[other], value) for one, other, value in zip(*columns, strict=True)
    ]


def _neighbours(data: "Dataset", arguments: argparse.Namespace, notes: list[str]) -> list[tuple[Any, ...]]:
    """Adds to `notes` what was assumed about the queries, and which of them found nothing."""
    from cosviz.data.wording import listed, quoted
    from cosviz.search import BruteForce, build_index

    source, rows = _queries(data, arguments, notes)
    index = (build_index if len(rows) >= _WORTH_AN_INDEX else BruteForce)(data.vectors)
    if arguments.min_similarity is None:
        found = index.knn(source.vectors[rows], 10 if arguments.k is None else arguments.k)
    else:
        found = index.within(source.vectors[rows], arguments.min_similarity)
    answers = [(found.indices, found.similarities)]
    if not isinstance(found.evaluated, int):  # one sparse row counts as a single query
        answers = list(zip(found.indices, found.similarities, strict=True))
    if alone := [row for row, (indices, _) in zip(rows, answers, strict=True) if not len(indices)]:
        notes.append(f"No row is that similar to {listed(quoted(source.labels[row]) for row in alone)}.")
    return [
        (query, source.labels[query], rank, row, data.labels[row], value)
        for query, (indices, values) in zip(rows, answers, strict=True)
        for rank, (row, value) in enumerate(zip(indices.tolist(), values.tolist(), strict=True), 1)
    ]


def _queries(data: "Dataset", arguments: argparse.Namespace, notes: list[str]) -> tuple["Dataset", list[int]]:
    from cosviz.data.labels import LabelFinder
    from cosviz.data.wording import quoted, with_left_out
    from cosviz.search.rows import usable_rows

    if arguments.query_file is not None:
        queries = read_queries(arguments, data)
        usable = usable_rows(queries.vectors)
        notes += [f"The queries are from {queries.summary}"]
        notes += with_left_out(queries.notes, (~usable).nonzero()[0])
        return queries, usable.nonzero()[0].tolist()
    finder, usable = LabelFinder(data.labels), usable_rows(data.vectors)
    rows = [finder.row(text) for text in arguments.query]
    for text, row in zip(arguments.query, rows, strict=True):
        label = data.labels[row]
        if not usable[row]:
            raise ValueError(
                f"{quoted(label)} is all zero or not finite, so it has no direction to search from"
            )
        if text != f"#{row}" and (text != label or data.labels.count(label) > 1):
            notes.append(f"Took {quoted(text)} for row {row}, {quoted(label)}. Name another as '#ROW'.")
    return data, rows


def _neighbour_table(lines: Iterable[tuple[Any, ...]]) -> Iterator[str]:
    for query_row, query, rank, row, label, value in lines:
        if rank == 1:
            yield f"\nNearest to {_printable(query)} (row {query_row}):\nrank  similarity        row  label"
        yield f"{rank:>4}  {value:>10.8f}  {row:>9}  {_printable(label)}"


def _pair_table(lines: list[tuple[Any, ...]]) -> Iterator[str]:
    from cosviz.data.wording import counted

    yield f"\n{counted(len(lines), 'pair')}" + (
        ":\nsimilarity      first     second  labels" if lines else "."
    )
    for first, first_label, second, second_label, value in lines:
        labels = f"{_printable(first_label)}  |  {_printable(second_label)}"
        yield f"{value:>10.8f}  {first:>9}  {second:>9}  {labels}"


def _printable(label: str) -> str:
    """One line, without the control characters that a terminal would obey."""
    shown = label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"
    return "".join(" " if unicodedata.category(letter) in ("Cc", "Zl", "Zp") else letter for letter in shown)
