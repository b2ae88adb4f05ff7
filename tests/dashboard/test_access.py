"""What a visitor can reach on a server for a class, without the token and with it."""

import json
import os
import sys
from urllib.parse import urljoin, urlsplit

import pytest
import websocket
from requests import Request

from cosviz.dashboard.messages import is_allowed
from cosviz.dashboard.routes import PLOTLY_FOLDER
from tests.client import BINARY, FRAMINGS, Client
from tests.dashboard.small_site import COMMAND, PAGE
from tests.servers import free_ports, running

SCRIPTS = [
    "/voila/static/voila.js",
    "/voila/plotly/plotly.min.js",
    "/voila/labextensions/anywidget/package.json",
    "/voila/api/themes/@jupyterlab/theme-light-extension/index.css",
]
UP = "%2e%2e/" * 12

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    # The user's own "python3" kernel is one that cannot start.
    jupyter = tmp_path_factory.mktemp("jupyter")
    (jupyter / "kernels/python3").mkdir(parents=True)
    spec = {"argv": ["false"], "display_name": "Another", "language": "python"}
    (jupyter / "kernels/python3/kernel.json").write_text(json.dumps(spec))
    environment = {**os.environ, "JUPYTER_PATH": str(jupyter)}
    with running("serve", "--host", "127.0.0.1", "--preheat", 0, command=COMMAND, env=environment) as server:
        yield server


@pytest.fixture(scope="module")
def student(server):
    with Client(server.url) as visitor:
        yield visitor.enter()


@pytest.fixture(scope="module")
def tab(student):
    return student.open_page(PAGE)


def test_the_link_carries_a_long_token(server):
    assert len(urlsplit(server.url).query.removeprefix("token=")) >= 24


@pytest.mark.parametrize("query", ["", "?token=", "?token=wrong"])
def test_without_the_token_nothing_is_reachable(server, tab, query):
    kernel = f"/api/kernels/{tab.kernel_id}"
    kernels_before = len(server.kernels())
    with Client(server.url) as stranger:
        for path in ["/", f"/voila/render/{PAGE}", kernel, f"{kernel}/channels", "/login", *SCRIPTS]:
            response = stranger.fetch(path + query)
            assert response.status_code == 403, path
            assert "class link" in response.text
            assert urlsplit(server.url).query.removeprefix("token=") not in response.text
        assert stranger.fetch(f"/voila/api/shutdown/{tab.kernel_id}{query}", "POST").status_code == 403
    address = urljoin(server.url, f"{kernel}/channels{query}").replace("http", "ws", 1)
    with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
        websocket.create_connection(address, http_no_proxy=["*"])
    assert len(server.kernels()) == kernels_before
    assert tab.ask("still here")["echo"] == "still here"


def test_a_cookie_outlasts_a_restart_with_the_same_token_only():
    [port] = free_ports(1)
    with Client(f"http://127.0.0.1:{port}/") as visitor:
        for token, query, status in [("same", "?token=same", 302), ("same", "", 302), ("other", "", 403)]:
            with running("serve", "--port", port, "--token", token, "--preheat", 0, command=COMMAND):
                assert visitor.fetch(query, allow_redirects=False).status_code == status


def test_the_first_page_is_home_and_keeps_the_query(student):
    response = student.fetch("/?a=0.8&b=%C3%A9", allow_redirects=False)
    assert response.headers["Location"] == f"/voila/render/{PAGE}?a=0.8&b=%C3%A9"


@pytest.mark.parametrize("path", SCRIPTS)
def test_scripts_are_compressed_and_may_be_cached(student, path):
    response, plain = student.fetch(path), student.fetch(path, headers={"Accept-Encoding": "identity"})
    assert (response.status_code, response.content) == (200, plain.content)
    assert (response.headers["Content-Encoding"], plain.headers.get("Content-Encoding")) == ("gzip", None)
    assert (
        student.fetch(path, headers={"If-Modified-Since": plain.headers["Last-Modified"]}).status_code == 304
    )
    assert "max-age=3600" in response.headers["Cache-Control"]


