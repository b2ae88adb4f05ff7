"""A visitor's own file, on page 03."""

import numpy as np
from playwright.sync_api import expect

from tests.widgets.uploading import choose_file, listed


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
