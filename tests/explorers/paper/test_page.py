"""Page 04 and the report of `cosviz reproduce`, against numbers worked out here with plain trigonometry."""

import csv
import json
import math
import subprocess

import pytest
from playwright.sync_api import expect

from tests.servers import COSVIZ


def test_from_the_triangle_to_the_order_of_the_bounds(visit):
    person = visit("04_paper", "x=170&y=10&z=270&derivation.b=0.9")
    page = person.page
    assert page.evaluate("globalThis.Plotly === undefined")
    expect(page.locator(".cosviz-verdict-angle")).to_be_in_viewport()
    assert person.text(".cosviz-verdict-cosine") == "✓ holds"

    left, top = person.centre("[data-figure=vectors] .cv-wash")
    person.drag(
        ".cosviz-handle-z", left + 150 * math.cos(math.radians(60)), top - 150 * math.sin(math.radians(60))
    )
    direct, to_z, from_z = map(math.radians, (160, 110, 50))
    distances = {"cosine": lambda t: 1 - math.cos(t), "chord": lambda t: 2 * math.sin(t / 2), "angle": float}
    for name, distance in distances.items():
        assert person.number(f".cosviz-direct-{name}") == pytest.approx(distance(direct), abs=6e-4)
        assert person.number(f".cosviz-detour-{name}") == pytest.approx(
            distance(to_z) + distance(from_z), abs=6e-4
        )
    assert [person.text(f".cosviz-verdict-{name}") for name in distances] == [
        "✗ broken",
        "✓ holds",
        "✓ holds",
    ]

    page.keyboard.press("ArrowRight")
    expect(page.locator(".cosviz-handle-z")).to_have_attribute("aria-valuenow", "59")
    assert person.parameters()["z"] == "59"
    expect(page.locator("[data-name=claims]")).not_to_have_attribute("data-ready", "")

    steps = person.explorer("derivation")
    person.press("Mult-LB2", within="[data-name=derivation]")
    assert steps.locator(".cosviz-step-value").all_text_contents() == ["0.458", "0.340", "0.340", "0.340"]
    expect(steps.locator("[data-loosens] math")).to_contain_text("max")
    _, top = person.centre("[data-figure=symmetric] .cv-handle")
    person.drag("[data-figure=symmetric] .cv-handle", 0, top)
    assert person.text(".cosviz-symmetric") == "−0.800 ± 0.000"

    person.explorer("figures")
    page.locator("[data-plot=figure-1]").scroll_into_view_if_needed()
    page.wait_for_selector("[data-plot=figure-1][data-drawn]")
    area = page.locator("[data-plot=figure-1] .nsewdrag[data-subplot=x2y2]").bounding_box()
    page.mouse.move(area["x"] + area["width"] * 0.75, area["y"] + area["height"] * 0.25, steps=3)
    expect(page.locator("[data-plot=figure-1] .hovertext")).to_contain_text("0.5000")

    order = person.explorer("order")
    page.mouse.click(*person.centre("[data-link='mult-lb2 mult-lb1'] circle"))
    expect(order.locator(".cosviz-relation")).to_have_text("Mult-LB1 ≥ Mult-LB2.")
    rows = person.download_table("Save order-gap as CSV")
    gaps = {
        (round(float(row["sim(x,z)"]), 2), round(float(row["sim(z,y)"]), 2)): float(row["value"])
        for row in rows
    }
    assert gaps[0.8, 0.9] == pytest.approx(0.36 - 0.34)
    page.mouse.click(*person.centre("[data-link='euclidean mult-lb2'] circle"))
    expect(order.locator(".cosviz-relation")).to_have_text("No order.")
    expect(order.locator(".annotation-text")).to_have_text(["Mult-LB2 wins", "Euclidean wins"])
    assert person.parameters()["order.first"] == "mult-lb2"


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
