"""The arguments that name a file of vectors and say how to read it, for the commands that take one."""

import argparse
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from cosviz import ReadingWarning
from cosviz.data import BUNDLED, OPTIONS, Dataset, load
from cosviz.data.loading import load_queries


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "data", metavar="NAME_OR_FILE", help=f"a file of vectors, or one of {', '.join(BUNDLED)}"
    )
    reading = parser.add_argument_group("reading a file")
    reading.add_argument("--limit", metavar="N", help="read only the first N rows")
    reading.add_argument("--max-bytes", metavar="N", help="raise the cap on the memory that the vectors take")
    reading.add_argument("--strict", action="store_true", help="refuse a file that could be read in two ways")
    for option, meaning in OPTIONS.items():
        reading.add_argument(f"--{option.replace('_', '-')}", help=meaning)
    reading.add_argument(
        "--query-option",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="one of these options for the query file, such as part=test; may be repeated. "
        "Without any, a query file with the data's ending is read with the data's options",
    )


def read_data(arguments: argparse.Namespace) -> Dataset:
    return _aloud(arguments, lambda: load(arguments.data, **_given(arguments, "limit")))


def read_queries(arguments: argparse.Namespace, data: Dataset) -> Dataset:
    options = {}
    for option in arguments.query_option:
        name, equals, value = option.removeprefix("--").partition("=")
        if not equals or name.replace("-", "_") not in (*OPTIONS, "limit", "max_bytes"):
            raise ValueError(
                f"--query-option takes NAME=VALUE, with one of {', '.join(OPTIONS)}, not {option!r}"
            )
        options[name.replace("-", "_")] = value
    if not options and Path(arguments.query_file).suffix.lower() == Path(arguments.data).suffix.lower():
        options = _given(arguments)
    return _aloud(arguments, lambda: load_queries(arguments.query_file, data, **options))


def _aloud(arguments: argparse.Namespace, read: Callable[[], Dataset]) -> Dataset:
    """A close call is printed as one line, or with --strict refused."""
    with warnings.catch_warnings(record=True, action="always", category=ReadingWarning) as caught:
        dataset = read()
    for warning in caught:
        if arguments.strict and warning.category is ReadingWarning:
            raise ValueError(f"refused, as --strict asks: {warning.message}")
        print(f"Warning: {warning.message}", file=sys.stderr)
    return dataset


def similarity(text: str) -> float:
    """An argument's type: 0,9 is as good as 0.9."""
    return float(text.replace(",", ".").replace("−", "-"))


def _given(arguments: argparse.Namespace, *more: str) -> dict[str, Any]:
    given = {option: getattr(arguments, option) for option in ("max_bytes", *OPTIONS, *more)}
    return {option: value for option, value in given.items() if value is not None}
