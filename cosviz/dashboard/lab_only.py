"""Cells that are for JupyterLab alone: how they say so, and when they are why another cell fails."""

import json
import symtable
from contextlib import suppress
from pathlib import Path
from typing import Any

TAG = "lab-only"
LABELS = {
    "code": f"# Tagged {TAG}: not run for visitors. A cell for them needs its own imports.\n",
    "markdown": f"<!-- Tagged {TAG}: not shown to visitors. -->\n\n",
}


def is_lab_only(cell: Any) -> bool:
    return TAG in cell["metadata"].get("tags", [])


def labelled(path: Path) -> bytes:
    """The notebook with a comment at the top of each such cell, since JupyterLab shows no tags there."""
    notebook = json.loads(path.read_bytes())
    for cell in filter(is_lab_only, notebook["cells"]):
        cell["source"] = (LABELS.get(cell["cell_type"], "") + "".join(cell["source"])).splitlines(True)
    return f"{json.dumps(notebook, indent=1, ensure_ascii=False)}\n".encode()


def lab_only_cause(path: Path, error: BaseException | None) -> str:
    """A sentence if `error` is for want of a name that such a cell of the notebook defines, or else ""."""
    if not isinstance(error, NameError):
        return lab_only_cause(path, error.__cause__) if error else ""
    with suppress(OSError, ValueError, LookupError):
        for position, cell in enumerate(json.loads(path.read_bytes())["cells"], 1):
            if cell["cell_type"] == "code" and is_lab_only(cell) and error.name in _defined(cell["source"]):
                return (
                    f"“{error.name}” comes from cell {position}, which is tagged {TAG} and so is not run "
                    "for visitors. Import or define it in a cell without that tag."
                )
    return ""


def _defined(source: str | list[str]) -> set[str]:
    from IPython.core.inputtransformer2 import TransformerManager

    try:
        names = symtable.symtable(TransformerManager().transform_cell("".join(source)), "cell", "exec")
    except SyntaxError:
        return set()
    return {name.get_name() for name in names.get_symbols() if name.is_assigned() or name.is_imported()}
