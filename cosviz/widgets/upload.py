"""The receiving end of browser/upload.js, and what a reading of the file gave."""

from __future__ import annotations

import shutil
import tempfile
import weakref
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING, Any

from cosviz.data import MAX_UPLOAD_BYTES, Dataset

if TYPE_CHECKING:
    from cosviz.data.readers.plan import Plan


class Upload:
    """One file on its way in. It has no name on disk, so that even a killed kernel leaves nothing behind."""

    def __init__(self, name: str, size: int) -> None:
        if not 0 <= size <= MAX_UPLOAD_BYTES:
            raise ValueError(
                f"an upload may have {MAX_UPLOAD_BYTES // 10**6} MB, and this has {size:,} bytes"
            )
        last_part = PureWindowsPath(str(name)).name  # knows both kinds of slash
        self.name = "".join("_" if c in '\0:"*?|' else c for c in last_part[-60:]).strip(". ") or "upload"
        self.size, self._received = size, 0
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    @property
    def is_complete(self) -> bool:
        return self._received == self.size

    def add(self, offset: int, piece: bytes | memoryview) -> None:
        if offset != self._received or offset + len(piece) > self.size:
            raise ValueError(f"a piece of {self.name} went missing; please choose the file again")
        self._received += self._file.write(piece)

    def content(self) -> bytes:
        self._file.seek(0)
        return self._file.read()

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """The file under its own name, for as long as it is read."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, self.name)
            self._file.seek(0)
            with path.open("wb") as copy:
                shutil.copyfileobj(self._file, copy)
            yield path


@dataclass(frozen=True, eq=False)
class Reading:
    """`source` is an Upload, or what Python gave as `data`. A refusal leaves no dataset."""

    source: Any
    options: Mapping[str, Any]
    plan: Plan | None = None
    dataset: Dataset | None = None
    refusal: str = ""

    @property
    def is_upload(self) -> bool:
        return isinstance(self.source, Upload)


def read(source: Any, options: Mapping[str, Any]) -> Reading:
    from cosviz.data.loading import attempt

    given = {option: value for option, value in options.items() if value != ""}
    with source.on_disk() if isinstance(source, Upload) else nullcontext(source) as held:
        try:
            plan, dataset = attempt(held, **given)
        except ValueError as error:  # a malformed option
            return Reading(source, given, refusal=str(error))
    # Where there is a choice, buttons stand for the options that the refusal would name.
    question = next((f"{plan.name}: {doubt.reason}" for doubt in plan.doubts if doubt.value is None), "")
    return Reading(source, given, plan, dataset, question or plan.refusal)
