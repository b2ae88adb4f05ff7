"""The types of served files. Windows' registry may call a script plain text, which a browser will not run."""

import mimetypes

IMAGE_TYPES = {
    **{f".{kind}": f"image/{kind}" for kind in ("png", "jpeg", "gif", "webp", "avif", "bmp")},
    ".jpg": "image/jpeg",
    ".svg": "image/svg+xml",
}
TYPES = {
    **IMAGE_TYPES,
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".json": "application/json",
    ".wasm": "application/wasm",
}


def register() -> None:
    """Put these over the system's own, for the whole process."""
    for suffix, kind in TYPES.items():
        mimetypes.add_type(kind, suffix)
