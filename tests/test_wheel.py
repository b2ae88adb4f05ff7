"""The wheel, with nothing but its declared dependencies, in a read-only folder far from the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect
from uv import find_uv_bin

from tests.person import PAGES
from tests.servers import SECONDS_TO_COMPILE, announced, started, wait_until

ROOT = Path(__file__).parents[1]
pytestmark = pytest.mark.slow


def uv(*words):
    subprocess.run([find_uv_bin(), "--quiet", *words], check=True)


def files_below(folder):
    return {path for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    uv("build", "--wheel", "--python", sys.executable, "--out-dir", folder, ROOT)
    [built] = folder.glob("*.whl")
    return built


@pytest.fixture
def installed(wheel, tmp_path):
    """The package's folder in a new environment, made read-only."""
    environment = tmp_path / "environment"
    uv("venv", "--python", sys.executable, environment)
    uv("pip", "install", "--python", environment, wheel)
    [package] = environment.glob("lib/*/site-packages/cosviz")
    folders = list(package.glob("**/"))
    for folder in folders:
        folder.chmod(0o555)
    yield package
    for folder in folders:
        folder.chmod(0o755)


def obeying_permissions():
    """What to put before a command so that it cannot write to read-only folders, as root otherwise can."""
    return [] if os.geteuid() else ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]


def test_the_wheel_holds_every_notebook_script_style_and_data_file(wheel):
    sources = {
        path.relative_to(ROOT).as_posix()
        for path in files_below(ROOT / "cosviz")
        if "__pycache__" not in path.parts
    }
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if name.startswith("cosviz/")}
    notebooks = [*PAGES, "assignments/write_the_tree"]
    assert packed == sources | {f"cosviz/notebooks/{name}.ipynb" for name in notebooks}


def test_two_first_starts_from_a_read_only_install_serve_all_pages(installed, tmp_path, visit):
    home, before = tmp_path / "home", files_below(installed)
    home.mkdir()
    command = [*obeying_permissions(), installed.parents[3] / "bin/cosviz", "--no-browser", "--port", "0"]
    options = {"cwd": home, "env": {"HOME": home, "PATH": os.environ["PATH"]}, "stdout": subprocess.PIPE}
    with started([*command, "--preheat", "0"], **options) as one, started(command, **options) as other:
        first, second = announced(one), announced(other)
        visit(second.url).page.close()
        person = visit(first.url)
        person.page.goto(f"{first.url}voila/render/05_indexes.ipynb", wait_until="commit")
        expect(person.page.get_by_label("Compiling the search code").first).to_be_visible()
        wait_until(lambda: not (first.is_compiling() or second.is_compiling()), SECONDS_TO_COMPILE)
        person.ready().page.close()
        other.terminate()

        compiled = {path: path.stat().st_mtime for path in home.rglob("*.nbc")}
        assert compiled
        for name in PAGES:
            page = visit(f"{first.url}voila/render/{name}.ipynb").page
            assert page.locator("[role=alert]:visible").all_text_contents() == []
            page.close()

        # No page had anything left to compile.
        assert {path: path.stat().st_mtime for path in home.rglob("*.nbc")} == compiled
    assert files_below(installed) == before
