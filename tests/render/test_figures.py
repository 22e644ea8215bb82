import io
import re
from dataclasses import replace
from math import comb

import pytest
from PIL import Image, ImageColor

from kcolor import Coloring, InputError, save
from kcolor.render import draw
from kcolor.render.layouts import scene_of
from kcolor.render.limits import LAYOUTS
from kcolor.render.style import FAULT, class_dashes, class_hex
from kcolor.render.thumbnail import thumbnail_png
from tests.formats.samples import AWKWARD_NAMES, K4, K5

NAMED = replace(K5, vertex_names=AWKWARD_NAMES[:5], color_names=(*AWKWARD_NAMES[:5], "$\\frac$ 图"))
SPLIT = Coloring(4, (0, 1, 1, 1, 1, 0))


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


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "layout", "start"),
    [("a.svg", "matrix", b"<?xml"), ("a.PDF", "panels", b"%PDF"), ("a.png", "circle", b"\x89PNG")],
)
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


def test_the_view_command(kcolor, tmp_path):
    save(SPLIT, tmp_path / "a.csv")
    assert "1 class is split" in kcolor("view", "a.csv", "--out", "a.tex", "--layout", "matrix").stderr
    assert (tmp_path / "a.tex").read_text().count("rectangle") == 12
    assert ".html, .svg" in kcolor("view", "a.csv", "--out", "a.gif", status=2).stderr


def test_large_panels_show_only_the_vertices_of_their_class():
    coloring = Coloring(64, [edge % 274 for edge in range(2016)])
    held = sum(len({vertex for edge in edges for vertex in edge}) for edges in coloring.classes())
    assert sum(disc.hex != FAULT for disc in scene_of(coloring, "panels").discs) == held
