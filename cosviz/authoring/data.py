"""A menu of data, with an upload, as a setting of a function."""

from typing import Any

import traitlets

from cosviz.authoring.figure import FunctionExplorer
from cosviz.widgets.data_explorer import DataChoice, DataExplorer


class _WithData(FunctionExplorer, DataExplorer):
    size = dimension = seed = None  # type: ignore[assignment]

    def __init__(self, data: Any = None, **settings: Any) -> None:
        follows = isinstance(data, DataExplorer)
        super().__init__(data=data.data if follows else data, **settings)
        if follows:
            traitlets.link((data, "data"), (self, "data"))

    def _argument(self, name: str) -> Any:
        return self.dataset if name == "data" else super()._argument(name)

    def _argument_code(self, name: str) -> tuple[str, str]:
        return (self._data_code, "data") if name == "data" else super()._argument_code(name)

    def _control(self, name: str, has_handle: bool) -> Any:
        return self._data_controls() if name == "data" else super()._control(name, has_handle)

    def _account(self) -> Any:
        return self._data_account(folded=True), super()._account()


class Data(DataChoice):
    """A menu of the bundled sets, with an upload. It is called `data`, and the function gets a Dataset.

    From Python it also takes a path, vectors, a data frame, or another explorer, whose data it then shares.
    """

    called, needs = "data", _WithData

    def __init__(self, default: str = "cities") -> None:
        super().__init__(default, generated=False)
