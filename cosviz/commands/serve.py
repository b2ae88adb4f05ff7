"""Serve the pages as a dashboard, to this machine or to a class."""

import argparse
import os
import secrets
import sys
from pathlib import Path

from cosviz.dashboard.options import (
    MEGABYTES_FOR_A_PAGE,
    NOTEBOOKS,
    Options,
    add_browser_arguments,
    integer_between,
    page_names,
    prefix,
    public_address,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        metavar="DIR",
        help="a folder of notebooks, such as the one that `cosviz lab` edits; default: cosviz's own",
    )
    add_browser_arguments(parser, Options.port)
    audience = parser.add_mutually_exclusive_group()
    audience.add_argument(
        "--host",
        metavar="ADDRESS",
        help="listen on this address (0.0.0.0 for all) and ask for a token; default: this machine only",
    )
    audience.add_argument(
        "--hub", action="store_true", help="run as one user's server, with JupyterHub's address and login"
    )
    parser.add_argument(
        "--base-url", type=prefix, metavar="/PREFIX/", help="serve everything under this path"
    )
    parser.add_argument(
        "--public-url",
        type=public_address,
        metavar="URL",
        help="the address that visitors use, behind a proxy; asks for a token, and its path is the prefix",
    )
    access = parser.add_mutually_exclusive_group()
    access.add_argument(
        "--token",
        help="the token to ask for; default with --host or --public-url: COSVIZ_TOKEN, or a new random one",
    )
    access.add_argument("--no-token", action="store_true", help="let in everyone who can reach --host")
    parser.add_argument(
        "--max-viewers",
        type=integer_between(1, 1000),
        default=Options.max_viewers,
        metavar="N",
        help="pages that may be open at once (default: %(default)s)",
    )
    parser.add_argument(
        "--max-memory",
        type=_megabytes,
        metavar="MB",
        help=f"memory that one page may take, 0 for any; default: {MEGABYTES_FOR_A_PAGE} with --host, --hub "
        "or --public-url, else 0",
    )
    parser.add_argument(
        "--preheat",
        type=integer_between(0, 1000),
        default=Options.preheat,
        metavar="N",
        help="keep N kernels ready for the first page and one for each other page; 0 keeps none "
        "(default: %(default)s)",
    )


def run(arguments: argparse.Namespace) -> int:
    from cosviz.dashboard.compiling import compiling_search

    is_public = bool(arguments.host or arguments.hub or arguments.public_url)
    origin, base_url = _address(arguments)
    options = Options(
        host=arguments.host or Options.host,
        port=arguments.port,
        token=_token(arguments),
        shared=bool(arguments.host),
        hub=arguments.hub,
        open_browser=not (arguments.no_browser or arguments.hub),
        max_viewers=arguments.max_viewers,
        preheat=arguments.preheat,
        folder=_folder(arguments.folder),
        base_url=base_url,
        public_origin=origin,
        max_memory=MEGABYTES_FOR_A_PAGE * is_public if arguments.max_memory is None else arguments.max_memory,
    )
    # jsonschema does without this optional checker of addresses, whose grammar is 40% of the start-up time.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    with compiling_search():
        from cosviz.dashboard.server import serve

        serve(options)
    return 0


def _megabytes(text: str) -> int:
    return 0 if text == "0" else integer_between(500, 10**7)(text)


def _folder(given: Path | None) -> Path:
    given = given or NOTEBOOKS
    folder = given.expanduser().resolve()
    if not folder.is_dir():
        raise ValueError(
            f"{given} is a file; name its folder" if folder.exists() else f"there is no folder {given}"
        )
    if not page_names(folder):
        raise ValueError(f"{given} holds no notebook; `cosviz lab {given}` puts a copy of cosviz's own there")
    return folder


def _address(arguments: argparse.Namespace) -> tuple[str, str]:
    if arguments.hub and (arguments.base_url or arguments.public_url):
        raise ValueError("with --hub, JupyterHub decides the address: leave out --base-url and --public-url")
    origin, path = arguments.public_url or ("", "/")
    if path != "/" and arguments.base_url not in (None, path):
        raise ValueError(
            f"--public-url ends in {path}, but --base-url is {arguments.base_url}; they must agree"
        )
    return origin, arguments.base_url or path


def _token(arguments: argparse.Namespace) -> str:
    given: str | None = arguments.token
    if arguments.hub and (given is not None or arguments.no_token):
        raise ValueError("with --hub, JupyterHub decides who gets in: leave out --token and --no-token")
    if given is None:
        is_wanted = (arguments.host or arguments.public_url) and not arguments.no_token
        return (os.environ.get("COSVIZ_TOKEN", "").strip() or secrets.token_hex(12)) if is_wanted else ""
    if not given.strip():
        raise ValueError("--token is empty; to let everyone in, say --no-token")
    return given
