"""Click, drag and type at random on each page: no error, no stale number, no steady growth.

python -m benchmarks.random_use [--seconds N] [PAGE ...]
"""

import argparse
import base64
import os
import random
import shutil
import sys
import time
from contextlib import suppress
from itertools import zip_longest

from playwright.sync_api import Browser, Error, Locator, Page, sync_playwright

from tests.person import PAGES, WIDE, Person
from tests.servers import Server, running

AREAS = "[data-drag], [data-pick], [data-globe], [type=range]"
CONTROLS = (
    f".cosviz-explorer :is({AREAS}, [data-set], [data-play], [data-zoom], [data-action], summary)"
    ":not(.cv-save *):visible"
)
NUMBERS_TYPED = ("0", "1", "-1", "0,5", "0.999", "3", "17", "200", "1e9", "")
WORDS_TYPED = ("a*b - 1", "sqrt(a)", "<b>", "an", "Koln", "48.9N 2.4E", "#7")
# Verdicts on times differ from run to run. Refused text and an exercise's attempts are not in the address.
NUMBERS = """root => [...root.querySelectorAll('[class*="cosviz-"], .cv-story figcaption')]
  .filter(e => !e.querySelector('[class*="cosviz-"]'))
  .filter(e => !e.matches('.cosviz-problem, .cv-offers, .cosviz-verdict, .cosviz-race'))
  .map(e => e.textContent)"""
NOT_IN_THE_ADDRESS = ("exercises", "timing", "claims")


def act(page: Page, control: Locator, chance: random.Random) -> None:
    kind = control.evaluate("(e, areas) => e.matches(areas) ? 'area' : e.type", AREAS)
    if kind == "select-one":
        control.select_option(index=chance.randrange(control.locator("option").count() or 1))
    elif kind == "text":
        is_number = control.get_attribute("data-number") is not None
        control.fill(chance.choice(NUMBERS_TYPED if is_number else NUMBERS_TYPED + WORDS_TYPED))
        control.press("Enter")
    elif kind == "area":
        control.scroll_into_view_if_needed()
        box = control.bounding_box() or {"x": 0, "y": 0, "width": 0, "height": 0}
        x, y = box["x"] + chance.random() * box["width"], box["y"] + chance.random() * box["height"]
        page.mouse.move(x, y)
        page.mouse.down()
        if chance.random() < 0.7:
            page.mouse.move(x + chance.gauss(0, 120), y + chance.gauss(0, 120), steps=6)
        page.mouse.up()
    else:
        control.click()


def numbers(person: Person) -> dict[str, list[str]]:
    person.see_everything()
    roots = {root.get_attribute("data-name"): root for root in person.page.locator(".cosviz-explorer").all()}
    return {name: root.evaluate(NUMBERS) for name, root in roots.items() if name not in NOT_IN_THE_ADDRESS}


def open_page(browser: Browser, url: str, faults: list[str]) -> Person:
    page = browser.new_page(viewport=WIDE)
    page.set_default_timeout(300_000)
    page.on("console", lambda message: faults.append(message.text) if message.type == "error" else None)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.goto(url)
    return Person(page, faults).ready()


def use(browser: Browser, server: Server, name: str, seconds: float, seed: int) -> tuple[str, list[str]]:
    """A row of the table, and what went wrong."""
    faults: list[str] = []
    others, chance = set(server.kernels()), random.Random(seed)
    person = open_page(browser, f"{server.url}voila/render/{name}.ipynb", faults)
    page = person.page
    [kernel] = set(server.kernels()) - others
    new_widgets: list[bool] = []
    watcher = page.context.new_cdp_session(page)
    watcher.send("Network.enable")
    person.see_everything()
    watcher.on("Network.webSocketFrameReceived", lambda frame: new_widgets.append(opens_a_widget(frame)))

    gestures, memory = 0, []
    for _ in range(4):
        page.set_default_timeout(1000)
        end = time.monotonic() + seconds / 4
        while time.monotonic() < end:
            with suppress(Error):  # the control may be gone by the time it is reached
                controls = page.locator(CONTROLS)
                act(page, controls.nth(chance.randrange(controls.count())), chance)
                gestures += 1
        memory.append(kernel.memory_info().rss / 1e6)

    page.set_default_timeout(300_000)
    page.evaluate("document.querySelectorAll('[data-playing]').forEach(button => button.click())")
    shown = numbers(person)
    person.parameters()
    fresh = open_page(browser, page.evaluate("location.href"), faults)
    for key, due in numbers(fresh).items():
        if differing := [pair for pair in zip_longest(shown[key], due) if pair[0] != pair[1]]:
            faults.append(f"stale in {key}, as (shown, due): {differing[:3]} at {fresh.page.url}")
    for opened in (page, fresh.page):
        opened.close()
    sizes = ", ".join(f"{size:.0f}" for size in memory)
    return f"| {name} | {gestures:,} | {len(faults)} | {sizes} | {sum(new_widgets)} |", faults


def opens_a_widget(frame: dict[str, dict[str, str]]) -> bool:
    """Whether a websocket frame is a comm_open, which is how a kernel announces each new widget."""
    payload, is_binary = frame["response"]["payloadData"], frame["response"]["opcode"] == 2
    return b'"comm_open"' in (base64.b64decode(payload[:2000]) if is_binary else payload[:1500].encode())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("pages", nargs="*", default=PAGES)
    parser.add_argument("--seconds", type=float, default=30, help="on each page")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    chromium = shutil.which(os.environ.get("COSVIZ_CHROMIUM", "chromium"))
    print("| page | gestures | faults | kernel MB after each quarter | new widgets |\n" + "| --- " * 5 + "|")
    faults = []
    with running("serve", "--preheat", "0") as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--enable-unsafe-swiftshader"])
        for name in arguments.pages:
            row, found = use(browser, server, name, arguments.seconds, arguments.seed)
            print(row, flush=True)
            faults += found
    sys.exit("\n".join(faults) or 0)


if __name__ == "__main__":
    main()
