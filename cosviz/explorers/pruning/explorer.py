"""Page 03: one query in a VP-tree, step by step, and each bound's pruning rate over many."""

import math
from collections.abc import Iterator, Set
from functools import cached_property
from typing import Any

import numpy as np
from markupsafe import Markup

from cosviz.bounds import AS_IF_METRIC, BOUNDS, Floats
from cosviz.drawing.markup import join, tag
from cosviz.drawing.pictures import Globe
from cosviz.drawing.view import View
from cosviz.explorers.pruning import captions, outcome, queries
from cosviz.explorers.pruning.globe_map import GlobeMap
from cosviz.explorers.pruning.narration import Narrator
from cosviz.explorers.pruning.scatter import Scatter, scatter_of
from cosviz.explorers.pruning.scene import Scene, next_prune, stops, unmarked
from cosviz.explorers.pruning.search import END, Search
from cosviz.explorers.pruning.tree_diagram import Walk
from cosviz.explorers.pruning.wedge import wedge
from cosviz.measure.pruning import compare
from cosviz.widgets.controls import button, checkbox, columns, examples, field, preset, row, select, slider
from cosviz.widgets.data_explorer import measurements_table
from cosviz.widgets.exported import at_export, section
from cosviz.widgets.panel import action
from cosviz.widgets.settings import FORMS_LABEL, Flag, bounds_shown
from cosviz.widgets.viewpoint import Viewpoint

_SECONDS_A_STOP = 2
_EXAMPLES = examples(
    {
        "Cities": {"data": "cities"},
        "A loose bound": {"data": "cities", "bound": "eucl-lb"},
        "A wrong bound": {"data": "cities", "bound": AS_IF_METRIC.name},
        "Pictures": {"data": "fashion"},
        "12 dimensions": {"data": "uniform", "dimension": 12, "size": 20_000},
        "Where it fails": {"data": "words"},
    },
    bound="mult",
    find="knn",
    k=10,
    leaf_size=4,
    seed=0,
    min_similarity=0.99,
    query="",
    step=END,
    view="",
)
_PLAY = tag(
    "button.cv-play",
    type="button",
    data_play="step",
    data_with="play",
    data_rate=1 / _SECONDS_A_STOP,
    aria_label="Play",
)


