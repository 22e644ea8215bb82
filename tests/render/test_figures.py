import io
import re
from dataclasses import replace
from itertools import combinations
from math import comb, dist
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import rc_context
from matplotlib.path import Path as Outline
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D
from PIL import Image, ImageColor

from kcolor import Coloring, InputError, Problem, best_known, save, verify
from kcolor.io.faults import summary
from kcolor.io.hosts import as_host
from kcolor.io.names import vertex_names
from kcolor.render import draw, thumbnail
from kcolor.render.layouts import scene_of
from kcolor.render.placement import placement_of, placement_with_names
from kcolor.render.scene import LAYOUTS
from kcolor.render.style import FAULT, INK, class_dashes, class_hex, class_hexes, shortened
from kcolor.render.thumbnail import thumbnail_png
from kcolor.render.viewer import structure_of, viewer_html
from tests.io.samples import AWKWARD_NAMES, K4, K5, read

NAMED = replace(K5, vertex_names=AWKWARD_NAMES[:5], color_names=(*AWKWARD_NAMES[:5], "$\\frac$ 图"))
SPLIT = Coloring(4, (0, 1, 1, 1, 1, 0))
GRID = Coloring(64, (0,) * 112, problem=Problem(host=as_host("grid8x8")))


def shows(png, hex):
    wanted, image = ImageColor.getrgb(hex), Image.open(io.BytesIO(png)).convert("RGB")
    return any(all(abs(a - b) < 16 for a, b in zip(rgb, wanted, strict=True)) for _, rgb in image.getcolors(2**20))


def test_the_thumbnail_shows_every_class_and_flags_a_fault():
    assert all(shows(thumbnail_png(K4), class_hex(color)) for color in range(4))
    assert shows(thumbnail_png(SPLIT), FAULT)
    assert not shows(thumbnail_png(Coloring(2, (0,))), FAULT)


def test_the_largest_search_has_no_two_classes_alike():
    assert len({(class_hex(color), class_dashes(color)) for color in range(300)}) == 300


def test_each_layout_draws_each_edge_in_its_class():
    hexes = [class_hex(color) for color in K5.colors]
    assert [line.hex for line in scene_of(K5, "circle").lines[:10]] == hexes
    assert sorted(line.hex for line in scene_of(K5, "panels").lines) == sorted(hexes)
    assert [label.text for label in scene_of(K5, "matrix").labels[:20:2]] == list(map(str, K5.colors))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_only_an_invalid_figure_carries_a_verdict(layout):
    assert scene_of(SPLIT, layout).labels[-1].text == "n=4 k=2 invalid: 1 class is split"
    assert not any("valid" in label.text for label in scene_of(K4, layout).labels)


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    ("name", "layout", "start"),
    [("a.svg", "matrix", b"<?xml"), ("a.PDF", "panels", b"%PDF"), ("a.png", "circle", b"\x89PNG")],
)
@pytest.mark.slow
def test_figures_take_any_names_and_repeat_exactly(tmp_path, name, layout, start):
    for folder in "first", "second":
        draw(NAMED, tmp_path / folder / name, layout=layout)
    content = (tmp_path / "first" / name).read_bytes()
    assert content.startswith(start)
    assert content == (tmp_path / "second" / name).read_bytes()


def test_names_stay_text_in_tikz(tmp_path):
    draw(NAMED, tmp_path / "a.tikz")
    tikz = (tmp_path / "a.tikz").read_text("utf-8")
    assert r"{\$\textbackslash{}frac\$ [U+56FE]};" in tikz
    assert "\\input" not in tikz
    assert not re.search(r"(?<!\\)[$%#&_^~]", tikz)


def test_what_cannot_be_drawn_is_refused(tmp_path):
    with pytest.raises(InputError, match="up to n = 128"):
        draw(Coloring(129, (0,) * comb(129, 2)), tmp_path / "a.html")
    with pytest.raises(InputError, match="layout must be one of"):
        draw(K4, tmp_path / "a.svg", layout="spiral")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_the_view_command(kcolor, tmp_path):
    save(SPLIT, tmp_path / "a.csv")
    assert "1 class is split" in kcolor("view", "a.csv", "--out", "a.tex", "--layout", "matrix").stderr
    assert (tmp_path / "a.tex").read_text().count("rectangle") == 12
    assert ".html, .svg" in kcolor("view", "a.csv", "--out", "a.gif", status=2).stderr


