"""`python -m tests.site.presets SITE`: press each preset after each other, with only the export's results.

It prints the pairs that are refused, and last how many it pressed. A browser would take too long for all.
"""

import json
import re
import shutil
import sys
import tempfile
from itertools import product
from pathlib import Path

from cosviz.site import states
from cosviz.site.cells import Cells
from cosviz.site.results import Results
from cosviz.widgets import exported


def refusals(panel):
    """For each pair of presets, what it is refused with."""
    first, start = states.finished_view(panel)["html"], panel._values()
    for pair in product(states.presets_in(first), repeat=2) if "cosviz-exported" in first else ():
        try:
            panel.set(**start)
            for texts in pair:
                panel._set(texts)
            shown = states.finished_view(panel)["html"]
            yield pair, re.findall(r"With these settings[^<]*", shown)
        except exported.NeedsInstall as refusal:
            yield pair, [str(refusal)]


def main(site):
    pressed = 0
    for page in sorted(site.glob("0*.html")):
        loaded = json.loads(re.search(r'id="cosviz-site">(.*?)</script>', page.read_text("utf-8"))[1])
        described = json.loads(loaded["page"])
        with tempfile.TemporaryDirectory() as folder:
            for name, url in loaded["onDemand"].items():
                if name.startswith("results/"):
                    shutil.copy(site / url, Path(folder, Path(name).name))
            exported.store.set(Results(Path(folder)))
            cells = Cells(described["cells"])
            for panel in described["panels"]:
                for pair, refused in refusals(cells.panel(panel["key"])):
                    pressed += 1
                    if refused:
                        print(page.name, pair, refused)
    print(pressed)


if __name__ == "__main__":
    import anywidget  # noqa: F401 (before Cells puts a stand-in in the place of ipywidgets)

    main(Path(sys.argv[1]))
