"""The table of an upload's first rows, and its menus, on page 03."""

import json

import numpy as np
import pandas as pd
import pytest

from cosviz.explorers import PruningExplorer
from tests.person import NARROW, WIDE
from tests.widgets.test_upload_page import choose_file, listed

IMAGE, TEXT = np.random.default_rng(0).normal(size=(2, 12, 8)).round(3)
NAMES = [f"<i>{letter}</i>" for letter in "abcdefghijkl"]


def nearest(vectors, labels):
    return [labels[row] for row in np.argsort(-vectors @ vectors[0] / np.linalg.norm(vectors, axis=1))[:10]]


def give(person, title, part):
    person.page.get_by_label(f"The part of {title}").select_option(part)
    person.settle()


def parts(person):
    return [menu.input_value() for menu in person.page.locator(".cosviz-preview select").all()]


@pytest.mark.slow
@pytest.mark.parametrize("viewport", [WIDE, NARROW], ids=["wide", "narrow"])
def test_a_refusal_is_settled_and_a_part_is_changed_without_another_upload(visit, tmp_path, viewport):
    runs = [pd.DataFrame(IMAGE).add_prefix("image_emb_"), pd.DataFrame(TEXT).add_prefix("text_emb_")]
    table = pd.concat([pd.DataFrame({"name": NAMES, "year": range(1990, 2002)}), *runs], axis=1)
    table.to_csv(tmp_path / "two.csv", index=False)
    person = visit("03_pruning", viewport=viewport)
    choose_file(person, tmp_path / "two.csv")
    (tmp_path / "two.csv").unlink()
    assert "the vector could be" in person.text(".cosviz-problem")
    assert parts(person) == ["label", "left out", "left out", "left out"]
    assert person.page.locator(".cosviz-preview td").first.text_content() == NAMES[0]

    give(person, "text_emb_0", "vector")
    assert listed(person) == nearest(TEXT, NAMES)
    give(person, "year", "label")
    assert parts(person) == ["left out", "label", "left out", "vector"]
    assert listed(person) == nearest(TEXT, table["year"].astype(str))
    give(person, "image_emb_0", "vector")
    assert listed(person) == nearest(np.hstack([IMAGE, TEXT]), table["year"].astype(str))
    assert person.page.evaluate("document.documentElement.scrollWidth") <= viewport["width"]

    words = pd.DataFrame(TEXT, NAMES, [f"{letter}ness" for letter in "stuvwxyz"])
    (tmp_path / "frame.json").write_text(json.dumps(words.to_dict()))
    choose_file(person, tmp_path / "frame.json")
    assert "could be labels or the names of columns" in person.text(".cosviz-problem")
    person.press("dimension by dimension")
    assert listed(person) == nearest(TEXT, NAMES)

    with_a_length = np.column_stack([IMAGE, 500.5 + 300 * TEXT[:, 0]])
    np.savetxt(tmp_path / "bare.csv", with_a_length, delimiter=",")
    choose_file(person, tmp_path / "bare.csv")
    assert "column 9 are unlike" in person.text(".cosviz-problem")
    person.press("Use these parts")
    assert listed(person) == nearest(with_a_length, [f"row {row}" for row in range(12)])


def test_doubted_numbers_take_one_choice():
    table = np.column_stack([1.7e9 + np.arange(12) / 2, IMAGE])
    content = pd.DataFrame(table).to_csv(header=False, index=False).encode()
    explorer = PruningExplorer(data=TEXT)
    with pytest.raises(ValueError, match="column 1 are unlike"):
        explorer._upload("mine.csv", 0, len(content), content)
    assert "Use these parts" in explorer._preview()
    explorer._give_part("0-0", "vector")  # which that button sends
    assert explorer.dataset.vectors.tolist() == table.tolist()
    assert "Use these parts" not in explorer._preview()
    explorer._give_part("0-0", "left out")
    assert explorer.dataset.vectors.tolist() == IMAGE.tolist()
    with pytest.raises(ValueError, match="no such column"):
        explorer._give_part("0-99", "vector")


def test_a_long_number_is_rounded_and_keeps_its_exponent():
    content = b"a" + b",1.260000000000000009e-03" * 20 + b"\nb" + b",-7.039999999999999591e+01" * 20
    explorer = PruningExplorer(data=TEXT)
    explorer._upload("mine.csv", 0, len(content), content)
    assert ">0.00126 … 0.00126<" in explorer._preview()
    assert ">-70.4<" in explorer._preview()
