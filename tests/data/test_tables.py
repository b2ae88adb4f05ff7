"""Tables as people save them: each gives the clean file's vectors, or names the option that settles it."""

import codecs
import csv
import re
import unicodedata

import numpy as np
import pandas as pd
import pytest

from tests.data.samples import BODY, CSV, FRAME, LABELS, PACKED, ROWS, VECTORS

SEMICOLONS = FRAME.to_csv(index=False, sep=";", decimal=",")
NUMBERED = pd.DataFrame(VECTORS, index=LABELS)


def cells(form):
    return pd.DataFrame({"place": LABELS, "cell": [form(vector) for _, vector in ROWS]}).to_csv(index=False)


SAME = {
    "utf-8 mark": CSV.encode("utf-8-sig"),
    "utf-16": CSV.replace(",", "\t").encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + CSV.encode("utf-16-be"),
    "utf-16 unmarked": CSV.encode("utf-16-le"),
    "utf-32": CSV.encode("utf-32"),
    "windows-1252": SEMICOLONS.encode("cp1252"),
    "separate accents": unicodedata.normalize("NFD", CSV),
    "old mac line ends": CSV.replace("\n", "\r"),
    "doubled line ends": CSV.replace("\n", "\r\r\n"),
    "no header": BODY,
    "label last": FRAME[["u", "v", "w", "place"]].to_csv(index=False, header=False),
    "label within": FRAME[["u", "place", "v", "w"]].to_csv(index=False),
    "pipes": CSV.replace(",", "|"),
    "spaces and quotes": FRAME.to_csv(index=False, sep=" ", quoting=csv.QUOTE_NONNUMERIC),
    "all quoted": FRAME.to_csv(index=False, quoting=csv.QUOTE_ALL),
    "quoted decimal commas": FRAME.to_csv(index=False, decimal=","),
    "space after commas": CSV.replace(",", ", "),
    "delimiter at the end": CSV.replace("\n", ",\n"),
    "excel's hint": "sep=;\n" + SEMICOLONS,
    "code fence": f"```csv\n{CSV}```\n",
    "title": "Places, 2021\n\n" + CSV,
    "title without header": "Places\n" + BODY,
    "padded details": "Exported,2021,,\nRows,6,,\n,,,\n" + CSV,
    "group names": ",first,,second\n" + CSV,
    "units": "place,u,v,w\n,km,km,s\n" + BODY,
    "no units": "place,u,v,w\n,-,-,-\n" + BODY,
    "empty rows": CSV.replace("\nOslo", "\n,,,\n  \nOslo") + ",,,\n\n",
    "totals": CSV + "Total," + ",".join(map(str, VECTORS.sum(axis=0))),
    "typographic minus": CSV.replace("-", "−"),
    "accountants' minus": re.sub(r"-([\d.]+)", r"(\1)", CSV),
    "row index": FRAME.to_csv(),
    "row index saved twice": FRAME.reset_index(names="Unnamed: 0").to_csv(),
    "shuffled row index": FRAME.set_axis([9, 4, 7, 1, 0, 3]).to_csv(),
    "row index without header": FRAME.to_csv(header=False),
    "row names as R writes them": FRAME.to_csv(index_label=False),
    "id column": FRAME.assign(placeId=[40, 12, 77, 5, 6, 90]).to_csv(index=False),
    "class column": FRAME.assign(label=[0, 1, 0, 1, 2, 2]).to_csv(index=False),
    "other text": FRAME.assign(kind="city", seen="2021-09-29")[["kind", *FRAME, "seen"]].to_csv(index=False),
    "numbered columns": NUMBERED.to_csv(),
    "years as columns": NUMBERED.set_axis([2019, 2020, 2021], axis=1).to_csv(index_label="name"),
    "printed array": cells(np.array),
    "array's repr": cells(lambda vector: repr(np.float32(vector))),
    "list of scalars": cells(lambda vector: str(list(np.float32(vector)))),
    "tensor": cells(lambda vector: f"tensor([{vector}], device='cuda:0')"),
    "tuple": cells(tuple),
    "braces": cells(lambda vector: "{" + ",".join(map(str, vector)) + "}"),
    "no brackets": cells(lambda vector: " ".join(map(str, vector))),
    "no quotes": PACKED.to_csv(index=False).replace('"', ""),
}


