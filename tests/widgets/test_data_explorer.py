"""The choice of data, and what a saved file says about it."""

import pytest

from cosviz.authoring import Data, explorer
from cosviz.explorers import GapsExplorer
from tests.asking import ask


@pytest.mark.parametrize("as_given", [str, lambda path: path])
def test_a_figure_may_start_from_a_file(tmp_path, as_given):
    path = tmp_path / 'my "trees".csv'
    path.write_text("name,a,b\nalder,3,4\nbirch,0,1\n")
    figure = explorer("Rows", data=Data(as_given(path)))(lambda data: data.labels[0])()
    assert figure.result == "alder"
    assert path.name in figure._settings["data"].options().values()
    exec(figure.code.rpartition("\n")[0], pasted := {})
    assert pasted["data"].vectors.tolist() == [[3, 4], [0, 1]]
    ask(figure, "set", {"data": "cities"})
    assert len(figure.dataset.labels) == 7000
    ask(figure, "set", {"data": str(path)})
    assert figure.result == "alder"


def test_a_saved_file_names_a_size_only_for_data_that_has_it_and_how_a_file_was_read(tmp_path):
    assert "size=200, dimension=8" in GapsExplorer("uniform", size=200)._settings_in_words()
    gaps = GapsExplorer("cities")
    assert "data=cities, seed=0" in gaps._settings_in_words()
    (tmp_path / "mine.csv").write_text("a,b,price\n1,0,2\n0,1,3\n1,1,1\n")
    gaps._read(tmp_path / "mine.csv", {"ignore_columns": "price"})
    assert gaps._settings_in_words().endswith("ignore_columns=price")
