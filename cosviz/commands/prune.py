"""Find the fastest exact index for bundled data or your own file, and measure what each bound prunes."""

import argparse
import json
from dataclasses import asdict
from typing import TYPE_CHECKING

from cosviz import progress
from cosviz.bounds import BOUNDS, find_bound
from cosviz.commands._reading import add_reading_arguments, read_data, read_queries, similarity
from cosviz.data import Dataset
from cosviz.data.wording import with_left_out

if TYPE_CHECKING:
    from cosviz.measure.pruning import Measurement
    from cosviz.measure.splits import Split

_BY_SPEED = "{:<36}{:>10}{:>9}{:>12}{:>9}{:>9}{:>10}{:>12}"
_BY_BOUND = "{:<17}{:<13}{:>8}{:>16}{:>8}{:>10}{:>10}{:>10}{:>10}"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of tables")
    parser.add_argument(
        "--index",
        action="append",
        metavar="NAME",
        help="only this one of vp-tree, m-tree, cover-tree, laesa, projection, quantized and brute-force, "
        "or all; may be repeated (default: those that can be fastest, and the vp-tree with each bound)",
    )
    parser.add_argument(
        "--bound",
        action="append",
        metavar="NAME",
        help=f"only this one of {', '.join(BOUNDS)}; may be repeated",
    )
    question = parser.add_mutually_exclusive_group()
    question.add_argument("-k", "--k", type=int, default=10, help="neighbours to find (default 10)")
    question.add_argument(
        "--min-similarity", type=similarity, metavar="S", help="find all rows at least this similar"
    )
    parser.add_argument("--queries", type=int, default=100, metavar="N", help="how many to ask (default 100)")
    parser.add_argument("--query-file", metavar="FILE", help="ask with these vectors, not with held-out rows")
    parser.add_argument("--leaf-size", type=int, metavar="N", help="try only this one for the trees")
    parser.add_argument(
        "--pivots", type=_pivots, metavar="N", help="try only this number, or auto, for laesa and projection"
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="for the queries and the builds")
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    from cosviz.measure.dimension import intrinsic_dimension
    from cosviz.measure.verdict import python_lines, python_to_use, verdict
    from cosviz.search import INDEXES

    indexes, bounds = _chosen(arguments)
    with progress.in_terminal():
        data = read_data(arguments)
        split, notes = _split(data, arguments)
        results, others = _measure(split, indexes, bounds, arguments)
        dimension = intrinsic_dimension(split)

    everything = results + others
    if arguments.json:
        report = {
            "data": data.name,
            "rows": data.vectors.shape[0],
            "dimensions": data.vectors.shape[1],
            "summary": data.summary,
            "notes": notes,
            "intrinsic_dimension": dimension,
            "results": [asdict(measurement) for measurement in results],
            "other_settings": [asdict(measurement) for measurement in others],
            "verdict": verdict(everything),
            "python": python_to_use(everything),
        }
        print(json.dumps(report, indent=2))
        return 0
    limited = "Only the indexes that you named were tried. " * bool(
        arguments.index and set(INDEXES) - {*indexes}
    )
    options = "".join(f", {option}={value!r}" for option, value in data.options.items())
    sections = (
        [data.summary, *notes, _method(split, results[0], dimension)],
        _by_speed(everything),
        _by_bound([row for row in results if row.bound and (len(indexes) == 1 or not row.dropped)]),
        [limited + verdict(everything)],
        [
            "import cosviz",
            f"vectors = cosviz.load({arguments.data!r}{options}).vectors",
            *python_lines(everything),
        ],
    )
    print("\n\n".join("\n".join(lines) for lines in sections if lines))
    return 0


def _pivots(text: str) -> int | str:
    return text if text == "auto" else int(text)


def _chosen(arguments: argparse.Namespace) -> tuple[list[str], list[str]]:
    """Checked before the file is read, which may take long."""
    from cosviz.search import INDEXES, find_index

    indexes = list(INDEXES) if "all" in (arguments.index or ()) else arguments.index or ["vp-tree"]
    for name in indexes:
        find_index(name)
    return list(dict.fromkeys(indexes)), [
        find_bound(name).name for name in dict.fromkeys(arguments.bound or BOUNDS)
    ]


