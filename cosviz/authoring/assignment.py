"""A student's `build` and `search`, run under watch and held to brute force."""

import sys
import sysconfig
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from dis import opmap, opname
from itertools import islice
from numbers import Integral
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from cosviz.bounds import Floats
from cosviz.drawing.markup import fixed, percent, shown

Build: TypeAlias = Callable[[Floats], Any]
Search: TypeAlias = Callable[[Any, Callable[[Any], Any], int], Iterable[int]]

# Near ±1, a root or an arccos turns a rounding error of 1e-16 into 1e-8. That is no mistake of the student's.
_TIE = 1e-6
_SIZES = (*range(1, 13), 16, 24, 40, 80)
_ROWS, _QUERIES, _K = 300, 20, 5
_SECONDS = 5
# In Python 3.11, `while True: pass` is this one instruction, which starts no line.
_JUMP_TO_ITSELF = bytes((opmap["JUMP_BACKWARD"], 1))
_LIBRARIES = (
    "<frozen",
    str(Path(__file__).parents[1]),
    *map(sysconfig.get_path, ("stdlib", "purelib", "platlib")),
)


class Case(NamedTuple):
    vectors: Floats
    query: Floats
    k: int


class Outcome(NamedTuple):
    """The rows that a search `found`, those it `compared` in order, the true ones it `lost`, and why."""

    found: list[int]
    compared: list[int]
    lost: list[int]
    problem: str | None


@dataclass(frozen=True, repr=False)
class Report:
    """`failure` tells of the smallest failing `case` that was found, which is (vectors, query, k).

    `pruning_rate` is the share of brute force's comparisons that an exact search saves; 0 for any other.
    """

    pruning_rate: float
    failure: str | None = None
    case: Case | None = None

    @property
    def is_exact(self) -> bool:
        return self.failure is None

    def __repr__(self) -> str:
        return self.failure or (
            "Exact in every case tried, with ties, copies and opposite points.\n"
            f"For the {_K} best of {_ROWS} points on a sphere, it saves {percent(self.pruning_rate)} "
            "of brute force’s comparisons."
        )


def check_search(build: Build, search: Search) -> Report:
    """Hold a student's index to brute force, and count its comparisons.

    `build(vectors)` gets unit vectors as rows, and returns anything. `search(built, sim, k)` returns the
    numbers of the k best rows, in any order. `sim(row)` is the query's similarity to a row, and is counted.
    """
    chance = np.random.default_rng(0)
    vectors, queries = np.split(_directions(chance, _ROWS + _QUERIES, 3), [_ROWS])
    rate = 0.0
    for rows, asked in (*_trials(chance), (vectors, [(query, _K) for query in queries])):
        index, comparisons = OwnIndex(build, search, rows), 0
        for query, k in asked:
            outcome = index.knn(query, k)
            if outcome.problem:
                return Report(0.0, *_smallest(build, search, Case(rows, query, k), outcome.problem))
            comparisons += len(outcome.compared)
        rate = max(1 - comparisons / (len(rows) * len(asked)), 0.0)
    return Report(rate)


class OwnIndex:
    """What `build` makes of `vectors`. Whatever goes wrong in the student's code is an outcome's problem."""

    def __init__(self, build: Build, search: Search, vectors: Floats) -> None:
        for name, function in (("build", build), ("search", search)):
            if not callable(function):
                raise TypeError(f"{name} must be a function, not {type(function).__name__}: leave out its ()")
        self._search, self._vectors = search, vectors
        self._built, self._problem = _watched("build", lambda: build(vectors.copy()), len(vectors))

    def knn(self, query: Floats, k: int) -> Outcome:
        true = (self._vectors @ query).clip(-1, 1)
        compared: list[int] = []

        def sim(row: Any) -> Any:
            rows = list(row) if np.ndim(row) else [row]
            if not all(_is_row(each, len(true)) for each in rows):
                raise IndexError(f"sim takes a row’s number from 0 to {len(true) - 1}, not {_brief(row)}")
            compared.extend(map(int, rows))
            return true[rows] if np.ndim(row) else float(true[row])

        def search() -> Any:
            returned = self._search(self._built, sim, k)
            return list(islice(returned, len(true) + 1)) if isinstance(returned, Iterable) else returned

        rows, problem = (None, self._problem) if self._problem else _watched("search", search, len(true))
        if problem:
            return Outcome([], compared, [], problem)
        if not isinstance(rows, list) or not all(_is_row(row, len(true)) for row in rows):
            wanted = f"a list of rows’ numbers from 0 to {len(true) - 1}"
            return Outcome([], compared, [], f"search must return {wanted}, not {_brief(rows)}.")
        return _judged([int(row) for row in rows], compared, true, k)


def _judged(found: list[int], compared: list[int], true: Floats, k: int) -> Outcome:
    """Of rows that tie, any will do."""
    best = np.argsort(-true, kind="stable")[:k].tolist()
    if len(set(found)) < len(found):
        return Outcome(found, compared, [], f"search returned a row twice: {_brief(found)}.")
    if len(found) != k:
        return Outcome(found, compared, [], f"search returned {_brief(found)}, but k is {k}.")
    worst = min(found, key=lambda row: true[row])
    lost = [row for row in best if row not in found and true[row] > true[worst] + _TIE]
    if not lost:
        return Outcome(found, compared, [], None)
    why = "It compared that row, and then dropped it." if lost[0] in compared else "It skipped that row."
    digits = 3 if true[lost[0]] - true[worst] > 0.002 else 6
    problem = (
        f"search returned row {worst}, at similarity {fixed(true[worst], digits)}, "
        f"and missed row {lost[0]}, at {fixed(true[lost[0]], digits)}. {why}"
    )
    return Outcome(found, compared, lost, problem)


