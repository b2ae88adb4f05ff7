import argparse
import errno
import json
import os
import signal
import socket
import sys
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import nbformat
import psutil
import pytest

import cosviz
from cosviz.cli import main
from cosviz.commands import serve
from cosviz.commands.lab import copy_notebooks
from cosviz.dashboard import addresses
from cosviz.dashboard.options import NOTEBOOKS, page_names, prefix, public_address
from tests.client import Client
from tests.dashboard.small_site import COMMAND, PAGE
from tests.servers import running, wait_until


def exit_of(*words):
    with pytest.raises(SystemExit) as stopped:
        main(words)
    return stopped.value.code


@pytest.mark.parametrize("command", [[], ["serve"], ["lab"], ["preview"], ["prune"], ["reproduce"]], ids=str)
def test_help_and_version(command, capsys):
    assert exit_of(*command, "--version") == 0
    assert capsys.readouterr().out == f"cosviz {cosviz.__version__}\n"
    assert exit_of(*command, "--help") == 0
    assert capsys.readouterr().out.startswith(" ".join(["usage: cosviz", *command]))


def test_without_a_command_it_serves(monkeypatch):
    monkeypatch.setattr(serve, "run", lambda arguments: arguments.port)
    assert (main([]), main(["--port", "9"])) == (8866, 9)


@pytest.mark.parametrize("flags", [["--port", "70000"], ["--max-viewers", "0"], ["--preheat", "many"]])
def test_a_bad_number_is_named(flags, capsys):
    assert exit_of("serve", *flags) == 2
    assert f"'{flags[1]}' is not a whole number" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["serve", "--host", "127.0.0.1", "--token", ""], "--token is empty"),
        (["serve", "--hub", "--no-token"], "JupyterHub decides"),
        (["lab", __file__], "is a file"),
        (["serve", __file__], "is a file"),
        (["preview", str(Path(__file__).parent)], "holds no site"),
        (["serve", f"{__file__}-missing"], "there is no folder"),
        (["serve", str(Path(__file__).parent)], "holds no notebook"),
        (["serve", "--hub", "--base-url", "/a/"], "JupyterHub decides"),
        (["serve", "--public-url", "http://class.localhost/a", "--base-url", "b"], "must agree"),
    ],
)
def test_an_error_is_one_line(words, cause, capsys):
    assert main(words) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert cause in line


@pytest.mark.slow
def test_a_taken_port_gives_way_to_the_next_free_one():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with running("serve", "--port", port, "--preheat", 0, command=COMMAND) as server:
            assert port < urlsplit(server.url).port < port + addresses.PORTS_TO_TRY
            with Client(server.url) as visitor:
                assert visitor.fetch("/", allow_redirects=False).status_code == 302
        with pytest.raises(OSError, match=f"port {port} .* is taken"):
            addresses.listen("127.0.0.1", port, tries=1)


def test_a_port_that_windows_reserves_is_skipped(monkeypatch):
    create = socket.create_server

    def reserve(address, **options):
        if address[1] < 8868:
            raise OSError(10013, "An attempt was made to access a socket in a way forbidden")
        asked.append(address[1])
        return create(("127.0.0.1", 0))

    asked = []
    monkeypatch.setattr(socket, "create_server", reserve)
    with addresses.listen("127.0.0.1", 8866):
        assert asked == [8868]


def test_an_address_is_read_as_a_browser_would_write_it():
    assert {prefix(text) for text in ("a/b", "/a/b", "/a/b/", "//a//b")} == {"/a/b/"}
    assert public_address("HTTPS://Example.org:443/a b") == ("https://example.org", "/a%20b/")
    assert public_address("http://bücher.example:81") == ("http://xn--bcher-kva.example:81", "/")
    for text in ("example.org", "ftp://example.org", "https://example.org/?token=a", "http://example.org:x"):
        with pytest.raises(argparse.ArgumentTypeError, match="not an address"):
            public_address(text)


def test_an_address_that_cannot_be_bound_is_named(monkeypatch):
    def refuse(address, **options):
        raise OSError(errno.EADDRNOTAVAIL, "Cannot assign requested address")

    monkeypatch.setattr(socket, "create_server", refuse)
    with pytest.raises(OSError, match="cannot listen on elsewhere, port 1: Cannot assign"):
        addresses.listen("elsewhere", 1)


def test_links_name_the_addresses_that_others_can_use(monkeypatch):
    cards = {"lo": "127.0.0.1", "wifi": "192.0.2.7", "unplugged": "192.0.2.8", "unconfigured": "169.254.3.4"}
    entries = {name: [SimpleNamespace(family=socket.AF_INET, address=ip)] for name, ip in cards.items()}
    states = {name: SimpleNamespace(isup=name != "unplugged") for name in cards}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    assert addresses.links("0.0.0.0", 80, "a b") == ["http://192.0.2.7:80/?token=a+b"]
    assert addresses.links("::1", 80, "") == ["http://[::1]:80/"]


def test_lab_never_overwrites_an_edit(tmp_path):
    edited, deleted, *_ = names = page_names()
    assert copy_notebooks(tmp_path) == []
    (tmp_path / edited).write_text("mine")
    (tmp_path / deleted).unlink()

    assert copy_notebooks(tmp_path) == [edited]
    assert page_names(tmp_path) == names
    assert (tmp_path / edited).read_text() == "mine"
    assert (tmp_path / deleted).is_file()


def test_the_copy_has_every_notebook_and_says_which_cells_are_for_the_lab_alone(tmp_path):
    copy_notebooks(tmp_path)
    for path in NOTEBOOKS.glob("**/[!.]*.ipynb"):
        if ".ipynb_checkpoints" in path.parts:
            continue
        ours, copy = (nbformat.read(each, 4) for each in (path, tmp_path / path.relative_to(NOTEBOOKS)))
        for original, copied in zip(ours.cells, copy.cells, strict=True):
            label = copied.source.removesuffix(original.source)
            assert ("lab-only" in label) if "lab-only" in original.metadata.get("tags", []) else not label
            copied.source = original.source
        assert copy == ours


@pytest.mark.slow
def test_lab_asks_for_a_token_runs_this_python_and_stops_its_kernels(tmp_path):
    (tmp_path / "kernels/python3").mkdir(parents=True)
    spec = {"argv": ["false"], "display_name": "Another", "language": "python"}
    (tmp_path / "kernels/python3/kernel.json").write_text(json.dumps(spec))
    environment = {**os.environ, "JUPYTER_PATH": str(tmp_path)}
    with (
        running("lab", tmp_path / "new", command=COMMAND, env=environment) as server,
        Client(server.url) as user,
    ):
        assert user.fetch("/api/contents").status_code == 403
        assert urlsplit(user.fetch("").url).path == f"/lab/tree/{PAGE}"
        assert user.fetch(f"/api/kernels?{urlsplit(server.url).query}", "POST", json={"name": "python3"}).ok
        kernels = wait_until(lambda: [k for k in server.kernels() if "ipykernel_launcher" in k.cmdline()])
        assert kernels[0].cmdline()[0] == sys.executable

        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(30) == 0
        assert not kernels[0].is_running()
