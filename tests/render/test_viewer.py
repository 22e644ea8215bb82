import random
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from kcolor import Coloring
from kcolor.render.structure import structure_of
from kcolor.render.viewer import viewer_html
from tests.formats.samples import AWKWARD_NAMES, K4, K5

# K4: the classes 0, 1 and 2 are the edges from vertex 0 to 1, 2 and 3; class 3 is the triangle on 1, 2, 3.


@pytest.fixture
def show(page, tmp_path):
    def show(coloring):
        (tmp_path / "page.html").write_text(viewer_html(coloring), "utf-8")
        page.goto((tmp_path / "page.html").as_uri())
        return page.locator("#status")

    return show


def chip(page, color):
    return page.locator(f"#classes [data-color='{color}']")


def test_structure_counts_sizes_and_meetings():
    structure = structure_of(Coloring(4, (0, 1, 1, 1, 2, 3)))  # on {0,1}, {0,1,2,3}, {1,3} and {2,3}
    assert (structure.sizes, structure.meetings, structure.vertex_sets) == ({1: 3, 3: 1}, {0: 1, 1: 2, 2: 3}, 4)
    assert structure_of(Coloring(13, (0,) * 78)).theorem_size == 3


def test_the_verdict_and_the_counts(page, show):
    show(K4)
    expect(page.locator("#verdict")).to_have_text("✓ valid: connected and complete, so ψc(4) ≥ 4")
    assert [row.split() for row in page.locator("#sizes tbody tr").all_inner_texts()] == [["1", "3"], ["3", "1"]]
    assert page.locator("#meetings tbody").inner_text().split() == ["1", "6"]
    expect(page.locator("#sizes b")).to_have_text("1.30")


def test_hover_isolate_and_meet(page, show):
    status = show(K4)
    chip(page, 3).hover()
    expect(status).to_contain_text("3 edges on the vertices 1, 2, 3")
    chip(page, 3).click()
    page.locator("h1").hover()
    expect(page.locator("#circle .held text")).to_have_text(["1", "2", "3"])
    chip(page, 1).click()
    expect(status).to_have_text("Classes 3 and 1 meet at vertex 2.")
    expect(page.locator("#circle .marked text")).to_have_text(["2"])


def test_a_vertex_shows_its_colours(page, show):
    status = show(K4)
    page.locator("#circle [data-vertex='2']").click()
    expect(status).to_have_text("Vertex 2 has 2 colours: 1, 3.")
    page.get_by_label("Vertex", exact=True).select_option("0")
    expect(page.locator(".chip.lit")).to_have_text(["0", "1", "2"])


def test_hiding_holds_in_every_layout(page, show):
    show(K4)
    page.get_by_label("Show class 3").uncheck()
    expect(page.locator("#circle .base [data-color='3']")).to_be_hidden()
    expect(page.locator("#circle .base [data-color='0']")).to_be_visible()
    page.get_by_role("button", name="Matrix").click()
    expect(page.locator("#matrix .base text:visible")).to_have_text(list("001122"))
    page.get_by_role("button", name="Panels").click()
    expect(page.locator(".panel:visible")).to_have_count(3)
    page.get_by_role("button", name="Show all").click()
    expect(page.locator(".panel:visible")).to_have_count(4)


def test_the_keyboard_alone(page, show):
    status = show(K4)
    for key in ["Tab"] * 8 + ["Enter", "ArrowRight", "ArrowRight", "Enter"]:
        page.keyboard.press(key)
    expect(status).to_have_text("Classes 0 and 2 meet at vertex 0.")
    page.keyboard.press("Escape")
    page.keyboard.press("h")
    expect(page.get_by_label("Show class 2")).not_to_be_checked()
    expect(status).to_contain_text("1 class is hidden")


def test_an_invalid_colouring_opens_on_its_first_fault(page, show):
    status = show(Coloring(4, (0, 1, 3, 4, 2, 0)))
    expect(page.locator("#verdict")).to_have_text("✗ invalid: 1 class is split, 2 pairs never meet")
    expect(status).to_have_text("Class 0 is split into 2 parts: {0, 1}, {2, 3}.")
    page.get_by_role("button", name="3 and 4 never meet").click()
    expect(status).to_have_text("Classes 3 and 4 never meet.")


def test_names_stay_text(page, show):
    provenance = {AWKWARD_NAMES[0]: AWKWARD_NAMES[0]}
    show(replace(K5, vertex_names=AWKWARD_NAMES[:5], color_names=AWKWARD_NAMES, provenance=provenance))
    for layout in "Matrix", "Panels":
        page.get_by_role("button", name=layout).click()
    expect(page.locator(".chip span")).to_have_text(list(AWKWARD_NAMES))
    expect(page.locator("#provenance dd")).to_have_text(AWKWARD_NAMES[0])
    expect(page.locator("img")).to_have_count(0)


def test_the_largest_search_in_a_small_sandboxed_frame(page):
    """MLflow's artifact pane is such a frame."""
    colors = [edge % 274 for edge in range(2016)]
    random.Random(1).shuffle(colors)
    page.set_content('<iframe sandbox="allow-scripts" width="760" height="560"></iframe>')
    page.locator("iframe").evaluate("(frame, html) => frame.srcdoc = html", viewer_html(Coloring(64, colors)))
    frame = page.frame_locator("iframe")
    frame.get_by_role("button", name="Clear picks").click()
    chip(frame, 273).click()
    expect(frame.locator("#status")).to_contain_text("Class 273 is")
    frame.get_by_role("button", name="Panels").click()
    expect(frame.locator(".panel")).to_have_count(274)
    assert frame.locator("html").evaluate("html => html.scrollWidth <= html.clientWidth")
