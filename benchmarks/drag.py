"""One drag step of each figure, beside the same step at an earlier commit.

    python -m benchmarks.drag COMMIT

A step lasts from the pointer's move until the changed page is laid out, in a headless Chromium. The two
servers take turns at every step, so that a busy moment costs both alike.
"""

import argparse
import io
import os
import shutil
import statistics
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from playwright.sync_api import Playwright, sync_playwright

from benchmarks.pages import CHROMIUM_FLAGS
from tests.person import WIDE, Person
from tests.servers import running

ROOT = Path(__file__).parents[1]
STEPS = 80
# How far each explorer's first handle is dragged, in pixels to the right and down.
DRAGS = {
    "00_start": {
        "city": (80, 40),
        "similarity": (-160, 0),
        "interval": (20, 120),
        "formula": (120, 0),
        "turn": (-120, -40),
        "threshold": (-100, 0),
        "group": (-80, -80),
        "dimension": (200, 0),
    },
    "01_bounds": {"bounds": (-40, 160)},
    "02_gaps": {"gaps": (-120, 80)},
    "03_pruning": {"pruning": (120, 40)},
    "04_paper": {"triangle": (40, 120)},
    "06_exercises": {"exercises": (-80, -160)},
    "07_clustering": {"kmeans": (80, 40), "drift": (-40, 40), "crossing": (80, 40), "sparing": (80, 40)},
    "08_lifting": {"lifting": (120, 40)},
}
NOTE_THE_HANDLE = (
    "addEventListener('pointerdown', (e) => (window.held = e.target.closest('[data-drag]')), true)"
)
# The event is made in the page, since a real one waits for the next frame, which is no work of ours.
STEP = """async ([clientX, clientY]) => {
  await new Promise((go) => requestAnimationFrame(() => setTimeout(go, 12)));
  const root = held.closest(".cosviz-explorer"), start = performance.now();
  return new Promise((done) => {
    new MutationObserver((_, observer) => {
      if (root.ariaBusy === "true" || root.hasAttribute("data-drawing")) return;
      observer.disconnect();
      root.getBoundingClientRect();
      done(performance.now() - start);
    }).observe(root, { attributes: true });
    held.dispatchEvent(new PointerEvent("pointermove", { clientX, clientY, bubbles: true }));
  });
}"""


@contextmanager
def checkout(commit: str) -> Iterator[Path]:
    packed = subprocess.check_output(["git", "archive", commit, "cosviz", "notebooks"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(folder, filter="data")
        yield Path(folder)


@contextmanager
def visitor(playwright: Playwright, tree: Path) -> Iterator[tuple[Person, str]]:
    """With a server and a browser of its own."""
    place = {"cwd": tree, "env": os.environ | {"PYTHONPATH": str(tree)}, "stderr": subprocess.DEVNULL}
    with (
        running("serve", "notebooks", "--preheat", 0, **place) as server,
        playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS) as browser,
    ):
        page = browser.new_page(viewport=WIDE)
        page.set_default_timeout(180_000)
        page.add_init_script(NOTE_THE_HANDLE)
        yield Person(page, []), f"{server.url}voila/render/"


def step_times(people: list[Person], name: str, way: tuple[float, float]) -> list[float]:
    """Each one's median, in milliseconds."""
    starts, times = [], [[] for _ in people]
    for person in people:
        person.explorer(name)
        starts.append(person.centre(f"[data-name={name}] [data-drag] >> nth=0"))
        person.page.mouse.move(*starts[-1])
        person.page.mouse.down()
        person.page.wait_for_timeout(2000)  # a surface in view is drawn meanwhile
        person.settle()
    for step in range(1, STEPS + 1):
        for person, start, own in list(zip(people, starts, times, strict=True))[:: 1 if step % 2 else -1]:
            place = [at + far * step / STEPS for at, far in zip(start, way, strict=True)]
            own.append(person.page.evaluate(STEP, place))
            person.page.wait_for_timeout(25)
    for person in people:
        person.page.mouse.up()
    return list(map(statistics.median, times))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("commit")
    commit = parser.parse_args().commit
    with sync_playwright() as playwright, checkout(commit) as earlier, ExitStack() as stack:
        visitors = [stack.enter_context(visitor(playwright, tree)) for tree in (earlier, ROOT)]
        print(f"| page | figure | {commit} | now |\n| --- | --- | --- | --- |")
        for page, drags in DRAGS.items():
            for person, url in visitors:
                person.page.goto(f"{url}{page}.ipynb")
                person.ready()
            for name, way in drags.items():
                before, now = step_times([person for person, _ in visitors], name, way)
                print(
                    f"| {page} | {name} | {before:.1f} ms | {now:.1f} ms ({now / before:.2f} ×) |", flush=True
                )


if __name__ == "__main__":
    main()
