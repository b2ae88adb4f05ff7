"""The `cosviz` command: finds the subcommands and runs one."""

import argparse
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module

import cosviz
from cosviz import commands

INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    arguments = _parser().parse_args(words)
    _prepare_streams()
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        _give_up_output()  # the reader has left, as `head` does
        return 1
    except (ValueError, OSError, ImportError, MemoryError) as error:
        cause = " ".join(str(error).splitlines()) or type(error).__name__
        print(f"cosviz {arguments.command}: {cause}", file=sys.stderr)
        try:
            sys.stdout.flush()
        except OSError:
            _give_up_output()
        return 1
    except KeyboardInterrupt:
        return INTERRUPTED
    return status


def _prepare_streams() -> None:
    own = sys.__stdout__
    if own and own is sys.stdout and isinstance(own.buffer, io.FileIO):
        # Unbuffered, Python would lose the rest of a write that a full disk cuts short, without an error.
        sys.stdout = open(own.fileno(), "w", 1, own.encoding, closefd=False)  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a pipe or a file an encoding without ≤ or Ł. An old terminal must keep its own.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def _give_up_output() -> None:
    """Or Python would complain once more, when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cosviz",
        description="Explore the triangle inequality for cosine similarity. "
        "Without a command, serve the pages.",
    )
    version = f"cosviz {cosviz.__version__}"
    parser.add_argument("--version", action="version", version=version)
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for found in pkgutil.iter_modules(commands.__path__):
        if found.name.startswith("_"):
            continue
        module = import_module(f"{commands.__name__}.{found.name}")
        summary = (module.__doc__ or "").partition("\n")[0]
        subparser = subparsers.add_parser(found.name, help=summary, description=summary)
        subparser.add_argument("--version", action="version", version=version)
        module.add_arguments(subparser)
        subparser.set_defaults(run=module.run)
    return parser
