"""The format of SVMlight and LIBSVM: a class, then column:value pairs."""

import re

from cosviz.data.readers.cells import to_numbers
from cosviz.data.readers.growing import Labels, SparseRows, Vectors
from cosviz.data.readers.plan import Misfit, Unreadable
from cosviz.data.readers.source import File
from cosviz.data.wording import quoted

SVMLIGHT_LINE = re.compile(r"\s*+([^\s:]++(?!:))?(?:\s*+qid:\S++)?((?>(?:\s*+[0-9]{1,18}:[^\s:]++)*))\s*+")


def read_svmlight(source: File) -> Vectors:
    rows, labels = SparseRows(source), Labels(source)
    lines = (line for line in source.lines() if not line[1].lstrip().startswith("#"))
    commented = False
    for number, line in source.first(lines):
        content, _, comment = line.partition("#")
        if not (match := SVMLIGHT_LINE.fullmatch(content)):
            raise Misfit(f"line {number} should be a class, then pairs such as 3:0.5, not {quoted(line)}")
        pairs = match[2].replace(":", " ").split()
        try:
            rows.add(list(map(int, pairs[::2])), to_numbers(pairs[1::2]))
        except Unreadable as error:
            raise error.at(f"line {number}: ") from None
        commented = commented or bool(comment.strip())
        labels.add(comment.strip() or match[1] or "")
    places = rows.indices.array()
    if not len(places):
        raise Unreadable("it is empty: no line has a pair such as 3:0.5")
    first = source.given.like.get("first_index", int(places.min() > 0))
    if places.min() < first:
        raise Unreadable("it names column 0, but the data's columns count from 1")
    if first:
        places -= 1
        source.note("No line names column 0, so columns were counted from 1.")
    matrix, labelled_by = rows.matrix(source.given.like.get("width", 0)), "comment" if commented else "class"
    return Vectors(matrix, labels.texts, f"each line's {labelled_by}", {"first_index": first})
