"""MATLAB's objects, HDF5 in use, folders of parts, other libraries' arrays, and a machine without pyarrow."""

import io
import struct
import subprocess
import sys
import zlib

import h5py
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import cosviz
from cosviz.data.loading import numeric_columns
from tests.data.samples import CSV, FRAME, LABELS, SAMPLES, VECTORS, dense, hdf5, matlab, written


def matlab_object(name, kind):
    """As MATLAB stores a string, a table or a date: a variable of class 17, without a shape."""

    def element(code, content):
        return struct.pack("<2I", code, len(content)) + content + bytes(-len(content) % 8)

    texts = (element(1, text) for text in (name, b"MCOS", kind))
    numbers = matlab({"x": np.ones((6, 1), "u4")})[128:]
    return element(14, element(6, struct.pack("<2I", 17, 0)) + b"".join(texts) + numbers)


@pytest.mark.parametrize("compressed", [False, True])
def test_an_object_beside_a_matrix_is_named(read, compressed):
    stored = matlab_object(b"seen", b"datetime")
    if compressed:
        stored = struct.pack("<2I", 15, len(packed := zlib.compress(stored))) + packed
    content = matlab({"X": VECTORS})
    data = read(content[:128] + stored + content[128:], "a.mat")
    assert data.vectors.tolist() == VECTORS.tolist()
    assert "left out 'seen': cosviz cannot read" in data.notes[0]
    with pytest.raises(ValueError, match="'seen'"):
        read(content[:128] + stored, "a.mat")


@pytest.mark.parametrize("labels_as", ["cell", "char"])
def test_matlab_7_3_with_a_sparse_matrix_labels_and_an_object(read, labels_as):
    def store(name, values, kind, **more):
        file.create_dataset(name, data=values).attrs.update(MATLAB_class=np.bytes_(kind), **more)
        return file[name].ref

    def characters(texts):
        return np.array([np.frombuffer(text.ljust(12).encode("utf-16-le"), "<u2") for text in texts]).T

    matrix = scipy.sparse.csc_array(VECTORS)
    with h5py.File(content := io.BytesIO(), "w", userblock_size=512) as file:
        group = file.create_group("X")
        group.attrs.update(MATLAB_class=np.bytes_("double"), MATLAB_sparse=np.uint64(6))
        group.update(data=matrix.data, ir=matrix.indices.astype("u8"), jc=matrix.indptr.astype("u8"))
        store("when", np.ones((6, 1), "u4"), "datetime", MATLAB_object_decode=3)
        if labels_as == "char":
            store("names", characters(LABELS), "char")
        else:
            cells = [store(f"#refs#/{n}", characters([label]), "char") for n, label in enumerate(LABELS)]
            store("names", np.array([cells], h5py.ref_dtype), "cell")
    data = read(b"MATLAB 7.3 MAT-file".ljust(512) + content.getvalue()[512:], "a.mat")
    assert (data.labels, data.vectors.format, dense(data).tolist()) == (LABELS, "csr", VECTORS.tolist())
    assert "'when'" in data.notes[0]


@pytest.mark.parametrize("size", [512, 4096])
def test_hdf5_after_a_user_block(read, size):
    content = b"<?xml version='1.0'?>".ljust(size) + hdf5({"x": VECTORS}, userblock_size=size)[size:]
    assert read(content, "upload").vectors.tolist() == VECTORS.tolist()


@pytest.mark.parametrize("mode", ["r", "a"])
def test_hdf5_that_is_open(tmp_path, mode):
    (tmp_path / "a.h5").write_bytes(hdf5({"x": VECTORS}))
    with h5py.File(tmp_path / "a.h5", mode) as file:
        assert cosviz.load(tmp_path / "a.h5").vectors.tolist() == file["x"][:].tolist()


@pytest.mark.parametrize(
    "arrays",
    [{"a": [], "b": []}, {"x": np.zeros((0, 3)), "y": [1, 2]}, {"embeddings": [], "names": ["a"]}],
    ids=range(3),
)
def test_empty_arrays_are_called_so(read, arrays):
    for content in (written(np.savez, **arrays), hdf5(arrays)):
        with pytest.raises(ValueError, match="it is empty"):
            read(content)


