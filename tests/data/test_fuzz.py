"""Damaged files give a result or one clear line, within a cap on time and memory.

For a long run: COSVIZ_FUZZ_ROUNDS=3000 pytest tests/data/test_fuzz.py
"""

import gzip
import io
import os
import random
import re
import time
import zipfile
from pathlib import Path

import numpy as np
import psutil
import pytest

import cosviz
from cosviz.data import FORMATS
from tests.data.samples import SAMPLES

pytestmark = pytest.mark.filterwarnings("ignore::cosviz.ReadingWarning")

ROUNDS = int(os.environ.get("COSVIZ_FUZZ_ROUNDS", "25"))
MOST_SECONDS = 5  # of CPU time, to catch a runaway; a file takes milliseconds
MOST_GROWTH = 300 * 2**20
PIECES = [
    *(bytes([byte]) for byte in b"\n\r\t ,;:|\"'[]{}()#%.-e0\0\xff\xe9"),
    *(
        b"nan",
        b"1e999",
        b"-1",
        b"99999999999",
        b"9" * 5000,
        b"null",
        b"[]",
        b"{}",
        b"...",
        b"```",
        b"\\ud800",
    ),
    *("²".encode(), "٣".encode(), "\ufeff".encode(), b"\xff\xfe", b"\xff\xff\xff\x7f", b"sep=;\n"),
]
OPTIONS = {
    "format": FORMATS,
    "limit": [1, 3, 10**30],
    "header": [True, False],
    "delimiter": [",", " ", "\t", "1", "\\"],
    "decimal": [",", "."],
    "encoding": ["utf-16", "cp1252", "utf-7", "ascii", "shift_jis"],
    "label_column": [1, 2, "embedding"],
    "ignore_columns": ["none", "1", "2,3"],
}


def damaged(content, rng):
    if content.startswith(b"\x1f\x8b") and rng.random() < 0.7:
        return gzip.compress(damaged(gzip.decompress(content), rng))
    if content.startswith(b"PK") and rng.random() < 0.8:  # or the checksum would stop nearly every case
        with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file := io.BytesIO(), "w") as new:
            victim = rng.choice(old.namelist())
            for name in old.namelist():
                new.writestr(name, damaged(old.read(name), rng) if name == victim else old.read(name))
        return file.getvalue()
    for _ in range(rng.choice([0, 1, 1, 2, 5])):
        start = rng.randrange(len(content) + 1)
        end = start + rng.choice([0, 1, 1, 4, 30, 10**6])
        piece, other = rng.choice(PIECES), rng.choice(list(SAMPLES.values()))
        if rng.random() < 0.25 and (tokens := list(re.finditer(rb'[\d.]+|"\w+"|\[[^\[\]]*\]', content))):
            start, end = rng.choice(tokens).span()
        run = piece[:20] * rng.choice([2, 300, 20_000])
        middle = rng.choice(
            [b"", piece, piece, piece, run, content[start:end] * 3, other[:60], rng.randbytes(1)]
        )
        content = content[:start] + middle + content[end:]
    return content


@pytest.mark.parametrize("name", SAMPLES)
def test_only_a_result_or_a_clear_error(read, name):
    process = psutil.Process()
    read(SAMPLES[name], name)
    memory = process.memory_info().rss
    for seed in range(ROUNDS):
        rng = random.Random(f"{name} {seed}")
        content = damaged(SAMPLES[name], rng)
        options = {key: rng.choice(values) for key, values in OPTIONS.items() if rng.random() < 0.08}
        case, start = f"seed {seed}, {options}, {content[:300]}", time.process_time()
        try:
            outcome = read(content, name, **options)
        except Exception as error:
            outcome = error
        if isinstance(outcome, Exception):
            assert type(outcome) is ValueError, f"{outcome!r} for {case}"
            assert re.fullmatch(rf"{name}: [^\n]{{8,600}}", str(outcome)), case
        else:
            rows, dimensions = outcome.vectors.shape
            assert rows == len(outcome.labels) > 0, case
            assert dimensions > 0, case
            assert np.isrealobj(outcome.vectors), case
            assert "".join([outcome.summary, *outcome.notes, *outcome.labels]).encode(), case
        assert time.process_time() - start < MOST_SECONDS, case
        assert process.memory_info().rss - memory < MOST_GROWTH, case


def test_no_pattern_repeats_a_group_possessively():
    """Debian 12's Python 3.11.2 keeps a part of a failed repeat. An atomic group around it is safe."""
    possessive_group = re.compile(r"(?<!\\)\)(?:[*+?]|\{[\d,]+\})\+")
    assert possessive_group.search("(?:ab)*+")
    sources = Path(cosviz.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if possessive_group.search(path.read_text("utf-8"))] == []
