"""Links, names and memos, on a panel that does nothing else."""

from functools import partial

import pytest

from cosviz.drawing.markup import tag
from cosviz.widgets import identity
from cosviz.widgets.panel import Panel
from cosviz.widgets.settings import Integer, Number
from tests.asking import ask


class Plain(Panel):
    _name = "plain"

    a = Number(0.5, "a")
    step = Integer(9, "Step")

    def _settle(self, changed):
        if "a" in changed and "step" not in changed:
            self.step = 9

    def _view(self):
        return tag("p", self.a)


class Later(Plain):
    _name, _secondary = "later", True


def link_after(panel, **settings):
    ask(panel, "open", {}, None)
    link = ask(panel, "set", settings)["link"]
    return {name: text for name, text in link.items() if text is not None}


@pytest.mark.parametrize(
    ("given", "moved", "link"),
    [
        ({"a": 0.3}, {}, {}),
        ({"a": 0.3}, {"a": 0.5}, {"a": "0.5"}),
        ({"step": 0}, {"a": 0.1}, {"a": "0.1", "step": "9"}),
    ],
)
def test_a_link_holds_what_differs_from_this_instance(given, moved, link):
    assert link_after(panel := Plain(**given), **moved) == link
    ask(again := Plain(**given), "open", link, None)
    assert again._values() == panel._values()


def test_a_parameter_does_not_reset_what_the_notebook_gave():
    ask(panel := Plain(step=0), "open", {"a": "0.1"}, None)
    assert (panel.a, panel.step) == (0.1, 0)


def test_a_setting_that_a_shared_parameter_moved_stays_in_the_link():
    ask(panel := Plain(), "open", {"a": "0.1"}, None, ["a"])
    assert ask(panel, "set", {"a": "0.5"})["link"] == {"a": "0.5", "step": None}


def test_rivals_on_a_page_get_prefixes_of_their_own(monkeypatch):
    assert Plain()._identity == Plain()._identity  # in someone's own notebook, a cell is run many times
    monkeypatch.setenv("VOILA_KERNEL_ID", "test")
    monkeypatch.setattr(identity, "_on_page", [])
    panels = [Plain(), Later(), Plain(name="own"), Plain(), Later(), Later()]
    assert [(identity._prefix(each._identity), each._identity["shared"]) for each in panels] == [
        ("plain.", ""),
        ("later1.", "later."),
        ("own.", None),
        ("plain2.", ""),
        ("later2.", "later."),
        ("later3.", "later."),
    ]


@pytest.mark.parametrize("name", ["", "1", "a.b", "a b", "<b>", 3])
def test_a_name_must_fit_in_a_link(name):
    with pytest.raises(ValueError, match="a name starts with a letter"):
        Plain(name=name)


@pytest.mark.parametrize(
    "function_of",
    [lambda n: lambda: n, lambda n: lambda m=n: m, lambda n: partial(abs, n), lambda n: n.__abs__],
    ids=["closure", "default", "partial", "method"],
)
def test_a_memo_sees_what_its_function_holds(function_of):
    panel = Plain()
    assert [panel._memo("n", function_of(n)) for n in (1, 2, 1)] == [1, 2, 1]


def test_a_memo_follows_the_settings_that_it_reads_and_no_others():
    panel, calls = Plain(), []

    def outer():
        calls.append(None)
        return panel._memo("inner", lambda: panel.a)

    panel._memo("inner", lambda: panel.step)
    seen = []
    for settings in ({}, {"step": 3}, {"a": 0.25}):
        panel.set(**settings)
        seen.append(panel._memo("outer", outer))
    assert (seen, len(calls)) == ([0.5, 0.5, 0.25], 2)


@pytest.mark.parametrize(
    ("value", "steps", "after"), [(0.7997, 1, 0.8), (0.8005, -1, 0.8), (0.8, 10, 0.9), (0.3, -(10**9), -1)]
)
def test_a_step_leaves_no_remainder(value, steps, after):
    assert Plain.a.stepped(value, steps) == after


@pytest.mark.parametrize("arguments", [("b", 0.5), (0.5, "b", 1, 0), (0.5, "b", 0, 1, 0)])
def test_a_number_whose_arguments_are_mixed_up_is_told_their_order(arguments):
    with pytest.raises(ValueError, match="a default, a label, low, high and a step above 0"):
        Number(*arguments)
