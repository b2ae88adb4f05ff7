"""What can be chosen about a server, and where its notebooks are."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
# The wheel carries the notebooks inside the package; a checkout keeps them beside it.
NOTEBOOKS = _PACKAGE / "notebooks" if (_PACKAGE / "notebooks").is_dir() else _PACKAGE.parent / "notebooks"
FIRST_PAGE = "01_bounds.ipynb"
LAST_PORT = 65535


@dataclass(frozen=True)
class Options:
    host: str = "127.0.0.1"
    port: int = 8866
    token: str = ""
    shared: bool = False
    hub: bool = False
    open_browser: bool = True
    max_viewers: int = 40
    preheat: int = 1


def page_names() -> list[str]:
    return sorted(path.name for path in NOTEBOOKS.glob("[!.]*.ipynb"))


def add_browser_arguments(parser: argparse.ArgumentParser, port: int) -> None:
    parser.add_argument(
        "--port",
        type=integer_between(0, LAST_PORT),
        default=port,
        metavar="N",
        help="the port, or the next free one if it is taken; 0 picks any (default: %(default)s)",
    )
    parser.add_argument("--no-browser", action="store_true", help="print the address, but do not open it")


def integer_between(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {least} to {most}")
        return int(text)

    return parse
