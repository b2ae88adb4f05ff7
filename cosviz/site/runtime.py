"""Python for the browser: Pyodide, and the libraries as bytecode in archives, so that a page starts soon.

The archive "core" is loaded at the start. Each other one waits until one of its modules is imported.
"""

import gzip
import hashlib
import io
import json
import re
import sys
import tarfile
import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import TypeAlias

import cosviz
from cosviz import progress
from cosviz.site import downloads

Files: TypeAlias = dict[str, bytes]

_HERE = Path(__file__).parent
_COMPILER = _HERE / "browser" / "compile.mjs"
_PACKAGE = Path(cosviz.__file__).parent
_PYODIDE_FILES = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json")

LATER = {
    "random": "numpy.random",
    "numpy": "numpy.fft numpy.ma numpy.polynomial numpy.testing",
    "contourpy": "contourpy",
    "mpmath": "mpmath",
    "plotly": "plotly _plotly_utils narwhals packaging email",
    "traces": "plotly.graph_objs.*",
    "standard": "_pydatetime _pyio _pyrepl argparse bdb configparser dbm difflib doctest ftplib http "
    "imaplib mailbox modulefinder multiprocessing optparse pdb pickletools plistlib pstats pydoc smtplib "
    "sqlite3 tarfile tomllib trace traitlets.config unittest wave wsgiref xml.dom xml.sax xmlrpc",
}
_NEVER_USED = re.compile(
    r"""(^|/)tests/ | _tests\.cpython | linux-gnu\.so$ | \.(pyi|pxd|h|c|a|ini|pc|typed)$
    | \.data/ | \.dist-info/(?!METADATA)
    | ^numpy/(f2py|_pyinstaller|random/_examples)/
    | ^plotly/(express|figure_factory|labextension|matplotlylib|package_data/(?!templates))
    """,
    re.VERBOSE,
)
_RARE_TRACE = re.compile(
    r"plotly/graph_objs/(?!_?(_init__|deprecations|figure|frame|layout|bar|contour|heatmap|scatter|surface)\b)"
)
_NOT_IN_PYODIDE = {"curses", "idlelib", "tkinter", "turtle"}
_SERVER_ONLY = ("commands", "dashboard", "notebooks")

_NOTICE = """\
This site runs on the software below. Each licence is in the folder of its name; "data" credits the data.

{packages}

Pyodide is under the Mozilla Public License 2.0, and its source is at github.com/pyodide/pyodide. It is built
from CPython, whose licence is in "python", with Emscripten (MIT) and the C libraries that CPython links.
The libraries' Python files are compiled to bytecode, and parts that no page uses are left out.
"""


def runtime() -> Files:
    """All that does not depend on cosviz's own code. It is built once, and then comes from the cache."""
    recipe = b"".join(path.read_bytes() for path in (downloads.PINS, Path(__file__), _COMPILER))
    cached = downloads.cache_folder() / f"runtime-{hashlib.sha256(recipe).hexdigest()[:12]}.zip"
    try:
        return _unzipped(cached.read_bytes())
    except (FileNotFoundError, zipfile.BadZipFile):
        files = _build()
    with tempfile.TemporaryDirectory(dir=cached.parent) as folder:
        Path(folder, cached.name).write_bytes(_zipped(files))
        Path(folder, cached.name).replace(cached)
    return files


def is_lacking(module: str) -> bool:
    """Whether the browser has no such module."""
    top, below, *_ = f"{module}.".split(".")
    if top == "cosviz":
        return below in _SERVER_ONLY
    there = {*sys.stdlib_module_names, *downloads.pinned_names(), "_plotly_utils"} - _NOT_IN_PYODIDE
    return not (top in there or top.startswith("_sysconfig")) or bool(_NEVER_USED.search(f"{top}/{below}/"))


