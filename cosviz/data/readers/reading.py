"""Leads a file, or what is held in Python, down the stages: source, format, guesses, conversion."""

import gzip
import zlib
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from cosviz.data.dataset import Dataset
from cosviz.data.options import Options
from cosviz.data.readers.convert.arrays import from_array, from_arrays, remarks_on
from cosviz.data.readers.convert.table import from_table
from cosviz.data.readers.formats import binary_format, parquet_parts, reader_of
from cosviz.data.readers.formats.frames import index_labels, read_frame
from cosviz.data.readers.growing import Vectors
from cosviz.data.readers.guess.columns import choose_columns, no_labels, take_all_columns
from cosviz.data.readers.guess.dialect import best_fit, code_page, decimal_mark, text_format, word_vectors
from cosviz.data.readers.guess.header import find_header
from cosviz.data.readers.guess.orientation import find_orient, keys_taken_for
from cosviz.data.readers.guess.parts import choose_arrays, choose_sheet, orient_of
from cosviz.data.readers.guess.records import are_tuples, find_rows
from cosviz.data.readers.plan import Decision, Misfit, Origin, Plan, Undecided, Unreadable
from cosviz.data.readers.sample import SAMPLE_ROWS, Array, Grid, Sample, Table
from cosviz.data.readers.source import File, Source, parsed_as
from cosviz.data.wording import quoted

Outcome: TypeAlias = tuple[Plan, Dataset | None]  # without a Dataset, the plan has the refusal

_TEXT_FORMATS = ("csv", "json", "glove", "mtx", "svmlight", "lines")
_BY_A_LIBRARY = ("xlsx", "npz", "parquet", "hdf5", "safetensors", "mat")
_FAULTS: dict[Any, str] = {
    (EOFError, zlib.error, gzip.BadGzipFile): "its gzip packing is damaged or cut short ({})",
    UnicodeError: "its text cannot be decoded ({}); see the option encoding",
    OSError: "it cannot be opened ({0.strerror})",
    RecursionError: "a value in it is nested too deeply",
    MemoryError: "it does not fit in this machine's memory; read fewer rows with the option limit",
}


