"""Page 04 and the report of `cosviz reproduce`, against numbers worked out here with plain trigonometry."""

import csv
import json
import math
import subprocess

import pytest
from playwright.sync_api import expect

from tests.explorers.paper.walks import through_the_page
from tests.servers import COSVIZ


def test_from_the_triangle_to_the_order_of_the_bounds(visit):
    through_the_page(visit)


def test_the_measurements_and_the_claims(visit):
    person = visit("04_paper", "precision.dtype=float32&concentration.points=sphere")
    page = person.page

    person.explorer("precision")
    assert person.number(".cosviz-error-mult") == pytest.approx(8e-7, rel=0.1)

    person.explorer("concentration")
    person.press("64", within="[data-name=concentration]")
    assert person.number(".cosviz-spread") == pytest.approx(1 / math.sqrt(64), abs=0.003)
    assert person.number(".cosviz-same-neighbours") == 100

    def averages():
        return [person.number(f".cosviz-average-{name}") for name in ("euclidean", "arccos")]

    claims = person.explorer("claims")
    assert averages() == [0.2447, 0.3121]
    person.press("where both are non-negative, as the paper says")
    assert averages() == [0.3354, 0.3855]
    expect(claims.locator("[data-claim=averages] .cv-verdict")).to_have_text("does not hold")
    person.press("wherever Arccos is non-negative")
    person.press("101")
    assert averages() != [0.2447, 0.3121]

    timing = person.explorer("timing")
    assert person.number(".cosviz-time-java-arccos") == 610.329
    expect(timing.locator(".cosviz-time-compiled-mult")).to_have_count(0)
    timing.get_by_role("button", name="Time this machine").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    person.settle()
    assert person.number(".cosviz-time-compiled-mult") > 0
    expect(timing.locator("[class^=cosviz-time-]")).to_have_count(31)
    assert "root-free test takes" in person.text(".cosviz-root-free")
    expect(claims.locator("[data-claim=cost]")).to_contain_text("Compiled, Mult takes")


def test_the_report_draws_every_figure_from_one_file(browser, tmp_path):
    folder = tmp_path / "new" / "report"
    done = subprocess.run([*COSVIZ, "reproduce", "--json", "--out", folder], capture_output=True, check=True)
    printed = json.loads(done.stdout)
    assert (len(printed["claims"]), len(printed["timings"])) == (12, 22)
    tables = {
        path.stem: list(csv.reader(path.read_text("utf-8-sig").splitlines())) for path in folder.glob("*.csv")
    }
    assert tables.keys() == {"claims", "table-1", "table-2", "order", "precision", "concentration"}
    assert [row[-1] for row in tables["claims"][1:]] == [claim["verdict"] for claim in printed["claims"]]
    assert tables["table-2"][3][:3] == ["Arccos", "610.329", "3.267"]

    with browser.new_context(offline=True) as context:
        page, requests, errors = context.new_page(), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto((folder / "report.html").as_uri(), timeout=120_000)
        for number, panels in enumerate((3, 6, 5, 3, 1), 1):
            section = page.locator("section", has_text=f"Figure {number}:")
            expect(section.locator(":is(g.hm image, .trace.scatter)").first).to_be_attached()
            assert section.locator(".js-plotly-plot").evaluate("plot => plot.data.length") == panels
        assert (requests, errors) == ([page.url], [])
