"""From the command until page 00 is usable, with an empty numba cache and with a full one, in turns.

    python -m benchmarks.first_start

The browser is already running, as a user's is. Each start is stopped as soon as its page has answered.
"""

import os
import shutil
import statistics
import tempfile
import time

from playwright.sync_api import Browser, sync_playwright

from tests.person import WIDE, Person
from tests.servers import running

ROUNDS = 3


def seconds_until_usable(browser: Browser, **environment: str) -> float:
    with browser.new_context(viewport=WIDE) as context:
        page, start = context.new_page(), time.perf_counter()
        with running("serve", compiled=False, env=os.environ | environment) as server:
            page.goto(server.url)
            Person(page, []).ready()
            return time.perf_counter() - start


def main() -> None:
    with running("serve", "--preheat", 0):
        pass  # which fills the usual cache
    first, later = [], []
    with sync_playwright() as playwright:
        chromium = shutil.which(os.environ.get("COSVIZ_CHROMIUM", "chromium"))
        browser = playwright.chromium.launch(executable_path=chromium)
        for _ in range(ROUNDS):
            with tempfile.TemporaryDirectory() as empty:
                first.append(seconds_until_usable(browser, NUMBA_CACHE_DIR=empty))
            later.append(seconds_until_usable(browser))
    cold, warm = statistics.median(first), statistics.median(later)
    print("| first start | later start | ratio |\n| --- | --- | --- |")
    print(f"| {cold:.1f} s | {warm:.1f} s | {cold / warm:.2f} |")


if __name__ == "__main__":
    main()
