"""Plain text as sparse TF-IDF vectors, one document a line."""

import re
import unicodedata
from array import array
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from cosviz.bounds import Floats

# Chinese and Japanese put no space between words, so each of their characters counts as one.
# The marks are accents and Indic vowel signs, which `\w` would split a word at.
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"
_MARKS = "\u0300-\u036f\u0591-\u05bd\u064b-\u065f\u0900-\u0963\u0970-\u0dff\u0e31-\u0e4e"
_WORD = re.compile(f"[{_UNSPACED}]|(?:[^\\W{_UNSPACED}]+|[{_MARKS}])+")


def words_in(document: str) -> list[str]:
    return _WORD.findall(unicodedata.normalize("NFKC", document).casefold())


def rarity(counts: Any) -> Floats:
    """For each word, 1 + ln((1 + documents) / (1 + documents with the word))."""
    return 1 + np.log((1 + counts.shape[0]) / (1 + np.bincount(counts.indices, minlength=counts.shape[1])))


def tfidf(
    documents: Iterable[list[str]], words: Iterable[str] = (), weights: Any = None
) -> tuple[Any, list[str]]:
    """A CSR array of count × `rarity`, and each column's word. Queries bring `words` and `weights`."""
    from scipy.sparse import csr_array

    columns = {word: column for column, word in enumerate(words)}
    indices, counts, ends = array("i"), array("d"), array("q", [0])
    for document in documents:
        counter = Counter(document if weights is None else filter(columns.__contains__, document))
        indices.extend([columns.setdefault(word, len(columns)) for word in counter])
        counts.extend(counter.values())
        ends.append(len(indices))
    shape = (len(ends) - 1, len(columns))
    matrix = csr_array((np.asarray(counts), np.asarray(indices), np.asarray(ends)), shape=shape)
    matrix.data *= (rarity(matrix) if weights is None else np.asarray(weights))[matrix.indices]
    matrix.sort_indices()
    return matrix, list(columns)
