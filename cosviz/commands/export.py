"""Write the pages, or your own notebooks, as a static site that any web host can serve."""

import argparse
import sys
from pathlib import Path

from cosviz import progress
from cosviz.dashboard.options import NOTEBOOKS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", type=Path, metavar="SITE", help="a new or empty folder, or an earlier export to replace"
    )
    parser.add_argument("--notebooks", type=Path, metavar="DIR", help="publish this folder's notebooks")


def run(arguments: argparse.Namespace) -> int:
    from cosviz.site.export import export

    folder, own = arguments.folder.expanduser(), arguments.notebooks
    with progress.in_terminal():
        site = export(folder, own.expanduser() if own else NOTEBOOKS)
    for remark in site.remarks:
        print(remark, file=sys.stderr)
    if own:
        print(f"The site makes public, from {own}:")
        print(*(f"  {name}: {how_much}" for name, how_much in site.public.items()), sep="\n")
    size = sum(map(len, site.files.values()))
    print(f'Wrote {size / 1e6:.0f} MB to {folder}. To try it: cosviz preview "{folder}"')
    return 0
