"""The caller's rows as mining reads them: unit vectors, without the rows that have no direction."""

from typing import Any

import numpy as np

from cosviz.search.index import Index
from cosviz.search.kernels.similarity import Doubles, float32_error, is_sparse, rounding_error
from cosviz.search.labelled import described
from cosviz.search.rows import some_of, unit_rows


class Points:
    """`rows` is for the kernels; `matrix` is the same, for products.

    `kept` names the caller's rows. Sparse rows keep only the `columns` in use, as centres are dense.
    `error` limits how far a product in float32 is from the similarity, and `rounding` one in float64.
    """

    def __init__(self, vectors: Any) -> None:
        if isinstance(vectors, Index):
            self.about, self.kept = vectors._about, np.sort(vectors._order).astype(np.int64)
            rows, size = vectors._unit_at(np.argsort(vectors._order)), vectors._given
        else:
            given, self.about = described(vectors)
            rows, usable = unit_rows(given)
            self.kept, size = np.flatnonzero(some_of(usable)), len(usable)
            if len(self.kept) < size:
                del rows
                rows = unit_rows(given, self.kept.astype(np.int32))[0]
        self.given_shape = size, rows.dimension
        self.left_out = np.flatnonzero(np.bincount(self.kept, minlength=size) == 0)
        self.sparse = is_sparse(rows)
        self.columns: Any = slice(None)
        if self.sparse:
            from scipy.sparse import csr_array

            self.columns, places = np.unique(rows.columns, return_inverse=True)
            rows = rows._replace(columns=places.astype(np.int64))
            self.matrix = csr_array((rows.values, places, rows.starts), shape=(rows.size, len(self.columns)))
        else:
            self.matrix = rows.values.reshape(rows.size, rows.dimension)
        self.rows = rows
        self.size, self.dimension = (int(length) for length in self.matrix.shape)
        self.terms = terms = int(np.diff(rows.starts).max()) if self.sparse else self.dimension
        self.error, self.rounding = float32_error(terms), rounding_error(rows._replace(dimension=terms))

    def dense(self, positions: Any) -> Doubles:
        chosen = self.matrix[positions]
        return chosen.toarray() if self.sparse else chosen
