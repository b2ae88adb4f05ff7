"""`load`: from a name or a path to a Dataset."""

import io
import os
from collections.abc import Sequence
from pathlib import Path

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
    if not isinstance(name_or_path, str | os.PathLike):
        raise ValueError(f"load takes a bundled name or a path, not a {type(name_or_path).__name__}")
    path = Path(os.path.expanduser(name_or_path))  # noqa: PTH111 (Path's own raises for an unknown user)
    if not os.path.isfile(path):  # noqa: PTH113 (Path's own raises for a name that is too long)
        if os.path.exists(path) and name_or_path:  # noqa: PTH110
            raise ValueError(f"{name_or_path}: it is a folder, a pipe or a device, and not a file")
        raise ValueError(f"{str(name_or_path)!r} is neither a file nor a bundled set ({', '.join(BUNDLED)})")
    from cosviz.data.readers.files import read_file  # a page that shows bundled data needs no reader

    return read_file(path, options)


def from_lines(text: str) -> Dataset:
    """Pasted text, one document a line, as sparse TF-IDF vectors."""
    from cosviz.data.readers.documents import read_documents
    from cosviz.data.readers.source import Reading, Unreadable

    reading = Reading("pasted text", Options())
    try:
        return read_documents(reading, filter(str.strip, io.StringIO(text, newline=None)))
    except Unreadable as error:
        raise ValueError(f"{reading.name}: {error}") from None
