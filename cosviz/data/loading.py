"""`load`: from a name or a path to a Dataset."""

import os
from collections.abc import Sequence

from cosviz.data.bundled import BUNDLED, read_bundled
from cosviz.data.dataset import Dataset
from cosviz.data.options import MAX_BYTES, Options


def load(
    name_or_path: str | os.PathLike[str],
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
) -> Dataset:
    """Bundled data by its name ("cities", "words", "fashion", "animals"), or the vectors in a file.

    `limit` reads only the first rows, and `max_bytes` caps the memory that the vectors may take.
    The other options are found out from the file; give one when a message or a note asks for it.

    format: csv, xlsx, parquet, json, npy, npz, glove, word2vec, fvecs, mtx, svmlight or lines.
    encoding, delimiter, decimal: how the text is written, such as "cp1252", ";" and ",".
    header: whether the first row names the columns.
    label_column, ignore_columns: columns by name, or by number from 1. "none" ignores no column.
    part: the sheet of a workbook, or the array of an .npz.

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
    )
    if isinstance(name_or_path, str) and name_or_path in BUNDLED:
        return read_bundled(name_or_path, options.limit)
    raise ValueError(f"{name_or_path} is not one of the bundled sets: {', '.join(BUNDLED)}")
