"""The notebooks of a folder as the pages of a site: their order, their titles, and whether they changed."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat

from cosviz.dashboard.lab_only import is_lab_only
from cosviz.dashboard.options import page_names

LONGEST_TITLE = 28
# Someone may serve their home folder.
MOST_FILES_WATCHED = 2000


class Unreadable(ValueError):
    pass


@dataclass(frozen=True)
class Page:
    name: str
    title: str

    @property
    def href(self) -> str:
        return quote(self.name)

    @property
    def number(self) -> str:
        """The 3 of 03_pruning.ipynb, and nothing for a name that starts with no number."""
        digits = re.match(r"\d{1,3}(?=\D)", self.name)
        return str(int(digits.group())) if digits else ""

    @property
    def short_title(self) -> str:
        return self.title if len(self.title) <= LONGEST_TITLE else f"{self.title[: LONGEST_TITLE - 1]}…"


def pages(folder: Path) -> list[Page]:
    """In the order of their names. Copies that share a title go by their file names, all but the first."""
    found: list[Page] = []
    seen: set[str] = set()
    for name in page_names(folder):
        title = _title(folder / name, stamp(folder / name))
        found.append(Page(name, Path(name).stem if title in seen else title))
        seen.add(title)
    return found


def read(path: Path) -> Any:
    """The cells that a page shows, without stored outputs. Each knows its `position` in the file, from 1."""
    try:
        notebook = nbformat.reads(path.read_text("utf-8-sig"), as_version=4)
        for position, cell in enumerate(notebook.cells, 1):
            cell.metadata.position, cell.source = position, str(cell.source)
            if cell.cell_type == "code":
                cell.outputs = []
        notebook.cells = [cell for cell in notebook.cells if not is_lab_only(cell)]
    except OSError as error:
        raise Unreadable(f"{path.name} cannot be opened: {error.strerror}.") from error
    except Exception as error:  # nbformat lets many kinds through
        raise Unreadable(f"{path.name} is not a valid notebook. Open it in JupyterLab to see why.") from error
    return notebook


def stamp(path: Path) -> tuple[int, ...]:
    """Differs after each edit of the file."""
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size


def stamps_beside(folder: Path) -> dict[Path, tuple[int, ...]]:
    """Of the modules and data that a notebook in `folder` may read."""
    return {path: stamp(path) for path in islice(_files(folder), MOST_FILES_WATCHED)}


def _files(folder: Path) -> Iterator[Path]:
    for parent, children, names in islice(os.walk(folder), MOST_FILES_WATCHED):
        children[:] = sorted(name for name in children if not name.startswith((".", "__")))
        yield from (Path(parent, name) for name in names if name[0] != "." and not name.endswith(".ipynb"))


@lru_cache(maxsize=256)
def _title(path: Path, version: Any) -> str:
    """The notebook's `title` in its metadata, or else its first heading, or else its file's name."""
    # A notebook that cannot be read is still listed: its page says what is wrong.
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        notebook = json.loads(path.read_bytes())
        if title := str(notebook.get("metadata", {}).get("title") or "").strip():
            return title
        for cell in notebook["cells"]:
            heading = re.match(r"\s*#+ +(\S.*)", "".join(cell["source"]))
            if heading and cell["cell_type"] == "markdown":
                return re.sub(r"\\+(\$)|[*`$]", r"\1", heading.group(1)).strip("# \r")
    return path.stem
