"""A right answer to the assignment, as text, so that a test can put a mistake into it."""

import linecache

RIGHT = """
import math

def most(a, b):
    return a * b + math.sqrt(max(0, (1 - a * a) * (1 - b * b)))

def build(vectors):
    def grow(rows):
        z, rest = rows[0], sorted(rows[1:], key=lambda y: vectors[y] @ vectors[rows[0]])
        halves = rest[: len(rest) // 2], rest[len(rest) // 2 :]
        ends = lambda half: (vectors[half[0]] @ vectors[z], vectors[half[-1]] @ vectors[z])
        return z, [(*ends(half), grow(half)) for half in halves if half]

    return grow(list(range(len(vectors))))

def search(built, sim, k):
    best = []

    def visit(z, children):
        a = sim(z)
        best.append((a, z))
        best.sort(reverse=True)
        del best[k:]
        ceilings = [(most(a, min(max(a, lo), hi)), child) for lo, hi, child in children]
        for ceiling, child in sorted(ceilings, key=lambda pair: -pair[0]):
            if len(best) < k or ceiling > best[-1][0]:
                visit(*child)

    visit(*built)
    return [row for _, row in best]
"""


def solution(old="", new=""):
    """(build, search), with `new` in the place of `old`."""
    assert old in RIGHT
    source, name, scope = RIGHT.replace(old, new), f"<cell {hash((old, new))}>", {}
    linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
    exec(compile(source, name, "exec"), scope)
    return scope["build"], scope["search"]
