"""Print the exact nearest neighbours of a row or of a file's vectors, or all near-duplicates."""

import argparse
import json
import sys
import unicodedata
import warnings
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from cosviz import progress
from cosviz.arguments import LeftOutWarning
from cosviz.commands._reading import _given, add_reading_arguments, read_data, read_queries, similarity
from cosviz.data import Dataset
from cosviz.data.wording import counted, listed, quoted, with_left_out

if TYPE_CHECKING:
    from cosviz.search import Found, Index

Lines: TypeAlias = Iterator[tuple[Any, ...]]

# Fewer queries are answered by one matrix product before a faster index is built.
_WORTH_AN_INDEX = 5000
_LONGEST_LABEL = 70
_CSV_LINES_AT_ONCE = 10_000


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
    from cosviz.mining import pairs

    if arguments.pairs and arguments.min_similarity is None:
        raise ValueError("--pairs needs a threshold, such as --min-similarity 0.9")
    # A note names the rows that are left out.
    with progress.in_terminal(), warnings.catch_warnings(action="ignore", category=LeftOutWarning):
        data, saved, usable = _data(arguments)
        notes = with_left_out(data.notes, (~usable).nonzero()[0])
        if arguments.pairs:
            limit = {} if arguments.max_pairs is None else {"max_pairs": arguments.max_pairs}
            header, count, lines = pairs(saved or data, arguments.min_similarity, **limit)._lines()
        else:
            header, count, lines = _neighbours(data, saved, arguments, notes)._lines()

    if arguments.json:
        texts = _json({"data": data.name, "summary": data.summary, "notes": notes}, header, lines)
    elif arguments.csv:
        print(data.summary, *notes, sep="\n", file=sys.stderr)
        texts = _csv(header, lines)
    else:
        table = _pair_table(count, lines) if arguments.pairs else _neighbour_table(lines)
        texts = (f"{line}\n" for line in chain([data.summary], notes, table))
    sys.stdout.writelines(texts)
    return 0


def _data(arguments: argparse.Namespace) -> tuple[Dataset, "Index | None", Any]:
    """The data, the index if it is a saved one, and which rows have a direction."""
    from cosviz.search.index_file import is_index_file
    from cosviz.search.rows import usable_rows
    from cosviz.search.storage import load_index

    if not is_index_file(arguments.data):
        data = read_data(arguments)
        return data, None, usable_rows(data.vectors)
    if given := _given(arguments, "limit"):
        option = next(iter(given)).replace("_", "-")
        raise ValueError(
            f"{arguments.data} is a saved index, and --{option} is for reading a file of vectors"
        )
    index = load_index(arguments.data)
    # Only the shape of the vectors is needed, to read queries by.
    shape, (_, labels, space) = (index._given, index._rows.dimension), index._about
    data = Dataset(
        Path(arguments.data).name, np.broadcast_to(0, shape), labels, labelled_by="the saved labels"
    )
    data._space = {name: np.array(it) if name == "weights" else it for name, it in (space or {}).items()}
    return data, index, np.bincount(index._order, minlength=index._given) > 0


def _neighbours(
    data: Dataset, saved: "Index | None", arguments: argparse.Namespace, notes: list[str]
) -> "Found":
    """Adds to `notes` what was assumed about the queries, and which of them found nothing."""
    from cosviz.search import BruteForce, build_index
    from cosviz.search.labelled import Naming

    source, rows = _queries(data, arguments, notes)
    index = saved or (build_index if len(rows) >= _WORTH_AN_INDEX else BruteForce)(data)
    queries = [f"#{row}" for row in rows] if source is data else source.vectors[rows]
    if arguments.min_similarity is None:
        found = index.knn(queries, 10 if arguments.k is None else arguments.k)
    else:
        found = index.within(queries, arguments.min_similarity)
    if alone := [
        row for row, hits in zip(rows, found._by_query(found.indices), strict=True) if not len(hits)
    ]:
        notes.append(f"No row is that similar to {listed(quoted(source.labels[row]) for row in alone)}.")
    return found._named(Naming(index._about.labels, source.labels, rows))


def _queries(data: Dataset, arguments: argparse.Namespace, notes: list[str]) -> tuple[Dataset, Any]:
    from cosviz.data.labels import LabelFinder
    from cosviz.search.rows import usable_rows

    if arguments.query_file is not None:
        queries = read_queries(arguments, data)
        usable = usable_rows(queries.vectors)
        notes += [f"The queries are from {queries.summary}"]
        notes += with_left_out(queries.notes, (~usable).nonzero()[0])
        return queries, usable.nonzero()[0]
    rows = list(map(LabelFinder(data.labels).row, arguments.query))
    for text, row in zip(arguments.query, rows, strict=True):
        label = data.labels[row]
        if text != f"#{row}" and (text != label or data.labels.count(label) > 1):
            notes.append(f"Took {quoted(text)} for row {row}, {quoted(label)}. Name another as '#ROW'.")
    return data, np.array(rows)


def _json(report: dict[str, Any], header: list[str], lines: Lines) -> Iterator[str]:
    """The report with its results, as `json.dumps` indents them, a result at a time."""
    result = "\n    {" + ",".join(f'\n      "{name}": %s' for name in header) + "\n    }"
    yield json.dumps(report, indent=2).removesuffix("\n}") + ',\n  "results": ['
    comma = ""
    for line in lines:
        yield comma + result % tuple(json.dumps(it) if isinstance(it, str) else it for it in line)
        comma = ","
    yield "\n  ]\n}\n" if comma else "]\n}\n"


def _csv(header: list[str], lines: Lines) -> Iterator[str]:
    from cosviz.data.export import to_csv

    yield to_csv(header, [])
    for line in lines:
        yield to_csv(line, islice(lines, _CSV_LINES_AT_ONCE))


def _neighbour_table(lines: Lines) -> Iterator[str]:
    for query_row, query, rank, row, label, value in lines:
        if rank == 1:
            yield f"\nNearest to {_printable(query)} (row {query_row}):\nrank  similarity        row  label"
        yield f"{rank:>4}  {value:>10.8f}  {row:>9}  {_printable(label)}"


def _pair_table(count: int, lines: Lines) -> Iterator[str]:
    yield f"\n{counted(count, 'pair')}" + (":\nsimilarity      first     second  labels" if count else ".")
    for first, first_label, second, second_label, value in lines:
        labels = f"{_printable(first_label)}  |  {_printable(second_label)}"
        yield f"{value:>10.8f}  {first:>9}  {second:>9}  {labels}"


def _printable(label: str) -> str:
    """One line, without the control characters that a terminal would obey."""
    shown = label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"
    if shown.isprintable():
        return shown
    return "".join(" " if unicodedata.category(letter) in ("Cc", "Zl", "Zp") else letter for letter in shown)
