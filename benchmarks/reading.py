"""Read time and peak memory at a 200 MB file and a tenth of it, beside pandas, NumPy, SciPy or scikit-learn.

    python benchmarks/reading.py [--megabytes 200] [FORMAT ...]

Each read runs in a fresh process. Time is CPU time, and memory is the rise of the peak resident size
(Linux only). Ctrl-C is a real SIGINT, sent when a fifth of the large file has been read.
"""

import argparse
import json
import math
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

import cosviz
from cosviz import progress

DIMENSION = 100
ENTRIES_A_ROW = 50
SPARSE_COLUMNS = 100_000

# For each kind of file: the peer's module, and how it reads that file.
PEERS: dict[str, tuple[str, Callable[[Any, Path], Any]]] = {
    "csv": (
        "pandas",
        lambda pd, path: pd.read_csv(path, index_col=0).to_numpy(),
    ),
    "narrow-csv": ("pandas", lambda pd, path: pd.read_csv(path).to_numpy()),
    "glove": ("numpy", lambda np, path: np.loadtxt(path, usecols=range(1, DIMENSION + 1))),
    "jsonl": ("pandas", lambda pd, path: np.array(pd.read_json(path, lines=True)["vector"].tolist())),
    "parquet": ("pandas", lambda pd, path: np.stack(pd.read_parquet(path)["vector"])),
    "npy": ("numpy", lambda np, path: np.load(path)),
    "mtx": ("scipy.io", lambda io, path: io.mmread(path).tocsr()),
    "svmlight": ("sklearn.datasets", lambda datasets, path: datasets.load_svmlight_file(str(path))[0]),
}


def write(kind: str, path: Path, size: int) -> None:
    random = np.random.default_rng(0)
    if kind not in ("npy", "parquet"):
        write_text(kind, path, size, random)
        return
    vectors = random.standard_normal((size // (8 * DIMENSION), DIMENSION))
    with path.open("wb") as file:
        if kind == "npy":
            np.save(file, vectors)
        else:
            words = [f"word{row}" for row in range(len(vectors))]
            import_module("pandas").DataFrame({"word": words, "vector": list(vectors)}).to_parquet(file)


def write_text(kind: str, path: Path, size: int, random: np.random.Generator) -> None:
    """A thousand different rows, repeated under new labels: writing should not take longer than reading."""

    def template() -> str:
        values = [f"{value:.6f}" for value in random.standard_normal(DIMENSION)]
        columns = np.sort(random.choice(SPARSE_COLUMNS, ENTRIES_A_ROW, replace=False)) + 1
        pairs = list(zip(columns, values, strict=False))
        return {
            "csv": f"word@,{','.join(values)}\n",
            "narrow-csv": f"{','.join(values[:3])}\n",
            "glove": f"word@ {' '.join(values)}\n",
            "jsonl": f'{{"word": "word@", "vector": [{", ".join(values)}]}}\n',
            "mtx": "".join(f"@ {column} {value}\n" for column, value in pairs),
            "svmlight": f"1 {' '.join(f'{column}:{value}' for column, value in pairs)}\n",
        }[kind]

    templates = [template() for _ in range(1000)]
    rows = size * len(templates) // len("".join(templates).replace("@", "12345"))
    headers = {
        "csv": ",".join(["word", *(f"d{column}" for column in range(DIMENSION))]) + "\n",
        "narrow-csv": "x,y,z\n",
        "mtx": "%%MatrixMarket matrix coordinate real general\n"
        f"{rows} {SPARSE_COLUMNS} {rows * ENTRIES_A_ROW}\n",
    }
    with path.open("w") as file:
        file.write(headers.get(kind, ""))
        file.writelines(templates[row % 1000].replace("@", str(row + 1)) for row in range(rows))


def resident(field: str) -> int:
    return 1024 * int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def read_once(reader: str, kind: str, path: Path) -> None:
    """In the child process. Imports come first, so that they are not counted."""
    if reader == "interrupted":
        with progress.shown_by(lambda task, fraction: fraction > 0.2 and print(flush=True)):
            cosviz.load(path)
        return
    for module in ("cosviz.data.readers.reading", "scipy.sparse", "pyarrow.parquet", "pandas"):
        import_module(module)
    peer = import_module(PEERS[kind][0])
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before, start = resident("VmRSS"), time.process_time()
    vectors = cosviz.load(path).vectors if reader == "cosviz" else PEERS[kind][1](peer, path)
    seconds, peak = time.process_time() - start, resident("VmHWM") - before
    sparse = hasattr(vectors, "nnz")
    size = 12 * vectors.nnz if sparse else 8 * vectors.size
    print(
        json.dumps(
            {"seconds": seconds, "memory": peak / size, "rows": vectors.shape[0], "sum": vectors.sum()}
        )
    )


def command(reader: str, kind: str, path: Path) -> list[str]:
    return [sys.executable, __file__, "--child", reader, kind, str(path)]


def measure(reader: str, kind: str, path: Path) -> dict[str, float]:
    return json.loads(subprocess.check_output(command(reader, kind, path)))


def time_to_stop(kind: str, path: Path) -> str:
    with subprocess.Popen(
        command("interrupted", kind, path), stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as child:
        child.stdout.readline()
        start = time.perf_counter()
        child.send_signal(signal.SIGINT)
        stopped = b"KeyboardInterrupt" in child.communicate()[1]
    return f"{time.perf_counter() - start:.2f} s" if stopped else "ended first"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("formats", nargs="*", default=list(PEERS), help=", ".join(PEERS))
    parser.add_argument("--megabytes", type=int, default=200)
    arguments = parser.parse_args()
    print(
        "| file | rows | time | against a tenth | n log n allows | peak ÷ vectors | peer | time ÷ peer's ",
        end="",
    )
    print("| peer's peak ÷ vectors | Ctrl-C |\n" + "| --- " * 10 + "|")
    for kind in arguments.formats:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "vectors"
            write(kind, path, arguments.megabytes * 10**5)
            tenth = measure("cosviz", kind, path)
            write(kind, path, arguments.megabytes * 10**6)
            whole, peer, stop = (
                measure("cosviz", kind, path),
                measure("peer", kind, path),
                time_to_stop(kind, path),
            )
        if whole["rows"] != peer["rows"] or not math.isclose(whole["sum"], peer["sum"], rel_tol=1e-9):
            sys.exit(f"{kind}: cosviz read {whole}, and the peer {peer}")
        allowed = whole["rows"] * math.log(whole["rows"]) / (tenth["rows"] * math.log(tenth["rows"]))
        print(
            f"| {kind} | {whole['rows']:,} | {whole['seconds']:.1f} s "
            f"| {whole['seconds'] / tenth['seconds']:.1f} × "
            f"| {allowed:.1f} × | {whole['memory']:.1f} × | {PEERS[kind][0].partition('.')[0]} "
            f"| {whole['seconds'] / peer['seconds']:.1f} × | {peer['memory']:.1f} × | {stop} |",
            flush=True,
        )


if __name__ == "__main__":
    if sys.argv[1:2] == ["--child"]:
        read_once(sys.argv[2], sys.argv[3], Path(sys.argv[4]))
    else:
        main()
