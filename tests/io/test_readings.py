"""A table is read as the colouring that was typed, or refused. It is never read as another."""

import re
import warnings
from random import Random

import pytest

from kcolor import Coloring, InputError
from kcolor.model.checks import Note
from tests.io.layouts import all_layouts, random_coloring, typed
from tests.io.samples import K4, read

pytestmark = pytest.mark.filterwarnings("ignore::kcolor.model.checks.Note")

K3 = Coloring(3, (0, 1, 2))


def could_be_labels(coloring, layout):
    """Whether the first row of a plain matrix could label the rest, which the manual says is refused."""
    first = list(coloring.colors[: coloring.n - 1])
    is_counting = first in (list(range(len(first))), list(range(1, len(first) + 1)))
    are_names = layout.colors == "names" and len(set(first)) == len(first)
    return layout.shape == "whole" and (are_names or is_counting) and not layout.diagonal


def is_square_with_zeros(coloring, layout):
    """Whether a triangle without a diagonal has the very text of a smaller matrix with 0s on its diagonal."""
    slant = {color for u, v, color in coloring.edges() if v == u + 1}
    return (layout.shape, layout.diagonal, layout.colors, slant) == ("upper", None, "from 0", {0})


@pytest.mark.parametrize(
    "seed",
    [pytest.param(0, marks=pytest.mark.slow), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(1, 6))],
)
def test_every_layout_gives_the_colouring_or_a_refusal(tmp_path, seed):
    random, layouts, refused = Random(seed), list(all_layouts()), 0
    plain = [layout for layout in layouts if layout.is_plain]
    layouts = (layouts if seed else random.sample(layouts, 1500)) + plain * 5
    for layout in layouts:
        coloring = random_coloring(random, random.randint(3, 6))
        if is_square_with_zeros(coloring, layout):
            continue
        text = typed(coloring, layout, random)
        try:
            assert read(tmp_path, text) == coloring, text
        except InputError as error:
            refused += 1
            assert re.search("two readings fit|none of the formats", str(error)), text
            assert not layout.is_plain or could_be_labels(coloring, layout), text
            if "two readings" in str(error) and not layout.totals and not layout.title:
                formats = re.findall(r"--format ([\w-]+)", str(error))
                assert coloring in [read(tmp_path, text, format=format) for format in formats], text
    assert refused < len(layouts) / 8