@pytest.mark.parametrize("kind", SAME)
def test_same_as_the_clean_file(read, kind):
    data = read(SAME[kind])
    assert (data.labels, data.vectors.tolist()) == (LABELS, VECTORS.tolist())


@pytest.mark.parametrize(
    ("kind", "note"),
    [
        ("windows-1252", "Windows-1252, which gives 'Zürich' on line 2"),
        ("title", "Skipped line 1, above the data: 'Places 2021'"),
        ("id column", "Left out column 'placeId'"),
        ("other text", "Left out columns 'kind' and 'seen': text"),
        ("totals", "Left out the last row, 'Total'"),
        ("numbered columns", "numbers on line 1 for column names"),
    ],
)
def test_what_was_assumed_or_left_out_is_noted(read, kind, note):
    assert note in " ".join(read(SAME[kind]).notes)


def test_a_clean_file_needs_no_notes(read):
    data = read(CSV)
    assert data.notes == []
    assert data.summary == "vectors.csv: 6 rows of 3 dimensions, labelled by column 'place'."


@pytest.mark.parametrize(
    ("content", "vectors"),
    [
        ("1,2,3\n4,5,6\n", [[1, 2, 3], [4, 5, 6]]),
        ("0,1\n1,0\n1,1\n", [[0, 1], [1, 0], [1, 1]]),
        ("1 2\n3 4\n", [[1, 2], [3, 4]]),
        ("0.5,1,2", [[0.5, 1, 2]]),
        ("word,a,b\n1999,1.5,2\n2000,2,3\ntea,1,1\n", [[1.5, 2], [2, 3], [1, 1]]),
        ("x\n1.5\n-2\n", [[1.5], [-2]]),
        ("x,y,z\n1,0.5,0.1\n2,0.5,0.2\n3,0.1,0.2\n", [[1, 0.5, 0.1], [2, 0.5, 0.2], [3, 0.1, 0.2]]),
        ("0,1,2\n0.5,1.0,2.0\n", [[0.5, 1, 2]]),
        ('v\n"[0.5, -1, 2]"\n"[1, 2, 3.5]"\n', [[0.5, -1, 2], [1, 2, 3.5]]),
        ("a;b\n1.234,5;2\n-3;1 000\n", [[1234.5, 2], [-3, 1000]]),
        ('a,b\n"1,234.5",2\n-3,"1,000"\n', [[1234.5, 2], [-3, 1000]]),
        ('"\t1.5\t2\nb\t3\t4\n"\t5\t6\n', [[1.5, 2], [3, 4], [5, 6]]),
        ("12_3,0.1,1e-200\n12_4,0.30000000000000004,1e200\n", [[0.1, 1e-200], [0.1 + 0.2, 1e200]]),
    ],
)
def test_small_tables(read, content, vectors):
    assert read(content).vectors.tolist() == vectors


IDS = "".join(f"{100 + 7 * row},0.5,1.5\n" for row in range(5))
AMBIGUOUS = [
    ("0,1,2\n3,4,5\n", "header", "yes", [[3, 4, 5]]),
    ("0,1,2\n3,4,5\n", "header", False, [[0, 1, 2], [3, 4, 5]]),
    ("a;b\n1,250;2,500\n", "decimal", ",", [[1.25, 2.5]]),
    ("a;b\n1.250;2.500\n", "decimal", ",", [[1250, 2500]]),
    ("a;b\n" + "1;2\n" * 300 + "1,250;2\n", "decimal", ",", [[1, 2]] * 300 + [[1.25, 2]]),
    ("Москва,1.5,2\n".encode("cp1251"), "encoding", "cp1251", [[1.5, 2]]),
    ("東京,1.5,2\n".encode("gbk"), "encoding", "gbk", [[1.5, 2]]),
    (IDS, "ignore_columns", 1, [[0.5, 1.5]] * 5),
    (IDS, "ignore_columns", "none", [[100 + 7 * row, 0.5, 1.5] for row in range(5)]),
    ('a,b\n"[1, 2]","[3, 4]"\n', "vector_columns", "B", [[3, 4]]),
    ("n,x,y\n7,0.5,1\n9,2,3.5\nQ,1,1\n", "label_column", "n", [[0.5, 1], [2, 3.5], [1, 1]]),
    ("a~1.5~2\nb~3~4\n", "delimiter", "~", [[1.5, 2], [3, 4]]),
]


