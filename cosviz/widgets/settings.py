"""The kinds of state that a panel can have. Each checks its values, and reads and writes them as text."""

import math
import numbers
from collections.abc import Mapping
from typing import Any, Generic, TypeVar

from traitlets import TraitType

from cosviz.bounds import BOUNDS, ROUNDING_TOLERANCE, Bound, find_bound
from cosviz.tightness.order import TIGHT_FORMS
from cosviz.widgets.typed_numbers import as_decimal, as_grouped

Value = TypeVar("Value")

# The squares of known similarities that a map can show, by where they start.
SQUARES = {0: "[0, 1]²", -1: "[−1, 1]²"}
# The label of a page's Flag `forms`, which also unfolds its menus of bounds.
FORMS_LABEL = "Show Mult-variant and Arccos"


class Setting(TraitType[Value, Value], Generic[Value]):
    """A trait that a control and the page's address can set, under its attribute name."""

    def __init__(self, default: Value, label: str, *, in_link: bool = True) -> None:
        super().__init__(default)
        self.label = label
        self.in_link = in_link

    def get(self, obj: Any, cls: Any = None) -> Value | None:
        value = super().get(obj, cls)
        if (read := getattr(obj, "_settings_read", None)) is not None:
            read[self.name] = value
        return value

    def parse(self, text: str) -> Any:
        """The value that a visitor's text stands for, to be checked by `validate`."""
        return text

    def format(self, value: Value) -> str | None:
        """The text that `parse` reads back; None for a value that only Python can set."""
        return str(value)

    def refuse(self, value: Any, allowed: str) -> ValueError:
        shown = repr(value)
        return ValueError(
            f"{self.label} must be {allowed}, not {shown if len(shown) < 60 else shown[:57] + '…'}"
        )


class _Range(Setting[Value]):
    def __init__(
        self, default: Any, label: str, low: float, high: float, step: float, **options: bool
    ) -> None:
        if not (isinstance(label, str) and low <= high and step > 0):
            raise ValueError("a number takes a default, a label, low, high and a step above 0, in this order")
        super().__init__(default, label, **options)
        self.low, self.high, self.step = low, high, step

    def snapped(self, value: float) -> float:
        """The nearest value that the slider can take."""
        on_grid = self.low + round((value - self.low) / self.step) * self.step
        return min(max(round(on_grid, 10), self.low), self.high)

    def stepped(self, value: float, steps: int) -> float:
        """From between two of the slider's values, the first step goes to the next one."""
        behind = (math.floor if steps > 0 else math.ceil)(round((value - self.low) / self.step, 6))
        return self.snapped(self.low + (behind + steps) * self.step)

    def _holds(self, value: Any, tolerance: float = 0) -> bool:
        is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
        return is_number and bool(self.low - tolerance <= value <= self.high + tolerance)


class Number(_Range[float]):
    """`unit` may be typed after the number."""

    def __init__(
        self,
        default: float,
        label: str,
        low: float = -1,
        high: float = 1,
        step: float = 0.01,
        *,
        unit: str = "",
        in_link: bool = True,
    ) -> None:
        super().__init__(default, label, low, high, step, in_link=in_link)
        self.default_value, self.unit = float(default), unit

    def parse(self, text: str) -> Any:
        digits = text.strip().removesuffix(self.unit)
        decimal, grouped = as_decimal(digits), as_grouped(digits)
        if "," in digits and self._holds(decimal) and self._holds(grouped):
            raise ValueError(f"{self.label}: {text!r} can mean {decimal:g} or {grouped:g}; type one of those")
        return _first(decimal, grouped, text)

    def validate(self, owner: Any, value: Any) -> float:
        if not self._holds(value, ROUNDING_TOLERANCE):
            raise self.refuse(value, f"a number from {self.low:g} to {self.high:g}")
        return float(min(max(value, self.low), self.high)) + 0.0

    def format(self, value: float) -> str:
        # A linked ipywidgets slider sends 0.66 as 0.6599999999999999.
        rounded = round(value, 6) + 0.0
        is_noise = abs(value - rounded) < 1e-15 * (self.high - self.low) and self.low < rounded < self.high
        return repr(rounded if is_noise else value).removesuffix(".0")


