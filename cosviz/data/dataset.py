"""Vectors together with their labels and an account of how they were read."""

from collections.abc import Iterable, Mapping
from typing import Any

from cosviz.data.wording import counted
from cosviz.pickling import Pickled


class Dataset(Pickled):
    """Rows of vectors, as `cosviz.load` gives them.

    `vectors` is a NumPy array or a SciPy CSR array with the rows as stored, not scaled to length 1.
    `notes` holds one sentence for each thing that the reader assumed or left out.
    """

    # What the dimensions mean, to read queries by: the "columns" they came from, the "words" of TF-IDF
    # and their "weights", or the "first_index" that a sparse file counts from.
    _space: Mapping[str, Any] = {}
    _options: Mapping[str, Any] = {}
    _plan: Any = None  # how `load` read it, for the pages; not stored

    def __init__(
        self,
        name: str,
        vectors: Any,
        labels: Iterable[str] | None = None,
        notes: Iterable[str] = (),
        *,
        labelled_by: str = "the labels given",
    ) -> None:
        self.name = name
        self.vectors = vectors
        self.notes = list(notes)
        self._labels = None if labels is None else list(labels)
        self._labelled_by = "row number" if labels is None else labelled_by
        if self._labels is not None and len(self._labels) != vectors.shape[0]:
            raise ValueError(f"there are {len(self._labels):,} labels for {counted(vectors.shape[0], 'row')}")

    @property
    def labels(self) -> list[str]:
        """One text a row. Rows without labels are numbered from 0, like the indices of a search."""
        if self._labels is None:  # made late: for short vectors they outweigh the numbers
            self._labels = [f"row {index}" for index in range(self.vectors.shape[0])]
        return self._labels

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of `cosviz.load` that repeat this reading, with no guess and no warning."""
        return dict(self._options)

    @property
    def summary(self) -> str:
        """One sentence: the rows, the dimensions, and where the labels come from."""
        rows, dimensions = self.vectors.shape
        sparse = ", sparse" if hasattr(self.vectors, "nnz") else ""
        shape = f"{counted(rows, 'row')} of {counted(dimensions, 'dimension')}{sparse}"
        return f"{self.name}: {shape}, labelled by {self._labelled_by}."

    def _state(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_plan"}

    def __repr__(self) -> str:
        return f"<Dataset {self.summary[:-1]}>"
