"""A link that a release wrote opens the settings, and shows the numbers, that it did then."""

import json
from pathlib import Path

import pytest

from tests.released.links import state

RECORDED = sorted(Path(__file__).parent.glob("*/links.jsonl"))
LINKS = [json.loads(line) for path in RECORDED for line in path.read_text("utf-8").splitlines()]


@pytest.mark.parametrize(
    ("name", "link", "settings", "numbers"), LINKS, ids=[f"{one[0]}?{one[1]}" for one in LINKS]
)
def test_a_released_link_opens_the_state_that_it_named(name, link, settings, numbers):
    settings_now, numbers_now = state(name, link)
    assert {setting: settings_now[setting] for setting in settings} == settings
    assert numbers_now == pytest.approx(numbers, abs=1e-7)


@pytest.mark.parametrize(
    "line",
    [
        "from cosviz import figures",
        "from cosviz.paper import claims, concentration, mean_gaps, rounding_errors, time_formulas",
        "from cosviz.sphere import unit, vectors_with; assert unit([3, 4]).tolist() == [0.6, 0.8]",
        "from cosviz.data.bundled import on_sphere; assert on_sphere(0, 0).tolist() == [1, 0, 0]",
        "from cosviz.textbook import INDEXES; assert INDEXES['gnat']",
    ],
)
def test_what_a_released_snippet_imported_is_still_there(line):
    exec(line, {})
