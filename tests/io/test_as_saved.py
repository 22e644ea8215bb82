"""A file as people type or save it reads like a clean one."""

import io
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcolor import Coloring, InputError
from kcolor.io import to_json
from tests.io.samples import K4, K5, colorings, read

pytestmark = pytest.mark.filterwarnings("ignore::kcolor.model.checks.Note")

TITLES = st.sampled_from([[], ["My best colouring"], ["Run 3"], ["Colouring, second try", ""], ["# by hand"]])


@st.composite
def saved(draw, rows):
    """The rows as bytes, with any delimiter, title, line end and encoding."""
    delimiter = draw(st.sampled_from([",", ", ", ";", "\t", " ", "   "]))
    lines = [delimiter.join(map(str, row)) for row in rows]
    if draw(st.booleans()):
        lines.insert(draw(st.integers(0, len(lines))), draw(st.sampled_from(["", delimiter * 2])))
    text = draw(st.sampled_from(["\n", "\r\n", "\r"])).join(draw(TITLES) + lines) + draw(st.sampled_from(["", "\n"]))
    return text.encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])))


VERTICES = st.sampled_from([str, lambda v: v + 1, float, "v{}".format, lambda v: "ABCDEFGH"[v]])
COLORS = st.sampled_from([str, lambda c: 10 * c + 5, float, "é{}".format])


@given(coloring=colorings(min_n=3), vertex=VERTICES, color=COLORS, data=st.data())
def test_edge_lists(folder, coloring, vertex, color, data):
    rows = [(vertex(u), vertex(v), color(c)) for u, v, c in coloring.edges()]
    if data.draw(st.booleans()):
        rows += [(v, u, c) for u, v, c in rows]
    rows = data.draw(st.permutations(rows))
    header = data.draw(
        st.sampled_from([None, ("u", "v", "color"), ("Source", "Target", "Colour"), ("FROM", "TO", "CLASS")])
    )
    if header:
        order = data.draw(st.permutations(range(3)))
        rows = [[row[column] for column in order] for row in [header, *rows]]
    assert read(folder, data.draw(saved(rows))) == coloring


@given(coloring=colorings(min_n=3), color=COLORS, vertex=st.none() | VERTICES, data=st.data())
def test_matrices(folder, coloring, color, vertex, data):
    filler = data.draw(st.sampled_from(["-", "0", "-1", "NA"]))
    half = data.draw(st.sampled_from(["both", "upper", "lower"]))
    grid = [[filler] * coloring.n for _ in range(coloring.n)]
    for u, v, c in coloring.edges():
        grid[u][v] = color(c) if half != "lower" else filler
        grid[v][u] = color(c) if half != "upper" else filler
    if vertex:
        grid = [["vertex", *map(vertex, range(coloring.n))], *([vertex(v), *row] for v, row in enumerate(grid))]
    assert read(folder, data.draw(saved(grid))) == coloring


@given(coloring=colorings(), data=st.data())
def test_genomes(folder, coloring, data):
    rows = data.draw(st.sampled_from([[coloring.colors], [[color] for color in coloring.colors]]))
    assert read(folder, data.draw(saved(rows))) == coloring