def own_code() -> bytes:
    """cosviz as an archive. Its data is left out, because a page fetches only the sets that it opens."""
    sources = {
        f"cosviz/{path.relative_to(_PACKAGE).as_posix()}": path.read_bytes()
        for path in sorted(_PACKAGE.rglob("*"))
        if path.suffix in (".py", ".pyi", ".js", ".css")
        and path.relative_to(_PACKAGE).parts[0] not in _SERVER_ONLY
    }
    progress.report("Compiling cosviz for the browser", 0)
    bytecode = {
        re.sub(r"(\w+)\.pyc$", r"__pycache__/\1.cpython-314.opt-2.pyc", name): content
        for name, content in _compiled(sources).items()
    }
    # Python finds bytecode only beside a source, but does not read that. Page 08 shows the textbook's.
    emptied = {name: b"" for name in sources if name.endswith(".py") and "/textbook/" not in name}
    return archive(sources | bytecode | emptied)


def archive(files: Mapping[str, bytes]) -> bytes:
    """A line of JSON with each name and size, then the contents, all in gzip: quick for a script to open."""
    listing = json.dumps([(name, len(content)) for name, content in files.items()])
    return gzip.compress(b"".join([listing.encode(), b"\n", *files.values()]), mtime=0)


def _build() -> Files:
    paths, pyodide, mathjax = downloads.pinned_files(), _from_npm("pyodide"), _from_npm("mathjax")
    standard = _unzipped(pyodide["python_stdlib.zip"])
    files = {f"pyodide/{name}": pyodide[name] for name in _PYODIDE_FILES}
    files |= {f"licences/{path.stem}/LICENSE.txt": path.read_bytes() for path in _HERE.glob("licences/*")}
    files |= {"mathjax.js": mathjax["es5/tex-svg-full.js"], "licences/mathjax/LICENSE": mathjax["LICENSE"]}
    listed = "\n".join("    " + " ".join(downloads.name_and_version(path.name)) for path in paths)
    files["licences/README.txt"] = _NOTICE.format(packages=listed).encode()
    libraries: Files = {}
    for wheel in (path for path in paths if path.suffix == ".whl"):
        contents = _unzipped(wheel.read_bytes())
        for name, content in contents.items():
            if licence := name.partition(".dist-info/licenses/")[2]:
                files[f"licences/{downloads.name_and_version(wheel.name)[0]}/{licence}"] = content
            elif name.endswith("/plotly.min.js"):
                files["plotly.js"] = content
            elif not _NEVER_USED.search(name):
                libraries[name] = content

    progress.report("Compiling the libraries for the browser, this once", 0)
    archive_of = {module: name for name, modules in LATER.items() for module in modules.split()}
    archives: dict[str, Files] = defaultdict(dict)
    for name, content in _compiled(standard | libraries).items():
        top, below, *_ = re.split(r"[-/.]", f"{name}/")
        at_start = "python_stdlib" if name in standard or name[:-1] in standard else "core"
        by_module = archive_of.get(top) or archive_of.get(f"{top}.{below}", at_start)
        archives["traces" if _RARE_TRACE.match(name) else by_module][name] = content
    # Pyodide wants a zip file. It is compressed as a whole, which is smaller than file by file.
    files["python_stdlib.bin"] = gzip.compress(_zipped(archives.pop("python_stdlib")), mtime=0)
    return files | {f"{name}.bin": archive(contents) for name, contents in archives.items()}


def _from_npm(package: str) -> Files:
    [path] = (path for path in downloads.pinned_files() if path.name.startswith(f"{package}-"))
    with tarfile.open(path) as packed:
        opened = ((member.name.removeprefix("package/"), packed.extractfile(member)) for member in packed)
        return {name: file.read() for name, file in opened if file}


def _compiled(files: Files) -> Files:
    """With each .py replaced by its .pyc. Only Pyodide's own Python can write those, so Node.js runs it."""
    node = downloads.program("node")
    with tempfile.TemporaryDirectory() as folder:
        for name, content in (_from_npm("pyodide") | {"files.zip": _zipped(files)}).items():
            Path(folder, name).write_bytes(content)
        downloads.run([node, str(_COMPILER), folder], "Node.js could not run Pyodide")
        return _unzipped(Path(folder, "files.zip").read_bytes())


def _zipped(files: Files) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as zipped:
        for name, content in files.items():
            zipped.writestr(zipfile.ZipInfo(name), content)
    return buffer.getvalue()


def _unzipped(content: bytes) -> Files:
    with zipfile.ZipFile(io.BytesIO(content)) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist() if not name.endswith("/")}
