"""The settings of page 03, and the search that they stand for."""

import warnings
from collections.abc import Set
from functools import cached_property
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.arguments import LeftOutWarning
from cosviz.bounds import AS_IF_METRIC, BOUNDS, Bound, Floats, find_bound
from cosviz.explorers.pruning import queries
from cosviz.explorers.pruning.scene import Scene
from cosviz.search import Trace, VPTree
from cosviz.widgets.data_explorer import SearchExplorer
from cosviz.widgets.explorer import bound_code
from cosviz.widgets.exported import at_export
from cosviz.widgets.settings import BoundChoice, Choice, Integer, Number, RowText

END = 10**9
_FIRST_QUERIES = {"cities": "Dortmund, DE", "words": "music", "animals": "tiger shark"}


class Search(SearchExplorer):
    find = Choice("knn", "Find", {"knn": "the best k", "within": "all above"})
    min_similarity = Number(0.99, "Similarity")
    bound = BoundChoice("mult", "Bound", {AS_IF_METRIC.name: AS_IF_METRIC.label}, all_forms=False)
    leaf_size = Integer(4, "Leaf size", 1, 1000)
    query = RowText("", "Search from")
    step = Integer(END, "Step", 0, END)

    @property
    def result(self) -> dict[str, Any]:
        """The rows found, their similarities, and the pruning rate of this query."""
        found = self.trace.result
        return {
            "indices": found.indices,
            "similarities": found.similarities,
            "pruning_rate": found.pruning_rate,
        }

    @property
    def trace(self) -> Trace:
        """The search, decision by decision."""
        return self._trace_with("trace", self._bound)

    @property
    def code(self) -> str:
        goal = f"k={self.k}" if self.find == "knn" else f"min_similarity={self.min_similarity}"
        bound = (
            'cosviz.Bound("wrong", lambda a, b: a + b - 1, lambda a, b: 1 - abs(a - b))'
            if self._bound is AS_IF_METRIC
            else bound_code(self.bound)
        )
        imports = "import numpy as np\n" * self._query.is_blend + "import cosviz\n"
        return (
            f"{imports}\n{self._data_code}\n"
            f"tree = cosviz.VPTree(data.vectors, leaf_size={self.leaf_size}, seed={self.seed})\n"
            f"found = tree.{self.find}({self._query.code}, {goal}, bound={bound})\n"
            'result = {"indices": found.indices, "similarities": found.similarities, '
            '"pruning_rate": found.pruning_rate}'
        )

    def notify_change(self, change: Any) -> None:
        self._forget()
        super().notify_change(change)

    def _view(self) -> Markup:
        self._forget()  # or the view would not learn which of its results come from an export
        return super()._view()

    def _forget(self) -> None:
        """A view asks for these dozens of times, and checking their memos each time would slow a drag."""
        for name in ("_query", "_x", "_scene", "_tree", "_map", "_narrator"):
            self.__dict__.pop(name, None)

    def _settle(self, changed: Set[str]) -> None:
        leaves_the_globe = "dimension" in changed and queries.is_a_place(self.query)
        if (changed & {"data", "size"} or leaves_the_globe) and "query" not in changed:
            self.query = ""
        if changed - {"view", "forms"} and "step" not in changed:
            self.step = END
        if changed & {"data", "size", "dimension", "query"}:
            _ = self._query  # refuses a label that is not there, and data without a usable row

    @property
    def _bound(self) -> Bound:
        return AS_IF_METRIC if self.bound == AS_IF_METRIC.name else find_bound(self.bound)

    @property
    def _goal(self) -> tuple[int | None, float | None]:
        return (self.k, None) if self.find == "knn" else (None, self.min_similarity)

    @cached_property
    def _query(self) -> queries.Query:
        text = self.query or _FIRST_QUERIES.get(self.data, "")
        return self._memo("query", queries.query_of, text, self.dataset, self._finder, self._split)

    @cached_property
    def _x(self) -> Floats:
        return self._memo("x", lambda query: queries.directions(query.vector)[0], self._query)

    @property
    def _exact(self) -> Trace:
        return self.trace if self._bound is BOUNDS["mult"] else self._trace_with("exact", BOUNDS["mult"])

    @cached_property
    def _scene(self) -> Scene:
        trace = self.trace
        lost = () if self._bound is BOUNDS["mult"] else self._memo("lost", _lost, trace, self._exact)
        return self._memo(
            "scene", Scene, trace, self._bound, min(self.step, len(trace)), self.step >= END, lost
        )

    @cached_property
    def _tree(self) -> VPTree:
        return self._memo("tree", _tree, self.dataset.vectors, self.leaf_size, self.seed)

    def _trace_with(self, name: str, bound: Bound) -> Trace:
        return self._memo(name, _trace, self._tree, self._query, bound, *self._goal)


@at_export("the tree", live=True)
def _tree(vectors: Any, leaf_size: int, seed: int) -> VPTree:
    with warnings.catch_warnings(action="ignore", category=LeftOutWarning):  # the page names those rows
        return VPTree(vectors, leaf_size, seed)


def _trace(
    tree: VPTree, query: queries.Query, bound: Bound, k: int | None, min_similarity: float | None
) -> Trace:
    return tree.trace(query.vector, k, bound, min_similarity=min_similarity)


def _lost(trace: Trace, exact: Trace) -> Any:
    return np.setdiff1d(exact.result.indices, trace.result.indices)
