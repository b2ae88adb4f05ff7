"""The quantized index, compiled for another processor, must give this one's answers, bit for bit.

    python -m tests.search.other_processors arm    # under emulation, with `sdot` and without

It also opens an index that was saved here, and counts the instructions of the batch's inner loop.
"""

import os
import pickle
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import cosviz
from cosviz.search.kernels.quantized import dense_ceilings
from cosviz.search.kernels.quantized_simd import instructions
from tests.search.hostile import SHAPES, hostile

ON_ARM = [str(Path(__file__).with_name("on_arm.sh"))]
ARM_PROCESSORS = {"neoverse-n1": "sdot", "cortex-a72": "portable"}
# For each instruction that multiplies codes on ARM, how many products it makes.
PRODUCTS = {"sdot": 16, "mla": 8, "mul": 8}


def cases():
    for number, shape in enumerate(SHAPES):
        for dimension in (5, 300):
            random = np.random.default_rng(number)
            rows, queries = hostile(random, shape, lambda rows: rows.astype(np.float32), 90, dimension, 6)
            yield rows, queries, [None, None, 140][number % 3]
    yield *np.split(np.random.default_rng(0).normal(size=(409, 200)), [400]), None


def answers(given, saved):
    """The inputs are handed over, since NumPy's own last digits differ between processors."""
    indexes = [(cosviz.QuantizedIndex(rows, pivots), queries) for rows, queries, pivots in given]
    results = []
    for index, queries in [*indexes, (cosviz.load_index(saved), given[-1][1])]:
        for found in (index.knn(queries, 5), index.knn(queries[0], 5), index.knn(queries, 300)):
            results += [found.indices.tolist(), found.similarities.tolist()]
        results.append(index.count_within(queries, 0.3).tolist())
    return [*results, index.knn(queries).evaluated.tolist()]


def compare_with(python, processor):
    """Gives the name of the instructions that were used there, and the kernel's assembly."""
    with tempfile.TemporaryDirectory() as folder:
        given, saved = list(cases()), Path(folder, "index")
        cosviz.QuantizedIndex(given[-1][0]).save(saved)
        report = subprocess.check_output(
            [*python, "-W", "error", "-m", "tests.search.other_processors", "answer"],
            input=pickle.dumps((given, saved)),
            env=os.environ
            | {"NUMBA_CPU_NAME": processor, "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": folder},
        )
        theirs, name, assembly = pickle.loads(report)
        assert theirs == answers(given, saved), f"the answers differ on {processor}"
    return name, assembly


def inner_loop(assembly):
    """The products and the instructions of a batch's loop on ARM. Only a single query's prefetches."""
    loops = []
    for label, block in re.findall(r"^(\.LBB\w+):\n((?:\t.*\n)*)", assembly, re.MULTILINE):
        if (body := re.match(rf"(?:.*\n)*?\tb\.\w+\t{label}\n", block)) and "prfm" not in body[0]:
            lines = [line.split() for line in body[0].splitlines() if not line.startswith("\t.")]
            loops.append((sum(PRODUCTS.get(line[0], 0) for line in lines if "v" in line[1]), len(lines)))
    return max(loops)


def on_arm():
    for processor, expected in ARM_PROCESSORS.items():
        os.environ["QEMU_CPU"] = processor
        name, assembly = compare_with(ON_ARM, processor)
        assert name == expected, f"{processor} runs {name}"
        products, count = inner_loop(assembly)
        print(
            f"{processor}, {name}: the same answers; {count} instructions for {products} products", flush=True
        )


if __name__ == "__main__":
    if sys.argv[1:] == ["arm"]:
        on_arm()
    elif sys.argv[1:] == ["answer"]:
        found = answers(*pickle.load(sys.stdin.buffer))
        assembly = dense_ceilings.inspect_asm(dense_ceilings.signatures[0])
        pickle.dump((found, instructions().name, assembly), sys.stdout.buffer)
    else:
        sys.exit(__doc__)
