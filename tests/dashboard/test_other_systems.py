"""What differs on macOS and Windows, imitated."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from jupyter_client.manager import KernelManager

from tests.client import Client
from tests.dashboard import small_site
from tests.servers import COSVIZ, running

pytestmark = pytest.mark.slow

# The registry of a Windows on which an editor has claimed these files.
BAD_REGISTRY = (
    "import mimetypes; [mimetypes.add_type('text/plain', s) for s in ('.js', '.mjs', '.css', '.wasm')]"
)
NO_SOCKET_FOLDER = "import cosviz.dashboard.server as server; server.MAX_SOCKET_FOLDER = 0"


def after(code):
    run = f"import runpy; runpy.run_path({small_site.__file__!r}, run_name='__main__')"
    return sys.executable, "-c", f"import sys; sys.modules['rfc3987_syntax'] = None; {code}; {run}"


@pytest.fixture
def line_to_a_kernel(tmp_path):
    """Of a page that works, on a server with a long temporary folder, which says nothing of it."""

    def open_page(command):
        (temporary := tmp_path / ("T" * 48)).mkdir()
        options = {"command": command, "env": {**os.environ, "TMPDIR": str(temporary)}}
        with (
            (tmp_path / "terminal").open("w") as log,
            running("serve", "--preheat", 0, stderr=log, **options) as server,
            Client(server.url) as visitor,
        ):
            assert visitor.open_page(small_site.PAGE).ask("hello")["echo"] == "hello"
            file = Path(server.kernels()[0].cmdline()[-1])
            assert file.parent.stat().st_mode & 0o777 == 0o700
            line = json.loads(file.read_text())
        assert (tmp_path / "terminal").read_text() == "Press Ctrl-C to stop.\n"
        assert not file.parent.exists()
        return line

    return open_page


def test_a_long_temporary_folder_as_on_macos_still_gives_unix_sockets(line_to_a_kernel):
    assert line_to_a_kernel(small_site.COMMAND)["transport"] == "ipc"


def test_tcp_as_on_windows_is_encrypted_where_the_libraries_can(line_to_a_kernel):
    line = line_to_a_kernel(after(NO_SOCKET_FOLDER))
    assert (line["transport"], line["ip"]) == ("tcp", "127.0.0.1")
    assert ("curve_secretkey" in line) == hasattr(KernelManager, "transport_encryption")


def test_scripts_keep_their_type_whatever_the_registry_says():
    with (
        running("serve", "--preheat", 0, command=after(BAD_REGISTRY)) as server,
        Client(server.url) as visitor,
    ):
        for path in ("voila/plotly/widgetbundle.js", "voila/static/voila.js"):
            for encoding in ("gzip", "identity"):
                answer = visitor.fetch(path, headers={"Accept-Encoding": encoding}, stream=True)
                assert answer.headers["Content-Type"] == "text/javascript"


def test_a_preview_serves_the_site_with_the_right_types_and_nothing_else(tmp_path):
    (site := tmp_path / "site").mkdir()
    types = {"a.js": "text/javascript", "a.mjs": "text/javascript", "a.wasm": "application/wasm"}
    for name in (*types, "index.html", "../private.txt"):
        (site / name).write_text(name)
    with running("preview", site, command=after(BAD_REGISTRY)) as server, Client(server.url) as visitor:
        assert visitor.fetch("").text == "index.html"
        assert {name: visitor.fetch(name).headers["Content-Type"] for name in types} == types
        assert visitor.fetch("%2e%2e%2fprivate.txt").status_code == 403
        assert visitor.fetch("", headers={"Host": "rebound.example"}).status_code == 404


def test_a_pipe_in_cp1252_gets_every_letter(tmp_path):
    (tmp_path / "a.csv").write_text("name,x,y\nŁódź,1,0\nKraków,1,1\nPoznań,0,1\n", encoding="utf-8")

    def search(name):
        command = [*COSVIZ, "search", tmp_path / "a.csv", "--query", name, "-k", "2"]
        return subprocess.run(command, capture_output=True, env={**os.environ, "PYTHONIOENCODING": "cp1252"})

    assert "Łódź" in search("Kraków").stdout.decode()
    assert "Łomża" in search("Łomża").stderr.decode()
