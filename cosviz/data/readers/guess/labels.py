"""Which columns name the rows, and do not measure them."""

import re

from cosviz.data.readers.content.cells import Kind
from cosviz.data.readers.content.names import ID, LABEL_NAMES, ROW_NAMES, label_rank
from cosviz.data.readers.content.sample import Sample

_HASH_NAME = re.compile(r"(?<![a-z])(?:hash|sha\d*|md5|crc\d*|checksum|digest|etag)(?![a-z])")
_HASH = re.compile(r"(?i)(?=.*\d)(?=.*[a-f])[\da-f]{7,}")


def is_named_id(sample: Sample, column: int) -> bool:
    names = sample.names
    is_saved_index = ROW_NAMES.fullmatch(names[column][-80:]) and (
        names[column] or (len(names) > 1 and all(names[1:]))
    )
    if is_saved_index and len(set(sample.numbers[:, column])) == len(sample.rows) > 1:
        return True
    if not names[column]:
        return column == 0 and any(names) and sample.is_written_whole(column)
    named = names[column].lower() in LABEL_NAMES or ID.fullmatch(names[column][:80]) is not None
    # In a table of word counts, any of these names may be just another word.
    among_counts = len(names) >= 20 and 2 <= column < len(names) - 2 and sample.is_whole[len(names) // 2]
    return named and sample.is_whole[column] and not among_counts


def best_label(sample: Sample, values: list[int], words: list[int], ids: list[int]) -> int | None:
    """The column that tells most rows with a vector apart, and among those the one whose name says so."""
    rows = [
        row
        for row, kinds in zip(sample.rows, sample.cell_kinds, strict=True)
        if any(kinds[column] is not Kind.MISSING for column in values)
    ] or sample.rows

    has_names = words or any(label_rank(sample.names[column]) >= 0 for column in ids)

    def merit(column: int) -> tuple[int, int, int]:
        name = sample.names[column].lower()
        cells = [cell.strip() if isinstance(cell := row[column], str) else "" for row in rows]
        distinct = len({cell for cell in cells if cell.lower() not in ("", "\\n")})
        if distinct < min(2, len(rows)):  # later rows may still differ
            return 0, label_rank(name), distinct
        is_a_hash = _HASH_NAME.search(name) or all(_HASH.fullmatch(cell[:200]) for cell in cells)
        apart = distinct == len(rows) if is_a_hash else 2 * distinct > len(rows)
        if column in words or name.startswith("custom"):
            tier = 6 if apart else 5 if name in ("label", "labels") else 2
        else:  # a saved row index tells no more than the row's number does
            counts_rows = has_names and (not name or name.startswith(("unnamed", "__index")))
            is_the_label = name in ("label", "labels") and not words and sample.is_written_whole(column)
            tier = 4 if is_the_label else 3 if apart and not counts_rows else 1
        return tier, label_rank(name), len(set(cells))

    return max(words + ids, key=merit, default=None)
