"""Look at an exported site on this machine, as a web host would serve it."""

import argparse
from pathlib import Path

from cosviz.dashboard.options import Options, add_browser_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="a folder that `cosviz export` wrote")
    add_browser_arguments(parser, 8000)


def run(arguments: argparse.Namespace) -> int:
    import asyncio

    folder = arguments.folder.expanduser()
    if not (folder / "index.html").is_file():
        raise ValueError(f"{arguments.folder} holds no site; `cosviz export {arguments.folder}` writes one")
    asyncio.run(_serve(Options(folder=folder, port=arguments.port, open_browser=not arguments.no_browser)))
    return 0


async def _serve(options: Options) -> None:
    import asyncio

    from tornado import web
    from tornado.httpserver import HTTPServer

    from cosviz.dashboard import addresses, media_types

    media_types.register()
    application = web.Application(log_function=lambda request: None)
    files = {"path": str(options.folder), "default_filename": "index.html"}
    # Not for a web site whose name was pointed at this machine.
    application.add_handlers(r"(localhost|127\.0\.0\.1)", [("/(.*)", web.StaticFileHandler, files)])
    listening = addresses.listen(options.host, options.port)
    HTTPServer(application).add_socket(listening)
    addresses.announce(options, listening)
    await asyncio.Event().wait()