@pytest.mark.parametrize(
    "path",
    [
        "/voila/files/private.png",
        f"/voila/files/{PAGE}",
        "/files/private.png",
        "/voila/render/private.png",
        f"/voila/render/{UP}etc/passwd",
        "/voila/api/contents",
        "/api/contents/private.png",
        "/api/kernels",
        "/api/terminals",
        "/voila/labextensions/jupyterlab-plotly/package.json",
        f"/voila/static/{UP}etc/passwd",
        f"/voila/static/{UP}{PLOTLY_FOLDER}/plotly.min.js",
        "/voila/plotly/datasets/iris.csv.gz",
        "/voila/static//etc/passwd",
        f"/voila/labextensions/anywidget/{UP}etc/passwd",
        f"/voila/api/themes/{UP}etc/passwd",
        "/voila/api/themes//etc/passwd",
    ],
)
def test_with_the_token_no_file_can_be_read(student, path):
    # Sent as written: the client would otherwise resolve the dots itself.
    request = student.prepare_request(Request("GET", student.link))
    request.url = urljoin(student.link, "/") + path[1:]
    response = student.send(request)
    assert response.status_code in (403, 404)
    assert "root:" not in response.text


def test_kernels_cannot_be_started_or_restarted_directly(server, student, tab):
    kernels_before = server.kernels()
    token = urlsplit(server.url).query
    for method, path in [
        ("POST", "/api/kernels"),
        ("POST", "/api/sessions"),
        ("POST", f"/api/kernels/{tab.kernel_id}/restart"),
        ("DELETE", f"/api/kernels/{tab.kernel_id}"),
        ("PUT", "/api/contents/new.ipynb"),
    ]:
        assert student.fetch(f"{path}?{token}", method).status_code == 405
    assert server.kernels() == kernels_before


@pytest.mark.parametrize("framing", FRAMINGS)
def test_a_visitor_can_neither_run_code_nor_change_widgets(student, framing):
    tab = student.open_page(PAGE, framing)
    before = tab.ask("state")
    code = {"code": "ran_visitor_code = True", "silent": False, "cursor_pos": 0}
    for channel in ("shell", "control", "stdin"):
        for kind in ("execute_request", "complete_request", "debug_request", "shutdown_request"):
            tab.send(kind, {**code, "restart": False}, channel)
    slider = {
        f"_{side}_{key}": value
        for side in ("model", "view")
        for key, value in [
            ("module", "@jupyter-widgets/controls"),
            ("module_version", "2.0.0"),
            ("name", f"IntSlider{side.title()}"),
        ]
    }
    new_widget = {"comm_id": "new", "target_name": "jupyter.widget", "data": {"state": slider}}
    tab.send("comm_open", new_widget, metadata={"version": "2.1.0"})
    tab.update(tab.widget_ids[0], _esm="another script")
    tab.socket.send("not a message")
    tab.socket.send_binary(b"\xff" * 40)

    assert tab.ask("state") == before
    assert (before["names"], before["script"]) == ([], "export default {}")
    tab.close()


@pytest.mark.parametrize(
    "frame", ["", "[]", "null", "[" * 100_000, '{"channel": "shell"}', b"", b"\x01" * 9], ids=len
)
@pytest.mark.parametrize("subprotocol", [BINARY, None])
def test_a_malformed_frame_is_refused(frame, subprotocol):
    assert not is_allowed(frame, subprotocol)


def test_an_upload_chunk_gets_through(tab):
    assert tab.ask("chunk", [bytes(4 * 2**20)])["bytes"] == 4 * 2**20


@pytest.mark.parametrize("from_panel", [True, False])
def test_only_a_panels_request_is_answered_without_busy_and_idle(student, from_panel):
    """ipywidgets waits for "idle" before it sends a control's next value."""
    tab = student.open_page(PAGE)
    tab.ask("settled")
    kinds, request = [], {"comm_id": tab.widget_ids[0], "data": {"method": "custom", "content": "step"}}
    for _ in range(3):
        tab.send("comm_msg", request, metadata={"from_panel": from_panel})
    while kinds.count("comm_msg") < 3:
        kinds.append(tab.receive()[0])
    assert kinds[kinds.index("comm_msg") :].count("status") == (0 if from_panel else 4)


def test_lab_only_cells_are_neither_run_nor_shown(tab):
    assert "Prose for everyone" in tab.html
    assert "Prose for the lab" not in tab.html
    assert "ran_lab_cell" not in tab.ask("state")["names"]


def test_the_kernel_is_this_python_without_the_tools_for_writing_code(tab):
    state = tab.ask("state")
    assert (state["python"], state["loaded"]) == (sys.executable, [])