class Reading:
    """Holds the latest plan, so that a refusal has all that was decided before it."""

    def __init__(self, name: str, given: Options) -> None:
        self._plan, self._source = Plan(name, given), Source(name, given)

    def of_file(self, path: Path) -> Outcome:
        return self._outcome(lambda: self._file(path))

    def of_documents(self, documents: Iterable[str]) -> Outcome:
        return self._outcome(lambda: reader_of("documents")(self._source, documents))

    def of_columns(self, held: Any) -> Outcome:
        """A data frame, a mapping of columns or a list of records, by the rule for files."""
        if isinstance(held, list | tuple):
            return self._outcome(lambda: self._records(enumerate(map(dict, held), 1), "record"))
        if isinstance(held, Mapping) and self._plan.given.orient == "columns":
            self._decide(Decision("orient", "columns"))
        return self._outcome(lambda: self._table(read_frame(held)))

    def of_matrix(self, held: Any, matrix: Any, names: list[str]) -> Outcome:
        """Numbers alone are taken as they stand, without a copy. `names` are the columns, or the keys."""
        given, labels, is_dense = self._plan.given, index_labels(held), not hasattr(matrix, "nnz")
        first = matrix[: np.clip(4000 // matrix.shape[1], 10, SAMPLE_ROWS)].tolist() if is_dense else []
        if isinstance(held, Mapping):
            grid = [] if given.orient else [row[:SAMPLE_ROWS] for row in first]
            as_json = find_orient(names, None, grid, matrix.shape[1]) if grid[1:] else orient_of(self._plan)
            is_close = as_json.is_close or as_json.value == "columns"
            self._decide(keys_taken_for(names, False, is_close=is_close))
            vectors = Vectors(matrix, names, "the keys")
        elif names and is_dense:
            sample = Sample(names, [[f"{value:.17g}" for value in row] for row in first])
            self._plan = take_all_columns(sample.shown_in(self._plan), sample)
            index = str(held.index.name or "index") if labels else no_labels(names)
            self._decide(Decision("label_column", index + "_" * (bool(labels) and index in names)))
            vectors = Vectors(matrix, labels, "the index", {"columns": names})
        else:
            self._decide(orient_of(self._plan))
            vectors = Vectors(matrix.T) if given.orient == "columns" else Vectors(matrix, labels, "the index")
        if (rows := self._source.rows_to_read(vectors.matrix.shape[0])) < vectors.matrix.shape[0]:
            vectors = Vectors(vectors.matrix[:rows], vectors.labels and vectors.labels[:rows], *vectors[2:])
        return self._plan, self._dataset(vectors)

    def _outcome(self, read: Callable[[], Vectors]) -> Outcome:
        try:
            vectors = read()
            self._source.notes += remarks_on(vectors.matrix)
            self._source.report(1.0)
            return self._plan, self._dataset(vectors)
        except Misfit as error:
            name, problem = self._plan["format"], str(error)
            options = "options delimiter and format" if name == "csv" else "option format"
            if name in _TEXT_FORMATS:
                problem += f"; it was read as {name}: correct the line, or see the {options}"
        except Unreadable as error:
            self._decide(error.decision, values=self._plan.values or self._plan.measures)  # to be offered
            problem = str(error)
        except (EOFError, zlib.error, UnicodeError, OSError, RecursionError, MemoryError) as error:
            problem = next(text for kind, text in _FAULTS.items() if isinstance(error, kind)).format(error)
        return self._plan.including(refusal=f"{self._plan.name}: {problem}"), None

    def _dataset(self, vectors: Vectors) -> Dataset:
        plan, (matrix, labels, labelled_by, space) = self._plan, vectors
        dataset = Dataset(plan.name, matrix, labels, plan.notes + self._source.notes, labelled_by=labelled_by)
        dataset._space, dataset._plan, dataset._options = space, plan, plan.options
        return dataset

    def _decide(self, *decisions: Decision | None, **fields: Any) -> None:
        self._plan = self._plan.including(*decisions, **fields)

    def _file(self, path: Path, encoding: Decision | None = None) -> Vectors:
        name, given = self._plan.name, self._plan.given
        parts = parquet_parts(path) if path.is_dir() else []
        self._plan = Plan(name, given).including(encoding)
        self._source = file = File(parts[0] if parts else path, name, given, self._plan["encoding"])
        try:
            with file:
                return self._content(file, parts)
        except UnicodeDecodeError:  # the one thing that can make a file start again
            return self._file(path, code_page(file))

    def _content(self, file: File, parts: list[Path]) -> Vectors:
        if not file.head:
            raise Unreadable("it is empty")
        given, fit = file.given, cache(lambda: best_fit(file.first_lines, file.given))
        declared = None if given.format else binary_format(file)
        name = given.format or declared or text_format(file, fit)
        if "words" in given.like and not given.format and name in ("csv", "glove"):
            name = "lines"  # however many numbers a query has
        self._decide(Decision("format", name, origin=Origin.DECLARED if declared else Origin.GUESSED))
        if name in _BY_A_LIBRARY:
            if file.gzipped:
                raise Unreadable("such an archive cannot be read while it is gzipped; unpack it first")
            file.enter_context(parsed_as(f"in the format {name}"))
        if name in (*_TEXT_FORMATS, "word2vec") and not self._plan["encoding"]:
            self._decide(Decision("encoding", file.encoding, origin=Origin.DECLARED))
        read = reader_of(name)
        match name:
            case "csv":
                self._decide(fit().decision, label=0 if fit().dialect.joined else None)
                return self._table(read(file, fit().dialect))
            case "json":
                return self._records(*read(file, are_tuples))
            case "parquet":
                return self._table(read(file, parts))
            case "xlsx":
                sheets = read(file)
                self._decide(choose_sheet(sheets, given.part))
                return self._table(reader_of("sheet")(file, sheets[self._plan["part"]]))
            case "glove":
                self._plan, dimension, promised = word_vectors(self._plan, file.first_lines)
                return read(file, dimension, promised)
        if isinstance(content := read(file), dict):
            self._plan = choose_arrays(self._plan, content)
            return from_arrays(file, self._plan, content)
        if isinstance(content, Array):
            self._decide(orient_of(self._plan) if len(content.shape) == 2 else None)
            return from_array(file, self._plan, content)
        return content

    def _records(self, records: Any, unit: str) -> Vectors:
        self._plan, rows = find_rows(self._source, self._plan, records, unit)
        return self._table(rows)

    def _table(self, table: Grid | Table) -> Vectors:
        if isinstance(table, Grid):
            self._plan, table = find_header(self._plan, table)
        self._plan = (sample := table.sample).shown_in(self._plan)
        for doubt in (doubt for doubt in self._plan.doubts if doubt.value is None):
            raise Undecided(doubt.reason, *doubt.alternatives)
        self._plan = choose_columns(self._plan, sample)
        self._decide(decimal_mark(self._plan, sample))
        vectors, plan = from_table(self._source, self._plan, table), self._plan
        labels = [] if plan.given.label_column else vectors.labels or []
        if plan.label is None or len(labels) < 2 or any(map(labels[0].__ne__, labels)):
            return vectors
        self._source.note(f"Left out column {sample.title(plan.label)}: it is always {quoted(labels[0])}.")
        self._decide(Decision("label_column", no_labels(plan.names)), label=None)
        return vectors._replace(labels=None)
