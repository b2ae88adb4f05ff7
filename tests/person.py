"""What a person does on a page, with a real mouse and keyboard."""

import csv
import io
import os
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest

WIDE = {"width": 1366, "height": 768}
NARROW = {"width": 390, "height": 800}
IN_THE_LAB = {"width": 960, "height": 768}  # as wide as a cell beside JupyterLab's side bar at 1366 px
PHONE_SCREEN = 620  # pixels of height that a small phone's browser leaves for the page
PAGES = tuple(sorted(path.stem for path in (Path(__file__).parents[1] / "notebooks").glob("*.ipynb")))
_ILLEGIBLE = (Path(__file__).parent / "illegible.js").read_text("utf-8")


def missing(reason):
    """Skip, but never in CI."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


class Person:
    def __init__(self, page, faults):
        self.page = page
        self.faults = faults

    def ready(self):
        self.page.wait_for_selector(".cosviz-explorer[data-ready]:visible")
        return self

    def settle(self):
        """Wait until Python has answered everything, and the page shows it."""
        self.page.wait_for_function(
            "() => !document.querySelector('.cosviz-explorer:is([aria-busy=true], [data-drawing])')"
        )

    def explorer(self, name):
        """Scroll to the explorer of that name, and wait for it."""
        root = self.page.locator(f".cosviz-explorer[data-name={name}]")
        root.scroll_into_view_if_needed()
        self.page.wait_for_selector(f".cosviz-explorer[data-name={name}][data-ready]")
        self.settle()
        return root

    def see_everything(self):
        """Scroll down the page, so that all that waits to be seen is computed and drawn."""
        for root in self.page.locator(".cosviz-explorer").all():
            for plot in self.explorer(root.get_attribute("data-name")).locator("[data-plot]:visible").all():
                plot.scroll_into_view_if_needed()
                plot.and_(self.page.locator("[data-drawn]")).wait_for()
        self.settle()

    def illegible(self):
        """Chart text that is under 11 px, cut off or printed over other text, and cut formulas and tables."""
        return self.page.evaluate(_ILLEGIBLE)

    def text(self, selector):
        return self.page.locator(selector).text_content()

    def number(self, selector):
        return float(self.text(selector).replace(",", "").replace("−", "-").removesuffix("%"))

    def centre(self, selector):
        element = self.page.locator(selector)
        element.scroll_into_view_if_needed()
        box = element.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(self, selector, x, y, steps=8):
        self.page.mouse.move(*self.centre(selector))
        self.page.mouse.down()
        self.page.mouse.move(x, y, steps=steps)
        self.page.mouse.up()
        self.settle()

    def type(self, setting, value, within=""):
        box = self.page.locator(f"{within} input[data-set={setting}]:not([type=range])")
        box.fill(str(value))
        box.press("Enter")
        self.settle()

    def choose(self, setting, value, within=""):
        self.page.locator(f"{within} select[data-set={setting}]").select_option(str(value))
        self.settle()

    def press(self, words, within="body"):
        self.page.locator(within).get_by_role("button", name=words, exact=True).click()
        self.settle()

    def download(self, words):
        """Press a button that saves a file, after opening the menu that holds it."""
        menu = self.page.locator(f'.cv-save:not([open]):has([aria-label="{words}"]) > summary')
        if menu.count():
            menu.click()
        with self.page.expect_download() as started:
            self.press(words)
        return started.value.path().read_bytes()

    def download_table(self, words):
        return list(csv.DictReader(io.StringIO(self.download(words).decode("utf-8-sig"))))

    def parameters(self):
        """The address's parameters, once it has caught up with the controls."""
        self.page.wait_for_timeout(450)
        return dict(parse_qsl(urlsplit(self.page.evaluate("location.href")).query))
