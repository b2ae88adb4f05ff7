"""Serve the pages as a dashboard, to this machine or to a class."""

import argparse
import secrets
import sys

from cosviz.dashboard.options import Options, add_browser_arguments, integer_between


def add_arguments(parser: argparse.ArgumentParser) -> None:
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
    access = parser.add_mutually_exclusive_group()
    access.add_argument("--token", help="the token to ask for; default with --host: a new random one")
    access.add_argument("--no-token", action="store_true", help="let in everyone who can reach --host")
    parser.add_argument(
        "--max-viewers",
        type=integer_between(1, 1000),
        default=Options.max_viewers,
        metavar="N",
        help="pages that may be open at once (default: %(default)s)",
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

    options = Options(
        host=arguments.host or Options.host,
        port=arguments.port,
        token=_token(arguments),
        shared=bool(arguments.host),
        hub=arguments.hub,
        open_browser=not (arguments.no_browser or arguments.hub),
        max_viewers=arguments.max_viewers,
        preheat=arguments.preheat,
    )
    # jsonschema does without this optional checker of addresses, whose grammar is 40% of the start-up time.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    with compiling_search():
        from cosviz.dashboard.server import serve
    serve(options)
    return 0


def _token(arguments: argparse.Namespace) -> str:
    given: str | None = arguments.token
    if arguments.hub and (given is not None or arguments.no_token):
        raise ValueError("with --hub, JupyterHub decides who gets in: leave out --token and --no-token")
    if given is None:
        return secrets.token_hex(12) if arguments.host and not arguments.no_token else ""
    if not given.strip():
        raise ValueError("--token is empty; to let everyone in, say --no-token")
    return given
