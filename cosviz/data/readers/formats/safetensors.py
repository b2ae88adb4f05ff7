"""safetensors, through the library of that name."""

from functools import partial
from typing import Any

import numpy as np

from cosviz.data.readers.sample import OPAQUE, Array
from cosviz.data.readers.source import File, optional

_TYPES = {f"{kind.upper()}{8 * size}": f"{kind}{size}" for kind in "fiu" for size in (1, 2, 4, 8)}
_TYPES |= {"BOOL": "?", "BF16": "f4"}


def read_safetensors(source: File) -> dict[str, Array]:
    safetensors = optional("safetensors", "safetensors")
    file = source.enter_context(safetensors.safe_open(source.path, "numpy"))
    tensors = {name: file.get_slice(name) for name in file.keys()}  # noqa: SIM118 (it is no dict)

    def read(name: str, rows: int | None) -> Any:
        shape = tensors[name].get_shape()
        if tensors[name].get_dtype() != "BF16":
            return tensors[name][: rows or shape[0]]
        # NumPy lacks bfloat16, which is the upper half of a float32.
        source.require_room(2 * source.size, "it unpacks to")
        data = dict(safetensors.deserialize(source.path.read_bytes()))[name]["data"]
        return (np.frombuffer(data, "<u2").reshape(shape)[:rows].astype(np.uint32) << 16).view(np.float32)

    types = {name: np.dtype(_TYPES.get(one.get_dtype(), OPAQUE)) for name, one in tensors.items()}
    return {name: Array(tuple(tensors[name].get_shape()), types[name], partial(read, name)) for name in types}
