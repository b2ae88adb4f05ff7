"""Open JupyterLab on an editable copy of the notebooks."""

import argparse
import sys
from pathlib import Path

from cosviz.dashboard.options import NOTEBOOKS, add_browser_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("cosviz-notebooks"),
        metavar="DIR",
        help="where the copy lives; notebooks that are already there are kept (default: %(default)s)",
    )
    add_browser_arguments(parser, 8888)


def run(arguments: argparse.Namespace) -> int:
    from cosviz.dashboard.compiling import compiling_search

    folder = arguments.folder.expanduser().resolve()
    if kept := copy_notebooks(folder):
        print(f"Keeping your own {', '.join(kept)}. Delete a notebook to get a fresh copy.", file=sys.stderr)
    with compiling_search():
        from cosviz.dashboard.lab import serve_lab

        serve_lab(folder, arguments.port, open_browser=not arguments.no_browser)
    return 0


def copy_notebooks(folder: Path) -> list[str]:
    """Copy the notebooks that `folder` lacks, and name those in it that differ from ours."""
    from cosviz.dashboard.lab_only import labelled

    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file; name a folder for the notebooks")
    kept = []
    # Those in a subfolder are no pages.
    for path in sorted([*NOTEBOOKS.glob("[!.]*.ipynb"), *NOTEBOOKS.glob("[!.]*/[!.]*.ipynb")]):
        name = path.relative_to(NOTEBOOKS).as_posix()
        copy, fresh = folder / name, labelled(path)
        copy.parent.mkdir(parents=True, exist_ok=True)
        try:
            with copy.open("xb") as file:
                file.write(fresh)
        except FileExistsError:
            if not copy.is_file() or copy.read_bytes() not in (fresh, path.read_bytes()):
                kept.append(name)
    return kept
