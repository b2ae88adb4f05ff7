"""Page 05."""

import pytest
from playwright.sync_api import expect


def test_the_comparison_fills_in_and_more_pivots_prune_words(visit):
    person = visit("05_indexes")
    expect(person.page.locator(".cosviz-answer")).to_be_in_viewport()
    expect(person.page.locator(".cv-matrix")).to_be_hidden()
    person.page.get_by_text("Every index with every bound").click()
    expect(person.page.locator(".cosviz-rate-vp-tree-arccos")).to_have_count(0)
    person.page.get_by_label("Show Mult-variant and Arccos").check()
    person.page.wait_for_selector(".cosviz-rate-brute-force-own")
    assert person.number(".cosviz-rate-vp-tree-mult") < 1 < 95 < person.number(".cosviz-rate-projection-own")
    assert "brute force" in person.text(".cosviz-verdict").lower()
    assert person.number(".cosviz-pruning-rate") < 5
    wide = person.number(".cosviz-interval-width")

    person.page.locator("input[type=range][data-set=pivots]").press("End")
    expect(person.page.locator("input[data-number][data-set=pivots]")).to_have_value("100")
    assert person.number(".cosviz-pruning-rate") > 95
    assert person.number(".cosviz-interval-width") < wide / 10

    pasted = {}
    exec(person.text(".cosviz-python"), pasted)
    assert len(pasted["index"]) == 10_000
    widths = []
    for bits in (6, 7, 8):
        person.type("bits", bits)
        widths.append(person.number(".cosviz-bits-interval-width"))
    assert widths == pytest.approx([4 * widths[2], 2 * widths[2], widths[2]], rel=0.15)
    assert person.number(".cosviz-bits-pruning-rate") > 99

    person.choose("data", "cities")
    saved = person.download_table("Download as CSV")
    assert len(saved) == 4 * 7 + 3
    assert {float(row["recall"]) for row in saved} == {1}
    for row in saved:
        shown = person.number(f".cosviz-rate-{row['index']}-{row['bound'] or 'own'}")
        assert shown == pytest.approx(100 * float(row["pruning_rate"]), abs=0.06)
