import zipfile

import pytest
from openpyxl import Workbook, load_workbook

from kcolor import InputError, load
from kcolor.io.tables.workbook import MAX_UNPACKED_BYTES
from kcolor.model.checks import Note
from tests.io.samples import K4, K5

EDGES = [("u", "v", "color"), *K4.edges()]


def workbook(path, **sheets):
    book = Workbook()  # its own first sheet stays empty
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path / "a.xlsx")
    return path / "a.xlsx"


@pytest.mark.filterwarnings("ignore::kcolor.model.checks.Note")
@pytest.mark.parametrize(
    "rows",
    [
        EDGES,
        [K4.colors],
        [[color] for color in K4.colors],
        [["0 1 2 3 3 3"]],
        [["My\nbest, so far"], [], [None, None, *"ABCD"], [None, "A", None, 0.0, 1, "2"], [None, "B", None, None, 3, 3],
         [None, "C", None, None, None, 3], [None, "D"]],
    ],
)  # fmt: skip
def test_a_sheet_reads_like_text(tmp_path, rows):
    assert load(workbook(tmp_path, data=rows)) == K4


def test_a_formula_counts_as_its_stored_result(tmp_path):
    path = workbook(tmp_path, data=[*EDGES[:-1], (2, 3, "=1+1")])
    with pytest.raises(InputError, match="sheet data, row 7, column 3: the formula has no stored result"):
        load(path)
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<v />", b"<v>3</v>").replace(b"<v></v>", b"<v>3</v>"))
    assert load(tmp_path / "b.xlsx") == K4


def test_sheets_must_agree(tmp_path):
    with pytest.warns(Note, match="with the sheet notes left out"):
        assert load(workbook(tmp_path, notes=[["found on Monday"]], data=EDGES)) == K4
    with pytest.raises(InputError, match="the sheets a, b hold different colourings"):
        load(workbook(tmp_path, a=EDGES, b=[K5.colors]))
    with pytest.raises(InputError, match="the workbook is empty"):
        load(workbook(tmp_path))


@pytest.mark.parametrize("state", ["hidden", "veryHidden", "visible"])
@pytest.mark.parametrize("broken", [EDGES[:-1], [[f"{u} {v} c{c}"] for u, v, c in EDGES[1:-1]], [K4.colors[:-1]]])
def test_another_sheet_does_not_stand_in_for_a_broken_one(tmp_path, state, broken):
    book = load_workbook(path := workbook(tmp_path, new=broken, old=[(0, 1, 2)]))
    book["old"].sheet_state = state
    book.save(path)
    with pytest.raises(InputError, match=r"sheet new: .*(is missing|5 colours)"):
        load(path)
    book["old"].sheet_state, book["new"].sheet_state = "visible", "hidden"  # as the refusal advises
    book.save(path)
    with pytest.warns(Note, match="the sheet new left out"):
        assert load(path).n == 3


def test_a_fault_is_placed_by_sheet_and_row(tmp_path):
    with pytest.raises(InputError, match=r"sheet data: line 9: edge \(2, 2\) is a loop"):
        load(workbook(tmp_path, data=[[], *EDGES, (2, 2, 0)]))


def test_other_archives_are_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "a", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("k4.txt", bytes(MAX_UNPACKED_BYTES + 1))
    with pytest.raises(InputError, match=r"no \.xlsx workbook; unpack it"):
        load(tmp_path / "a")
    with zipfile.ZipFile(tmp_path / "a", "a") as archive:
        archive.writestr("xl/workbook.xml", "")
    with pytest.raises(InputError, match="more than the limit of 128 MB"):
        load(tmp_path / "a")
