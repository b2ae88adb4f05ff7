"""The files that install cosviz."""

import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]


def test_the_conda_environment_is_in_step_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    *packages, from_pip = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))[
        "dependencies"
    ]
    python = f"python{project['requires-python']}"
    # A marker is about PyPI's wheels; conda finds the builds that exist by itself.
    needed = [each.partition(";")[0] for each in project["dependencies"] if not each.startswith("numba<")]
    assert set(packages) == {python, "pip", *needed, *extras["parquet"], *extras["xlsx"]}
    assert from_pip == {"pip": ["."]}


@pytest.mark.parametrize(("machine", "is_capped"), [("x86_64", True), ("arm64", False)])
def test_an_intel_mac_gets_a_numba_that_has_a_wheel(machine, is_capped):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    mac = {"sys_platform": "darwin", "platform_machine": machine}
    numba = [each for each in map(Requirement, project["dependencies"]) if each.name == "numba"]
    applying = [each for each in numba if not each.marker or each.marker.evaluate(mac)]
    assert any("0.63" not in each.specifier for each in applying) == is_capped


@pytest.mark.parametrize(
    ("system", "machine", "is_asked_for"),
    [("win32", "ARM64", False), ("win32", "AMD64", True), ("darwin", "arm64", True)],
)
def test_pyarrow_is_asked_for_where_it_has_a_wheel(system, machine, is_asked_for):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    [pyarrow] = [each for each in map(Requirement, project["dependencies"]) if each.name == "pyarrow"]
    assert pyarrow.marker.evaluate({"sys_platform": system, "platform_machine": machine}) == is_asked_for


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
@pytest.mark.parametrize(("system", "folder"), [("", "bin"), ("Windows_NT", "Scripts")])
def test_make_run_serves_without_compiling_first(system, folder):
    plan = subprocess.check_output(["make", "--dry-run", "--always-make", "run", f"OS={system}"], cwd=ROOT)
    assert f".venv/{folder}/cosviz serve".encode() in plan
    assert b"compiling" not in plan


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
def test_make_says_which_python_it_needs(tmp_path):
    for name in ("Makefile", "pyproject.toml", "cosviz/bounds.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    # `false` answers the version check as an old Python does.
    result = subprocess.run(["make", "run", "PYTHON=false"], cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode != 0
    assert "needs Python 3.11 or newer" in result.stderr
    assert not (tmp_path / ".venv").exists()