class PruningExplorer(Search):
    """Search `data` for the neighbours of a query.

    `query` is a label, a part of one, a row's number, a blend of rows such as "0.7 #12 + 0.3 #40" or, in
    three dimensions, a place such as "48.9N 2.4E". `find` is "knn", for the best `k`, or "within", for all
    rows from `min_similarity` up. `step` is how much of the search is shown. `view` is the globe's
    longitude, latitude and zoom; None follows the search.
    `forms` gives Mult's other two forms bars of their own.
    """

    _name = "pruning"

    view = Viewpoint()
    forms = Flag(False, FORMS_LABEL)

    # The view that is held only so that x does not slip from under the pointer.
    _held: View | None = None

    def _settle(self, changed: Set[str]) -> None:
        super()._settle(changed)
        if self.view and "view" not in self._named:
            is_let_go = changed & {"step", "query"} and self.view == self._held
            if "data" in changed or is_let_go or ("query" in changed and not self._is_in_sight):
                self.view = None

    def _export_states(self) -> Iterator[dict[str, Any]]:
        yield from ({"data": name} for name in ("uniform", "clustered"))
        yield from ({"leaf_size": size} for size in (1, 32))
        yield from ({"k": k} for k in (1, 100))
        yield {"find": "within"}

    # Gestures

    def _dragged_to(self, point: Floats) -> dict[str, Any]:
        digits = 1 + math.ceil(math.log10(self._hold_view().zoom))
        return {"query": queries.text_for_place(point, digits), "view": self.view}

    @action
    def _pick(self, left: float, top: float) -> None:
        if isinstance(picture := self._map, Scatter):
            nearest = picture.row_at(left, top)
        else:
            nearest = picture.nearest(self._hold_view().point_at(left, top))
        self.set(query=self._finder.text_for(nearest), view=self.view)

    @action
    def _ask(self, row_number: int, label: str) -> None:
        """The list stays on the page while other data loads, so a click may name a row that is gone."""
        labels = self.dataset.labels
        if row_number >= len(labels) or not labels[row_number].startswith(label):
            raise ValueError(f"“{label[:60]}” belongs to the data that was shown before")
        self._take_label("query", self._finder.text_for(row_number))

    @action
    def _play(self, name: str, steps: int) -> None:
        later = (stop for stop in self._memo("stops", stops, self.trace) if stop > self.step)
        self.set(step=0 if steps < 0 else next(later, END))

    @action
    def _nudge(self, name: str, steps: int) -> None:
        if name == "step":
            self.set(step=min(max(self._scene.steps + int(steps), 0), len(self.trace)))
        else:
            super()._nudge(name, steps)

    def _hold_view(self) -> View:
        if self.view is None:
            self.set(view=self._sight)
            self._held = self.view
        return self._sight

    # What the pictures are made from

    @property
    def _is_in_sight(self) -> bool:
        return isinstance(self._map, GlobeMap) and bool(self._sight.project(self._x)[1])

    @cached_property
    def _map(self) -> GlobeMap | Scatter:
        return self._memo("map", _map, self.dataset.vectors, self._split.left_out, self.data == "cities")

    @property
    def _sight(self) -> View:
        view: View | None = self.view
        return view or self._memo("following", GlobeMap.following, self._map, self._scene, self._x)

    @cached_property
    def _narrator(self) -> Narrator:
        name = self.data if isinstance(self.data, str) else ""
        return self._memo("narrator", Narrator, name, self._finder, isinstance(self._map, GlobeMap))

    # The view. Each piece is a part, so that a drag redraws and sends only what it changes.

    def _body(self) -> Markup:
        scene, narrator, query = self._scene, self._narrator, self._query
        sentence = self._memo("sentence", Narrator.sentence, narrator, scene, query.name)
        title = f"Searching from {query.name}"
        box = self._label_box("query", placeholder=query.name, title="A label, a part of one, or # and a row")
        return join(
            tag(
                "div.cv-stage",
                self._part("step", outcome.step, sentence, narrator, scene),
                self._part("counts", outcome.counts, narrator, scene),
                self._map_figure(scene, narrator, sentence, title),
                self._wedge_figure(scene, narrator, sentence, title),
                self._part("player", self._player, scene),
                tag("div.cv-stack.cv-answers", box, self._list(scene, narrator)),
            ),
            self._part("settings", self._controls),
            tag("div.cv-section", columns(self._tree_figure(scene, narrator, title), self._bars())),
            tag("div.cv-section", self._data_account(folded=False)),
        )

    def _controls(self) -> Markup:
        goal = select(self, "find"), field(self, "k" if self.find == "knn" else "min_similarity")
        leaf_size = field(self, "leaf_size", title="A group of at most this many is not halved again")
        return tag(
            "div.cv-stack",
            _EXAMPLES,
            row(self._data_controls(), goal, select(self, "bound"), leaf_size),
        )

    def _map_figure(self, scene: Scene, narrator: Narrator, sentence: Markup, title: str) -> Markup:
        picture = self._map
        order = self._memo("order", lambda _: scene.trace.tree.order, self._tree)  # each trace has a copy
        others = self._memo("unmarked", unmarked, order, scene.group, scene.undecided)
        if isinstance(picture, Scatter):
            drawn: Any = picture.chart(others, scene, self._query)
        else:
            drawn = self._on_globe(picture, self._sight, scene, self._x, others)
            if picture.needs_close_up(self._sight, scene, self._x):
                sentence = join(sentence, " The small picture is a close-up of x.")
        caption = captions.of_map(scene, narrator, self.dataset.vectors.shape, sentence)
        return self._figure(
            "search",
            "Drag x anywhere",
            drawn,
            caption,
            lambda: outcome.states(scene, self.dataset.labels),
            saved_as=title,
        )

    def _on_globe(self, picture: GlobeMap, view: View, scene: Scene, x: Floats, others: Any) -> Markup:
        about = "The rows on a globe. Click one to search from it, or type its label."
        drawn = Globe(*view, earth=picture.is_earth, description=about, classes="cosviz-map")
        drawn.pick, drawn.turned_by = "pick", "view"
        drawn.handle(x, to=self._dragged_to, keys=(), label="x")
        picture.draw(drawn, scene, x, others)
        drawing = self._picture("map", drawn)
        close_up = picture.needs_close_up(view, scene, x) and self._part(
            "close-up", GlobeMap.close_up, picture, scene, x, self._narrator
        )
        follow = self.view not in (None, self._held) and preset("Follow the search", view="")
        return tag("div.cv-map", drawing, close_up, follow, classes=picture.close_up_corner(view, x))

    def _wedge_figure(self, scene: Scene, narrator: Narrator, sentence: Markup, title: str) -> Markup:
        return self._figure(
            "wedge",
            "The same, by angles to z",
            self._part("wedge", wedge, scene, narrator),
            captions.of_wedge(scene, narrator, sentence),
            lambda: outcome.angles(scene),
            saved_as=f"{title}: the angles to z",
        )

    def _player(self, scene: Scene) -> Markup:
        trace = scene.trace
        cut = next_prune(trace, scene.steps)
        if scene.is_summary:
            onward = button("From the start", "set", {"step": "0"}, primary=True)
        else:
            onward = preset("Next", step=scene.steps + 1 if scene.steps < len(trace) else END)
        return row(
            _PLAY,
            slider(self, "step", high=len(trace)),
            row(
                preset("Back", step=max(scene.steps - 1 + scene.is_summary, 0)),
                onward,
                button("Next prune", "set", {"step": str(cut)}, disabled=cut is None),
            ),
        )

    def _list(self, scene: Scene, narrator: Narrator) -> Markup:
        download = self._download_button(
            "found",
            lambda: outcome.found_table(scene, narrator, self.dataset.labels),
            "Save as CSV",
            title=f"The rows found from {self._query.name}",
        )
        return self._part("found", outcome.found_list, scene, self._exact, self.dataset, narrator, download)

    def _tree_figure(self, scene: Scene, narrator: Narrator, title: str) -> Markup:
        walk = self._memo("walk", Walk, scene.trace)
        return self._figure(
            "tree",
            "The search in its tree",
            self._part("tree drawing", Walk.drawing, walk, scene),
            captions.of_tree(walk, narrator),
            lambda: (
                list(vars(scene.trace[0])),
                (list(vars(step).values()) for step in scene.trace[: scene.steps]),
            ),
            saved_as=f"{title}: the tree of {self.dataset.name}",
        )

    @section
    def _bars(self) -> Markup:
        own = () if self._bound in (*BOUNDS.values(), AS_IF_METRIC) else (self._bound,)
        bounds = (*BOUNDS.values(), *own, AS_IF_METRIC)
        options = {
            "k": self.k,
            "min_similarity": self._goal[1],
            "leaf_size": self.leaf_size,
            "seed": self.seed,
        }
        measured = self._in_background("rates", _rates, self._split, ("vp-tree",), bounds, **options)
        done, shown = measured.items, (*bounds_shown(self.forms, self.bound), *own, AS_IF_METRIC)
        goal = f"the best {self.k}" if self.find == "knn" else f"all from {self.min_similarity:g} up"
        figure = self._figure(
            "bounds",
            "Every bound, over many searches",
            self._part("bars", outcome.rates, shown, tuple(zip(bounds, done, strict=False)), self._bound),
            captions.of_bars(self._queries_in_words, len(done), len(bounds)),
            lambda: measurements_table(measured.finish()),
            saved_as=f"Every bound in a VP-tree of {self.dataset.name}, finding {goal}",
        )
        return tag(
            "div.cv-stack",
            self._part("race", outcome.race, done, self._bound),
            figure,
            checkbox(self, "forms"),
        )


_rates = at_export("the rates and times of every bound")(compare)
_scatter = at_export("the projection", live=True)(scatter_of)


def _map(vectors: Any, left_out: Any, is_earth: bool) -> GlobeMap | Scatter:
    usable = np.delete(np.arange(vectors.shape[0]), left_out)
    return GlobeMap.of(vectors, usable, is_earth) if vectors.shape[1] == 3 else _scatter(vectors, usable)
