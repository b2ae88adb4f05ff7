"""What a page calls each of its panels, so that no two write the same parameters into its address."""

import os
import re
from itertools import count
from typing import Any

from cosviz.widgets import exported

# A page has a process of its own, and makes its panels in the same order at every visit.
_on_page: list[Any] = []


def identity(kind: str, secondary: bool, name: str | None) -> dict[str, Any]:
    """`secondary` says that its parameters start with "name."; `shared` is set by `keep_apart`."""
    if name is not None and not (isinstance(name, str) and re.fullmatch(r"[^\W\d][\w-]*", name)):
        raise ValueError(
            f"a name starts with a letter, and has only letters, digits, _ and -, unlike {name!r}"
        )
    return {"kind": kind, "name": name or kind, "secondary": secondary or bool(name), "shared": None}


def is_on_a_page() -> bool:
    """Served or exported, and not in someone's own notebook."""
    return "VOILA_KERNEL_ID" in os.environ or exported.on_site()


def keep_apart(panel: Any) -> None:
    """Panels that want one prefix each get another. They still read the `shared` one, for older links."""
    if not is_on_a_page():
        return
    wanted = _wanted_prefix(panel._identity)
    _on_page.append(panel)
    rivals = [each for each in _on_page if _wanted_prefix(each._identity) == wanted]
    for each in rivals if len(rivals) > 1 else ():
        if (old := each._identity)["shared"] is None:
            taken = {_prefix(other._identity) for other in _on_page} | {wanted}
            numbers = (str(number) for number in count(1 if wanted else 2))
            name = old["name"]
            while f"{name}." in taken:
                name = old["name"] + next(numbers)
            each._identity = old | {"name": name, "secondary": True, "shared": wanted}


def _prefix(identity: dict[str, Any]) -> str:
    return f"{identity['name']}." if identity["secondary"] else ""


def _wanted_prefix(identity: dict[str, Any]) -> str:
    return _prefix(identity) if identity["shared"] is None else str(identity["shared"])
