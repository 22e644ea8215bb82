import random
import signal
import subprocess
from contextlib import closing
from itertools import islice

import pytest

from kcolor import Coloring, InputError, best_known, load, pipeline, save, verify
from kcolor.api.hunting import attempts
from kcolor.api.solvers import check_run
from kcolor.bounds.projective import plane_coloring
from kcolor.model.indices import INDICES
from kcolor.model.problem import Problem
from kcolor.pipeline.cli.main import run_command
from kcolor.pipeline.config.options import Tracking
from kcolor.pipeline.run import hunt
from kcolor.pipeline.run.session import Session
from kcolor.records.store import record_orders
from tests.conftest import KCOLOR
from tests.records.test_certificates import replay

INVALID = Coloring(4, tuple(range(6)))


@pytest.mark.slow
def test_the_table_gives_credit(kcolor):
    lines = kcolor("records", "--n", "30").stdout.splitlines()
    k = best_known(30).k
    assert lines[2].replace("|", " ").split()[:6] == ["30", str(k), f"+{k - 82}", "51", "66", "82"]
    assert any("Mendoza Villar" in line for line in lines)


@pytest.mark.slow
def test_out_writes_every_certificate(tmp_path):
    assert run_command(["records", "--out", str(tmp_path / "all")]) == 0
    assert {path.name for path in (tmp_path / "all").glob("n*.json")} == {f"n{n:02}.json" for n in range(2, 129)}
    assert all(load(tmp_path / "all" / f"n{n:02}.json") == best_known(n) for n in (2, 30, 64, 65, 121, 128))


def test_a_larger_n_is_built_on_demand(tmp_path, capsys):
    assert run_command(["records", "--n", "150", "--out", str(tmp_path)]) == run_command(["records", "--n", "150"]) == 0
    verdict = verify(load(tmp_path / "n150.json"))
    assert verdict.valid and f"| 150 | {verdict.k:6} |" in capsys.readouterr().out


def test_plane_writes_the_construction(tmp_path, capsys):
    assert run_command(["records", "--plane", "9", "--out", str(tmp_path)]) == 0
    assert "n=91 k=455 valid" in capsys.readouterr().out
    assert verify(load(tmp_path / "plane9.json")).k == 455


def test_adopt_takes_the_best_of_a_store_and_names_a_false_claim(weak_records, tmp_path, capsys):
    save(plane_coloring(2), tmp_path / "store/a/best_coloring.json")
    save(best_known(7), tmp_path / "store/b/best_coloring.json")
    save(INVALID, tmp_path / "store/c/best_coloring.json")
    save(plane_coloring(11), tmp_path / "store/too_large.json")
    (tmp_path / "store/other.json").write_text('{"trials": 3}')
    assert run_command(["records", "--adopt", str(tmp_path / "store")]) == 1
    out = capsys.readouterr().out
    assert "c/best_coloring.json: n=4 k=6 invalid" in out
    assert "colourings read: 3, new records: 1" in out
    assert (best_known(7).k, best_known(4).k) == (7, 3)


def test_adopt_goes_on_after_an_unusable_file(weak_records, tmp_path, capsys):
    save(plane_coloring(3), tmp_path / "good.graphml")
    (tmp_path / "empty").mkdir()
    names = "missing.json", "empty", "good.graphml", "good.graphml"
    assert run_command(["records", "--adopt", *(str(tmp_path / name) for name in names)]) == 2
    out, err = capsys.readouterr()
    assert "missing.json" in err
    assert "empty: no .json file" in err
    assert "n=13 k=26 valid, a new record" in out
    assert "does not beat the record, 26" in out


@pytest.mark.slow
def test_a_hunt_adopts_colourings_that_replay_and_tracks_their_runs(weak_records, tmp_path):
    def announce(*_):
        if best_known(9).k >= 13 and best_known(25).k >= 64:
            session.stop.set()

    tracking = Tracking(dir=tmp_path / "store", uri=None, experiment="kcolor")
    with closing(Session()) as session, pytest.raises(KeyboardInterrupt), session.tracking(tracking):
        hunt.hunt([9, 25], 2, 120, session, announce)
    runs = pipeline.open_store(tmp_path / "store").runs()
    assert set(runs.role) == {"hunt"}
    for n in 9, 25:
        assert replay(best_known(n).provenance["command"]) == best_known(n)
        assert runs[runs.n == n].k.max() == best_known(n).k


@pytest.mark.parametrize("index", INDICES)
def test_every_attempt_of_a_hunt_can_run_and_none_starts_from_a_record_unasked(index):
    orders = record_orders(Problem(index))
    cold = list(islice(attempts(orders, random.Random(0), Problem(index)), 2 * len(orders)))
    warm = list(islice(attempts([2, 14, 64], random.Random(0), Problem(index), warm=True), 12))
    for attempt in cold + warm:
        check_run(hunt.as_job(attempt).spec())
    assert sorted(attempt.n for attempt in cold) == sorted([*orders] * 2)
    assert not any(attempt.start for attempt in cold) and any(attempt.start for attempt in warm)


@pytest.mark.slow
def test_a_hunt_ends_on_time_and_skips_what_is_settled(capsys):
    assert run_command(["records", "--hunt", "--n", "5,30", "--seconds", "0.1", "--workers", "1"]) == 0
    assert "at 1 n" in capsys.readouterr().err
    assert run_command(["records", "--hunt", "--n", "2..7"]) == 0
    assert "nothing to hunt" in capsys.readouterr().out


@pytest.mark.slow
def test_ctrl_c_ends_a_hunt():
    with subprocess.Popen([KCOLOR, "records", "--hunt", "--n", "30"], stderr=subprocess.PIPE, text=True) as process:
        assert "until Ctrl-C" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 130


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--n 1001", "n must be a whole number from 2 to 1000"),
        ("--hunt --n 129", "n must be a whole number from 2 to 128"),
        ("--n 9..8", "rising range"),
        ("--n nine", "n must be a number"),
        ("--index achromatic --n 65", "from 2 to 64"),
        ("--index achromatic --plane 4", "odd order"),
        ("--hunt --host Q4", "--host has no meaning with --hunt"),
        ("--warm", "--warm has no meaning alone"),
        ("--plane 6", "prime power"),
        ("--seconds 3", "--seconds has no meaning alone"),
        ("--hunt --out x", "--out has no meaning with --hunt"),
        ("--hunt --workers 0", "--workers must"),
        ("--hunt --seconds nan", "--seconds must"),
    ],
)
def test_bad_arguments_name_their_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        run_command(["records", *arguments.split()])
