"""Gives the peers the fastest kernel of OpenBLAS that runs here and multiplies correctly.

faiss and NumPy each bring an OpenBLAS, which picks a kernel as it loads: a slow one if the processor is newer
than itself. So each kernel is tried in a process of its own, and the benchmark starts again with the best.
"""

import json
import os
import platform
import subprocess
import sys
import time

VARIABLE, CHOSEN = "OPENBLAS_CORETYPE", "COSVIZ_BENCHMARK_BLAS"
KERNELS = ("", "Haswell", "SkylakeX") if platform.machine() == "x86_64" else ("", "NeoverseN1", "NeoverseV1")


def use_fastest_kernel(module: str) -> None:
    """Returns only in a process that has it, after printing the trial."""
    if CHOSEN in os.environ:
        print(os.environ[CHOSEN])
        return
    trials = {kernel: trial for kernel in KERNELS if (trial := _tried(kernel))}
    if not trials:
        raise SystemExit(f"no kernel of OpenBLAS passed its trial; see why with: python -m {__name__}")
    report, environment = [], _with(min(trials, key=lambda kernel: _total(trials[kernel])))
    for kernel, trial in trials.items():
        cells = "; ".join(
            f"{peer} ({name}) {seconds * 1e3:.1f} ms" for peer, (name, seconds) in trial.items()
        )
        is_chosen = kernel == environment.get(VARIABLE, "")
        report.append(f"{VARIABLE}={kernel}: {cells}{' ← chosen' * is_chosen}")
    environment[CHOSEN] = "\n".join(report)
    os.execve(sys.executable, [sys.executable, "-m", module, *sys.argv[1:]], environment)


def _total(trial: dict) -> float:
    return sum(seconds for _, seconds in trial.values())


def _with(kernel: str) -> dict[str, str]:
    others = {name: value for name, value in os.environ.items() if name != VARIABLE}
    return others | ({VARIABLE: kernel} if kernel else {})


def _tried(kernel: str) -> dict | None:
    """None if the processor lacks its instructions, or an answer is wrong."""
    run = subprocess.run([sys.executable, "-m", __name__], env=_with(kernel), capture_output=True, text=True)
    return None if run.returncode else json.loads(run.stdout)


def _trial() -> dict:
    import faiss
    import numpy as np
    from threadpoolctl import threadpool_info, threadpool_limits

    rows, queries = np.split(np.random.default_rng(0).standard_normal((5512, 384), np.float32), [5000])
    truth = np.einsum("qd,rd->qr", queries[::16], rows, dtype=np.float64).max(axis=1)  # without BLAS
    flat = faiss.IndexFlatIP(384)
    flat.add(rows)
    peers = {
        "faiss": lambda: flat.search(queries, 1)[0][:, 0],
        "numpy": lambda: (queries.astype(np.float64) @ rows.T.astype(np.float64)).max(axis=1),
    }
    trial = {}
    with threadpool_limits(1):
        for peer, search in peers.items():
            times = []
            for _ in range(5):
                start = time.process_time()
                best = search()
                times.append(time.process_time() - start)
                np.testing.assert_allclose(best[::16], truth, rtol=1e-4)
            own = (it for it in threadpool_info() if it["user_api"] == "blas" and peer in it["filepath"])
            trial[peer] = next((it.get("architecture") for it in own), "another BLAS"), min(times)
    return trial


if __name__ == "__main__":
    print(json.dumps(_trial()))
