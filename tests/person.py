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
_PLACE = "[document.querySelector('[data-presented]').dataset.name, scrollY]"
_WHOLE_FIGURES = """Object.fromEntries([...document.querySelectorAll('[data-presented] .cv-figure')]
  .filter(figure => figure.checkVisibility()).map(figure => {
    const { top, bottom } = figure.getBoundingClientRect();
    return [figure.dataset.figure, top > -5 && bottom < innerHeight + 5];
  }))"""
_ON_PAPER = """() => {
  const shown = selector => [...document.querySelectorAll(selector)]
    .filter(each => each.checkVisibility({ visibilityProperty: true }));
  const called = each => each.closest('[data-figure]')?.dataset.figure ?? each.textContent.slice(0, 40);
  const edge = document.querySelector('.page-cells').getBoundingClientRect().right + 4;
  return [
    ...shown('.cv-content:empty, [data-plot]:not(:has(svg))').map(each => `${called(each)} is empty`),
    ...shown('nav, button:not([aria-pressed=true], li > *), summary:not([open] > *)')
      .map(each => `${called(each)} shows`),
    ...shown('.cv-figure').filter(each => each.offsetHeight > 960).map(each => `${called(each)} is too high`),
    ...shown('.cv-figure, table, .main-svg').filter(each => each.getBoundingClientRect().right > edge)
      .map(each => `${called(each)} is too wide`),
  ];
}"""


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
        return self.page.evaluate(_ILLEGIBLE, False)

    def lost_on_a_projector(self):
        """Present the page and turn through it by Page Down, as with a clicker.

        Gives the words under 14 px, the figures that never show whole, and a first screen without one.
        """
        self.page.locator("[data-present]").first.click()
        faults, whole, last = [], {}, None
        while (place := self.page.evaluate(_PLACE)) != last:
            self.page.wait_for_selector("[data-presented][data-ready]")
            self.settle()
            self.page.evaluate(
                "Promise.all([...cosvizPrinting.views].map(({ plots }) => plots.drawVisible()))"
            )
            figures = self.page.evaluate(_WHOLE_FIGURES)
            if last is None and figures and not any(figures.values()):
                faults.append(f"{place[0]}: no figure shows whole at first")
            whole |= {name: is_whole or whole.get(name) for name, is_whole in figures.items()}
            faults += self.page.evaluate(_ILLEGIBLE, True)
            last = place
            self.page.keyboard.press("PageDown")
        self.page.keyboard.press("Escape")
        return [*dict.fromkeys(faults), *(f"{name} never shows whole" for name in whole if not whole[name])]

    def lost_on_paper(self):
        """Print with Ctrl+P. Gives what is then empty, too large for a sheet, or a button or navigation."""
        self.page.evaluate("() => { window.print = () => (window.printed = true); }")
        self.page.keyboard.press("Control+p")
        self.page.wait_for_function("window.printed")
        self.page.emulate_media(media="print")
        faults = self.page.evaluate(_ON_PAPER)
        self.page.emulate_media(media="null")
        self.page.evaluate("dispatchEvent(new Event('afterprint'))")
        return faults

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

    def copied_link(self, within="body"):
        """The clipboard is written some time after the press, and the tick says when."""
        self.press("Copy link", within)
        self.page.wait_for_selector("[data-copied]")
        return self.page.evaluate("navigator.clipboard.readText()")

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
