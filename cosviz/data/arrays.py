"""What NumPy would misread or refuse in another library's array."""

import re
from typing import Any

import numpy as np


def plain(held: Any) -> Any:
    """Masked values as NaN, and a tensor without its gradients. Lists of those too; all else as it is."""
    if isinstance(held, list | tuple):
        has_arrays = any(hasattr(kind, "mask") or hasattr(kind, "detach") for kind in set(map(type, held)))
        return list(map(plain, held)) if has_arrays or (held and _is_short_float(held[0])) else held
    if isinstance(held, np.ma.MaskedArray) and held.dtype.kind in "biuf":
        return np.ma.filled(held.astype(np.float64), np.nan)
    if hasattr(type(held), "detach"):  # PyTorch
        held = held.detach().cpu()
        return (held.float() if _is_short_float(held) else held).numpy()
    return np.asarray(held).astype(np.float32) if _is_short_float(held) else held


def _is_short_float(held: Any) -> bool:
    """Of a type that NumPy does not know."""
    dtype = getattr(held, "dtype", None)
    is_numpys_own = isinstance(dtype, np.dtype) and dtype.isbuiltin == 1  # str(dtype) is slow
    return not is_numpys_own and re.search("bfloat|float8", str(dtype)) is not None
