import json
import random
from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from playwright.sync_api import expect

from kcolor import Coloring, Problem, best_known, verify
from kcolor.io.hosts import as_host
from kcolor.render.style import class_hex
from kcolor.render.viewer import viewer_html
from tests.browser import shades
from tests.io.samples import AWKWARD_NAMES, K4, K5
from tests.render.test_figures import DAVIS, FLORENCE

pytestmark = pytest.mark.slow  # the browser takes a second for each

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
    expect(page.locator("#verdict")).not_to_have_css("background-color", "rgba(0, 0, 0, 0)")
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


# The lit lines, each cut into its edges, as points in the drawing's units.
LIT_EDGES = """() => JSON.stringify([...document.querySelectorAll("#circle .overlay path[stroke]")].flatMap((path) =>
  path.getAttribute("d").split(/(?=M)/).map((d) => {
    const edge = path.cloneNode();
    edge.setAttribute("d", d);
    const length = edge.getTotalLength();
    const points = Array.from({ length: 101 }, (_, step) => edge.getPointAtLength((length * step) / 100));
    return { hex: path.getAttribute("stroke"), points: points.map(({ x, y }) => [x, y]) };
  })))"""
TAGS = """() => [...document.querySelectorAll("#circle .tag")].map((tag) => {
  const { x, y, width, height } = tag.getBoundingClientRect();
  const toDrawing = tag.ownerSVGElement.getScreenCTM().inverse();
  const middle = new DOMPoint(x + width / 2, y + height / 2).matrixTransform(toDrawing);
  return [tag.textContent, middle.x, middle.y];
})"""
DISCS = "discs => discs.map((disc) => ['cx', 'cy', 'r'].map((key) => Number(disc.getAttribute(key))))"


def lit_edges(page):
    return json.loads(page.evaluate(LIT_EDGES))  # Playwright passes one string much faster than many numbers


def test_short_edges_pass_under_no_vertex(page, show):
    show(Coloring(64, [int(u > 0) for u, _ in combinations(range(64), 2)]))  # class 0 has edges of every length
    chip(page, 0).click()
    discs = np.array(page.locator("#circle .vertex circle").evaluate_all(DISCS))
    edges = lit_edges(page)
    assert len(edges) >= 63
    for edge in edges:
        gaps = np.linalg.norm(np.array(edge["points"])[:, None] - discs[:, :2], axis=2) - discs[:, 2]
        assert (gaps.min(axis=0) < 3.25).sum() == 2  # its own ends; 3.25 is half the line's width
        assert gaps.min(axis=1).max() > 8  # and it comes out from under them


@pytest.mark.parametrize("crossing", [False, True])
def test_a_label_sits_on_its_own_edge_and_on_no_other(page, show, crossing):
    if crossing:
        show(Coloring(4, (0, 1, 0, 0, 2, 0)))  # opens on classes 1 and 2, the two diagonals
    else:
        show(best_known(13))
        page.locator("#circle [data-vertex='5']").click()
    edges, tags = lit_edges(page), page.evaluate(TAGS)
    assert len(tags) == (2 if crossing else 12)
    for name, *at in tags:
        gaps = [(edge["hex"], np.linalg.norm(np.array(edge["points"]) - at, axis=1).min()) for edge in edges]
        assert min(gap for hex, gap in gaps if hex == class_hex(int(name))) < 6
        assert min(gap for hex, gap in gaps if hex != class_hex(int(name))) > (60 if crossing else 18)


def test_classes_named_as_colours_are_drawn_in_them(page, show):
    show(replace(K4, color_names=("red", "blue", "green", "other")))
    for color, rgb in enumerate(["rgb(255, 0, 0)", "rgb(0, 0, 255)", "rgb(0, 128, 0)"]):
        expect(page.locator(f"#circle .base [data-color='{color}'] path").last).to_have_css("stroke", rgb)


@pytest.mark.parametrize("size", [(1280, 800), (760, 560), (390, 760)])
def test_twelve_faults_are_in_view_and_the_current_one_is_marked(page, show, size):
    coloring = Coloring(6, (0, 1, 2, 3, 4, 5, 6, 7, 8, 1, 1, 1, 0, 9, 2))
    assert len(verify(coloring).split_classes + verify(coloring).unmet_pairs) >= 12
    page.set_viewport_size({"width": size[0], "height": size[1]})
    show(coloring)
    faults = page.locator("#faults button")
    expect(faults.last).to_be_in_viewport(ratio=1)
    expect(faults.first).to_be_in_viewport(ratio=1)
    faults.nth(5).click()
    expect(page.locator("#faults [aria-pressed='true']")).to_have_text([faults.nth(5).inner_text()])


