"""What the name of a column, key or array says of its content, and which columns an option names."""

import re
from collections import defaultdict
from collections.abc import Sequence
from fnmatch import fnmatchcase

# Names that mark a column of labels, the most telling first.
LABEL_NAMES = (
    *("word", "name", "title", "text", "token", "term", "sentence", "document", "label", "labels"),
    *("class", "category", "target", "cluster"),
)
ID = re.compile(
    r"(?i:|#|_?id|ids|idx|index|key|no\.?|nr\.?|row|row[ _.]?(?:id|names?|num(?:ber)?)|unnamed: [\d.]+"
    r"|level_\d+|__index_level_\d+__|(?:.*[ _.-])ids?|id[ _.-].*|.*\.(?:index|key))|.*[a-z]I[dD]"
)
# A saved index, whose numbers may have fractions. A plain "index" may be one of prices.
ROW_NAMES = re.compile(r"(?i)|unnamed: 0|__index_level_\d+__|(?:.*\.)?row[ _.]?names?")
# Stricter than `says_vector`: "embedding_model" may be empty or hold text, and "text_embedding" may not.
THE_VECTOR = re.compile(r"(?i)(?:embedding|vector|(?<![a-z])(?:emb|vec))s?$|(?:^|\.)values$")
# Numbers about a record, which no one means for its coordinates.
BOOKKEEPING = re.compile(
    r"(?i)(?:^|\.)(?:_?meta(?:datas?)?|payload|usage|_additional)\.|tokens|token_?count|status_?code|created"
    r"|(?<![a-z])creation|updated|update_?time|timestamp|unix|chunk[^.]*$|(?:^|\.)_[a-z]+_?$"
    r"|(?:^|[_.])(?:dims?|dimensions?|bbox|input_ids)$"
)
# The name of one of many things: doc7, a file's name or a sentence.
THING = re.compile(
    r"(?i)^(?:doc|item|row|word|sample|label|name|text|sent|user|id|im|node|point|obs)\D{0,9}\d"
    r"|\.(?:jpe?g|png|txt|pdf|wav)$|\w \w+ \w"
)
MEASURE = re.compile(
    r"(?i)(?<![a-z])(?:age|year|month|day|time|height|weight|width|len(?:gth)?|depth|size|area|volume|mass"
    r"|price|cost|income|score|rat(?:e|ing|io)|count|total|mean|value|temp(?:erature)?|speed|dose|lat|lon"
    r"|pop(?:ulation)?|(?-i:id))(?![a-z])"
)

_VECTOR = re.compile(r"(?i)embed|(?<![a-z])embs?(?![a-z])|vec(?!ti)|(?:^|\.)values$")
_MAYBE_VECTOR = re.compile(r"(?i)(?<!de)feat(?!ured|her)|descriptor|encoding|representation|latent")
_DIMENSION = re.compile(
    r"(?i)(?:[cdefhvxz]|dim(?:ension)?|pca?|svd|comp(?:onent)?|col(?:umn)?|pixel|val(?:ue)?|var)?"
    r"[ _.:\[(-]*#\W?"
)


def says_vector(name: str) -> int:
    """2 for a name such as "embedding", 1 for one such as "features", and else 0."""
    return 2 if _VECTOR.search(name) else 1 if _MAYBE_VECTOR.search(name) else 0


def says_id(name: str) -> bool:
    return name.lower() in LABEL_NAMES or ID.fullmatch(name[:80]) is not None


def stem(name: str) -> str:
    """What the names of a run share: "emb_#" for emb_0, emb_1 and so on. Empty without a number."""
    pattern, numbers = re.subn(r"\d+(?:\.\d+)?", "#", name)
    return pattern if numbers else ""


def says_dimension(name: str) -> bool:
    """Whether a numbered name is one that programs give a vector's entries, as f0, V1 or dim_2 is."""
    return bool(stem(name) and (says_vector(name) or _DIMENSION.fullmatch(stem(name))))


def label_rank(name: str) -> int:
    name = name.lower().rpartition(".")[2]
    if name in LABEL_NAMES:
        return len(LABEL_NAMES) - LABEL_NAMES.index(name)
    if name.startswith("custom"):  # the caller's own id, beside those that a service made up
        return 0
    return -1 if not name or name.startswith("unnamed") or name.endswith("id") else 0


def by_number(names: Sequence[str], columns: Sequence[int]) -> list[int]:
    """The columns, with those that number a vector's entries sorted: emb_2 before emb_10."""
    families = defaultdict(list)
    for column in columns:
        family, number = numbered(names[column])
        families[family].append((number, column))
    moved: dict[int, int] = {}
    for family, members in families.items():
        numbers, in_order = zip(*sorted(members), strict=True)
        first, size = numbers[0], len(numbers)
        # People number a few features too, and years or wavelengths may fall.
        by_a_program = size > 10 or (says_dimension(family) and (first == 0 or size > 3))
        counts = first < 2 and numbers == tuple(range(first, first + size))
        if family and ((counts and by_a_program) or says_vector(family) == 2):
            moved.update(zip((column for _, column in members), in_order, strict=True))
    return [moved.get(column, column) for column in columns]


def numbered(name: str) -> tuple[str, int]:
    """The name with 0 for its last number, and that number."""
    found = re.fullmatch(r"(.*?)([0-9]{1,9})(\D*)", name[-100:])
    return (f"{found[1]}0{found[3]}", int(found[2])) if found else ("", 0)


def columns_named(names: Sequence[str], wanted: str) -> list[int]:
    """By a name, a number from 1, a range, a pattern or a path. Names go first: they can be 0, 1, 2."""
    if wanted in names:
        return [names.index(wanted)]
    text, folded = wanted.strip().casefold(), list(map(str.casefold, names))
    if text in folded:
        return [folded.index(text)]
    if (number := re.fullmatch(r"[#+]?([0-9]{1,9})", text)) and 1 <= int(number[1]) <= len(names):
        return [int(number[1]) - 1]
    first, dots, last = text.partition("..")
    if first and last and dots not in last:
        ends = [columns_named(names, end) for end in wanted.strip().split(dots)]
        (family, start), (other, stop) = numbered(first), numbered(last)
        if family == other != "" and first in folded and last in folded:
            low, high = sorted((start, stop))
            numbers = {c: n for c, (kin, n) in enumerate(map(numbered, folded)) if kin == family}
            run = [column for column, number in numbers.items() if low <= number <= high]
            in_order = sorted(run, key=numbers.__getitem__, reverse=stop < start)
            if in_order != [column for column in numbers if run[0] <= column <= run[-1]]:
                return in_order
        return list(range(min(map(min, ends)), max(map(max, ends)) + 1)) if all(ends) else []
    path = re.sub(r"\[\d*\]", "", text).replace("/", ".").strip("$.")
    for matches in (
        lambda name: "*" in text and fnmatchcase(name, text.replace("[", "[[]")),
        lambda name: f".{path}".endswith(f".{name}"),
        lambda name: f".{path}." in f".{name}.",
    ):
        if found := [column for column, name in enumerate(folded) if name and matches(name)]:
            return by_number(names, found)
    return []
