"""The format of SVMlight and LIBSVM: a class, then column:value pairs."""

import re
from array import array

import numpy as np

from cosviz.data.dataset import Dataset
from cosviz.data.readers.rows import Labels, Numbers, finished
from cosviz.data.readers.source import Source, Unreadable
from cosviz.data.readers.sparse import ENTRY_BYTES, numbers_on, tidied
from cosviz.data.readers.text import filled_lines
from cosviz.data.wording import quoted

SVMLIGHT_LINE = re.compile(r"\s*+([^\s:]++(?!:))?(?:\s*+qid:\S++)?((?:\s*+[0-9]{1,18}:[^\s:]++)*+)\s*+")


def read_svmlight(source: Source) -> Dataset:
    from scipy.sparse import csr_array

    indices, values, ends, labels = (
        Numbers(source, np.int32),
        Numbers(source),
        array("q", [0]),
        Labels(source),
    )
    lines = (line for line in filled_lines(source) if not line[1].lstrip().startswith("#"))
    commented = False
    for number, line in source.first(lines):
        content, _, comment = line.partition("#")
        if not (match := SVMLIGHT_LINE.fullmatch(content)):
            raise Unreadable(f"line {number} should be a class, then pairs such as 3:0.5, not {quoted(line)}")
        pairs = match[2].replace(":", " ").split()
        columns = list(map(int, pairs[::2]))
        if len(set(columns)) < len(columns) or max(columns, default=0) >= 2**31 - 1:
            raise Unreadable(f"line {number} names a column twice, or one past {2**31 - 2:,}")
        ends.append(ends[-1] + len(columns))
        source.require_room(ENTRY_BYTES * ends[-1])
        indices.extend(columns)
        values.extend(numbers_on(number, pairs[1::2]))
        commented = commented or bool(comment.strip())
        labels.add(comment.strip() or match[1] or "")
    places = indices.array()
    if not len(places):
        raise Unreadable("it is empty: no line has a pair such as 3:0.5")
    if places.min() > 0:
        places -= 1
        source.note("No line names column 0, so columns were counted from 1.")
    starts = np.asarray(ends, np.int32 if ends[-1] < 2**31 else np.int64)
    matrix = csr_array((values.array(), places, starts), shape=(len(ends) - 1, int(places.max()) + 1))
    return finished(source, tidied(matrix), labels, f"each line's {'comment' if commented else 'class'}")
