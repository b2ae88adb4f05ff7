"""Page 07 in a browser, against plain NumPy."""

import numpy as np
import pytest
from playwright.sync_api import expect

import cosviz
from cosviz.data.bundled import on_sphere
from cosviz.drawing.view import SIZE
from cosviz.explorers.clustering.world import VIEW, cities


def on_screen(root, longitude, latitude):
    globe = root.locator(".cv-world")
    globe.scroll_into_view_if_needed()
    box = globe.bounding_box()
    return tuple((box["x"], box["y"]) + VIEW.project(on_sphere(longitude, latitude))[0] * box["width"] / SIZE)


def test_centres_are_dragged_a_city_is_followed_and_pictures_are_clustered(visit):
    person = visit("07_clustering", "clusters.data=fashion&clusters.k=6")
    first = person.explorer("kmeans")
    person.drag("[data-name=kmeans] .cosviz-centre-3", *on_screen(first, 25, -25))
    person.page.keyboard.press("ArrowUp")
    person.settle()
    start = np.array(person.parameters()["start"].split(","), float).reshape(6, 2)
    assert start[2] == pytest.approx((26.5, -23), abs=1.5)
    sizes = np.bincount((cities().vectors @ on_sphere(*start.T).T).argmax(axis=1))
    assert [person.number(f".cosviz-size-{centre}") for centre in range(1, 7)] == sizes.tolist()
    first.get_by_role("button", name="Play").click()
    expect(first.locator(".cosviz-changed")).to_contain_text("cities change their centre")
    person.type("iteration", 300, "[data-name=kmeans]")
    expect(first.locator("figcaption")).to_contain_text("These are the clusters")

    drift = person.explorer("drift")
    x, y = person.centre(".cosviz-handle-own")
    person.drag(".cosviz-handle-own", x - 60, y + 80)
    expect(drift.locator("figcaption")).to_contain_text("only a comparison can tell")

    crossing = person.explorer("crossing")
    person.page.mouse.click(*on_screen(crossing, 57.5, -20.2))
    expect(crossing.locator(".cosviz-city")).to_have_text("Port Louis")
    rows = person.download_table("Save crossing as CSV")[1:]
    crossed = [float(row["least to its own centre"]) <= float(row["most to any other"]) for row in rows]
    assert crossed == [row["compared"] == "1" for row in rows]
    assert 0 < sum(crossed) < len(rows) / 2

    person.explorer("sparing")
    assert int(person.text(".cosviz-spared").split()[0].replace(",", "")) > 0.8 * len(cities().labels)

    clusters = person.explorer("clusters")
    pictures = cosviz.load("fashion").vectors.astype(float)
    pictures /= np.linalg.norm(pictures, axis=1, keepdims=True)
    person.type("min_similarity", 0.985)
    expect(clusters.locator(".cosviz-pairs")).to_have_text(
        str(np.triu(pictures @ pictures.T >= 0.985, 1).sum())
    )
    left, top = person.centre("[data-figure=pairs] .cv-handle")
    person.drag("[data-figure=pairs] .cv-handle", left - 150, top)
    least = float(person.parameters()["clusters.min_similarity"])
    assert least < 0.98
    assert person.number(".cosviz-pairs") == np.triu(pictures @ pictures.T >= least, 1).sum()
    assert clusters.locator(".cosviz-clusters img").count() == 6 * 5
    assert person.number(".cosviz-spared-mult") > person.number(".cosviz-spared-eucl-lb")
