"""A folder as a site, without a server."""

import ipywidgets
import pytest

from cosviz.dashboard import cells, notebooks
from cosviz.dashboard.kernel import visitor_may
from cosviz.dashboard.lab_only import lab_only_cause
from tests.dashboard.small_site import cell, write_notebook


def test_the_navigation_comes_from_the_notebooks(tmp_path):
    write_notebook(
        tmp_path / "10_last.ipynb", cell("code", "# a comment"), cell("markdown", "## The *end* ##")
    )
    write_notebook(tmp_path / "2_named.ipynb", cell("markdown", "# Not this"), title="Short")
    write_notebook(tmp_path / "2_named-Copy1.ipynb", title="Short")
    write_notebook(tmp_path / ".hidden.ipynb")
    (tmp_path / "Broken #1.ipynb").write_text("{")
    assert [(page.number, page.title, page.href) for page in notebooks.pages(tmp_path)] == [
        ("2", "Short", "2_named.ipynb"),
        ("2", "2_named-Copy1", "2_named-Copy1.ipynb"),
        ("10", "The end", "10_last.ipynb"),
        ("", "Broken #1", "Broken%20%231.ipynb"),
    ]


@pytest.mark.parametrize("content", [b"", b"{", b"[]", b'{"nbformat": 4}', b"\xff"])
def test_a_broken_notebook_is_named(tmp_path, content):
    (tmp_path / "mine.ipynb").write_bytes(content)
    with pytest.raises(notebooks.Unreadable, match=r"mine\.ipynb is not a valid notebook"):
        notebooks.read(tmp_path / "mine.ipynb")


@pytest.mark.parametrize(
    ("source", "has_math"),
    [
        ("$a_1 < b_1$", True),
        (r"\begin{align}a\end{align}", True),
        ("`$HOME` or `$PATH`", False),
        ("$5", False),
        (r"5\$ and 7\$", False),
        (r"5\\$ and 7\\$", False),
        (r"5\$ and $a$", True),
    ],
)
def test_only_latex_asks_for_the_typesetter(tmp_path, source, has_math):
    write_notebook(tmp_path / "a.ipynb", cell("markdown", source))
    assert cells.prose(notebooks.read(tmp_path / "a.ipynb").cells[0]).needs_voila == has_math


@pytest.mark.parametrize(
    ("use", "is_the_cause"),
    [("np", True), ("helper", True), ("points", True), ("inner", False), ("used", False), ("1 / 0", False)],
)
def test_a_name_from_a_lab_only_cell_is_traced_to_it(tmp_path, use, is_the_cause):
    lab = "%matplotlib inline\nimport numpy as np\npoints, _ = used\ndef helper():\n    inner = 1"
    write_notebook(
        tmp_path / "a.ipynb", cell("code", "not Python !", "lab-only"), cell("code", lab, "lab-only")
    )
    with pytest.raises((NameError, ZeroDivisionError)) as failure:
        eval(use, {})
    cause = lab_only_cause(tmp_path / "a.ipynb", failure.value)
    assert f"“{use}” comes from cell 2, which is tagged lab-only" in cause if is_the_cause else not cause


def test_a_visitor_sets_the_value_only_of_a_control():
    def may_set(kind):
        return visitor_may(getattr(ipywidgets, kind)(), {"method": "update", "state": {"value": 1}})

    assert not any(map(may_set, ["HTML", "HTMLMath", "Label", "Image", "Video", "IntProgress", "Valid"]))
    assert all(map(may_set, ["Text", "Checkbox", "IntSlider", "Play", "FileUpload", "TagsInput"]))
