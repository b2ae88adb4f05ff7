"""Figure 5, and what it cannot show: the true rounding error, and cancellation in the chord."""

import numpy as np
from markupsafe import Markup

from cosviz.bounds import BOUNDS
from cosviz.drawing.markup import join
from cosviz.figures.paper.curves import cancellation_curves, rounding_curves
from cosviz.figures.paper.panels import figure_5
from cosviz.paper.precision import DIGITS, DTYPES, RoundingErrors, chord_cancellation, rounding_errors
from cosviz.widgets.controls import columns, row, statistic, switch
from cosviz.widgets.explorer import Explorer
from cosviz.widgets.exported import at_export
from cosviz.widgets.settings import SQUARES, Choice

_NOTICEABLE = 0.1
_true_errors = at_export("the true errors")(rounding_errors)


class PrecisionExplorer(Explorer):
    """Rounding errors in `dtype` ("float64" or "float32"), and Figure 5 on the square from `start` to 1."""

    _name = "precision"
    _secondary = True

    dtype = Choice("float64", "Arithmetic", {dtype: dtype for dtype in DTYPES})
    start = Choice(0, "Square of Figure 5", SQUARES)

    @property
    def result(self) -> dict[str, float]:
        """The worst true error of each form of the tight bound, as sim(x,z) nears 1."""
        return self._errors.worst

    @property
    def code(self) -> str:
        return f'from cosviz.paper import rounding_errors\n\nresult = rounding_errors("{self.dtype}").worst'

    @property
    def _errors(self) -> RoundingErrors:
        return self._memo(self.dtype, _true_errors, self.dtype)

    def _body(self) -> Markup:
        worst = (
            statistic(
                BOUNDS[name].label,
                f"{error:.1e}",
                f"worst error in {self.dtype}",
                classes=f"cosviz-error-{name}",
            )
            for name, error in self.result.items()
        )
        return join(
            row(switch(self, "dtype"), switch(self, "start")),
            row(worst),
            columns(self._figure_5(), self._true_error(), self._cancellation()),
        )

    def _figure_5(self) -> Markup:
        plot = self._plot("figure-5", figure_5, self.start, self.dtype)
        largest = np.abs(self._memo("figure-5", figure_5, self.start, self.dtype).data[0].z).max()
        caption = f"On this even grid the two differ by at most {largest:.1e}, which is rounding noise."
        return self._figure("figure-5", f"Figure 5: Mult − Arccos, in {self.dtype}", plot, caption)

    def _true_error(self) -> Markup:
        ratio = self.result["mult"] / self.result["mult-variant"]
        caption = (
            f"Against {DIGITS}-digit arithmetic, as sim(x,z) nears 1, where an even grid has no points. "
            f"Mult’s worst error is {ratio:,.0f} times the variant’s."
        )
        plot = rounding_curves(self._errors)
        return self._figure("true-error", f"The true error, in {self.dtype}", plot, caption)

    def _cancellation(self) -> Markup:
        found = self._memo("chords", chord_cancellation, self.dtype)
        first_bad = int(np.argmax(found.from_similarity > _NOTICEABLE))
        caption = (
            f"At an angle of {found.angles[first_bad]:.0e}, √(2 − 2·sim) is off by "
            f"{found.from_similarity[first_bad]:.0%}, while subtracting the vectors leaves "
            f"{-np.log10(found.from_difference[first_bad]):.0f} right digits. "
            "The paper’s bounds avoid this conversion."
        )
        plot = cancellation_curves(found)
        return self._figure("cancellation", f"Cancellation in the chord, in {self.dtype}", plot, caption)
