"""How fast the pages load and answer, beside a bare Voila page with one slider and one label.

    python -m benchmarks.pages

Times are taken inside a headless Chromium. Each load starts with an empty cache, on an otherwise idle server.
docs/results.md has a part of the tables; whether the targets are met follows on standard error.
"""

import argparse
import math
import os
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
import psutil
from playwright.sync_api import Browser, Page, sync_playwright

from cosviz.dashboard.options import integer_between, page_names
from tests.person import WIDE, Person
from tests.servers import Server, running, started, wait_until

BARE = "bare"
BARE_CELL = """
import ipywidgets
slider, label = ipywidgets.IntSlider(500, max=1000, layout={"width": "900px"}), ipywidgets.Label("500")
label.add_class("shown")
slider.observe(lambda change: setattr(label, "value", str(change.new)), "value")
ipywidgets.VBox([slider, label])
"""
# Voila's own template asks a CDN for icons. No name resolves, so that fails at once and never leaves here.
CHROMIUM_FLAGS = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--enable-unsafe-swiftshader",
]
STEPS = 30
MEGABYTE = 1e6
TEN_MEGABITS = {"offline": False, "latency": 20, "downloadThroughput": 1.25e6, "uploadThroughput": 1.25e6}

# Notes when the first picture was painted, when the page became usable, the last gesture, and when the
# watched element last changed.
STOPWATCH = """(usable) => {
  // A panel's progress bar is added once the whole of its first view has arrived.
  const picture = ".cv-progress ~ .cv-content :is(.cv-drawing, [data-drawn])";
  const watch = (window.stopwatch = {});
  const note = (event) => (watch.gesture = event.timeStamp);
  for (const type of ["pointermove", "pointerup"]) addEventListener(type, note, true);
  new MutationObserver(() => {
    if (!watch.frame && document.querySelector(picture)) {
      watch.frame = requestAnimationFrame(() => setTimeout(() => (watch.picture = performance.now())));
    }
    if (!watch.usable && document.querySelector(usable)) watch.usable = performance.now();
    if (!watch.selector || document.querySelector(".cosviz-explorer[data-drawing]")) return;
    const html = document.querySelector(watch.selector).outerHTML;
    if (html !== watch.html) Object.assign(watch, { html, changed: performance.now() });
  }).observe(document, { subtree: true, childList: true, attributes: true, characterData: true });
}"""
AT_REST = """[...document.querySelectorAll("[data-plot]:not([data-drawn])")].every((plot) => {
  const { top, bottom } = plot.getBoundingClientRect();
  return bottom < 0 || top > innerHeight;
})"""

Samples = dict[tuple[str, str], list[float]]


@dataclass(frozen=True)
class Site:
    server: Server
    names: list[str]
    usable: str = ".cosviz-explorer[data-ready]"
    preheated: bool = False


