"""Arrow's parser takes the body of a large table. It must give what the careful way gives, faults too."""

import numpy as np
import pytest

from cosviz.data.readers.formats import csv, mtx
from tests.data.samples import dense

LATE = 3000  # past the first block, which is always read carefully
TABLE = ["name,x,y", *(f"row number {row},{row / 7},-{row}e-3" for row in range(4000))]
MARKET = [
    "%%MatrixMarket matrix coordinate real general",
    "4000 9 4000",
    *(f"{row + 1} {row % 9 + 1} {(row + 1) / 7:.15f}" for row in range(4000)),
]
ROWS = [
    *(
        "a,1,2",
        "NA,,n/a",
        " a ,1, 2 ",
        '"a,""b""","1",2',
        '"a\nb",1,2',
        'a"b,1,2',
        '"a,1,2',
        ' "a,b",1,2',
        "",
    ),
    *(
        ",,",
        "a,1",
        "a,1,2,",
        "a,1,2,3",
        "a,0x10,2",
        "a,1_0,2",
        "a,−1,(2)",
        "a,inf,1e999",
        "a,1d3,2",
        "é,+1,.5",
    ),
]
ENTRIES = [
    "1 1 5",
    "7 1  5",
    "0 1 5",
    "1 10 5",
    "1.5 1 5",
    "1 1",
    "1 1 x",
    "% a comment",
    "1\t2\t3",
]


@pytest.mark.parametrize(
    ("lines", "odd"),
    [*((TABLE, row) for row in ROWS), *((MARKET, row) for row in ENTRIES)],
    ids=[*ROWS, *ENTRIES],
)
def test_both_ways_agree(read, monkeypatch, lines, odd):
    def outcome(least_size):
        monkeypatch.setattr(csv, "BLOCK", least_size)
        try:
            data = read("\n".join([*lines[:LATE], odd, *lines[LATE + 1 :]]), "large")
        except ValueError as error:
            return str(error)
        return dense(data).shape, np.nan_to_num(dense(data), nan=-1).tobytes(), data.labels, data.notes

    assert outcome(0) == outcome(2**30)


@pytest.mark.parametrize("lines", [TABLE, MARKET], ids=["csv", "mtx"])
def test_a_plain_body_goes_the_compiled_way(read, monkeypatch, lines):
    parse, batches = csv.by_arrow, []
    monkeypatch.setattr(csv, "BLOCK", 0)
    for module in (csv, mtx):
        monkeypatch.setattr(module, "by_arrow", lambda *a, **k: batches.append(parse(*a, **k)) or batches[-1])
    read("\n".join(lines), "large")
    assert batches[-1].num_rows > len(lines) - LATE
