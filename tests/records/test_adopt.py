import gzip
import threading
from dataclasses import replace

import pytest

from kcolor import Budget, Coloring, InputError, best_known, load, save, solve, verify
from kcolor.bounds.projective import plane_coloring
from kcolor.records import store
from kcolor.records.certificate_files import write
from kcolor.records.store import adopt
from kcolor.solvers.sets import Anneal
from tests.records.test_certificates import replay

pytestmark = pytest.mark.usefixtures("weak_records")
PLANE, K65 = plane_coloring(3), best_known(65)


def overstated(packed):
    return gzip.compress(gzip.decompress(packed).replace(b'"k": 2', b'"k": 3', 1))


def merged(k):
    """A valid colouring of K_13 with k colours."""
    return Coloring(13, tuple(min(color, k - 1) for color in PLANE.colors))


def test_only_a_better_colouring_replaces_a_record(own_folder):
    assert adopt(merged(20)) == own_folder / "n13.json"
    assert adopt(merged(19)) is None
    assert adopt(replace(merged(20), provenance={"second": True})) is None
    assert (best_known(13).k, best_known(13).provenance) == (20, {})
    assert [path.name for path in own_folder.iterdir()] == ["n13.json"]


def test_without_a_folder_of_ones_own_the_package_is_changed(weak_records, monkeypatch):
    monkeypatch.delenv(store.FOLDER_VARIABLE)
    assert adopt(PLANE) == weak_records / "n13.json"


def test_a_worse_file_of_ones_own_does_not_hide_the_shipped_one(weak_records, own_folder):
    save(PLANE, weak_records / "n13.json")
    save(merged(5), own_folder / "n13.json")
    assert best_known(13) == PLANE


def test_a_new_record_lifts_the_larger_n_by_a_star_each():
    adopt(PLANE)
    coloring, source = store.record(15)
    assert (verify(coloring).valid, coloring.n, coloring.k, source) == (True, 15, 28, "step from n=13")
    assert adopt(coloring) is None


def test_a_large_record_is_packed_in_the_package_and_plain_elsewhere(weak_records, own_folder, monkeypatch):
    assert store.record(65).source == "pencils" and adopt(best_known(65)) is None
    assert adopt(K65) == own_folder / "n65.json"
    monkeypatch.delenv(store.FOLDER_VARIABLE)
    assert adopt(K65) == weak_records / "n65.json.gz"
    assert (best_known(65), best_known(65).provenance) == (K65, K65.provenance)


@pytest.mark.parametrize("damage", [lambda data: data[:20], lambda data: data[:-20], lambda data: b"[]", overstated])
def test_a_damaged_packed_record_is_named(weak_records, damage):
    path = write(K65, weak_records, packed=True)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(InputError, match=r"n65\.json\.gz is not a valid colouring of K_65"):
        best_known(65)


def test_an_unreadable_record_troubles_only_its_own_n(own_folder):
    own_folder.mkdir()
    (own_folder / "n04.json").write_text("{")
    assert best_known(5).k == 4
    with pytest.raises(InputError, match=r"n04\.json"):
        best_known(4)


def test_a_record_counts_however_its_file_is_laid_out(own_folder):
    own_folder.mkdir()
    save(PLANE, own_folder / "n13.json", format="node-link")
    assert best_known(13) == PLANE


def test_an_invalid_colouring_is_refused(own_folder):
    with pytest.raises(InputError, match="only a valid colouring"):
        adopt(Coloring(4, tuple(range(6))))
    assert not own_folder.exists()


@pytest.mark.parametrize("content", [Coloring(4, tuple(range(6))), PLANE])
def test_a_damaged_record_is_named_and_never_reported(own_folder, content):
    save(content, own_folder / "n04.json")
    with pytest.raises(InputError, match=r"n04\.json is not a valid colouring of K_4"):
        best_known(4)


def test_a_folder_that_cannot_be_written_names_the_way_out(own_folder):
    own_folder.write_text("a file")
    with pytest.raises(InputError, match="set KCOLOR_RECORDS to a folder that you can write"):
        adopt(PLANE)


def test_a_writer_that_waited_for_the_lock_looks_again(own_folder):
    own_folder.mkdir()
    answers = []
    slower = threading.Thread(target=lambda: answers.append(adopt(merged(20))))
    with store._locked(own_folder):
        slower.start()
        slower.join(0.3)
        assert slower.is_alive()
        save(PLANE, own_folder / "n13.json")
    slower.join()
    assert (answers, best_known(13)) == ([None], PLANE)


def test_a_run_from_scratch_gets_its_command_and_one_from_a_start_does_not():
    first = solve(10, Anneal(temperature=0.3), seed=5, budget=Budget(steps=500)).coloring
    assert replay(load(adopt(first)).provenance["command"]) == first
    second = solve(10, Anneal(), start=first, budget=Budget(steps=10**6, target=first.k + 1)).coloring
    assert "command" not in load(adopt(second)).provenance
