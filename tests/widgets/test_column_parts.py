"""The table of an upload's first rows, and its menus, on page 03."""

import re

import numpy as np
import pandas as pd
import pytest

import cosviz
from cosviz.explorers import PruningExplorer
from tests.asking import ask, press, upload, whole_view
from tests.person import NARROW, WIDE
from tests.widgets.uploading import choose_file, listed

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
def test_a_refusal_a_doubt_and_a_part_are_settled_without_another_upload(visit, tmp_path, viewport):
    runs = [pd.DataFrame(IMAGE).add_prefix("image_emb_"), pd.DataFrame(TEXT).add_prefix("text_emb_")]
    table = pd.concat([pd.DataFrame({"name": NAMES, "year": range(1990, 2002)}), *runs], axis=1)
    table.to_csv(tmp_path / "two.csv", index=False)
    person = visit("03_pruning", viewport=viewport)
    choose_file(person, tmp_path / "two.csv")
    (tmp_path / "two.csv").unlink()
    assert "the vector could be" in person.text(".cosviz-problem")
    assert person.page.locator(".cosviz-preview td").first.text_content() == NAMES[0]

    person.press("Use columns 'text_emb_0' to 'text_emb_7'")
    assert parts(person) == ["label", "left out", "left out", "vector"]
    assert listed(person) == nearest(TEXT, NAMES)
    give(person, "year", "label")
    assert parts(person) == ["left out", "label", "left out", "vector"]
    assert listed(person) == nearest(TEXT, table["year"].astype(str))
    give(person, "image_emb_0", "vector")
    assert listed(person) == nearest(np.hstack([IMAGE, TEXT]), table["year"].astype(str))
    assert person.page.evaluate("document.documentElement.scrollWidth") <= viewport["width"]

    menu = person.page.get_by_label("The part of name")
    give(person, "name", "vector")
    assert (menu.input_value(), person.page.locator(".cosviz-problem").count()) == ("left out", 1)

    np.savetxt(tmp_path / "bias.csv", np.column_stack([np.ones(12), IMAGE]), delimiter=",")
    choose_file(person, tmp_path / "bias.csv")
    assert "column 1 are unlike" in person.text(".cosviz-doubt")
    person.press("Use columns 2 to 9", ".cosviz-doubt")
    assert person.page.locator(".cosviz-doubt").count() == 0
    assert listed(person) == nearest(IMAGE, [f"row {row}" for row in range(12)])


def as_csv(table, **options):
    return pd.DataFrame(table).to_csv(index=False, **options).encode()


def table_of(explorer):
    preview = whole_view(explorer).find(".//*[@class='cv-stack cosviz-preview']")
    return "" if preview is None else " ".join(preview.itertext())


def warnings_of(explorer):
    return [
        each.findtext("p") for each in whole_view(explorer).iter() if "cosviz-doubt" in each.get("class", "")
    ]


def test_numbers_that_would_swamp_the_vector_take_one_choice():
    table, explorer = np.column_stack([1.7e9 + np.arange(12) / 2, IMAGE]), PruningExplorer(data=TEXT)
    assert "column 1" in upload(explorer, "mine.csv", as_csv(table, header=False))["problem"]
    assert "not in use yet" in table_of(explorer)
    press(explorer, "Use these parts")
    assert explorer.dataset.vectors.tolist() == table.tolist()
    assert not re.search("Use these parts|not in use", table_of(explorer))
    ask(explorer, "give_part", "0-0", "left out")
    assert explorer.dataset.vectors.tolist() == IMAGE.tolist()
    assert "no such column" in ask(explorer, "give_part", "0-99", "vector")["problem"]


def test_leaving_out_one_column_does_not_end_the_doubt_about_another():
    table = np.column_stack([np.ones(12), IMAGE, np.arange(12) * 5 % 3])
    upload(explorer := PruningExplorer(data=TEXT), "mine.csv", as_csv(table, header=False))
    assert "columns 1 and 10" in warnings_of(explorer)[0]
    ask(explorer, "give_part", "0-0", "left out")
    assert "column 10" in warnings_of(explorer)[0]
    press(explorer, "Keep this reading")
    assert (warnings_of(explorer), explorer.dataset.vectors.tolist()) == ([], table[:, 1:].tolist())


