"""The examples and links of the README and the docs, and the notebooks with all their cells."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
from scipy import stats

import cosviz

ROOT = Path(__file__).parents[1]
DOCUMENTS = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"^```python\n(.*?)^```", re.DOTALL | re.MULTILINE)


def named(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.name)


@named([path for path in DOCUMENTS if EXAMPLE.search(path.read_text("utf-8"))])
def test_the_examples_run(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    variables = {"__name__": "__main__"}
    for example in EXAMPLE.findall(path.read_text("utf-8")):
        exec(compile(example, path.name, "exec"), variables)


@named(DOCUMENTS)
def test_links_to_files_lead_somewhere(path):
    targets = re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", EXAMPLE.sub("", path.read_text("utf-8")))
    assert [target for target in targets if not (path.parent / target).exists()] == []


@pytest.mark.slow
@named(sorted((ROOT / "notebooks").glob("*.ipynb")))
def test_a_notebook_has_no_outputs_and_every_cell_runs(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    variables = {"__name__": "__main__"}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            assert (cell.outputs, cell.execution_count) == ([], None)
            exec(compile(cell.source, path.name, "exec"), variables)


@pytest.mark.parametrize(
    ("recipe", "peer"),
    [
        ("by_pearson", lambda row, query: stats.pearsonr(row, query).statistic),
        ("by_spearman", lambda row, query: stats.spearmanr(row, query).statistic),
        ("by_inner_product", np.dot),
    ],
)
def test_a_recipe_finds_what_brute_force_finds(recipe, peer):
    variables = {"cosviz": cosviz}
    examples = EXAMPLE.findall((ROOT / "docs" / "python.md").read_text("utf-8"))
    exec(next(example for example in examples if recipe in example), variables)
    random = np.random.default_rng(0)
    rows = (random.standard_normal((200, 9)) * random.uniform(1, 9, (200, 1)) + 3).round()  # with tied ranks
    for query in random.standard_normal((4, 9)):
        scores = np.array([peer(row, query) for row in rows])
        found = variables[recipe](rows, query, 7)
        assert scores[found.indices] == pytest.approx(np.sort(scores)[:-8:-1])
        longest = np.linalg.norm(query) * np.linalg.norm(rows, axis=1).max()
        assert found.similarities * (longest if peer is np.dot else 1) == pytest.approx(scores[found.indices])
