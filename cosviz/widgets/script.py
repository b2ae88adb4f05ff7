"""The panels' script, for a widget host or for a page that holds it itself."""

from importlib.resources import files

BROWSER = files("cosviz.widgets") / "browser"
# There is no build step: the files share one scope, and later ones use the names of earlier ones.
_FILES = "morph channel address scene plots save upload gestures shortcuts present print panel"

SCRIPT = "\n".join(
    [
        'var { showPanel, loadPlotly, downloadCsv } = (() => { "use strict";',
        *((BROWSER / f"{name}.js").read_text("utf-8") for name in _FILES.split()),
        "return { showPanel, loadPlotly, downloadCsv }; })();",
    ]
)
MODULE = (
    SCRIPT + '\nexport default { render: ({ model, el }) => showPanel(model, el, model.get("_identity")) };'
)