def test_a_picked_panel_comes_into_view(page, show):
    show(best_known(64))
    chip(page, 100).click()
    page.get_by_text("Panels", exact=True).click()
    expect(page.locator(".panel[data-color='100']")).to_be_in_viewport(ratio=1)
    chip(page, 200).click()
    expect(page.locator(".panel[data-color='200']")).to_be_in_viewport(ratio=1)


def test_a_dashed_edge_responds_between_its_dashes(page, show):
    show(K4)
    answers = page.locator("#circle .base [data-color='2'] path").evaluate(
        """(path) => Array.from({ length: 60 }, (_, step) => {
          const { x, y } = path.getPointAtLength(100 + 2 * step).matrixTransform(path.getScreenCTM());
          return document.elementFromPoint(x, y).closest("[data-color]")?.dataset.color;
        })"""
    )
    assert set(answers) == {"2"}


def test_a_hidden_edge_does_not_respond(page, show):
    status = show(Coloring(2, (0,)))
    page.locator("#stage").hover()
    expect(status).to_contain_text("Class 0 is a tree")
    page.get_by_label("Show class 0").uncheck()
    page.locator("#stage").click()
    expect(status).to_contain_text("1 class is hidden")


def test_long_names_can_be_told_apart(page, show):
    names = tuple(f"the class of experiment number {letter} (final)" for letter in "ABCD")
    show(replace(K4, color_names=names, vertex_names=names))
    for layout, labels in (
        ("Circle", "#circle .vertex text"),
        ("Matrix", "#matrix .base text"),
        ("Panels", ".panel span"),
    ):
        page.get_by_role("button", name=layout).click()
        assert len(set(page.locator(labels).all_text_contents())) == 4
    assert page.locator(".chip span, .panel span").evaluate_all("all => all.every(e => e.scrollWidth <= e.clientWidth)")


def test_a_narrow_window_keeps_the_picture_beside_its_controls(page, show):
    page.set_viewport_size({"width": 390, "height": 700})
    show(best_known(30))
    chip(page, 80).click()
    for part in "h1", "#layouts", "#stage", "#status", "#clear":
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


@pytest.mark.parametrize("forced", ["none", "active"])
def test_dark_and_forced_colours_are_readable(page, show, forced):
    page.emulate_media(color_scheme="dark", forced_colors=forced)
    show(replace(K4, color_names=("black", "b", "c", "d")))
    page.get_by_role("button", name="Matrix").click()
    for part in page.locator("#status"), page.locator("#matrix .vertex text").first, chip(page, 0).locator("svg"):
        ground, _, lightest = shades(part)
        assert ground < 80 and lightest > 140


def test_a_host_is_drawn_with_its_own_edges_and_its_indexs_faults(page, show):
    path = Coloring(5, (0, 0, 1, 2), problem=Problem("achromatic", as_host("grid1x5")))
    status = show(path)
    expect(page.locator("h1")).to_have_text("grid1x5 in 3 colours")
    expect(page.locator("#verdict")).to_contain_text(
        "achromatic index: 1 class has edges that touch, 1 pair never meets"
    )
    page.get_by_label("0 has edges that touch").click()
    expect(status).to_have_text("Class 0 has edges that touch, at 1.")
    expect(page.locator("#circle .marked text")).to_have_text(["1"])


def test_a_split_class_is_no_fault_for_a_sister_index(page, show):
    matchings = Coloring(4, (0, 1, 2, 2, 1, 0))
    show(matchings)
    expect(page.locator("#other-index")).to_have_text("It is valid for the achromatic index.")
    expect(page.locator(".chip.faulty")).to_have_count(3)
    status = show(matchings.for_index("achromatic"))
    expect(page.locator("#verdict")).to_have_text("✓ valid: proper and complete, so its achromatic index is at least 3")
    expect(page.locator(".chip.faulty")).to_have_count(0)
    chip(page, 0).hover()
    expect(status).to_contain_text("a matching with 2 edges")


