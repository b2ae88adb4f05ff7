"""The dashboard behind a real nginx, and inside a Jupyter server as on Binder. All on loopback."""

import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import expect

from tests.client import Client
from tests.dashboard.small_site import COMMAND, cell, write_notebook
from tests.person import missing
from tests.servers import free_ports, listening, running, wait_until

ROOT = Path(__file__).parents[2]
EXAMPLE = (ROOT / "deploy" / "nginx.conf").read_text()
# Browsers take every name in .localhost for this machine; the server does not.
NAME = "class.localhost"
PASS_HOST = {"proxy_http_version": "proxy_set_header Host $http_host; proxy_http_version"}
SAY_HTTPS = {"proxy_read_timeout": "proxy_set_header X-Forwarded-Proto $scheme; proxy_read_timeout"}
EXPLORER = cell("code", "import cosviz; cosviz.explorers.BoundsExplorer()")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proxied")
    write_notebook(folder / "a.ipynb", EXPLORER)
    interact = "import ipywidgets; ipywidgets.interact(lambda n=3: print('Square', n * n));"
    write_notebook(folder / "b.ipynb", cell("markdown", "# Ordinary"), cell("code", interact))
    certify = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out certificate.pem -subj"
    subprocess.run([*certify.split(), f"/CN={NAME}"], cwd=folder, check=True, capture_output=True)
    return folder


@contextmanager
def behind_nginx(folder, flags, changes):
    """The public link to `cosviz serve FLAGS`, behind the shipped example with `changes` made to it."""
    nginx = shutil.which("nginx", path=os.pathsep.join([os.environ["PATH"], "/usr/sbin"]))
    if not nginx:
        missing("no nginx: install it")
    outer, inner = free_ports(2)
    origin, site = f"https://{NAME}:{outer}", EXAMPLE
    here = {"443": f"127.0.0.1:{outer}", "8866": str(inner), "/etc/ssl/example.org": str(folder)}
    site = re.sub("|".join(here), lambda found: here[found[0]], site)
    for old, new in changes.items():
        assert old in site
        site = site.replace(old, new)
    scratch = "".join(f"{kind}_temp_path .;" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    alone = "daemon off; master_process off; pid nginx.pid; events {}"
    (folder / "nginx.conf").write_text(f"{alone} http {{ access_log off; {scratch}\n{site} }}")
    words = [flag.replace("ORIGIN", origin) for flag in flags.split()]
    with (
        running("serve", folder, "--port", inner, "--preheat", 0, *words, command=COMMAND) as server,
        listening([nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"], outer),
    ):
        yield re.sub("^https?://[^/]+", origin, server.url), server


def use(person):
    person.type("a", 0.5)
    person.type("b", 0.5)
    assert person.number(".cosviz-lower-mult") == pytest.approx(-0.5)


@pytest.mark.parametrize(
    ("flags", "changes"),
    [
        ("--public-url ORIGIN/cosviz/", {}),
        ("--public-url ORIGIN", {"location /cosviz/": "location /"} | PASS_HOST),
        ("--host 127.0.0.1 --base-url /cosviz/", PASS_HOST | SAY_HTTPS),
        ("--public-url ORIGIN", {"location /cosviz/": "location /"}),
    ],
    ids=["the example", "loopback behind a public name", "a prefix alone", "the default Host"],
)
def test_it_works_behind_nginx(visit, folder, flags, changes):
    with behind_nginx(folder, flags, changes) as (link, server):
        assert "?token=" in link
        person = visit(link, ignore_https_errors=True)
        use(person)
        assert {cookie["secure"] for cookie in person.page.context.cookies()} == {True}
        if not changes:
            assert server.url == link
            person.page.get_by_role("link", name="Ordinary", exact=True).click()
            person.page.locator(".noUi-handle").press("ArrowRight")
            expect(person.page.get_by_text("Square 16")).to_be_visible()
        person.page.goto("about:blank")
        wait_until(lambda: not server.kernels(), 20)


@pytest.mark.parametrize(
    ("flags", "changes", "cause"),
    [
        ("--base-url /cosviz/", {}, "does not know as its own address.*--public-url"),
        ("--public-url ORIGIN/cosviz/", {"proxy_set_header Upgrade": "#"}, "does not pass on websockets"),
    ],
)
def test_a_refused_websocket_is_announced_with_its_cause(visit, folder, flags, changes, cause):
    with behind_nginx(folder, flags, changes) as (link, _):
        person = visit(link, wait=False, ignore_https_errors=True)
        expect(person.page.locator(".cosviz-lost")).to_contain_text(re.compile(cause))
        person.page.close()
    person.faults[:] = [fault for fault in person.faults if "WebSocket" not in fault]


@pytest.mark.slow
def test_a_refused_page_names_its_cause():
    with (
        running("serve", "--base-url", "a", "--preheat", 0, command=COMMAND) as server,
        Client(server.url) as user,
    ):
        assert server.url.endswith("/a/")
        assert user.fetch("/a", allow_redirects=False).headers["Location"].startswith("/a/voila/render/")
        assert "The pages are under /a/" in user.fetch("/").text
        assert re.search(f"as {NAME}.*--public-url", user.fetch("", headers={"Host": NAME}).text)


def test_it_opens_through_jupyter_server_proxy(visit, tmp_path):
    [port] = free_ports(1)
    settings = {
        "ServerApp": {"ip": "127.0.0.1", "port": port, "base_url": "/user/a/", "allow_root": True},
        "IdentityProvider": {"token": "jupyters"},
    }
    settings["ServerApp"] |= {"local_hostnames": [NAME], "log_level": "ERROR"}
    (tmp_path / "settings.json").write_text(json.dumps(settings))
    command = [sys.executable, "-m", "jupyter_server", "--config", tmp_path / "settings.json"]
    with listening(command, port, cwd=tmp_path) as jupyter:
        person = visit(f"http://{NAME}:{port}/user/a/cosviz/?token=jupyters&a=0.1")
        assert "/user/a/cosviz/voila/render/01_bounds.ipynb" in person.page.url
        use(person)

        [dashboard] = [each for each in jupyter.kernels() if "cosviz" in each.cmdline()]
        [inner] = [
            each.laddr.port for each in dashboard.net_connections() if each.status == psutil.CONN_LISTEN
        ]
        with Client(f"http://127.0.0.1:{inner}/user/a/cosviz/") as neighbour:
            assert neighbour.fetch("").status_code == 403
        person.page.goto("about:blank")
        wait_until(lambda: not dashboard.children(), 20)


def test_plain_voila_serves_a_checkout(browser):
    [port] = free_ports(1)
    flags = ["--no-browser", f"--port={port}", "--Voila.ip=127.0.0.1", "--Voila.log_level=ERROR"]
    with (
        listening([sys.executable, "-m", "voila", "notebooks/", *flags], port, cwd=ROOT) as voila,
        browser.new_context() as context,
    ):
        # Voila's own template asks another host for icons.
        context.route(lambda url: not url.startswith(voila.url), lambda route: route.abort())
        page = context.new_page()
        page.goto(f"{voila.url}voila/render/01_bounds.ipynb?a=0.5&b=0.5", timeout=60_000)
        expect(page.locator(".cosviz-lower-mult")).to_have_text("−0.5000")
        assert page.locator(".cosviz-still, .widget-slider").count() == 0
        assert "Your turn" not in page.content()
        page.locator(".cosviz-handle-x").press("End")
        page.wait_for_url("**?a=1&b=0.5")