def test_large_panels_show_only_the_vertices_of_their_class():
    coloring = Coloring(64, [edge % 274 for edge in range(2016)])
    held = sum(len({vertex for edge in edges for vertex in edge}) for edges in coloring.classes())
    assert sum(disc.hex != FAULT for disc in scene_of(coloring, "panels").discs) == held + 64  # and the key


@pytest.mark.parametrize("layout", ["circle", "panels"])
@pytest.mark.parametrize("n", [13, 14, 30, 64, 128])
@pytest.mark.slow
def test_no_edge_touches_a_vertex_between_its_ends(n, layout):
    scene = scene_of(Coloring(n, (0,) * comb(n, 2)), layout)
    discs = [disc for disc in scene.discs if disc.hex == INK][:n]
    t = np.linspace(0, 1, 300)[:, None]
    for v, line in enumerate(scene.lines[: n - 1], 1):  # the edges at vertex 0, which are of every length
        start, end = np.array(line.start), np.array(line.end)
        trace = (1 - t) ** 2 * start + 2 * t * (1 - t) * (line.control or (start + end) / 2) + t**2 * end
        others = np.array([disc.center for disc in discs[1:v] + discs[v + 1 :]])
        assert np.linalg.norm(trace[:, None] - others, axis=2).min() > discs[0].radius + line.width / 2


@pytest.mark.slow
def test_tikz_and_svg_draw_the_curves(tmp_path):
    coloring = Coloring(15, (0,) * 105)
    draw(coloring, tmp_path / "a.tikz")
    first = re.search(r"\\draw.*\] (.*\.\. controls.*);", (tmp_path / "a.tikz").read_text())[1]
    a, b, c, d = np.array(re.findall(r"\((.*?),(.*?)\)", first), float)
    line = scene_of(coloring, "circle").lines[0]
    middle = (np.array(line.start) + 2 * np.array(line.control) + line.end) / 4
    assert dist((a + 3 * b + 3 * c + d) / 8, middle) < 0.01
    assert len(re.findall(r'd="M [-\d. ]+\sQ [-\d. ]+\s"', draw(coloring)._repr_svg_())) == 105


def test_classes_named_as_colours_have_them(tmp_path):
    named = replace(K4, color_names=("red", "Blue", "dark green", "#FA0"))
    hexes = ["#ff0000", "#0000ff", "#006400", "#ffaa00"]
    assert [line.hex for line in scene_of(named, "circle").lines[:4]] == hexes
    assert [line.hex for line in scene_of(named, "panels").lines[:4]] == hexes
    assert scene_of(named, "matrix").squares[2].hex == "#7f7fff"
    assert all(shows(thumbnail_png(named), hex) for hex in hexes)
    draw(named, tmp_path / "a.tikz")
    assert "{HTML}{0000FF}" in (tmp_path / "a.tikz").read_text()


def test_other_classes_keep_away_from_a_named_colour_and_white_is_outlined():
    named = replace(K4, color_names=("first", class_hex(0), "white", "123"))
    first, second, *_ = map(ImageColor.getrgb, class_hexes(named))
    assert dist(first, second) > 100
    assert [line.hex for line in scene_of(named, "circle").lines[2:4]] == [INK, "#ffffff"]


@given(st.lists(st.text("ab…#1", max_size=4), unique=True), st.integers(0, 30), st.integers(0, 30), st.integers(8, 24))
def test_shortened_names_stay_different(middles, before, after, length):
    names = ["a" * before + middle + "b" * after for middle in middles]
    short = shortened(names, length)
    assert len(set(short)) == len(names)
    assert all(len(name) <= length for name in short)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("pattern", ["x" * 30 + "{}", "x" * 30 + "{}" + "y" * 30])