@pytest.mark.parametrize(
    ("text", "coloring", "note"),
    [
        ("0,a,b,c/0,d,e/0,f/0", Coloring(4, tuple(range(6))), None),
        ("0,,2,3,3/1,,,2,0/2,,,,1/3,,,,", Coloring(4, (2, 3, 3, 2, 0, 1)), "the first column as labels"),
        ("0,A,B,C/A,0,1,2/B,1,0,3/C,2,3,0", K3, "line 1 and the first column as labels"),
        ("-,a,b/-,-,c/-,-,-", K3, None),
        ("0 1 2 3/1 0 4 4/2 4 0 4/3 4 4 0", K4, "its first row as colours (for labels, give --format labeled-matrix)"),
        ("-,1,2,3/1,-,a,b/2,a,-,c/3,b,c,-", K3, "line 1 and the first column as labels"),
        ("0,1,2,3/1,0,5,6/2,0,0,7/3,0,0,0", K3, "line 1 and the first column as labels"),
        ("-,1,x/1,-,x/x,x,-", Coloring(3, (0, 1, 1)), "both names and numbers as colours"),
        ("# color of edge i j/0 1 2/1 0 3/2 3 0", K3, "line 1 left out as text"),
        ("color of edge i j/0,1,2/1,0,3/2,3,0", K3, "line 1 left out as text"),
        ("# color of edge i j/0 1 2", K3, "line 1 left out as text"),
        ("0 1 {'color': 0, 'weight': 1}/0 2 {'weight': 1, 'color': np.int64(1)}/1 2 {'color': 'a, b'}", K3, None),
        ("0 1 {'color': 0, 'weight': 1}", Coloring(2, (0,)), None),
        ("u,v,color/-,-,-/0,1,1/0,2,2/1,2,3", K3, "line 2 left out as text"),
        ("v,1,2,3/1,,1,2/2,1,,3/3,2,3,/Total,4,6,8", K3, "line 1 and the first column as labels and line 5 as totals"),
        ("4/0 1 2 3 3 3", K4, "line 1 as n"),
        ("4/0 1 2/3 3 3", K4, "line 1 as n"),
        ("4/0 1 2/3 3/3", K4, "line 1 as n"),
        ("4 0 1 2 3 3 3", K4, "the first number as n"),
        (",B,C,D/A,0,1,2/B,,3,3/C,,,3", K4, "line 1 and the first column as labels"),
        (",10,20,30/10,0,1,2/20,1,0,3/30,2,3,0", K3, "line 1 and the first column as labels"),
        (",1,2,3/1,,3,4/2,3,,5/3,4,5,12", K3, "line 4 as totals and the last column as totals"),
        ("A,B,C,Sum/,1,2,3/1,,3,4/2,3,,5", K3, "line 1 as labels and the last column as totals"),
        ("0,5,7/,0,9/,,0", K3, "the 0s as its diagonal"),
        ("u,v,color/0,1,1/0,2,2/1,2,3", K3, None),
        ("u,v,color,note/0,1,1/0,2,2/1,2,3/Total,,6", K3, "the column note left out and line 5 as totals"),
        (",0,1,2/0,a,b,1/1,a,c,2/2,b,c,3", K3, "line 1 and the first column as labels"),
    ],
)  # fmt: skip
def test_one_note_says_what_was_not_taken_for_colours(tmp_path, text, coloring, note):
    with warnings.catch_warnings(record=True, action="always") as notes:
        assert read(tmp_path, text.replace("/", "\n")) == coloring
    said = [(found.category, str(found.message).partition(", with ")[2]) for found in notes]
    assert said == ([(Note, note)] if note else [])


@pytest.mark.parametrize(
    ("text", "orders"),
    [
        ("1,2,3,4/,2,3,3/,,2,0/,,,1", {"triangle": 5, "labeled-columns": 4}),
        ("0,5,6,7/1,8,9/2,4/3", {"triangle": 5, "labeled-rows": 4}),
        (",1,2,3/1,,4,4/2,4,,4/3,4,4,", {"labeled-matrix": 3, "matrix": 4}),
        ("0,A,B,C/A,0,r,g/B,r,0,b/C,g,b,0", {"labeled-matrix": 3, "matrix": 4}),
        ("0,5,6/0,7/0", {"matrix": 3, "triangle": 4}),
    ],
)
def test_a_refusal_names_the_flag_for_each_reading(tmp_path, text, orders):
    text = text.replace("/", "\n")
    with pytest.raises(InputError, match="two readings fit") as refusal:
        read(tmp_path, text)
    offered = re.findall(r"K_(\d+)[^;]*--format ([\w-]+)", str(refusal.value))
    assert {format: int(n) for n, format in offered} == orders
    assert {format: read(tmp_path, text, format=format).n for format in orders} == orders


@pytest.mark.parametrize("text", [",A,B,C/A,,0,1/B,0,,2/C,1,2,", ",0,1,2/0,-,0,1/1,0,-,2/2,1,2,-", "A,B,C/0,1/2"])
def test_the_format_matrix_only_settles_a_doubt(tmp_path, text):
    assert read(tmp_path, text.replace("/", "\n"), format="matrix") == K3


def test_verify_prints_the_note_as_one_line(kcolor, tmp_path):
    (tmp_path / "a.csv").write_text("My best\nA,B,C\n0,1,2\n1,0,3\n2,3,0\n")
    done = kcolor("verify", "a.csv")
    assert done.stdout == "n=3 k=3 valid\n"
    assert (
        done.stderr
        == "kcolor: note: a.csv: read as a matrix of K_3, with line 1 left out as text and line 2 as labels\n"
    )
