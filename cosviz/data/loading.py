"""`load`: from a name or a path to a Dataset."""

import io
import os
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from cosviz.data.bundled import BUNDLED, read_bundled
from cosviz.data.dataset import Dataset
from cosviz.data.matrices import by_name, is_labelled, read_held
from cosviz.data.options import MAX_BYTES, Options
from cosviz.data.readers.plan import Plan, references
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

    It also takes a data frame, a mapping from label to vector, or an array.

    `limit` reads only the first rows, and `max_bytes` caps the memory that the vectors may take.
    The other options are found out from the file; give one when a message or a note asks for it.

    format: one of `cosviz.data.FORMATS`, such as "csv", "json" or "lines".
    encoding, delimiter, decimal: how the text is written, such as "cp1252", ";" and ",".
    header: whether the first row names the columns.
    label_column, vector_columns, ignore_columns: columns by name, path, or number from 1, and ranges such as
        "emb_0..emb_767". "none" takes no labels, or ignores no column.
    part: the sheet of a workbook, the array of an archive, or the list within JSON.
    orient: "columns" for an array with a vector in each column, or JSON whose keys name columns; or "index".

    A file that cannot be read raises a ValueError that names the file, the place and the cause.
    Where it could be read in two ways, a ReadingWarning names both; `.options` repeats the one taken.
    """
    given = dict(locals())
    plan, dataset = attempt(given.pop("name_or_path"), **given)
    return plan.announce(dataset)


def attempt(held: Any, like: Dataset | None = None, **keywords: Any) -> tuple[Plan, Dataset | None]:
    """`load` without a warning. A refusal is in the plan, and gives no Dataset. `like` is for queries."""
    given = Options.checked(**keywords)
    given = replace(given, like={**like._space, "width": like.vectors.shape[1]}) if like else given
    if isinstance(held, str) and held in BUNDLED:
        plan, dataset = Plan(held, given), read_bundled(held, given.limit)
        dataset._options = plan.options
        return plan, dataset
    if not isinstance(held, str | os.PathLike):
        if not (is_labelled(held) or isinstance(held, list) or hasattr(held, "shape")):
            kind = type(held).__name__
            raise ValueError(f"load takes a bundled name, a path, a data frame or a mapping, not a {kind}")
        return read_held(held, "vectors", given)
    path = Path(os.path.expanduser(held))  # noqa: PTH111 (Path's own raises for an unknown user)
    if not (held and os.path.exists(path)):  # noqa: PTH110 (Path's own raises for a name that is too long)
        raise ValueError(f"{str(held)!r} is neither a file nor a bundled set ({', '.join(BUNDLED)})")
    if not (path.is_file() or path.is_dir()):
        raise ValueError(f"{held}: it is a pipe or a device, and not a file")
    from cosviz.data.readers.reading import Reading  # a page that shows bundled data needs no reader

    return Reading(path.name or str(path), given).of_file(path)


def numeric_columns(held: Any, name: str = "table") -> tuple[list[str], Any]:
    """A table's columns of numbers, but for a saved row index, and their names. `name` is that of bytes."""
    if isinstance(held, bytes):
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, Path(name).name)).write_bytes(held)
            return numeric_columns(path)
    plan, _ = attempt(held, limit=1)
    columns = references(plan.names, plan.measures) if plan.measures else None
    plan, dataset = attempt(held, vector_columns=columns, label_column="#0" if columns else None)
    if dataset is None:
        raise ValueError(plan.refusal)
    matrix = dataset.vectors.toarray() if hasattr(dataset.vectors, "nnz") else dataset.vectors
    names = dataset._space["columns"] if plan.values and not plan.is_packed else [""] * matrix.shape[1]
    return [name or f"column {place}" for place, name in enumerate(names, 1)], matrix.astype(float)


def load_queries(path: str | os.PathLike[str], like: Dataset, **given: Any) -> Dataset:
    """The vectors of a file in the dimensions of `like`: by its column names, or its words and weights."""
    plan, dataset = attempt(path, like, **given)
    queries, dimension = plan.announce(dataset), like.vectors.shape[1]
    if queries._space.get("words") != like._space.get("words") and "words" in queries._space:
        raise ValueError(f"{queries.name} is plain text, but the dimensions of {like.name} are not its words")
    if queries.vectors.shape == (dimension, 1) and dimension > 1:
        return Dataset(queries.name, queries.vectors.T, notes=["Read the one column as one query."])
    if queries.vectors.shape[1] != dimension:
        found = counted(queries.vectors.shape[1], "dimension")
        raise ValueError(f"{queries.name} has vectors of {found}, but {like.name} has {dimension:,}")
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
    from cosviz.data.readers.reading import Reading

    if isinstance(text, str):
        documents = list(filter(str.strip, io.StringIO(text, newline=None)))
    else:
        documents = list(text) if isinstance(text, Iterable) and not isinstance(text, bytes) else [text]
    for place, document in enumerate(documents):
        if not isinstance(document, str):
            raise ValueError(f"from_lines takes a text or a list of texts; item {place} is {document!r:.60}")
    plan, dataset = Reading("pasted text", Options()).of_documents(documents)
    return plan.announce(dataset)
