"""`load`: from a name or a path to a Dataset."""

import io
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from cosviz.data.bundled import BUNDLED, read_bundled
from cosviz.data.dataset import Dataset
from cosviz.data.matrices import as_dataset, by_name, is_labelled
from cosviz.data.options import MAX_BYTES, Options
from cosviz.data.readers.plan import Alternative, Decision, Plan
from cosviz.data.wording import counted


def load(
    name_or_path: Any,
    *,
    limit: int | None = None,
    max_bytes: int = MAX_BYTES,
    format: str | None = None,  # noqa: A002
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | str | None = None,
    label_column: str | int | None = None,
    ignore_columns: str | int | Sequence[str | int] | None = None,
    part: str | None = None,
    vector_columns: str | int | Sequence[str | int] | None = None,
    orient: str | None = None,
) -> Dataset:
    """Bundled data by its name ("cities", "words", "fashion", "animals"), or the vectors in a file.

    It also takes a data frame or a mapping from label to vector, and then gives its labels and notes.

    `limit` reads only the first rows, and `max_bytes` caps the memory that the vectors may take.
    The other options are found out from the file; give one when a message or a note asks for it.

    format: csv, xlsx, parquet, json, npy, npz, glove, word2vec, fvecs, mtx, svmlight, lines, hdf5,
        safetensors, mat or fbin.
    encoding, delimiter, decimal: how the text is written, such as "cp1252", ";" and ",".
    header: whether the first row names the columns.
    label_column, vector_columns, ignore_columns: columns by name, path, or number from 1, and ranges such as
        "emb_0..emb_767". "none" takes no labels, or ignores no column.
    part: the sheet of a workbook, the array of an archive, or the list within JSON.
    orient: "columns" for an array with a vector in each column, or JSON whose keys name columns; or "index".

    A file that cannot be read raises a ValueError that names the file, the place and the cause.
    """
    options = Options.checked(
        limit=limit,
        max_bytes=max_bytes,
        format=format,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        header=header,
        label_column=label_column,
        ignore_columns=ignore_columns,
        part=part,
        vector_columns=vector_columns,
        orient=orient,
    )
    return load_with(name_or_path, options)


def attempt(held: Any, **given: Any) -> tuple[Plan, Dataset | None]:
    """`load` without a warning. A refusal is in the plan, and gives no Dataset."""
    options, dataset, refusal = Options.checked(**given), None, ""
    try:
        dataset = load_with(held, options)
    except ValueError as error:
        refusal = str(error)
    seen = options.preview
    decisions = [
        Decision(option, None, "", [Alternative(value, option, value) for value in values], bool(refusal))
        for option, values in seen.choices.items()
    ]
    values = [column for column, part in enumerate(seen.parts) if part == "vector"]
    label = seen.parts.index("label") if "label" in seen.parts else None
    name = dataset.name if dataset else Path(held).name
    shown = (seen.names, seen.rows, seen.packed, values, label) if seen.parts else ()
    return Plan(name, Options(), tuple(decisions), refusal, *shown), dataset


def load_with(name_or_path: Any, options: Options) -> Dataset:
    if isinstance(name_or_path, str) and name_or_path in BUNDLED:
        return read_bundled(name_or_path, options.limit)
    if not isinstance(name_or_path, str | os.PathLike):
        if not is_labelled(name_or_path):
            kind = type(name_or_path).__name__
            raise ValueError(f"load takes a bundled name, a path, a data frame or a mapping, not a {kind}")
        return as_dataset(name_or_path, options)
    path = Path(os.path.expanduser(name_or_path))  # noqa: PTH111 (Path's own raises for an unknown user)
    if not os.path.isfile(path):  # noqa: PTH113 (Path's own raises for a name that is too long)
        if os.path.exists(path) and name_or_path:  # noqa: PTH110
            raise ValueError(f"{name_or_path}: it is a folder, a pipe or a device, and not a file")
        raise ValueError(f"{str(name_or_path)!r} is neither a file nor a bundled set ({', '.join(BUNDLED)})")
    from cosviz.data.readers.files import read_file  # a page that shows bundled data needs no reader

    return read_file(path, options)


def load_queries(path: str | os.PathLike[str], like: Dataset, **given: Any) -> Dataset:
    """The vectors of a file in the dimensions of `like`: by its column names, or its words and weights."""
    options, dimension = Options.checked(**given), like.vectors.shape[1]
    options.like = {**like._space, "width": dimension}
    queries = load_with(path, options)
    if queries._space.get("words") != like._space.get("words") and "words" in queries._space:
        raise ValueError(f"{queries.name} is plain text, but the dimensions of {like.name} are not its words")
    if queries.vectors.shape == (dimension, 1) and dimension > 1:
        return Dataset(queries.name, queries.vectors.T, notes=["Read the one column as one query."])
    if queries.vectors.shape[1] != dimension:
        raise ValueError(
            f"{queries.name} has vectors of {counted(queries.vectors.shape[1], 'dimension')}, "
            f"but {like.name} has {dimension:,}"
        )
    own, theirs = (data._space.get("columns", []) for data in (queries, like))
    if all(len(set(names) - {""}) == dimension > 1 for names in (own, theirs)):
        try:
            order = by_name({name: place for place, name in enumerate(own)}, theirs)
        except ValueError as error:
            raise ValueError(f"{queries.name}, beside {like.name}: {error}") from None
        if isinstance(order, list):
            queries.vectors = queries.vectors[:, order]
    return queries


def from_lines(text: str | Iterable[str]) -> Dataset:
    """Documents as sparse TF-IDF vectors: a text with one on each line, or a list of texts.

    Row i is item i of a list, so an item without words stays, as a row of zeros.
    """
    from cosviz.data.readers.documents import read_documents
    from cosviz.data.readers.source import Reading, Unreadable

    reading = Reading("pasted text", Options())
    if isinstance(text, str):
        documents = list(filter(str.strip, io.StringIO(text, newline=None)))
    else:
        documents = list(text) if isinstance(text, Iterable) and not isinstance(text, bytes) else [text]
    for place, document in enumerate(documents):
        if not isinstance(document, str):
            raise ValueError(
                f"from_lines takes a text or a list of texts, but item {place} is {document!r:.60}"
            )
    try:
        return read_documents(reading, documents)
    except Unreadable as error:
        raise ValueError(f"{reading.name}: {error}") from None
