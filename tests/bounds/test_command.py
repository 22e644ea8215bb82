import csv
import io

import pytest

from kcolor import InputError
from kcolor.api.known import known_bounds
from kcolor.pipeline.cli.main import run_command


@pytest.fixture
def bounds(capsys):
    def run(*arguments):
        assert run_command(["bounds", *map(str, arguments)]) == 0
        return capsys.readouterr().out

    return run


@pytest.mark.slow
def test_csv_has_a_row_for_each_n(kcolor):
    rows = list(csv.DictReader(io.StringIO(kcolor("bounds", "--csv").stdout)))
    known = map(known_bounds, range(2, 65))
    assert [(int(row["n"]), int(row["lower"]), int(row["upper"])) for row in rows] == [
        (row.n, row.lower.value, row.upper.value) for row in known
    ]
    assert (rows[28]["published_upper"], rows[28]["misprinted_upper"]) == ("108", "106")


@pytest.mark.parametrize(
    ("arguments", "ns"),
    [
        (["--n", "128"], [128]),
        (["--n", "129"], [129]),
        (["n=9..11"], [9, 10, 11]),
        (["--n", "[31, 9..10,9]"], [9, 10, 31]),
    ],
)
def test_the_choice_of_n(bounds, arguments, ns):
    assert [int(line.split(",")[0]) for line in bounds("--csv", *arguments).splitlines()[1:]] == ns


def test_the_terminal_table_names_sources_and_marks_the_estimate(bounds):
    text = bounds("--n", "9,30,40")
    rows = {line.split()[0]: " ".join(line.split()) for line in text.splitlines() if line}
    assert rows["9"] == "9 14 14 exact certificate exhaustive search 12 13 14 15 15 18"
    assert rows["30"].endswith("†108") and "prints 106" in text
    assert "*135" in rows["40"] and "*" not in rows["30"]


def test_table_3_as_markdown(bounds):
    assert bounds("--table", 3, "--n", "8..10", "--markdown").splitlines()[2:10] == [
        "| n | 8 | 9 | 10 |",
        "| :-- | --: | --: | --: |",
        "| published upper | 14 | 18 | 22 |",
        "| estimate | 12 | 15 | 17 |",
        "| paper's GA |  | 13 | 16 |",
        "| published lower | 11 | 12 | 13 |",
        "| our upper | 11 | 14 | 16 |",
        "| our lower | 11 | 14 | 16 |",
    ]


@pytest.mark.parametrize("table", [1, 2, 3])
def test_the_papers_tables_come_in_three_blocks(bounds, table):
    headings = [line.split()[1:] for line in bounds("--table", table).splitlines() if line.split()[:1] == ["n"]]
    assert headings == [[str(n) for n in range(first, first + 10)] for first in (2, 12, 22)]


@pytest.mark.slow
@pytest.mark.parametrize("arguments", [["--n", "2..128"], ["--table", "3"]])
def test_latex_is_balanced_ascii_with_full_rows(bounds, arguments):
    text = bounds("--latex", *arguments)
    assert text.isascii() and text.count("{") == text.count("}") and text.count("$") % 2 == 0
    tabulars = [part.split(r"\end{tabular}")[0] for part in text.split(r"\begin{tabular}{")[1:]]
    assert len(tabulars) == 3
    for tabular in tabulars:
        assert {line.count("&") + 1 for line in tabular.splitlines()[1:-1]} == {tabular.index("}")}


@pytest.mark.slow
@pytest.mark.parametrize(("suffix", "magic"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_figures(bounds, tmp_path, suffix, magic):
    path = tmp_path / "new" / f"figure.{suffix}"
    bounds("--n", "2..12", "--figure", path)
    assert path.read_bytes().startswith(magic)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--n", "1001"], "from 2 to 1000"),
        (["--n", "1..5"], "from 2 to 1000"),
        (["--n", "9..5"], "rising range"),
        (["--n", "nine"], "must be a number"),
        (["--n", ""], "must be a number"),
        (["--table", "4"], "--table"),
        (["--csv", "--latex"], "not allowed with"),
        (["--figure", "figure.bmp"], "suffix"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        run_command(["bounds", *arguments])
