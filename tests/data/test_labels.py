import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cosviz
from cosviz.data.labels import LabelFinder

LABELS = cosviz.load("cities").labels
CITIES = LabelFinder(LABELS)


@pytest.mark.parametrize(
    ("typed", "label"),
    [
        ("Sao Paulo", "São Paulo, BR"),
        ("Koln", "Köln, DE"),
        ("Ko\u0308ln", "Köln, DE"),
        (" dortmund ", "Dortmund, DE"),
        ("paris fr", "Paris, FR"),
        ("Lodz", "Łódź, PL"),
        ("Diyarbakir", "Diyarbakır, TR"),
    ],
)
def test_a_label_is_found_as_people_type_it(typed, label):
    assert LABELS[CITIES.row(typed)] == label


@pytest.mark.parametrize(
    ("typed", "label"),
    [
        ("Dortmnud", "Dortmund, DE"),
        ("Koeln", "Köln, DE"),
        ("Odrtmund", "Dortmund, DE"),
        ("Sao Pualo", "São Paulo, BR"),
    ],
)
def test_a_slip_is_not_guessed_at_but_answered_with_suggestions(typed, label):
    assert LABELS[CITIES.suggestions(typed)[0]] == label
    with pytest.raises(ValueError, match=f"Did you mean “{label}”"):
        CITIES.row(typed)


def test_what_is_typed_exactly_comes_before_what_is_alike():
    finder = LabelFinder(["résumé", "resumed", "Resume", "#1", "resume"])
    assert [finder.row(text) for text in ("resume", "RESUME", "résu", "sumed", "#1")] == [4, 2, 0, 1, 1]


def test_suggestions_differ_and_put_whole_words_first():
    finder = LabelFinder(["ankle boot", "bootlace", "boot", "boot", "boot tree"])
    assert finder.suggestions("Boot") == [2, 4, 1, 0]
    assert finder.suggestions("Boot", 2) == [2, 4]
    assert finder.suggestions(" ") == finder.suggestions("xyzzy") == []
    with pytest.raises(ValueError, match="from #0 to #4"):
        finder.row("#5")


@pytest.mark.parametrize(
    ("typed", "label"),
    [
        ("Bari", "Bari, IT"),
        ("Porto", "Porto, PT"),
        ("Xian", "Xi’an, CN"),
        ("Hue", "Huế, VN"),
        ("Orleans", "Orléans, CA"),
    ],
)
def test_a_whole_name_beats_a_part(typed, label):
    assert LABELS[CITIES.row(typed)] == LABELS[CITIES.suggestions(typed)[0]] == label


def on_a_plain_keyboard(name):
    return "".join(
        c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c) and c != "’"
    )


def test_every_city_is_found_by_its_name():
    """Of namesakes, the first. Without accents, a city that is written so comes before."""
    first = {}
    for row, label in enumerate(LABELS):
        first.setdefault(label.rsplit(",", 1)[0].casefold(), row)
    for name, row in first.items():
        assert CITIES.row(name) == row
        if (typed := on_a_plain_keyboard(name)) not in first:
            assert CITIES.is_named(CITIES.row(typed), name)


@given(st.sampled_from(LABELS), st.integers(0, 3), st.integers(2, 6))
def test_enter_takes_the_first_suggestion(label, start, length):
    if (typed := label[start : start + length]).strip():
        assert CITIES.row(typed) == CITIES.suggestions(typed)[0]


def test_a_shown_label_keeps_what_sets_it_apart():
    folder = "/home/lab/projects/birds/recordings/2024/"
    labels = [
        f"{folder}wren.wav",
        f"{folder}robin.wav",
        "owl",
        "owl",
        "",
        "A long sentence about something else",
    ]
    finder = LabelFinder(labels)
    shown = [finder.shown(row, 24) for row in range(6)]
    assert shown == [
        "/home/…ngs/2024/wren.wav",
        "/home/…gs/2024/robin.wav",
        "owl #2",
        "owl #3",
        "#4",
        "A long sentence about s…",
    ]
    assert finder.row("owl #3") == 3


@given(
    st.lists(
        st.text("ab ", max_size=30).map(lambda end: "x" * 25 + end) | st.text("ab", max_size=2), min_size=1
    )
)
def test_no_two_rows_are_shown_alike(labels):
    finder, rows = LabelFinder(labels), range(len(labels))
    shown = [finder.shown(row, 20) for row in rows]
    assert len(set(shown)) == len(labels)
    assert max(len(text.split(" #")[0]) for text in shown) <= 20
    assert [finder.row(finder.text_for(row)) for row in rows] == list(rows)