def _split(data: Dataset, arguments: argparse.Namespace) -> tuple["Split", list[str]]:
    from cosviz.measure.splits import hold_out, with_queries

    if arguments.query_file is None:
        split = hold_out(data.vectors, arguments.queries, arguments.seed)
        more = ["There is only one row, so it is its own query."] * bool(split.query_rows[0] in split.rows)
    else:
        queries = read_queries(arguments, data)
        split = with_queries(data.vectors, queries.vectors, arguments.queries, arguments.seed)
        more = [f"The queries are from {queries.summary}", *queries.notes]
    return split, with_left_out(data.notes, split.left_out) + more


def _measure(
    split: "Split", indexes: list[str], bounds: list[str], arguments: argparse.Namespace
) -> tuple[list["Measurement"], list["Measurement"]]:
    """Each index with each bound, and then the other settings of those that no flag has settled."""
    from cosviz.measure.pruning import Bench, settings_for
    from cosviz.measure.tuning import other_settings
    from cosviz.search import INDEXES

    bench = Bench(split, arguments.k, arguments.min_similarity, drop_hopeless=True)
    results: list[Measurement] = []
    for done, name in enumerate(indexes):
        progress.report(f"Measuring {name}", done / (len(indexes) + 1))
        settings = settings_for(name, arguments.leaf_size, arguments.pivots, arguments.seed)
        results += bench.measure(name, bounds, **settings)
    progress.report("Trying other settings", len(indexes) / (len(indexes) + 1))
    named = indexes if arguments.index else INDEXES
    free = [
        name
        for name in named
        if not (name in indexes and settings_for(name, arguments.leaf_size, arguments.pivots))
    ]
    return results, list(other_settings(bench, results, free, arguments.seed))


def _method(split: "Split", first: "Measurement", dimension: float | None) -> str:
    question = f"k = {first.k}" if first.k else f"similarity at least {first.min_similarity}"
    estimate = "" if dimension is None else f" Intrinsic dimension: about {dimension:.1f}."
    queries = f"{split.queries.shape[0]:,}, {question}. Times are for one query, on one thread"
    return f"Rows indexed: {first.size:,}. Queries: {queries}.{estimate}"


def _by_speed(measurements: list["Measurement"]) -> list[str]:
    from cosviz.measure.verdict import duration, fastest_first, single_speedup, with_settings

    lines = [
        _BY_SPEED.format(
            "fastest first", "in a batch", "speed-up", "one by one", "speed-up", "pruned", "build", "memory"
        )
    ]
    for row in fastest_first(measurements):
        lines.append(
            _BY_SPEED.format(
                with_settings(row) + " *" * row.dropped,
                duration(row.query_seconds),
                f"{row.speedup:.2f}x",
                duration(row.single_seconds or 0),
                f"{single_speedup(row):.2f}x",
                f"{row.pruning_rate:.1%}",
                duration(row.build_seconds),
                f"{row.nbytes / 1e6:.2f} MB",
            )
        )
    if dropped := [row for row in measurements if row.dropped]:
        lines.append(f"* Prunes too little to win, so it was dropped after {dropped[0].queries} queries.")
    return lines


def _by_bound(measurements: list["Measurement"]) -> list[str]:
    from cosviz.measure.verdict import duration

    header = ("index", "bound", "pruned", "middle 80%", "recall", "query", "speed-up", "build", "memory")
    lines = [
        _BY_BOUND.format(
            (row.index if row.pivots is None else f"{row.index} ({row.pivots})"),
            row.bound,
            f"{row.pruning_rate:.1%}",
            f"{row.rate_low:.1%} - {row.rate_high:.1%}",
            f"{row.recall:.3f}",
            duration(row.query_seconds),
            f"{row.speedup:.2f}x",
            duration(row.build_seconds),
            f"{row.nbytes / 1e6:.2f} MB",
        )
        + " *" * row.dropped
        for row in measurements
    ]
    return lines and [_BY_BOUND.format(*header), *lines]
