"""Lines for a script that runs as in a browser, and hands back its `answers`."""

HIDDEN = "import sys; sys.modules.update(dict.fromkeys(['numba', 'llvmlite', 'scipy', 'threadpoolctl']))"
NO_THREADS = "import threading; threading.Thread.start = None"
REPORT = "import pickle, sys; sys.stdout.buffer.write(pickle.dumps(answers))"