def _trials(chance: np.random.Generator) -> Iterator[tuple[Floats, list[tuple[Floats, int]]]]:
    """Rows with their queries and k, the fewest rows first. Few directions make ties and copies common."""
    for size in _SIZES:
        for step in (360, 180, 90, 45, 30, 30, 10, 10, 1, 0, 0):
            if step:
                turns = np.radians(
                    [*step * chance.integers(360 // step, size=size), *chance.integers(24, size=5) * 15]
                )
                points = np.column_stack((np.cos(turns), np.sin(turns)))
            else:
                points = _directions(chance, size + 5, 3)
                points[size // 2], points[size // 3] = points[0], -points[0]
            queries = (points[0], -points[0], *points[size:])
            yield (
                points[:size],
                list(zip(queries, np.minimum((2, 1, 1, 1, 2, 3, size), size).tolist(), strict=True)),
            )


def _directions(chance: np.random.Generator, count: int, dimension: int) -> Floats:
    points = chance.normal(size=(count, dimension))
    return np.asarray(points / np.linalg.norm(points, axis=1, keepdims=True))


def _smallest(build: Build, search: Search, case: Case, problem: str) -> tuple[str, Case]:
    """Leave out one row after another, or lower k, for as long as it still fails."""

    def failing(cases: Iterable[Case]) -> tuple[Case, str] | None:
        tried = ((each, OwnIndex(build, search, each.vectors).knn(*each[1:]).problem) for each in cases)
        return next(((each, said) for each, said in tried if said), None)

    def smaller(vectors: Floats, query: Floats, k: int) -> Iterator[Case]:
        yield from (Case(vectors, query, less) for less in range(1, k))
        for row in range(len(vectors)) if len(vectors) > 1 else ():
            yield Case(np.delete(vectors, row, axis=0), query, min(k, len(vectors) - 1))

    deadline = time.monotonic() + _SECONDS
    if not failing([case]):
        problem += " On a fresh build it passed: is something random, or kept from the search before?"
    while time.monotonic() < deadline and (less := failing(smaller(*case))):
        case, problem = less
    rows = [f"  row {row}: {_direction(vector)}" for row, vector in enumerate(case.vectors)]
    heading = f"The smallest failing case that was found has k = {case.k} and these directions:"
    return "\n".join((problem, heading, f"  query: {_direction(case.query)}", *rows)), case


def _direction(vector: Floats) -> str:
    degrees = f", at {np.degrees(np.arctan2(vector[1], vector[0])).round() % 360:z.0f}°" * (len(vector) == 2)
    return f"({', '.join(map(shown, vector))}){degrees}"


class _Endless(BaseException):
    """No `except Exception` in the student's code stops it."""


def _watched(name: str, run: Callable[[], Any], size: int) -> tuple[Any, str | None]:
    """What `run` returns, or else a sentence. Lines are counted, since a browser has no signal or thread.

    A single call into a library that never returns cannot be stopped this way.
    """
    allowed, deadline = 50_000 + 20 * size**2, time.monotonic() + _SECONDS
    lines, last, is_late = 0, (0, 0), False

    def trace(frame: FrameType, event: str, _: Any) -> Any:
        nonlocal lines, last, is_late
        if event == "call":
            frame.f_trace_opcodes = _JUMP_TO_ITSELF in frame.f_code.co_code
            return None if frame.f_code.co_filename.startswith(_LIBRARIES) else trace
        starts_over = last[0] == id(frame) and frame.f_lasti <= last[1]
        lines, last = lines + 1, (id(frame), frame.f_lasti)
        # A loop is stopped at its jump back, which is outside any `try` in its body.
        jumps_back = event == "opcode" and "BACKWARD" in opname[frame.f_code.co_code[frame.f_lasti]]
        if lines > 2 * allowed or (is_late and (jumps_back or (starts_over and event == "line"))):
            raise _Endless
        if starts_over and (lines > allowed or time.monotonic() > deadline):
            is_late = frame.f_trace_opcodes = True
        return trace

    earlier = sys.gettrace()
    sys.settrace(trace)
    try:
        with np.errstate(all="ignore"):
            return run(), None
    except (Exception, SystemExit, _Endless) as error:
        if isinstance(error, _Endless | RecursionError):
            what = "does not end, and was stopped" if isinstance(error, _Endless) else "recurses without end"
        else:
            what = f"raised {type(error).__name__}" + f" ({error})" * bool(str(error))
        own = [
            at for at in traceback.extract_tb(error.__traceback__) if not at.filename.startswith(_LIBRARIES)
        ]
        where = f" in line {own[-1].lineno}" + f", “{own[-1].line}”" * bool(own[-1].line) if own else ""
        return None, f"{name} {what}{where}."
    finally:
        sys.settrace(earlier)


def _is_row(row: Any, size: int) -> bool:
    return isinstance(row, Integral) and not isinstance(row, bool) and 0 <= int(row) < size


def _brief(value: Any) -> str:
    text = " ".join(repr(value).split())
    return text if len(text) <= 60 else f"{text[:59]}…"
