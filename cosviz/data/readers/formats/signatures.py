"""The binary formats, each told by its first bytes. The extension only settles doubts."""

import re
import zipfile
from pathlib import Path

from cosviz.data.readers.formats.fvecs import is_fbin, is_fvecs
from cosviz.data.readers.plan import NEVER_UNPICKLED, Unreadable
from cosviz.data.readers.source import File, parsed_as
from cosviz.data.wording import listed, quoted

COUNT_LINE = re.compile(r"\s*([0-9]{1,18})[ \t]+([0-9]{1,18})\s*")  # of word2vec: its rows and dimensions

_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c\x1d\x1f]")
_SIGNATURES = {
    rb"\x93NUMPY": "npy",
    rb"MATLAB [57]\.\d MAT": "mat",
    rb"\x89HDF": "hdf5",
    rb'.{4}\0{4}\{\s*"': "safetensors",
    rb"PAR1\x15": "parquet",
}
_OTHER_FORMATS = {
    rb"\x80[\x02-\x05][\x95(\]}c]": f"it is a pickle, {NEVER_UNPICKLED}",
    rb"\xd0\xcf\x11\xe0": "it is an old .xls workbook, or one with a password; save it as plain .xlsx or CSV",
    rb"ARROW1": "it is an Arrow (Feather) file; save it as Parquet",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf": "it is packed other than by gzip; unpack it",
    rb"Rar!\x1a|\x1f\x8b|.{257}ustar[\0 ]": "it is an archive; unpack it first",
    rb"%PDF-|\x89PNG|\xff\xd8\xff|\{\\rtf": "it is a picture or a formatted document, and holds no vectors",
    rb"\s*<(?i:!doctype|html|\?xml)": "it is a web page or XML, as a failed download leaves",
    rb"version https://git-lfs": "it is a Git LFS pointer; fetch the file itself with git lfs pull",
}


def binary_format(source: File) -> str | None:
    head = source.head
    for signature, name in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return name
    if any(head.startswith(b"\x89HDF\r\n", 2**power) for power in range(9, 21)):  # after a user block
        return "hdf5"
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "npz" if source.gzipped else _zip_format(source)
    for signature, problem in _OTHER_FORMATS.items():
        if re.match(signature, head, re.DOTALL):
            raise Unreadable(problem)
    if is_fbin(source):
        return "fbin"
    if is_fvecs(source):
        return "fvecs"
    if not source.encoding.startswith(("utf-16", "utf-32")):
        controls = len(_CONTROL.findall(head[:10_000]))
        first, _, rest = head.partition(b"\n")
        binary = (controls or source.suffix == ".bin") and not _ends_in_number(rest.partition(b"\n")[0])
        if binary and COUNT_LINE.fullmatch(first.decode("latin-1")):
            return "word2vec"
        if controls > 2 + len(head[:10_000]) / 50:
            raise Unreadable("it is not text, nor a binary format that cosviz knows; see the option format")
    return None


def _ends_in_number(line: bytes) -> bool:
    return re.search(rb"\s[-+]?[\d.][\d.eE+-]*\s*\Z", line[-40:]) is not None and not _CONTROL.search(line)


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
    for path in folder.rglob("*"):
        if path.is_file() and not any(name.startswith((".", "_")) for name in path.relative_to(folder).parts):
            if path.suffix.lower() not in (".parquet", ".parq", ".pq"):
                raise Unreadable(
                    f"it is a folder, and not one of Parquet parts: it holds {quoted(path.name)}"
                )
            parts.append(path)
    if not parts:
        raise Unreadable("it is a folder, and holds no Parquet parts")
    return sorted(parts, key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(path)))
