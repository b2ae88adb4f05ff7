"""Take the README's pictures from the running dashboard: python -m scripts.screenshots"""

import os
import shutil
from pathlib import Path

from playwright.sync_api import ViewportSize, sync_playwright

from tests.person import Person
from tests.servers import dashboard

IMAGES = Path(__file__).parents[1] / "docs" / "images"
SCREEN = ViewportSize(width=1366, height=768)
SHOTS = {
    "start": "00_start.ipynb",
    "gaps": "02_gaps.ipynb",
}


def main() -> None:
    chromium = shutil.which(os.environ.get("COSVIZ_CHROMIUM", "chromium"))
    with dashboard("--preheat", "0") as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--enable-unsafe-swiftshader"])
        page = browser.new_page(viewport=SCREEN)
        for name, address in SHOTS.items():
            page.goto(f"{url}voila/render/{address}")
            Person(page, []).ready().settle()
            page.screenshot(path=IMAGES / f"{name}.png")


if __name__ == "__main__":
    main()