# Of points along each bold edge, the share at which the pointer finds a class that is drawn in bold there.
BOLD_HITS = """() => {
  const paths = [...document.querySelectorAll("#circle .overlay [data-class] path:last-child")];
  const hits = paths.flatMap((path) => Array.from({ length: 12 }, (_, step) => {
    const at = path.getPointAtLength((path.getTotalLength() * (step + 0.5)) / 12);
    const { x, y } = at.matrixTransform(path.getScreenCTM());
    const found = document.elementFromPoint(x, y);
    if (found.closest("[data-vertex], .tag")) return [];
    const bold = document.querySelector(`#circle [data-class="${found.closest("[data-color]")?.dataset.color}"] path`);
    bold?.setAttribute("stroke-dasharray", "none");
    bold?.setAttribute("stroke-width", 7);
    return [Boolean(bold?.isPointInStroke(at))];
  })).flat();
  return [hits.length, hits.filter(Boolean).length / hits.length];
}"""


def test_a_bold_edge_answers_the_pointer_before_a_dimmed_one(page, show):
    status = show(best_known(64))
    page.get_by_label("Vertex", exact=True).select_option("5")
    points, share = page.evaluate(BOLD_HITS)
    assert points > 200 and share > 0.99
    tag = page.locator("#circle .tag").first
    name = tag.text_content()
    tag.click()
    expect(status).to_contain_text(f"Class {name} is")


def test_the_parts_of_a_split_class_differ_and_no_label_joins_them(page, show):
    show(Coloring(4, (0, 1, 2, 3, 1, 4)))  # class 1 is the two diagonals
    lines = page.locator("#circle [data-part] path[stroke]")
    assert len(set(lines.evaluate_all("all => all.map((line) => line.getAttribute('stroke-dasharray'))"))) == 2
    assert [np.hypot(x, y) > 60 for _, x, y in page.evaluate(TAGS)] == [True, True]


def test_panels_with_long_names_have_a_key(page, show):
    names = ("Anna", "Bernhard", "Carla", "Dmitri")
    show(replace(K4, vertex_names=names))
    page.get_by_role("button", name="Panels").click()
    expect(page.locator("#panels .key text")).to_have_text(list(names))


def test_a_sparse_host_has_long_and_thick_edges(page, show):
    show(Coloring(64, (0,) * 112, problem=Problem(host=as_host("grid8x8"))))
    discs = np.array(page.locator("#circle .vertex circle").evaluate_all(DISCS))
    assert all(np.linalg.norm(discs[u, :2] - discs[v, :2]) > 4 * discs[u, 2] for u, v in as_host("grid8x8").edges)
    assert float(page.locator("#circle .base path").get_attribute("stroke-width")) > 3


def test_the_controls_agree_with_the_drawing_after_back(page, show, tmp_path):
    status = show(K4)
    page.get_by_label("Show class 3").uncheck()
    page.get_by_label("Vertex", exact=True).select_option("1")
    (tmp_path / "other.html").write_text("<p>elsewhere")
    page.goto((tmp_path / "other.html").as_uri())
    page.go_back()
    page.wait_for_timeout(200)  # a browser restores the controls after the page has loaded
    assert page.get_by_label("Show class 3").is_checked() == page.locator("#circle .base [data-color='3']").is_visible()
    is_picked = page.get_by_label("Vertex", exact=True).input_value() == "1"
    assert is_picked == status.inner_text().startswith("Vertex 1")


