"""Which files a process reads."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

import cosviz

_INSTALLED = (Path(os.__file__).parent, Path(cosviz.__file__).parent)


class Opened:
    """Watches from its making until the process ends. `check` may refuse the reading of a path."""

    def __init__(self, check: Callable[[Path], None] | None = None) -> None:
        self.read: set[Path] = set()
        self._written: set[Path] = set()
        self._check = check
        sys.addaudithook(self._note)

    def within(self, folder: Path) -> set[str]:
        """The files and modules of `folder` that were read, and that the process did not write itself."""
        modules = [
            vars(one).get("__file__") for one in [*sys.modules.values()] if isinstance(one, ModuleType)
        ]
        paths = {*self.read, *(Path(name) for name in modules if isinstance(name, str))}
        return {
            path.relative_to(folder).as_posix()
            for path in paths
            if path.is_relative_to(folder) and path.suffix != ".pyc" and not is_installed(path)
        }

    def _note(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and not isinstance(arguments[0], int):
            path = Path(os.path.abspath(os.fsdecode(arguments[0])))  # noqa: PTH100 (a link keeps its name)
            if arguments[2] & (os.O_TRUNC | os.O_EXCL):
                self._written.add(path)
            elif path not in self._written:
                if self._check:
                    self._check(path)
                self.read.add(path)


def is_installed(path: Path) -> bool:
    """Whether the file is part of Python, of a library or of cosviz."""
    return "site-packages" in path.parts or any(map(path.is_relative_to, _INSTALLED))
