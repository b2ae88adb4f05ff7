"""Figure 1: k-means itself, and how few of its comparisons change anything."""

import numpy as np
from markupsafe import Markup

from cosviz.data.wording import counted
from cosviz.drawing.markup import join, tag
from cosviz.drawing.pictures import Bars, coloured
from cosviz.explorers.clustering.on_globe import K, OnGlobe
from cosviz.explorers.clustering.world import cities
from cosviz.widgets.controls import keys
from cosviz.widgets.explorer import Table

_KEYS = keys(
    {"cv-changed": "has just changed its centre", "cv-z cv-as-line": "the way that a centre has come"}
)


class KMeansExplorer(OnGlobe):
    """Run k-means on cities. Settings: `iteration`, and `start`, a longitude and latitude for each centre."""

    _name = "kmeans"
    _secondary = False

    def _labels(self) -> np.ndarray:
        return self._so_far[-1].labels if self._so_far else (self._start @ cities().vectors.T).argmax(axis=0)

    def _body(self) -> Markup:
        done, labels = self._so_far, self._labels()
        changed = cities().vectors[labels != done[-2].labels] if done else np.empty((0, 3))
        globe = self._globe(f"Cities on a globe, shared out among {K} centres", tinted=True)
        globe.dots(changed, classes="cv-changed")
        way = np.reshape([one.centres for one in done], (-1, 3))
        globe.segments(way[:-K], way[K:], colour="z", classes="cv-way")
        return self._framed(
            "Drag a centre, then press play",
            f"k-means on {len(labels):,} cities, iteration {self.iteration}",
            (globe, (self._player(), _sizes(labels), _KEYS)),
            _told(len(changed) if done else None),
            self._numbers,
        )

    def _numbers(self) -> Table:
        return ("city", "centre"), zip(cities().labels, (self._labels() + 1).tolist(), strict=True)


def _sizes(labels: np.ndarray) -> Bars:
    """The cities are listed from the largest down, so a cluster's first is its largest."""
    sizes = np.bincount(labels, minlength=K).tolist()
    bars = Bars(max(*sizes, len(labels) / 3), row=34, description="How many cities each centre has")
    for centre, size in enumerate(sizes):
        name, tone = cities().labels[(labels == centre).argmax()].rpartition(",")[0], f"cv-cluster-{centre}"
        words = join(
            tag(f"tspan.cv-word.{tone}", centre + 1), " ", f"{name} and others" if size > 1 else name * size
        )
        bars.bar(words, size, tag(f"tspan.cosviz-size-{centre + 1}", f"{size:,}"), classes=tone)
    return bars


def _told(changed: int | None) -> str:
    size = len(cities().labels)
    work = coloured(f"{size * K:,} comparisons")
    if changed is None:
        return f"Each of the {size:,} cities in view joins the nearest of {K} centres: {work}."
    if changed == 0:
        return f"After another {work}, no city changes its centre. These are the clusters."
    moving = counted(changed, "city changes its centre", "cities change their centre")
    moving = coloured(moving, "red", classes="cosviz-changed")
    return f"Each centre has moved to the middle of its cities. After another {work}, {moving}."