def test_a_figure_shows_where_long_names_differ(layout, pattern):
    texts = [
        label.text for label in scene_of(replace(K4, color_names=tuple(map(pattern.format, "ABCD"))), layout).labels
    ]
    assert all(any(letter in text for text in texts) for letter in "ABCD")


@pytest.mark.slow
def test_without_a_path_draw_gives_a_picture_for_notebooks():
    picture = draw(K4, layout="matrix")
    assert repr(picture) == "<picture of n=4 k=4 valid>"
    assert "<svg" in picture._repr_svg_()
    with rc_context({"savefig.facecolor": "black"}):  # as in matplotlib's dark style
        png = draw(K4)._repr_png_()
    assert Image.open(io.BytesIO(png)).getpixel((0, 0)) == (255, 255, 255, 255)
    assert all(shows(png, class_hex(color)) for color in range(4))


@pytest.mark.parametrize(
    ("coloring", "path", "layout", "message"),
    [
        ("a.json", None, "circle", "needs a Coloring"),
        (None, "a.svg", "circle", "needs a Coloring"),
        (K4, 5, "circle", "path must be"),
        (K4, b"a.svg", "circle", "path must be"),
        (K4, "a\0.svg", "circle", "path must be"),
        (K4, "", "circle", "suffix must be"),
        (K4, None, ["circle"], "layout must be"),
    ],
)
def test_bad_arguments_of_draw(coloring, path, layout, message):
    with pytest.raises(InputError, match=message):
        draw(coloring, path, layout=layout)


@pytest.mark.parametrize("n", [4, 12, 22])
def test_the_quick_thumbnail_looks_like_one_in_full_colour(n):
    coloring = best_known(n)
    full = thumbnail._draw_edges(coloring, "RGB", "white", class_hexes(coloring)).reduce(2)
    quick, palette = thumbnail._indexed_edges(coloring)
    quick.putpalette(palette)
    assert np.abs(np.asarray(quick.convert("RGB"), int) - np.asarray(full)).mean() < 0.03 * 255


def test_a_thumbnail_of_more_classes_than_its_palette_holds():
    png = thumbnail_png(best_known(30))
    assert Image.open(io.BytesIO(png)).convert("RGB").getpixel((0, 0)) >= (250, 250, 250)
    assert all(shows(png, hex) for hex in (INK, class_hex(0), class_hex(1)))


def test_the_worked_example_of_the_manual(tmp_path):
    manual = (Path(__file__).parents[2] / "docs/guide/start.md").read_text("utf-8")
    text = re.search("```text\n(.*?)```", manual, re.DOTALL)[1]
    assert summary(verify(read(tmp_path, text))) == "n=4 k=4 valid"
    five = read(tmp_path, text.replace("2 3 orange", "2 3 purple"))
    [pair] = verify(five).unmet_pairs
    assert {five.color_names[color] for color in pair} == {"red", "purple"}


def test_the_thumbnails_of_the_default_sweep_are_small():
    assert np.mean([len(thumbnail_png(best_known(n))) for n in range(9, 13)]) < 13_000


@pytest.mark.parametrize(
    "coloring",
    [replace(K4, vertex_names=("Anna", "Bernhard", "Carla", "Dmitri")), Coloring(21, (0,) * 210), GRID],
    ids=["long names", "n = 21", "a sparse host"],
)
def test_panels_name_every_vertex(coloring):
    assert {label.text for label in scene_of(coloring, "panels").labels} >= set(vertex_names(coloring))


def test_the_parts_of_a_split_class_differ_in_its_panel():
    assert len({line.dashes for line in scene_of(SPLIT, "panels").lines if line.hex == class_hex(0)}) == 2


