"""What the name of a column, key or array says of its content."""

import re

# Names that mark a column of labels, the most telling first.
LABEL_NAMES = (
    *("word", "name", "title", "text", "token", "term", "sentence", "document", "label", "labels"),
    *("class", "category", "target", "cluster"),
)
ID = re.compile(
    r"(?i:|#|_?id|ids|idx|index|key|no\.?|nr\.?|row|row[ _.]?(?:id|names?|num(?:ber)?)|unnamed: [\d.]+"
    r"|level_\d+|__index_level_\d+__|(?:.*[ _.-])ids?|id[ _.-].*|.*\.(?:index|key))|.*[a-z]I[dD]"
)
NEVER_A_MEASURE = re.compile(r"(?i)(?<![a-z])(?:id|name|title)$")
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
