"""The result of a search."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cosviz.search.labelled import Tabular, labels_at


@dataclass(frozen=True, eq=False)
class Found(Tabular):
    """The rows found, best first; of equally similar rows the lower index comes first.

    For one query, `indices` and `similarities` are arrays and `evaluated` is the number of similarities
    computed. For many, each has one entry a query: `knn` gives matrices, `within` lists of arrays.
    `pruning_rate` is the share of the indexed rows that was not evaluated, over all queries.
    """

    indices: Any
    similarities: Any
    evaluated: Any
    pruning_rate: float

    @property
    def labels(self) -> list[Any]:
        """The label of each row in `indices`; for many queries, a list for each."""
        lists = [labels_at(self._naming.labels, rows) for rows in self._by_query(self.indices)]
        return lists if np.ndim(self.evaluated) else lists[0]

    def _by_query(self, values: Any) -> Any:
        return values if np.ndim(self.evaluated) else [values]

    def _numbers(self) -> dict[str, NDArray[Any]]:
        indices, similarities = self._by_query(self.indices), self._by_query(self.similarities)
        queries = np.repeat(np.arange(len(indices)), [len(rows) for rows in indices])
        numbers = {
            "query_row": queries if self._naming.query_rows is None else self._naming.query_rows[queries],
            "rank": np.arange(1, len(queries) + 1) - queries.searchsorted(queries),
            "row": np.concatenate([np.empty(0, np.int64), *indices]),
            "similarity": np.concatenate([np.empty(0), *similarities]),
        }
        is_a_row = numbers["row"] >= 0
        return numbers if is_a_row.all() else {name: column[is_a_row] for name, column in numbers.items()}