class Integer(_Range[int]):
    def __init__(
        self, default: int, label: str, low: int = 0, high: int = 2**31 - 1, step: int = 1, **options: bool
    ) -> None:
        super().__init__(default, label, low, high, step, **options)

    def parse(self, text: str) -> Any:
        return _first(as_grouped(text), as_decimal(text), text)

    def validate(self, owner: Any, value: Any) -> int:
        if not self._holds(value) or value != math.floor(value):
            raise self.refuse(value, f"a whole number from {self.low:,} to {self.high:,}")
        return int(value)


class Flag(Setting[bool]):
    def parse(self, text: str) -> Any:
        return {"1": True, "true": True, "0": False, "false": False}.get(text.lower(), text)

    def validate(self, owner: Any, value: Any) -> bool:
        if value not in (True, False):
            raise self.refuse(value, "1 (on) or 0 (off)")
        return bool(value)

    def format(self, value: bool) -> str:
        return str(int(value))


class Text(Setting[str]):
    def __init__(self, default: str, label: str, longest: int = 300, *, in_link: bool = True) -> None:
        super().__init__(default, label, in_link=in_link)
        self.longest = longest

    def validate(self, owner: Any, value: Any) -> str:
        if not isinstance(value, str) or len(value) > self.longest:
            raise self.refuse(value, f"text of at most {self.longest} characters")
        return value


class RowText(Text):
    """What names a row of the data, such as a part of its label. Python may give the row's number."""

    def validate(self, owner: Any, value: Any) -> str:
        return super().validate(owner, f"#{value}" if isinstance(value, numbers.Integral) else value)


class Choice(Setting[Any]):
    """One of `options`, which maps each value to the words on its control."""

    def __init__(self, default: Any, label: str, options: Mapping[Any, str], *, in_link: bool = True) -> None:
        super().__init__(default, label, in_link=in_link)
        self._options = options

    def options(self, current: Any = None) -> Mapping[Any, str]:
        return self._options

    def why_not(self, value: Any) -> str | None:
        """The reason why a menu shows this option disabled."""
        return None

    def parse(self, text: str) -> Any:
        for value in self.options():
            if str(value) == text:
                return value
        raise self._refuse_option(text)

    def validate(self, owner: Any, value: Any) -> Any:
        if not isinstance(value, str | numbers.Real) or value not in self.options():
            raise self._refuse_option(value)
        return value

    def _refuse_option(self, value: Any) -> ValueError:
        return self.refuse(value, "one of " + ", ".join(map(str, self.options())))


class BoundChoice(Choice):
    """The name of one of BOUNDS or of `extra`; from Python, any `Bound` too.

    Mult's other forms give its numbers, so without `all_forms` a menu has one only while it is chosen.
    """

    def __init__(
        self, default: str, label: str, extra: Mapping[str, str] | None = None, *, all_forms: bool = False
    ) -> None:
        super().__init__(default, label, extra or {})
        self._all_forms = all_forms

    def options(self, current: Any = None) -> Mapping[Any, str]:
        own = {current: current.label} if isinstance(current, Bound) else {}
        shown = BOUNDS.values() if self._all_forms or current is None else bounds_shown(False, current)
        return {**{bound.name: bound.label for bound in shown}, **self._options, **own}

    def validate(self, owner: Any, value: Any) -> Any:
        if isinstance(value, Bound):
            return value.name if value in BOUNDS.values() else value
        return value if isinstance(value, str) and value in self._options else find_bound(value).name

    def format(self, value: Any) -> str | None:
        return None if isinstance(value, Bound) else str(value)


def bounds_shown(all_forms: bool, chosen: Any = None) -> list[Bound]:
    """Mult, its other forms if they are asked for or `chosen`, and then the looser bounds."""
    tight = [name for name in TIGHT_FORMS if all_forms or name in ("mult", chosen)]
    return [BOUNDS[name] for name in (*tight, *(name for name in BOUNDS if name not in TIGHT_FORMS))]


def _first(*readings: float | str | None) -> float | str:
    """The first reading that there is; a whole number as an int, which is how a refusal should quote it."""
    value = next(reading for reading in readings if reading is not None)
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 2**53 else value
