"""Opening a saved index."""

import os

import numpy as np

from cosviz import pickling
from cosviz.search.index import Index
from cosviz.search.index_file import read_index


def load_index(path: str | os.PathLike[str], *, verify: bool = True, mmap: bool | None = None) -> Index:
    """Open what `index.save` wrote. Nothing in the file is executed.

    A file of up to 256 MiB is read into memory, and a larger one is mapped, unless `mmap` chooses. A mapped
    file must not be written into. `verify=False` skips the checksum; damage may then mislead or crash it.
    """
    if not isinstance(mmap, bool | np.bool_ | None):
        raise ValueError(f"mmap must be True, False or None, not {mmap!r}")
    version, kind, stored = read_index(path, verify, mmap)
    index: Index = pickling.blank(version, kind, str(path))
    index._set_state(stored, version)
    return index