def test_a_doubt_about_the_notebooks_own_file_is_settled_but_its_rows_are_not_shown(tmp_path):
    (tmp_path / "pets.json").write_text('{"cat": [3, 0, 1], "dog": [2, 1, 0]}')
    with pytest.warns(cosviz.ReadingWarning):
        explorer = PruningExplorer(tmp_path / "pets.json")
    assert (len(warnings_of(explorer)), table_of(explorer)) == (1, "")
    press(explorer, "the names of columns")
    assert (warnings_of(explorer), explorer.dataset.vectors.tolist()) == ([], [[3, 2], [0, 1], [1, 0]])
    exec(explorer.code, variables := {})
    assert variables["data"].vectors.shape == (3, 2)


def test_a_long_number_is_rounded_and_keeps_its_exponent():
    content = b"a" + b",1.260000000000000009e-03" * 20 + b"\nb" + b",-7.039999999999999591e+01" * 20
    upload(explorer := PruningExplorer(data=TEXT), "mine.csv", content)
    assert " 0.00126 … 0.00126 " in table_of(explorer)
    assert " -70.4 " in table_of(explorer)


def test_a_folded_column_can_be_found_and_left_out():
    names = [f"{first}{second}ness" for first in "abcdef" for second in "uvwxyz"]
    names[20] = "price"
    values = np.random.default_rng(1).normal(size=(12, 36)).round(3)
    upload(explorer := PruningExplorer(data=TEXT), "mine.csv", as_csv(pd.DataFrame(values, columns=names)))
    assert "price" not in table_of(explorer)
    press(explorer, "Unfold")
    assert names[10] in table_of(explorer)
    assert "No column’s name holds “cost”" in ask(explorer, "unfold", "column", "cost")["problem"]
    ask(explorer, "unfold", "column", "Pric")
    menu = whole_view(explorer).find(".//select[@aria-label='The part of price']")
    ask(explorer, "give_part", menu.get("data-set"), "left out")
    assert explorer.dataset.vectors.tolist() == np.delete(values, 20, axis=1).tolist()


NAMED = pd.concat(
    [
        pd.DataFrame({"name": NAMES, "town": [f"town {n}" for n in "mnopqrstuvwx"]}),
        pd.DataFrame(IMAGE).add_prefix("emb_"),
    ],
    axis=1,
)


def test_changing_a_part_keeps_the_query():
    upload(explorer := PruningExplorer(data=TEXT), "mine.csv", as_csv(NAMED))
    explorer.query = NAMES[5]
    ask(explorer, "give_part", "9-9", "left out")
    assert (explorer.query, explorer.dataset.vectors.shape) == (NAMES[5], (12, 7))
    ask(explorer, "give_part", "1-1", "label")
    assert explorer.query == "town r"


def test_the_table_and_the_options_belong_to_the_data_in_use():
    explorer = PruningExplorer(data=TEXT)
    ask(explorer, "read_with", "limit", "5")
    upload(explorer, "first.csv", as_csv(NAMED))
    assert len(explorer.dataset.labels) == 5
    upload(explorer, "second.csv", as_csv(NAMED))
    assert len(explorer.dataset.labels) == 12
    before = table_of(explorer)
    assert "second.csv" in before
    for refused in (
        lambda: ask(explorer, "give_part", "1-1", "vector"),
        lambda: upload(explorer, "ragged.csv", b"w,x,y\na,1,2\nb,3\n"),
        lambda: upload(explorer, "zero.csv", b"a,0,0\nb,0,0\n"),
    ):
        assert refused()["problem"]
        assert table_of(explorer) == before
    ask(explorer, "set", {"data": "uniform", "size": 50})
    assert table_of(explorer) == ""