@pytest.mark.parametrize("layout", ["Circle", "Matrix"])
@pytest.mark.parametrize(("n", "pattern"), [(9, "Person {}"), (40, "{}")])
def test_names_can_be_read_on_a_phone(page, show, layout, n, pattern):
    show(replace(best_known(n), vertex_names=tuple(map(pattern.format, range(n)))))
    page.set_viewport_size({"width": 375, "height": 700})
    page.get_by_role("button", name=layout).click()
    pixels = """(text) => {
      const { a, b } = text.getScreenCTM();
      return parseFloat(getComputedStyle(text).fontSize) * Math.hypot(a, b);
    }"""
    assert page.locator(f"#{layout.lower()} .vertex text").first.evaluate(pixels) >= 9
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_the_arboricity_shows_the_cycle_of_two_classes_and_each_fault(page, show):
    status = show(K4.for_index("arboricity"))
    expect(page.locator("#verdict")).to_contain_text("arboricity: 1 class holds a cycle, 3 pairs make no cycle")
    expect(status).to_have_text("Class 3 holds the cycle 1 – 3 – 2 – 1.")
    page.get_by_label("0 and 2 make no cycle").click()
    expect(status).to_have_text("Classes 0 and 2 make no cycle.")
    expect(page.locator("#circle .cycle")).to_have_count(0)
    status = show(Coloring(5, (0, 0, 0, 0, 1, 2, 2, 2, 1, 1)).for_index("arboricity"))
    page.get_by_role("button", name="Clear picks").click()
    chip(page, 0).click()
    chip(page, 1).click()
    expect(status).to_have_text("Classes 0 and 1 make the cycle 0 – 2 – 1 – 0.")
    expect(page.locator("#circle .marked text")).to_have_text(["0", "1", "2"])
    expect(page.locator("#circle .cycle")).to_have_count(1)


PANEL_NAMES = """() => JSON.stringify([...document.querySelectorAll(".panel")].map((panel) =>
  [...panel.querySelectorAll("text")].map((text) => {
    const [{ x, y, width, height }, tick] = [text.getBBox(), text.previousSibling.getPointAtLength(0)];
    return { vertex: Number(text.textContent), x: x + width / 2, y: y + height / 2, width, tick: [tick.x, tick.y] };
  })))"""


def test_a_panel_names_its_hub_and_each_name_points_at_its_vertex(page, show):
    coloring = best_known(64, index="arboricity")
    show(coloring)
    page.get_by_role("button", name="Panels").click()
    for edges, names in zip(coloring.classes(), json.loads(page.evaluate(PANEL_NAMES)), strict=True):
        degree = Counter(end for edge in edges for end in edge)
        assert max(degree[name["vertex"]] for name in names) == max(degree.values())
        for name in names:
            x, y = name["tick"]
            assert round(np.arctan2(x, -y) / (2 * np.pi) * 64) % 64 == name["vertex"]
            assert max(abs(name["x"]) + name["width"] / 2, abs(name["y"]) + 32) <= 515
        for a, b in combinations(names, 2):
            assert abs(a["x"] - b["x"]) > (a["width"] + b["width"]) / 2 + 30 or abs(a["y"] - b["y"]) > 80


# For each vertex, those that the pointer finds on its disc and along its name, which is cut if the stage hides it.
UNDER_THE_POINTER = """(all) => all.map((each) => [...each.querySelectorAll("circle, text")].flatMap((shape) => {
  const { x, y, width, height } = shape.getBBox();
  return [0.1, 0.3, 0.5, 0.7, 0.9].map((share) => {
    const at = new DOMPoint(x + share * width, y + height / 2).matrixTransform(shape.getScreenCTM());
    return Number(document.elementFromPoint(at.x, at.y)?.closest("[data-vertex]")?.dataset.vertex ?? -1);
  });
}))"""


@pytest.mark.parametrize("coloring", [DAVIS, FLORENCE], ids=["Davis", "Florence"])
def test_on_a_phone_long_names_are_whole_and_a_tap_picks_its_own_vertex(page, show, coloring):
    page.set_viewport_size({"width": 375, "height": 700})
    show(coloring)
    expect(page.locator("#circle .vertex text")).to_have_text(list(coloring.vertex_names))
    found = page.locator("#circle .vertex").evaluate_all(UNDER_THE_POINTER)
    assert list(map(set, found)) == [{vertex} for vertex in range(coloring.n)]


def test_on_a_phone_a_fault_is_in_view_with_its_whole_message(page, show):
    page.set_viewport_size({"width": 375, "height": 700})
    colors = [int((u, v) != (50, 90) and (u > 0 or v > 40)) for u, v in combinations(range(128), 2)]
    status = show(Coloring(128, colors))
    expect(status).to_have_text("Class 0 is split into 2 parts: {50, 90}, one of 41 vertices.")
    assert status.evaluate("status => status.scrollHeight <= status.clientHeight")
    expect(page.locator("#circle .marked text")).to_have_text(["50", "90"])
    for part in status, *page.locator("#circle .marked").all():
        expect(part).to_be_in_viewport(ratio=0.99)
