"""Pages 03 and 05, against a plain NumPy search."""

import numpy as np
import pytest
from playwright.sync_api import expect

import cosviz

CITIES = cosviz.load("cities")


def listed(person):
    return person.page.locator(".cosviz-found .cosviz-label").all_text_contents()


def nearest_cities(label, count):
    similarities = CITIES.vectors @ CITIES.vectors[CITIES.labels.index(label)]
    return [CITIES.labels[row] for row in np.argsort(-similarities)[:count]]


def choose_file(person, path):
    with person.page.expect_file_chooser() as chooser:
        person.page.locator("[data-upload]").click()
    chooser.value.set_files(path)
    person.page.wait_for_function("() => !document.querySelector('[data-upload]').value")
    person.settle()


def test_a_click_or_a_label_searches_the_cities(visit):
    person = visit("03_pruning")
    person.settle()
    box = person.page.locator(".cosviz-map").bounding_box()
    longitude, latitude = -21.9, 64.1
    x, y = (longitude + 180) / 360, (84 - latitude) / 142
    person.page.mouse.click(box["x"] + x * box["width"], box["y"] + y * box["height"])
    person.settle()
    assert listed(person) == nearest_cities("Reykjavík, IS", 10)
    pruned = 100 - person.number(".cosviz-evaluated") / 70
    assert 95 < person.number(".cosviz-pruning-rate") == pytest.approx(pruned, abs=0.06)
    assert person.number(".cosviz-recall-mult") == 100 > person.number(".cosviz-recall-as-if-metric")
    assert person.number(".cosviz-rate-mult") > 95 > person.number(".cosviz-rate-mult-lb1")

    person.type("query", "nairobi")
    person.type("query", "Atlantis")
    assert "No label holds “Atlantis”" in person.text(".cosviz-problem")
    assert listed(person) == nearest_cities("Nairobi, KE", 10)

    person.choose("bound", "as-if-metric")
    lost = set(nearest_cities("Nairobi, KE", 10)) - set(listed(person))
    assert set(person.text(".cosviz-lost-rows").split("; ")) == lost

    person.choose("bound", "eucl-lb")
    person.choose("find", "within")
    person.type("min_similarity", 0.999)
    inside = np.sum(CITIES.vectors @ CITIES.vectors[CITIES.labels.index("Nairobi, KE")] >= 0.999)
    assert listed(person) == nearest_cities("Nairobi, KE", inside)


def test_playing_stepping_and_other_data(visit):
    person = visit("03_pruning", "step=0")
    assert person.number(".cosviz-evaluated") == 0
    person.press("Next")
    assert person.text(".cosviz-step").startswith("Evaluate the routing object")
    assert person.number(".cosviz-evaluated") == 1
    person.page.get_by_role("button", name="Play").click()
    expect(person.page.locator(".cosviz-evaluated")).not_to_have_text("1")
    person.press("Play")
    slider = "input[type=range][data-set=step]"
    person.drag(slider, 1300, person.centre(slider)[1])
    assert listed(person) == nearest_cities("Dortmund, DE", 10)

    person.press("Where it fails")
    assert person.number(".cosviz-pruning-rate") < 1
    assert "Next to nothing is pruned" in person.text(".cosviz-explorer")
    assert "Projected from 100 dimensions" in person.text(".cosviz-explorer")
    person.press("Pictures")
    widths = person.page.locator(".cosviz-found img").evaluate_all("all => all.map(img => img.naturalWidth)")
    assert widths == [28] * 10


def test_uploads(visit, tmp_path):
    person = visit("03_pruning")
    (tmp_path / "mine.csv").write_text('w;x;y\n<b>x</b>;1,0;0\n=1+1;0,8;0,6\n"<img src=x>";0;1\n', "utf-16")
    choose_file(person, tmp_path / "mine.csv")
    assert "mine.csv: 3 rows of 2 dimensions" in person.text(".cosviz-summary")
    assert listed(person) == ["<b>x</b>", "=1+1", "<img src=x>"]
    saved = person.download_table("Save as CSV")
    assert [(row["label"], float(row["similarity"])) for row in saved[:2]] == [
        ("<b>x</b>", 1),
        ("'=1+1", 0.8),
    ]

    (tmp_path / "bad.csv").write_text("w,x,y\na,1,2\nb,3\n")
    choose_file(person, tmp_path / "bad.csv")
    assert "line 3" in person.text(".cosviz-problem")
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(200_000_001)
    choose_file(person, tmp_path / "huge.csv")
    assert person.text(".cosviz-problem").startswith("huge.csv has 201 MB")
    assert listed(person)[0] == "<b>x</b>"

    vectors = np.random.default_rng(0).normal(size=(300, 5000))  # over the websocket's 10 MB
    np.save(tmp_path / "large.npy", vectors)
    choose_file(person, tmp_path / "large.npy")
    order = np.argsort(-vectors @ vectors[0] / np.linalg.norm(vectors, axis=1))
    assert listed(person) == [f"row {row}" for row in order[:10]]

    person.page.get_by_label("Documents, one a line").fill("red apple pie\nblue sky\ngreen apple\n")
    person.page.get_by_role("button", name="Use these lines").click()
    expect(person.page.locator(".cosviz-label")).to_have_text(["red apple pie", "green apple", "blue sky"])


def test_the_comparison_fills_in_and_more_pivots_prune_words(visit):
    person = visit("05_indexes")
    assert person.page.locator(".cosviz-verdict").count() == 0
    person.page.wait_for_selector(".cosviz-verdict")
    assert person.number(".cosviz-rate-vp-tree-mult") < 1 < 95 < person.number(".cosviz-rate-projection-own")
    assert "brute force" in person.text(".cosviz-verdict").lower()
    assert person.number(".cosviz-pruning-rate") < 5
    wide = person.number(".cosviz-interval-width")

    person.page.locator("input[type=range][data-set=pivots]").press("End")
    expect(person.page.locator("input[type=number][data-set=pivots]")).to_have_value("100")
    assert person.number(".cosviz-pruning-rate") > 95
    assert person.number(".cosviz-interval-width") < wide / 10

    person.choose("data", "cities")
    saved = person.download_table("Download as CSV")
    assert len(saved) == 4 * 7 + 2
    assert {float(row["recall"]) for row in saved} == {1}
    for row in saved:
        shown = person.number(f".cosviz-rate-{row['index']}-{row['bound'] or 'own'}")
        assert shown == pytest.approx(100 * float(row["pruning_rate"]), abs=0.06)
