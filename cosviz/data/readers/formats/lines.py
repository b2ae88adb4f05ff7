"""Plain text: each line is a document, weighted by TF-IDF."""

from collections.abc import Iterable, Iterator

from cosviz.data.readers.growing import ENTRY_BYTES, Labels, Vectors
from cosviz.data.readers.plan import Unreadable
from cosviz.data.readers.source import File, Source
from cosviz.data.tfidf import rarity, tfidf, words_in


def read_lines(source: File) -> Vectors:
    return read_documents(source, (line for _, line in source.lines()))


def read_documents(source: Source, lines: Iterable[str]) -> Vectors:
    labels, entries, like = Labels(source), 0, source.given.like

    def documents() -> Iterator[list[str]]:
        nonlocal entries
        for line in source.first(lines):
            labels.add(line)
            words = words_in(line)
            entries += len(set(words))
            source.require_room(ENTRY_BYTES * entries)
            yield words

    vectors, vocabulary = tfidf(documents(), like.get("words", ()), like.get("weights"))
    if not vocabulary:
        raise Unreadable("it is empty: it holds no words")
    space = {"words": vocabulary, "weights": like.get("weights", rarity(vectors))}
    source.note("Read each line as a document, with one dimension for each word, weighted by TF-IDF.")
    return Vectors(vectors, labels.texts, "the lines themselves", space)