@pytest.mark.parametrize(("content", "option", "value", "vectors"), AMBIGUOUS, ids=[a[1] for a in AMBIGUOUS])
def test_the_message_names_the_option_that_settles_it(read, content, option, value, vectors):
    with pytest.raises(ValueError, match=f"^vectors.csv: .*options? .*{option}"):
        read(content)
    assert read(content, **{option: value}).vectors.tolist() == vectors


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CSV + "Bern,1,2\n", "line 8, which starts with 'Bern', has 3 cells, but the table has 4"),
        (CSV + "Bern, CH,1,2,3\n", "line 8, .* has 5 cells"),
        ("Bern,1,2\n" + BODY, "line 1, "),
        ("Bern,one,2,3\n" + BODY, "line 1, column 2: 'one' is not a number"),
        (CSV + '"two\nlines",1,2,3\nBern,1,x,3\n', "line 10, column 'v': 'x'"),
        (CSV + "Bern,1,10²,3\n", "'10²' is not a number"),
        ("a,b,c\nx,5%,1\ny,7%,2\n", "line 2, column 'b': '5%'"),
        (CSV + '",1,2,3\nBern,1,2,3\n",1,2,3\n', "line 8 opens a quotation mark"),
        (cells(lambda vector: np.zeros(2000)), r"line 2, .*shortened with '\.\.\.'"),
        (cells(lambda vector: str(vector)[:-1]), "no closing bracket"),
        (CSV.encode() + "Genève,1,2,3".encode("cp1252"), "line 8 is not UTF-8, though other text is"),
        ("place,u,v\n", "no rows of numbers"),
    ],
    ids=range(12),
)
def test_a_broken_table_is_refused_at_its_line(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_missing_values_keep_their_row_and_are_noted(read):
    data = read("name,a,b\nx,,2.5\n,0,0\nz,1.5,n/a\nw,1,1\n")
    np.testing.assert_array_equal(data.vectors, [[np.nan, 2.5], [0, 0], [1.5, np.nan], [1, 1]])
    assert data.labels == ["x", "row 1", "z", "w"]
    assert "1 row with only zeros: 1," in data.notes[-2]
    assert "2 rows with a missing or infinite value: 0 and 2," in data.notes[-1]


def test_a_code_page_that_shows_only_late(read):
    data = read(("a,1.5,2\n" * 20_000 + "Genève,1,2\n").encode("cp1252"))
    assert (len(data.labels), data.labels[-1]) == (20_001, "Genève")


def test_a_vector_longer_than_the_csv_module_allows(read):
    vector = np.random.default_rng(0).normal(size=10_000).tolist()
    assert read(f'a,"{vector}"\n').vectors.tolist() == [vector]


def test_blank_options_are_no_options(read):
    assert read(CSV, format="", header="", label_column="", ignore_columns="", limit="").labels == LABELS


@pytest.mark.parametrize(
    "option",
    [
        {"limit": 0},
        {"limit": 1.5},
        {"format": "xml"},
        {"encoding": "zlib"},
        {"encoding": "unicode_escape"},
        {"delimiter": ";;"},
        {"decimal": ";"},
        {"header": "maybe"},
        {"label_column": "nowhere"},
        {"ignore_columns": [9]},
    ],
    ids=str,
)
def test_a_wrong_option_is_named(read, option):
    with pytest.raises(ValueError, match=next(iter(option))):
        read(CSV, **option)
