"""One module for a format and its kin, whose `read_<format>` gives rows, arrays or the vectors themselves.

The binary formats are told here, by their first bytes. The extension only settles doubts.
"""

import re
import zipfile
from importlib import import_module
from pathlib import Path
from typing import Any

from cosviz.data.options import FORMATS
from cosviz.data.readers.formats.fvecs import is_fbin, is_fvecs
from cosviz.data.readers.plan import NEVER_UNPICKLED, Unreadable
from cosviz.data.readers.source import File, parsed_as
from cosviz.data.wording import listed, quoted

COUNT_LINE = re.compile(r"\s*([0-9]{1,18})[ \t]+([0-9]{1,18})\s*")  # of word2vec: its rows and dimensions

_KIN = {"npz": "npy", "fbin": "fvecs", "word2vec": "glove", "sheet": "xlsx", "documents": "lines"}
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c\x1d\x1f]")
# The first bytes of each format, and of files that are none, with the reason.
_SIGNATURES = {
    rb"\x93NUMPY": "npy",
    rb"MATLAB [57]\.\d MAT": "mat",
    rb'.{4}\0{4}\{\s*"': "safetensors",
    rb"PAR1\x15": "parquet",
    rb"PK\x03\x04|PK\x05\x06": "npz",
    rb"(?:.{512})*?\x89HDF\r\n": "hdf5",  # also after a user block
    rb"\x80[\x02-\x05][\x95(\]}c]": f"it is a pickle, {NEVER_UNPICKLED}",
    rb"\xd0\xcf\x11\xe0": "it is an old .xls workbook, or one with a password; save it as plain .xlsx or CSV",
    rb"\x89cosviz index": "it is a saved index; open it with cosviz.load_index, or with cosviz search",
    rb"ARROW1": "it is an Arrow (Feather) file; save it as Parquet",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf": "it is packed other than by gzip; unpack it",
    rb"Rar!\x1a|\x1f\x8b|.{257}ustar[\0 ]": "it is an archive; unpack it first",
    rb"%PDF-|\x89PNG|\xff\xd8\xff|\{\\rtf": "it is a picture or a formatted document, and holds no vectors",
    rb"\s*<(?i:!doctype|html|\?xml)": "it is a web page or XML, as a failed download leaves",
    rb"version https://git-lfs": "it is a Git LFS pointer; fetch the file itself with git lfs pull",
}


def reader_of(name: str) -> Any:
    """Imported late, so that a file pays only for its own format."""
    return getattr(import_module(f"{__name__}.{_KIN.get(name, name)}"), f"read_{name}")


def binary_format(source: File) -> str | None:
    head = source.head
    for found in (found for signature, found in _SIGNATURES.items() if re.match(signature, head, re.DOTALL)):
        if found not in FORMATS:
            raise Unreadable(found)
        return _zip_format(source) if found == "npz" and not source.gzipped else found
    if is_fbin(source) or is_fvecs(source):
        return "fbin" if is_fbin(source) else "fvecs"
    if not source.encoding.startswith(("utf-16", "utf-32")):
        controls = len(_CONTROL.findall(head[:10_000]))
        first, _, rest = head.partition(b"\n")
        second = rest.partition(b"\n")[0]
        is_text = re.search(rb"\s[-+]?[\d.][\d.eE+-]*\s*\Z", second[-40:]) and not _CONTROL.search(second)
        binary = (controls or source.suffix == ".bin") and not is_text
        if binary and COUNT_LINE.fullmatch(first.decode("latin-1")):
            return "word2vec"
        if controls > 2 + len(head[:10_000]) / 50:
            raise Unreadable("it is not text, nor a binary format that cosviz knows; see the option format")
    return None


def _zip_format(source: File) -> str:
    with parsed_as("a zip archive"), zipfile.ZipFile(source.path) as archive:
        names = archive.namelist()
    if "xl/workbook.xml" in names:
        return "xlsx"
    if any(name.endswith(".pkl") for name in names):
        raise Unreadable(f"it holds a pickle, as PyTorch saves them, {NEVER_UNPICKLED}")
    if not names or any(name.endswith(".npy") for name in names):
        return "npz"
    raise Unreadable(f"it is a zip archive of {listed(map(quoted, names), 3)}, not .xlsx or .npz; unpack it")


def parquet_parts(folder: Path) -> list[Path]:
    """As Spark, Dask and pyarrow save one table. Their own files start with a point or an underscore."""
    parts = []
    for path in (path.relative_to(folder) for path in folder.rglob("*") if path.is_file()):
        if not any(name.startswith((".", "_")) for name in path.parts):
            if path.suffix.lower() not in (".parquet", ".parq", ".pq"):
                raise Unreadable(f"it is a folder, and holds {quoted(path)}, which is no Parquet part")
            parts.append(folder / path)
    if not parts:
        raise Unreadable("it is a folder, and holds no Parquet parts")
    return sorted(parts, key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(path)))