@pytest.mark.parametrize(
    "text",
    [
        "vertex,a,b,c,d,e,Remarks\n,-,-,-,-,-,-\na,,0,0,1,2,ok\nb,0,,3,3,4\nc,0,3,,5,4\nd,1,3,5,,5\ne,2,4,4,5,",
        "[0, 0, 1, 2, 3, 3, 4, 5, 4, 5]",
        "```text\n0 ０ 1 2 3 3 4 5 4 5\n```",
        "[0 0 1 2 3 3\n 4 5 4 5]",
        "best = {0,0,1,2,3,3,4,5,4,5};",
        "n=5 k=6\narray([1., 1., 2., 3., 4., 4., 5., 6., 5., 6.])",
        "A colouring of K5\n" + "\n".join(f"{'ABCDE'[u]} {'ABCDE'[v]} {c}" for u, v, c in K5.edges()),
        "Run 3 result\n" + "\n".join(f"{u} {v} {c}" for u, v, c in K5.edges()),
        "5\n0 0 1 2 3 3 4\n5 4 5",
        "0 0 1 2\n3 3 4\n5 4\n5",
        "0\n0 3\n1 3 5\n2 4 4 5",
        "- 0 0 1 2\n- 3 3 4\n- 5 4\n- 5\n-",
        ",0,0,1,2\n,,3,3,4\n,,,5,4\n,,,,5\n,,,,",
        ",0,0,1,2\n0,,3,3,4\n0,3,,5,4\n1,3,5,,5\n2,4,4,5,",
        ",,,,,\n,0,0,0,1,2\n,0,0,3,3,4\n,0,3,0,5,4\n,1,3,5,0,5\n,2,4,4,5,0",
        ";1;2;3;4;5\n1;;0,0;0,0;1,0;2,0\n2;;;3,0;3,0;4,0\n3;;;;5,0;4,0\n4;;;;;5,0\n5;;;;;",
        ",a,b,c,d,e\na,,0,0,1,2\nb,0,,3,3,4\nc,0,3,,5,4\nd,1,3,5,,5\ne,2,4,4,5,",
        "a,b,c,d,e\n0,0,0,1,2\n0,0,3,3,4\n0,3,0,5,4\n1,3,5,0,5\n2,4,4,5,0",
        "0,1,2,3,4\n0,0,0,1,2\n0,0,3,3,4\n0,3,0,5,4\n1,3,5,0,5\n2,4,4,5,0",
        "  0 1 2 3 4\n0 0 0 0 1 2\n1 0 0 3 3 4\n2 0 3 0 5 4\n3 1 3 5 0 5\n4 2 4 4 5 0",
        "[[0,0,0,1,2],[0,0,3,3,4],[0,3,0,5,4],[1,3,5,0,5],[2,4,4,5,0]]",
        str(list(K5.edges())),
        json.dumps([{"source": u, "target": v, "color": c} for u, v, c in K5.edges()]),
        "a,b,c\n" + "\n".join(f"{u},{v},{c}" for u, v, c in K5.edges()),
        "colour,one,other\n" + "\n".join(f"{c},{u},{v}" for u, v, c in K5.edges()),
        "# color u v\n" + "\n".join(f"{c} {u} {v} # note" for u, v, c in K5.edges()),
        ",u,v,color,note\n" + "\n".join(f'{u * v},{u},{v},#00000{c},"x, y"' for u, v, c in K5.edges()),
        "| u | v | color |\n|---|---|---|\n" + "\n".join(f"| {u} | {v} | {c} |" for u, v, c in K5.edges()),
        '{"n": 5.0, "k": "6", "colors": [1, 1, 2, 3, 4, 4, 5, 9.0, 5, 9]}',
    ],
)
def test_other_spellings(tmp_path, text):
    assert read(tmp_path, text) == K5


def test_numpy_savetxt(tmp_path):
    text = io.StringIO()
    np.savetxt(text, list(K5.edges()), header="u v color")
    assert read(tmp_path, text.getvalue()) == K5


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_encodings_of_json_and_graphml(tmp_path, encoding):
    graphml = """<?xml version="1.0" encoding="UTF-8"?><graphml>
        <key id="d0" for="node" attr.name="color"><default>red</default></key>
        <key id="d1" for="edge" attr.name="Color"><default>grün</default></key>
        <graph><edge source="b" target="a"/><node id="a"/><node id="b"/></graph></graphml>"""
    assert read(tmp_path, to_json(K4).encode(encoding)) == K4
    assert read(tmp_path, graphml.encode(encoding)).color_names == ("grün",)


@pytest.mark.parametrize(("name", "encoding"), [("Аня", "cp1251"), ("Zoë", "cp1252"), ("Dvořák", "cp1250")])
def test_a_code_page_is_read_only_if_it_is_declared(tmp_path, name, encoding):
    table = f"u,v,color\n{name},x,1\n"
    with pytest.raises(InputError, match=r"line 2 is not UTF-8.*save the file as UTF-8"):
        read(tmp_path, table.encode(encoding))
    assert name in read(tmp_path, table.encode()).vertex_names
    graphml = f"""<?xml version="1.0" encoding="{encoding}"?><graphml><key id="color"/><graph>
        <edge source="{name}" target="x"><data key="color">1</data></edge></graph></graphml>"""
    assert name in read(tmp_path, graphml.encode(encoding)).vertex_names


def test_three_by_three_is_whichever_reading_fits(tmp_path):
    assert read(tmp_path, "0 1 5\n0 2 5\n1 2 6") == Coloring(3, (0, 0, 1))
    assert read(tmp_path, "0 1 2\n1 0 2\n2 2 0") == Coloring(3, (0, 1, 1))
