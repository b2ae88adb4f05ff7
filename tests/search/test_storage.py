import os
import pickle
import re
import shutil
import subprocess
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array

import cosviz
from cosviz import pickling
from cosviz.search import INDEXES, index_file
from cosviz.search.index_file import save_index

VECTORS = np.random.default_rng(0).standard_normal((200, 130)).astype(np.float32)


@pytest.fixture
def saved(tmp_path):
    cosviz.VPTree(VECTORS[:9, :3]).save(path := tmp_path / "städte.cosviz")
    return path


@pytest.mark.parametrize("form", [np.asarray, csr_array])
@pytest.mark.parametrize("kind", INDEXES.values())
def test_a_saved_index_answers_as_before(kind, form, tmp_path):
    index = kind(form(VECTORS))
    index.save(str(tmp_path / "index"))
    opened = cosviz.load_index(tmp_path / "index")
    before, after = index.knn(VECTORS[:20] + 1), opened.knn(VECTORS[:20] + 1)
    assert (type(opened), opened.nbytes) == (kind, index.nbytes)
    assert np.array_equal(before.indices, after.indices)
    assert np.array_equal(before.similarities, after.similarities)
    assert np.array_equal(before.evaluated, after.evaluated)


@pytest.mark.parametrize("kind", INDEXES.values())
def test_mapping_copies_no_rows(kind, tmp_path):
    rows = np.tile(VECTORS, (10, 1))
    kind(rows).save(tmp_path / "index")
    tracemalloc.start()
    cosviz.load_index(tmp_path / "index", verify=False, mmap=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < rows.nbytes / 10


@pytest.mark.parametrize("kind", INDEXES.values())
def test_the_names_of_the_columns_are_kept(kind, tmp_path):
    index = kind(pd.DataFrame({"x": [1.0, 1, 0], "y": [0.0, 1, 1]}, dtype=np.float32))
    index.save(tmp_path / "index")
    for each in (index, cosviz.load_index(tmp_path / "index"), pickle.loads(pickle.dumps(index))):
        assert each.knn(pd.Series({"y": 1, "x": 0.1})).indices.tolist() == [2, 1, 0]


@pytest.mark.parametrize("pivots", [None, 20])
@pytest.mark.parametrize("form", [np.asarray, csr_array])
def test_a_quantized_index_needs_only_its_rows_and_directions(form, pivots, tmp_path):
    """So a later release is free to lay the 8-bit copies out otherwise."""
    index = cosviz.QuantizedIndex(form(VECTORS), pivots)
    kept = {name: it for name, it in index._stored().items() if not re.search("blocks|postings", name)}
    assert len(kept) < len(index._stored())
    save_index("QuantizedIndex", kept, tmp_path / "index")
    opened = cosviz.load_index(tmp_path / "index")
    assert (opened.pivots, opened.nbytes) == (index.pivots, index.nbytes)
    before, after = index.knn(VECTORS[:20] + 1), opened.knn(VECTORS[:20] + 1)
    assert np.array_equal(before.indices, after.indices)
    assert np.array_equal(before.evaluated, after.evaluated)


def test_every_cut_and_every_altered_byte_is_refused_or_harmless(saved):
    whole, expected = saved.read_bytes(), cosviz.load_index(saved).knn(VECTORS[:9, :3], 9).similarities
    harmless = 0
    for place in range(len(whole)):
        saved.write_bytes(whole[:place])
        with pytest.raises(ValueError, match="damaged"):
            cosviz.load_index(saved)
        saved.write_bytes(whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :])
        try:
            index = cosviz.load_index(saved)
        except ValueError:
            continue
        assert np.array_equal(index.knn(VECTORS[:9, :3], 9).similarities, expected)
        harmless += 1
    assert harmless < 64  # the padding after the header


def test_a_newer_file_and_a_pickle_are_told_apart(saved, monkeypatch):
    index = cosviz.load_index(saved)
    with monkeypatch.context() as newer:
        newer.setattr(pickling, "FORMAT", pickling.FORMAT + 1)
        index.save(saved)
    with pytest.raises(ValueError, match=r"städte\.cosviz was written by a newer cosviz"):
        cosviz.load_index(saved)
    saved.with_suffix(".pkl").write_bytes(pickle.dumps(index))
    with pytest.raises(ValueError, match="looks like a pickle"):
        cosviz.load_index(saved.with_suffix(".pkl"))


def test_an_interrupted_save_leaves_the_old_file_and_nothing_else(saved, monkeypatch):
    def interrupt(descriptor):
        raise KeyboardInterrupt

    before = saved.read_bytes()
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        cosviz.BruteForce(VECTORS).save(saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


def test_an_open_index_survives_a_save_over_its_file(saved):
    opened = cosviz.load_index(saved)
    cosviz.BruteForce(VECTORS).save(saved)
    assert opened.knn(VECTORS[4, :3], 1).indices.tolist() == [4]
    assert len(cosviz.load_index(saved)) == len(VECTORS)


def test_a_small_file_is_read_so_another_can_be_copied_over_it(saved, tmp_path):
    opened = cosviz.load_index(saved)
    cosviz.VPTree(-VECTORS[:9, :3]).save(tmp_path / "other")
    shutil.copyfile(tmp_path / "other", saved)
    assert opened.knn(VECTORS[4, :3], 1).indices.tolist() == [4]


@pytest.mark.parametrize(
    ("mmap", "limit", "is_read"), [(None, 100, False), (False, 100, True), (None, 1e9, True)]
)
def test_the_size_or_the_caller_chooses_whether_to_map(mmap, limit, is_read, saved, monkeypatch):
    cosviz.BruteForce(VECTORS).save(saved)
    monkeypatch.setattr(index_file, "MOST_BYTES_READ", limit)
    tracemalloc.start()
    opened = cosviz.load_index(saved, mmap=mmap)
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert (held > VECTORS.nbytes) == is_read
    assert opened.knn(VECTORS[4], 1).indices.tolist() == [4]
    with pytest.raises(ValueError, match="mmap must be True, False or None, not 'r'"):
        cosviz.load_index(saved, mmap="r")


STUCK_SAVE = """
import os, sys, cosviz
os.fsync = lambda descriptor: (print(flush=True), sys.stdin.read())
cosviz.load_index(sys.argv[1]).save(sys.argv[1])
"""


def test_a_save_clears_what_a_killed_one_left_and_spares_a_running_one(saved):
    index, command = cosviz.load_index(saved), [sys.executable, "-c", STUCK_SAVE, saved]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as stuck:
        stuck.stdout.readline()
        index.save(saved)
        assert len(list(saved.parent.glob(".*.part"))) == 1
        stuck.kill()
    (own := saved.with_name(".cosviz-notes.part")).write_text("a user's")
    index.save(saved)
    assert set(saved.parent.iterdir()) == {saved, own}


def test_a_place_that_cannot_hold_the_file_is_named(saved):
    with pytest.raises(FileNotFoundError, match=r"no folder .*missing"):
        cosviz.load_index(saved).save(saved.parent / "missing" / "index")
    with pytest.raises(IsADirectoryError, match="is a folder"):
        cosviz.load_index(saved).save(saved.parent)
