"""A walk through the page, for the dashboard and the static site alike."""

import math

import pytest
from playwright.sync_api import expect


def through_the_page(visit):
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
        (round(float(row["sim(x,z)"]), 2), round(float(row["sim(z,y)"]), 2)): float(row["raw gap"])
        for row in rows
    }
    assert gaps[0.8, 0.9] == pytest.approx(0.36 - 0.34)
    page.mouse.click(*person.centre("[data-link='euclidean mult-lb2'] circle"))
    expect(order.locator(".cosviz-relation")).to_have_text("No order.")
    expect(order.locator(".annotation-text")).to_have_text(["Mult-LB2 wins", "Euclidean wins"])
    assert person.parameters()["order.first"] == "mult-lb2"
