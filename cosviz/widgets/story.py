"""A small figure that stands between paragraphs."""

from collections.abc import Callable, Sequence
from typing import Any

from markupsafe import Markup

from cosviz.drawing.markup import join, tag
from cosviz.drawing.pictures.style import written
from cosviz.widgets.explorer import Explorer, Table


class StoryFigure(Explorer):
    """One thing to move, and one sentence on what that gives. Its looks are in browser/story.css."""

    _secondary = True

    def _framed(
        self,
        task: Any,
        subject: str,
        pictures: Sequence[Any],
        sentence: Any,
        numbers: Callable[[], Table],
        control: Any = None,
        after: Any = None,
    ) -> Markup:
        """One or two pictures between what to do and what it gives. `subject` is their title when saved."""
        says = sentence if type(sentence) is str else ""
        pair = (
            tag("div", self._picture(f"{self._name}-{place}", each, says))
            for place, each in enumerate(pictures)
        )
        content = join(control, tag("div.cv-pair", pair))
        figure = self._figure(
            self._name, written(task), content, written(sentence), numbers, saved_as=subject
        )
        return tag("div.cv-story", figure, after)
