"""A table is read as the colouring that was typed, or refused. It is never read as another."""

import re
import warnings
from collections import Counter
from contextlib import suppress
from random import Random

import pytest

from kcolor import Coloring, InputError, load
from kcolor.model.checks import Note
from tests.io.layouts import all_layouts, random_coloring, typed
from tests.io.samples import K4, read

pytestmark = pytest.mark.filterwarnings("ignore::kcolor.model.checks.Note")

K3 = Coloring(3, (0, 1, 2))


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 4))])
def test_every_layout_gives_the_colouring_or_a_refusal(tmp_path, seed):
    random, layouts, outcomes = Random(seed), list(all_layouts()), Counter()
    for layout in layouts if seed else random.sample(layouts, 800):
        coloring = random_coloring(random, random.randint(3, 6))
        text = typed(coloring, layout, random)
        try:
            assert read(tmp_path, text) == coloring, text
            outcome = "read"
        except InputError as error:
            flags = re.findall(r"give --format ([\w-]+)", str(error))
            outcome = "flag" if flags else "refused"
            if flags and not layout.totals and not layout.title:
                assert coloring in readings(tmp_path, text, flags), text
            assert flags or not layout.is_plain or "none of the formats" in str(error), text
        if not layout.totals:
            outcomes[outcome] += 1
    assert outcomes["read"] > 0.85 * outcomes.total() and outcomes["refused"] < 0.02 * outcomes.total()


def readings(folder, text, formats):
    """The colourings that the formats give. One that does not fit the text gives none."""
    for format in formats:
        with suppress(InputError):
            yield read(folder, text, format=format)


@pytest.mark.parametrize(
    ("text", "coloring", "note"),
    [
        ("0,a,b,c/0,d,e/0,f/0", Coloring(4, tuple(range(6))), None),
        ("0,,2,3,3/1,,,2,0/2,,,,1/3,,,,", Coloring(4, (2, 3, 3, 2, 0, 1)), "the first column as labels"),
        ("0,A,B,C/A,0,1,2/B,1,0,3/C,2,3,0", K3, "the first row and column as labels"),
        ("-,a,b/-,-,c/-,-,-", K3, None),
        ("0 1 2 3/1 0 4 4/2 4 0 4/3 4 4 0", K4, "its first row as colours (for labels, give --format labeled-matrix)"),
        ("-,1,2,3/1,-,a,b/2,a,-,c/3,b,c,-", K3, "the first row and column as labels"),
        ("0,1,2,3/1,0,5,6/2,0,0,7/3,0,0,0", K3, "the first row and column as labels"),
        ("# color of edge i j/0 1 2/1 0 3/2 3 0", K3, None),
        ("color of edge i j/0,1,2/1,0,3/2,3,0", K3, "line 1 left out as text"),
        ("# color of edge i j/0 1 2", K3, None),
        ("0 1 {'color': 0, 'weight': 1}/0 2 {'weight': 1, 'color': np.int64(1)}/1 2 {'color': 'a, b'}", K3, None),
        ("0 1 {'color': 0, 'weight': 1}", Coloring(2, (0,)), None),
        ("u,v,color/-,-,-/0,1,1/0,2,2/1,2,3", K3, None),
        ("v,1,2,3/1,,1,2/2,1,,3/3,2,3,/Total,4,6,8", K3, "line 5 as totals and the first row and column as labels"),
        ("4/0 1 2 3 3 3", K4, "line 1 as n"),
        ("4/0 1 2/3 3 3", K4, "line 1 as n"),
        ("4/0 1 2/3 3/3", K4, "line 1 as n"),
        ("4 0 1 2 3 3 3", K4, "the first number as n"),
        (",B,C,D/A,0,1,2/B,,3,3/C,,,3", K4, "the first row and column as labels"),
        (",10,20,30/10,0,1,2/20,1,0,3/30,2,3,0", K3, "the first row and column as labels"),
        ("A,B,C,Sum/,1,2,3/1,,3,4/2,3,,5", K3, "the last column as totals and the first row as labels"),
        ("u,v,color/0,1,1/0,2,2/1,2,3", K3, None),
        ("u,v,color,note/0,1,1/0,2,2/1,2,3/Total,,6", K3, "line 5 as totals and columns 1, 2 and 3 as ends and colour"),
        (",0,1,2/0,a,b,1/1,a,c,2/2,b,c,3", K3, "line 1 as a header and columns 2, 3 and 4 as ends and colour"),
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
        ("0,5,7/,0,9/,,0", {"matrix": 3, "triangle": 4}),
        ("red,tan,ink/blue,blue/grey", {"triangle": 4, "labeled-columns": 3}),
        ("-,1,x/1,-,x/x,x,-", {"matrix": 3}),
        (",4,2,6/4,,3,7/2,3,,5/6,7,5,", {"matrix": 4}),
        ("0 0 1 2 3 3 4/5 4 5", {"genome": 5}),
        ("A/B,0/C,5,0", {"labeled-rows": 3}),
    ],
)
def test_a_refusal_names_the_flag_for_each_reading(tmp_path, text, orders):
    text = text.replace("/", "\n")
    with pytest.raises(InputError, match=r"line \d: ") as refusal:
        read(tmp_path, text)
    flags = re.findall(r"--format ([\w-]+)", str(refusal.value))
    assert {format: read(tmp_path, text, format=format).n for format in flags} == orders


@pytest.mark.parametrize("text", [",A,B,C/A,,0,1/B,0,,2/C,1,2,", ",0,1,2/0,-,0,1/1,0,-,2/2,1,2,-", "A,B,C/0,1/2"])
def test_the_format_matrix_only_settles_a_doubt(tmp_path, text):
    assert read(tmp_path, text.replace("/", "\n"), format="matrix") == K3


@pytest.mark.parametrize(
    ("text", "advice", "mended"),
    [
        (
            "1 2 r 5/2 3 g 6/3 4 r 7",
            "`source target color weight`",
            "source target color weight/1 2 r 5/2 3 g 6/3 4 r 7",
        ),
        (",,1,2/,,,3", "then add labels", "v,a,b,c,d/a,,,1,2/b,,,,3/c,,,,/d,,,,"),
        ("who,whom,how/a,b,r/b,c,g/c,d,r", "put # before it", "# who,whom,how/a,b,r/b,c,g/c,d,r"),
    ],
)
def test_a_colouring_of_its_own_edges_is_refused_until_it_is_plain(tmp_path, text, advice, mended):
    (tmp_path / "a").write_text(text.replace("/", "\n"))
    (tmp_path / "b").write_text(mended.replace("/", "\n"))
    with pytest.raises(InputError, match=advice):
        load(tmp_path / "a", host="own")
    coloring = load(tmp_path / "b", host="own")
    assert (coloring.n, len(coloring.colors)) == (4, 3)


def test_verify_prints_the_note_as_one_line(kcolor, tmp_path):
    (tmp_path / "a.csv").write_text("My best\nA,B,C\n0,1,2\n1,0,3\n2,3,0\n")
    done = kcolor("verify", "a.csv")
    assert done.stdout == "n=3 k=3 valid\n"
    assert (
        done.stderr
        == "kcolor: note: a.csv: read as a matrix of K_3, with line 1 left out as text and the first row as labels\n"
    )