def test_a_grid_is_drawn_as_a_grid():
    points = np.array(placement_of(64, GRID.problem.host).points)
    expected = [(-1 + 2 * (vertex % 8) / 7, 1 - 2 * (vertex // 8) / 7) for vertex in range(64)]
    assert np.abs(points - expected).max() < 0.1


@pytest.mark.parametrize("name", ["C9", "K5,5"])
def test_a_host_that_a_circle_suits_stays_on_it(name):
    assert placement_of(as_host(name).n, as_host(name)).is_circle


@pytest.mark.parametrize(
    "graph",
    [nx.karate_club_graph(), nx.barabasi_albert_graph(40, 1, seed=1), nx.disjoint_union(*[nx.wheel_graph(8)] * 2)],
)
@pytest.mark.slow
def test_no_edge_of_a_sparse_host_passes_under_a_vertex(graph):
    host = as_host(graph)
    scene = scene_of(Coloring(host.n, (0,) * len(host.edges), problem=Problem("pseudoachromatic", host)), "circle")
    discs, t = [disc for disc in scene.discs if disc.hex == INK], np.linspace(0, 1, 100)[:, None]
    assert min(dist(a.center, b.center) for a, b in combinations(discs, 2)) > 3 * discs[0].radius
    for edge, line in zip(host.edges, scene.lines, strict=False):
        start, end = np.array(line.start), np.array(line.end)
        trace = (1 - t) ** 2 * start + 2 * t * (1 - t) * (line.control or (start + end) / 2) + t**2 * end
        others = np.delete([disc.center for disc in discs], edge, axis=0)
        assert np.linalg.norm(trace[:, None] - others, axis=2).min() > discs[0].radius


def test_structure_counts_sizes_and_meetings():
    structure = structure_of(Coloring(4, (0, 1, 1, 1, 2, 3)))  # on {0,1}, {0,1,2,3}, {1,3} and {2,3}
    assert (structure.sizes, structure.meetings, structure.vertex_sets) == ({1: 3, 3: 1}, {0: 1, 1: 2, 2: 3}, 4)
    assert structure_of(Coloring(13, (0,) * 78)).theorem_size == 3


def test_the_viewer_states_its_verdict_without_a_script():
    assert "✓ valid: connected and complete" in viewer_html(K4)
    assert "✗ invalid: 1 class is split" in viewer_html(SPLIT)


def striped(graph, most):
    host = as_host(graph)
    colors = [edge % most for edge in range(len(host.edges))]
    return Coloring(host.n, colors, problem=Problem("pseudoachromatic", host), vertex_names=host.vertex_names)


DAVIS = striped(nx.davis_southern_women_graph(), 14)
FLORENCE = striped(nx.florentine_families_graph(), 6)


def outline(label):
    """The corners of a label, by the widths of the figures' font."""
    width = TextPath((0, 0), label.text, size=label.size, prop="DejaVu Sans").get_extents().x1
    left, half = -width * {"left": 0, "center": 0.5, "right": 1}[label.align], 0.38 * label.size
    corners = [(left, -half), (left + width, -half), (left + width, half), (left, half), (left, -half)]
    return Affine2D().rotate_deg(label.degrees).translate(*label.at).transform_path(Outline(corners))


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["circle", "panels"])
@pytest.mark.parametrize(
    "make",
    [
        lambda: best_known(12),
        lambda: best_known(16),
        lambda: best_known(40),
        lambda: DAVIS,
        lambda: FLORENCE,
        lambda: striped("grid8x8", 7),
        lambda: Coloring(128, (0,) * comb(128, 2)),
    ],
)
def test_labels_have_7_pt_and_none_overprints_another(make, layout):
    labels = scene_of(make(), layout).labels
    assert min(label.size for label in labels) >= 7 * 25.4 / 72
    for (first, one), (second, other) in combinations([(label.text, outline(label)) for label in labels], 2):
        assert not one.intersects_path(other), (first, second)


def test_long_names_keep_a_spread_layout_only_where_they_have_room():
    assert not placement_of(32, DAVIS.problem.host).is_circle
    assert placement_with_names(DAVIS.vertex_names, DAVIS.problem.host).is_circle
    assert not placement_with_names(FLORENCE.vertex_names, FLORENCE.problem.host).is_circle


@pytest.mark.parametrize("k", [4, 7, 20])
def test_the_key_has_the_hosts_edges_and_leaves_most_room_to_the_panels(k):
    scene = scene_of(striped("grid8x8", k), "panels")
    [top] = (label.at[1] for label in scene.labels if label.text.startswith("The vertices"))
    assert sum(line.start[1] < top for line in scene.lines) == 112
    assert top / min(disc.center[1] for disc in scene.discs) > 0.65