@contextmanager
def bare_site(*, preheated: bool) -> Iterator[Site]:
    """Voila as it comes, less the two lab extensions that only cosviz has brought."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(BARE_CELL)])
        nbformat.write(notebook, Path(folder, f"{BARE}.ipynb"))
        command = [
            *(
                sys.executable,
                "-m",
                "voila",
                folder,
                "--no-browser",
                f"--port={port}",
                "--Voila.ip=127.0.0.1",
            ),
            f"--preheat_kernel={preheated}",
            # Its refill is not to compete with the load that is being timed.
            *["--VoilaKernelManager.fill_delay=5"] * preheated,
            *(
                f"--VoilaConfiguration.extension_denylist={name}"
                for name in ("anywidget", "jupyterlab-plotly")
            ),
        ]
        with started(command, stderr=subprocess.DEVNULL) as process:
            wait_until(
                lambda: any(c.status == "LISTEN" for c in psutil.Process(process.pid).net_connections())
            )
            yield Site(Server(process, f"http://127.0.0.1:{port}/"), [BARE], ".shown", preheated)


@contextmanager
def cosviz_site(*, preheated: bool) -> Iterator[Site]:
    with running("serve", "--preheat", int(preheated), stderr=subprocess.DEVNULL) as server:
        yield Site(server, [Path(name).stem for name in page_names()], preheated=preheated)


def wait_for_rest(site: Site) -> None:
    """Until the server has just the kernels that it preheats, and they have finished."""

    def is_at_rest() -> bool:
        kernels = site.server.kernels()
        with suppress(psutil.NoSuchProcess):
            before = sum(kernel.cpu_times().user for kernel in kernels)
            time.sleep(0.3)
            is_idle = sum(kernel.cpu_times().user for kernel in kernels) - before < 0.02
            return is_idle and len(kernels) == len(site.names) * site.preheated
        return False

    wait_until(is_at_rest, 120)


@contextmanager
def opened(browser: Browser, site: Site, name: str, *, throttled: bool = False) -> Iterator[Page]:
    with browser.new_context(viewport=WIDE) as context:
        context.set_default_timeout(120_000)
        # Voila's goodbye needs this cookie, which Voila itself does not set.
        context.add_cookies([{"name": "_xsrf", "value": "00" * 16, "url": site.server.url}])
        page = context.new_page()
        if throttled:
            network = context.new_cdp_session(page)
            network.send("Network.enable")
            network.send("Network.emulateNetworkConditions", TEN_MEGABITS)
        page.add_init_script(f"({STOPWATCH})({site.usable!r})")
        page.goto(f"{site.server.url}voila/render/{name}.ipynb", wait_until="commit")
        page.wait_for_function("window.stopwatch?.usable", polling=100)
        yield page
        page.goto("about:blank")  # says goodbye to the kernel
        wait_for_rest(site)


def watch(page: Page, selector: str) -> None:
    page.evaluate(
        "s => Object.assign(stopwatch, {selector: s, html: document.querySelector(s).outerHTML})", selector
    )


def answer_time(page: Page) -> float:
    """Milliseconds from the last gesture until the watched element changed."""
    page.wait_for_function("stopwatch.changed > stopwatch.gesture", polling=50)
    return page.evaluate("stopwatch.changed - stopwatch.gesture")


def drag(
    page: Page, handle: str, shown: str, path: Callable[[float], tuple[float, float]]
) -> dict[str, list[float]]:
    """Single steps along `path`, from 0 to 1; then two seconds to and fro, as fast as the mouse reports."""
    page.mouse.move(*Person(page, []).centre(handle))
    page.mouse.down()
    watch(page, shown)
    steps = []
    for step in range(1, STEPS + 1):
        page.mouse.move(*path(step / STEPS))
        steps.append(answer_time(page))
    start = time.monotonic()
    while (elapsed := time.monotonic() - start) < 2:
        page.mouse.move(*path(0.6 + 0.4 * math.cos(6 * elapsed)))
    page.mouse.move(*path(0.1))
    page.wait_for_function(
        "performance.now() - Math.max(stopwatch.changed, stopwatch.gesture) > 1000", polling=100
    )
    settled = answer_time(page)
    page.mouse.up()
    return {"step": steps, "settled": [settled]}


def drag_bare_slider(page: Page) -> dict[str, list[float]]:
    x, y = Person(page, []).centre(".noUi-handle")
    return drag(page, ".noUi-handle", ".shown", lambda along: (x + 200 * along, y))


def drag_x(page: Page) -> dict[str, list[float]]:
    x, y = Person(page, []).centre(".cosviz-handle-x")
    return drag(
        page, ".cosviz-handle-x", ".cosviz-lower-mult", lambda along: (x - 30 * along, y + 150 * along)
    )


def drag_query(page: Page) -> dict[str, list[float]]:
    """Each step is a new search of the cities."""
    x, y = Person(page, []).centre(".cosviz-handle-x")
    return drag(page, ".cosviz-handle-x", ".cosviz-handle-x", lambda along: (x + 150 * along, y + 60 * along))


def turn_globe(page: Page) -> dict[str, list[float]]:
    x, y = Person(page, []).centre(".cosviz-map")
    return drag(page, ".cosviz-map", ".cosviz-handle-x", lambda along: (x - 10 - 120 * along, y))


def drag_sideways(handle: str, shown: str, *presses: str) -> Callable[[Page], dict[str, list[float]]]:
    """A drag to the left, after pressing some buttons, and once any surface in view is drawn."""

    def gesture(page: Page) -> dict[str, list[float]]:
        person = Person(page, [])
        for words in presses:
            person.press(words)
        x, y = person.centre(handle)
        page.wait_for_function(AT_REST, polling=100)
        page.wait_for_timeout(2000)  # software WebGL finishes in another process
        return drag(page, handle, shown, lambda along: (x - 130 * along, y))

    return gesture


def circle_on_surface(page: Page) -> dict[str, list[float]]:
    """A straight way would leave the surface, where the point stops."""
    x, y = Person(page, []).centre(".cosviz-surface-point")
    return drag(
        page,
        ".cosviz-surface-point",
        ".cosviz-crosshair",
        lambda along: (x + 35 * math.sin(6 * along), y + 35 - 35 * math.cos(6 * along)),
    )


def drag_with_asks(page: Page) -> dict[str, list[float]]:
    page.locator("[data-name=gaps] summary", has_text="where a search asks").click()
    Person(page, []).choose("data", "uniform", "[data-name=gaps]")
    return drag_sideways(".cosviz-crosshair", ".cosviz-crosshair")(page)


SLIDER = "the bare slider"
GESTURES = {
    BARE: {SLIDER: drag_bare_slider},
    "01_bounds": {"x on page 01": drag_x},
    "02_gaps": {
        "the point on the map of page 02": drag_sideways(".cosviz-crosshair", ".cosviz-here"),
        "the point on the surface": circle_on_surface,
    },
    "03_pruning": {"the query on the globe of page 03": drag_query, "the globe itself": turn_globe},
}
# With thousands of dots in the picture. They come last, since they load data that the page opens without.
AMONG_DOTS = {
    "01_bounds": {
        "y among 5,000 real rows": drag_sideways(".cosviz-handle-y", ".cosviz-lower-mult", "cat, dog, wolf"),
        "the threshold beside 5,000 triples": drag_sideways(*["[data-name=triples] .cv-handle"] * 2),
    },
    "02_gaps": {
        "the slice through 5,000 triples": drag_sideways(
            "[data-name=body] [type=range]", "[data-name=body] .cv-pair"
        ),
        "the point among a search's asks": drag_with_asks,
    },
}


def time_gestures(page: Page, gestures: dict[str, Any], samples: Samples) -> None:
    for title, gesture in gestures.items():
        Person(page, []).settle()
        for kind, values in gesture(page).items():
            samples[kind, title] += values


def visit_cold(browser: Browser, site: Site, name: str, samples: Samples) -> None:
    with opened(browser, site, name) as page:
        samples["usable", name].append(page.evaluate("stopwatch.usable"))
        time_gestures(page, GESTURES.get(name, {}), samples)
        if ("memory", name) not in samples:
            Person(page, []).see_everything()
            [kernel] = site.server.kernels()
            samples["memory", name].append(kernel.memory_info().rss / MEGABYTE)
        if name in AMONG_DOTS:
            Person(page, []).see_everything()
            time_gestures(page, AMONG_DOTS[name], samples)


def visit_preheated(browser: Browser, site: Site, name: str, samples: Samples) -> None:
    # The bare page shows nothing before it is usable.
    picture = "stopwatch.usable" if name == BARE else "stopwatch.picture"
    with opened(browser, site, name) as page:
        samples["picture", name].append(page.wait_for_function(picture).json_value())
        samples["usable preheated", name].append(page.evaluate("stopwatch.usable"))
    with opened(browser, site, name, throttled=True) as page:
        samples["picture throttled", name].append(page.wait_for_function(picture).json_value())


def measure(browser: Browser, rounds: int) -> Samples:
    samples: Samples = defaultdict(list)
    for preheated, visit in ((False, visit_cold), (True, visit_preheated)):
        with ExitStack() as stack:
            sites = [stack.enter_context(site(preheated=preheated)) for site in (bare_site, cosviz_site)]
            for site in sites:
                wait_for_rest(site)
                with opened(browser, site, site.names[0]):  # untimed: fills the disk cache
                    pass
            for done in range(rounds):
                print(f"Round {done + 1} of {rounds}{', preheated' * preheated}", file=sys.stderr)
                for site in sites:
                    for name in site.names:
                        visit(browser, site, name, samples)
    return samples


def tables(samples: Samples) -> Iterator[str]:
    median = {key: statistics.median(values) for key, values in samples.items()}

    def timed(kind: str, name: str, floor: tuple[str, str] | None = None) -> str:
        ratio = f" ({median[kind, name] / median[floor]:.2f} ×)" if floor else ""
        return f"{median[kind, name]:.0f} ms{ratio}"

    load = ("usable", BARE)
    yield "| page | first picture, preheated | the same at 10 Mbit/s | usable, preheated | usable | kernel |"
    yield "| --- " * 6 + "|"
    for name in (name for kind, name in samples if kind == "usable"):
        first = [timed("picture", name, load), timed("picture throttled", name)]
        usable = [timed("usable preheated", name, load), timed("usable", name, load)]
        yield f"| {' | '.join([name, *first, *usable])} | {median['memory', name]:.0f} MB |"
    yield "\n| dragging | one step | settled after a fast drag |\n| --- | --- | --- |"
    for title in (title for kind, title in samples if kind == "step"):
        yield f"| {title} | {timed('step', title, ('step', SLIDER))} | {timed('settled', title)} |"
    spreads = [(max(each) - min(each)) / median[key] for key, each in samples.items() if key[0] == "usable"]
    yield f"\nA page's slowest and fastest load usually differ by {statistics.median(spreads):.0%}."


def targets(samples: Samples) -> Iterator[tuple[str, float, float]]:
    """What is limited, its value, and the most that it may be."""
    median = {key: statistics.median(values) for key, values in samples.items()}
    load = median["usable", BARE]
    for (kind, name), value in median.items():
        most = {
            "picture": 0.25 * load,
            "picture throttled": 1000,
            "usable preheated": load,
            "usable": (1.5 if name in ("01_bounds", "02_gaps") else 2) * load,
            "step": (1 if any(name in each for each in AMONG_DOTS.values()) else 2) * median["step", SLIDER],
            "settled": 3 * median.get(("step", name), math.inf),
            "memory": {"01_bounds": 120, "02_gaps": 120, "03_pruning": 300}.get(name),
        }[kind]
        if most and name not in (BARE, SLIDER):
            yield f"{kind}, {name}", value, most
    for kind in ("usable", "usable preheated"):
        yield f"{kind}, 00_start against 01_bounds", median[kind, "00_start"], median[kind, "01_bounds"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument(
        "--rounds", type=integer_between(1, 20), default=3, help="loads of each page; the median counts"
    )
    rounds = parser.parse_args().rounds
    chromium = shutil.which(os.environ.get("COSVIZ_CHROMIUM", "chromium"))
    if chromium is None:
        sys.exit("No browser: install Chromium, or name one in COSVIZ_CHROMIUM.")
    with sync_playwright() as playwright:
        samples = measure(playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS), rounds)
    print(*tables(samples), sep="\n", flush=True)
    for what, value, most in targets(samples):
        print("met" if value <= most else "MISSED", f"{what}: {value:.0f} of {most:.0f}", file=sys.stderr)


if __name__ == "__main__":
    main()
