"""A file that holds no colouring gets the cause and the place."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcolor import InputError, load, save
from kcolor.io import FORMATS
from kcolor.model.checks import MAX_FILE_BYTES
from tests.io.samples import K5, colorings, read

pytestmark = pytest.mark.filterwarnings("ignore::kcolor.model.checks.Note")

EDGES = "u,v,color\n0,1,0\n0,2,1\n0,3,2\n1,2,3\n1,3,3\n"
GRAPHML = '<graphml><key id="c" for="edge" attr.name="color"/><graph>\n{}</graph></graphml>'

BAD_FILES = [
    ("", "empty"),
    ("not a colouring", "line 1: .*none of the formats"),
    ("hello there\nworld", "none of the formats"),
    ("one two three\nfour five six", "none of the formats"),
    ("Exported from Excel\nExported on Monday", r"edge \(from, on\) is missing"),
    ("My best\n1,4\n2,2,1\n3,0,0,3\n4,1,1,1,1", "line 2: "),
    ("0 0 1 1 0\n1 1 0 2 3\n2 1 2 0 1", "has 3 rows; the file may be cut short"),  # numbered rows, no genome of K_6
    ('0,1,"red\n0,2,red\n1,2,blue\n', "line 1: .*quote is never closed"),
    ("0 1 0;\n0 2 0;\n1 2 0", "ends in a delimiter"),
    ("0,1,red\n0,2,Red\n1,2,blue", "Red and red as two colours may be a slip"),
    ("graph { a -- b; edge [color=red] }", "the colour is missing"),
    ("graph { a -- b [color=red] /*" + " " * 2**21 + "*/ }", "larger than the limit of 2 MB for DOT$"),
    ("# nothing", "only comments"),
    ("vertex,,1,2,3\n0,,0,1,2\n1,0,,3,3\n2,1,3,,3\n3,2,3,3,", "line 2: the row is labelled 0, but its column"),
    (b"PK\x03\x04...", "damaged workbook"),
    (b"\x89PNG\0\0\0", "not text"),
    ("0 1 2".encode("utf-16")[:-1], "cut short"),
    (EDGES, r"edge \(2, 3\) is missing: K_4 has 6 edges, and the file colours 5"),
    (EDGES + "2,3,3\n3,2,1", r"line 8: edge \(3, 2\) has two colours: 1 here and 3 at line 7"),
    (EDGES + "2,2,3", r"line 7: edge \(2, 2\) is a loop"),
    (EDGES + "2,3", "line 7: .*cut short"),
    (EDGES + "2,3,NA", "line 7: the colour is missing"),
    (EDGES + "#REF!,3,3", "line 7: a vertex is missing"),
    ("u,v\n0,1\n0,2\n0,3\n1,2", "line 2: .*must name one column as the colour"),
    ("v,0,1,2\n0,,5,5\n7,5,,5\n2,5,5,", "line 3: the row is labelled 7, but its column 1"),
    (EDGES + "2,3,1.5", "line 7: .*not 1.5"),
    (EDGES + "2,3,-1", "line 7: .*not -1"),
    (EDGES + "2,3,1,5", "line 7: the row has 4 cells"),
    (EDGES + "2,3,3\n2,E,3", r"vertex E \(line 8\) has only one edge"),
    ("n=4, k=5\n" + EDGES + "2,3,3", "line 1 declares k = 5, but the colouring has 4"),
    ("u,v,color,class\n0,1,0,1", "line 2: .*must name one column as the colour"),
    ("0 1 0\n0 2 1\n0 3 2\n1 2 3\n1 3 3", r"edge \(2, 3\) is missing"),  # 15 numbers, but no genome of K_6
    ("0 1 2 3 3", "5 colours.*K_3 has 3 edges and K_4 has 6"),
    ("0 1 x 3 3 3", "line 1, value 3: .*not x"),
    ("0,1,,2,3,3,3", "line 1, value 3"),
    ("[0, 1, 2", "never closed"),
    ("0 1 2 3\n1 0 4 4\n2 4 0 4\n3 4 5 0", r"line 4, entry \d: edge \(3, 2\) has two colours"),
    ("0 1 2 3\n1 0 4 4\n2 4 7 4\n3 4 4 0", "line 3: vertex 2 has a loop"),
    ("7 1 2 3\n1 0 4 4\n2 4 0 4\n3 4 4 0", "line 1: vertex 0 has a loop"),
    ("0 1 2 3\n1 0 4\n2 4 0 4\n3 4 4 0", "line 2: the row has 3 entries"),
    ("-1 1 2 3\n1 -1 4 -1\n2 4 -1 4\n3 -1 4 -1", r"edge \(1, 3\) is missing"),
    ("0 1 2 3 4\n1 0 5 5 5", "has 2 rows; the file may be cut short"),  # 10 numbers, but no genome of K_5
    ("4\n0 1 2", "line 1 declares n = 4, but the colouring has 3"),
    (",A,B,C,Total\nA,,1,2,3\nB,1,,3,4\nC,2,3,,6\nTotal,3,4,6,", "line 5: .*the totals do not add up"),
    ("u,v,color\n0,1,1\n0,2,1\n1,2,2\nTotal,,9", "line 5: .*the totals do not add up"),
    ("0,a,b,c,d\n0,e,f,g\n0,h\n0,i\n0", "line 2: the row has 4 entries"),
    ("a,b,c,d,e\nf,g,g\ng,g\ng", "line 2: the row has 3 entries"),
    ("0 1 2\n1 0 5\n2 0 0", r"edge \(2, 1\) has two colours"),
    ("5,0,1,2\n7,1,0,3\n9,2,3,0", "4 wide, but has 3 rows"),
    ("0 1 {'weight': 1, 'color': 0}\n0 2 {'size': 1}\n1 2 {'color': 0}", "line 2: the colour is missing"),
    ('{"format": 3, "colors": [0]}', "reads only formats 1 and 2; upgrade"),
    ('{"n": 3, "k": 2, "colors": [0, 1, 2]}', "declares k = 2, but the colouring has 3"),
    ('{"n": 4, "colors": [0, 1, 2]}', "K_4 has 6 edges"),
    ('{"n": 1001, "colors": [0]}', "from 2 to 1000"),
    ('{"colors": [0, true, 2]}', r"colors\[1\]"),
    ('{"colors": [0], "colors": [1]}', "colors appears twice"),
    ('{"colors": [0], "vertex_names": ["a", "\\ud800"]}', r"vertex_names\[1\]"),
    ('{"colors": [0], "provenance": 3}', "must be an object"),
    ('{"n": 3,\n"colors": [0, 1', "line 2, column 16.*cut short"),
    ('{"a":' * 50_000, "nested too deeply"),
    ('{"nodes": [{"id": 0}], "links": [{"source": 0, "target": 1, "color": 0}]}', r"links\[0\]: vertex 1 is not among"),
    ('{"links": [{"source": 0, "target": 1}]}', r"links\[0\]: the colour is missing"),
    (
        GRAPHML.format('<edge source="a" target="b"/>'),
        'line 2: the colour is missing: the edge has no attribute named "color"',
    ),
    (GRAPHML.format("</graph><graph>"), "line 2: .*one graph"),
    (GRAPHML.format("")[:-5], "line 2: not valid XML.*cut short"),
    ('<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "b">]><graphml>&a;</graphml>', "entities"),
    (GRAPHML.format("".join(f'<node id="{v}"/>' for v in range(1001))), "limit of n = 1000"),
    ("\n".join(f"0,{v},0" for v in range(1, 1002)), "line 1000: .*limit of n = 1000"),
    ("0 " * 500_500, "limit of n = 1000"),
    ("0\n" * 1_000_001, "more than 1,000,000 rows"),
    ("0," * 6_000_001, "limit is n = 1000"),
]


@pytest.mark.parametrize(("content", "message"), BAD_FILES, ids=[message for _, message in BAD_FILES])
def test_the_message_names_the_file_the_place_and_the_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=rf"file\.txt: .*{message}"):
        read(tmp_path, content)


def test_a_file_past_the_size_limit(tmp_path):
    with (tmp_path / "big").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="64 MB"):
        load(tmp_path / "big")


@pytest.mark.parametrize("format", ["json", "node-link", "graphml", "matrix"])
@pytest.mark.slow
def test_a_file_cut_anywhere_is_refused(tmp_path, format):
    save(K5, tmp_path / "whole", format=format)
    text = (tmp_path / "whole").read_text().rstrip(",\n")
    for end in range(len(text) - (format == "matrix")):  # a matrix's last entry only repeats its mirror image
        with pytest.raises(InputError):
            read(tmp_path, text[:end], "cut")


@pytest.mark.slow
@pytest.mark.parametrize("format", FORMATS[:-1])
@given(coloring=colorings(max_n=5), data=st.data())
def test_a_damaged_file_is_refused_or_is_a_colouring_that_can_be_saved(folder, format, coloring, data):
    save(coloring, folder / "file", format=format)
    text = (folder / "file").read_text()
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(text)))
        patch = data.draw(st.text('01,; \n"[]{}<>-x#', max_size=3))
        text = text[:start] + patch + text[start + data.draw(st.integers(0, 12)) :]
    damaged = None
    with suppress(InputError):
        damaged = read(folder, text, "file", data.draw(st.none() | st.sampled_from(FORMATS)))
    if damaged:
        save(damaged, folder / "again.json")
        assert load(folder / "again.json") == damaged