def test_a_folder_of_parquet_parts(tmp_path):
    for part, rows in ((2, slice(2)), (9, slice(2, 2)), (10, slice(2, 6))):
        FRAME[rows].to_parquet(tmp_path / f"part.{part}.parquet", index=False)
    (tmp_path / "_SUCCESS").touch()
    for limit in (None, 3):
        data = cosviz.load(tmp_path, limit=limit)
        assert (data.labels, data.vectors.tolist()) == (LABELS[:limit], VECTORS[:limit].tolist())
    FRAME[["u", "v"]].to_parquet(tmp_path / "part.11.parquet")
    with pytest.raises(ValueError, match=r"'part\.11\.parquet' has other columns"):
        cosviz.load(tmp_path)


def test_masks_count_in_a_list_a_mapping_and_a_column():
    rows = list(np.ma.masked_equal(VECTORS, 12.5))
    expected = np.where(VECTORS == 12.5, np.nan, VECTORS)
    for held in (rows, dict(zip(LABELS, rows, strict=True)), pd.DataFrame({"name": LABELS, "v": rows})):
        np.testing.assert_array_equal(cosviz.load(held).vectors, expected)
    with pytest.raises(ValueError, match="nan"):
        cosviz.similarity(rows, VECTORS[0])


class Tensor:
    """Refuses as PyTorch does, which the tests do not install."""

    def __init__(self, values, dtype="torch.bfloat16", gradients=True):
        self.values, self.dtype, self.gradients = values, dtype, gradients

    def detach(self):
        return Tensor(self.values, self.dtype, False)

    def cpu(self):
        return self

    def float(self):
        return Tensor(self.values, "torch.float32", self.gradients)

    def numpy(self):
        if self.gradients or self.dtype == "torch.bfloat16":
            raise RuntimeError("Can't call numpy()")
        return self.values


def test_a_tensor_of_bfloat16_with_gradients():
    for held in (Tensor(VECTORS), list(map(Tensor, VECTORS))):
        assert cosviz.BruteForce(held).knn(Tensor(VECTORS[3]), 1).indices.tolist() == [3]
        assert cosviz.similarity(held, Tensor(VECTORS[3]))[3] == 1


def test_long_runs_of_blank_lines_keep_the_numbers_of_lines(read):
    gap = "\n" * 300_000 + " \n" * 300_000
    assert read(gap + CSV.replace("\nOslo", f"\n{gap}Oslo") + gap).labels == LABELS
    with pytest.raises(ValueError, match="line 1200008, column 'v'"):
        read(f"{gap}{CSV}{gap}Bern,1,x,3\n")


def test_the_raw_columns_of_a_table():
    frame = pd.DataFrame({"id": [1, 2, 3], "a": [0, np.nan, 2.5], "kind": list("xyz"), "flat": [0, 0, 0]})
    for held in (frame, frame.to_csv().encode(), written(frame.to_parquet)):
        names, values = numeric_columns(held)
        assert names == ["id", "a", "flat"]
        np.testing.assert_array_equal(values, frame[names])


WITHOUT_PYARROW = """
import pathlib, sys
sys.modules["pyarrow"] = None
import cosviz, pandas, polars
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        assert cosviz.load(path).vectors.shape[1] == 3, path
    except ValueError as error:
        assert path.suffix == ".parquet" and "pip install pyarrow" in str(error), error
for library in (pandas, polars):
    for vector in ({"v": [[0.5, 1.0], [2.0, 0.0]]}, {"u": [0.5, 2.0], "v": [1.0, 0.0]}):
        data = cosviz.load(library.DataFrame({"name": ["oak", "elm"], **vector}))
        assert (data.labels, data.vectors.tolist()) == (["oak", "elm"], [[0.5, 1], [2, 0]])
    assert cosviz.load(library.DataFrame(vector)).vectors.tolist() == [[0.5, 1], [2, 0]]
"""


def test_all_but_parquet_is_read_without_pyarrow(tmp_path):
    large = {"large.csv": (CSV + CSV.partition("\n")[2] * 9000).encode()}
    for name, content in (SAMPLES | large).items():
        (tmp_path / name).write_bytes(content)
    subprocess.run([sys.executable, "-c", WITHOUT_PYARROW, tmp_path], check=True)
