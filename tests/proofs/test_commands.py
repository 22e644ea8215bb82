"""Logs on the command line: `prove`, `verify` and `records --out`."""

import gzip
import subprocess
import sys

import pytest

from kcolor import best_known
from kcolor.io import to_json
from kcolor.model.checks import Note
from kcolor.pipeline.cli.main import run_command
from kcolor.proofs.refuted import LOGS


@pytest.mark.slow
def test_prove_goes_on_with_a_larger_budget_and_writes_its_log(kcolor, tmp_path):
    command = "prove", "n=9", "k=15", "proof=logs/nine", "workers=2", "tracking.dir=store"
    assert "undecided within the budget (40 steps" in kcolor(*command, "budget.steps=40").stdout
    assert not (tmp_path / "logs").exists()
    done = kcolor(*command)
    assert "Resuming after 40 steps" in done.stderr and "refuted: psi_c(9) <= 14" in done.stdout
    assert "log checked; not peer-reviewed" in done.stdout
    assert kcolor("verify", "logs/nine").stdout == "n=9 k=15 refuted: psi_c(9) <= 14 (not peer-reviewed)\n"
    assert not list(tmp_path.glob("store/checkpoints/*"))
    [artifact] = tmp_path.glob("store/**/proof.jsonl.gz")
    assert artifact.read_bytes() == (tmp_path / "logs/nine").read_bytes()


@pytest.mark.slow
@pytest.mark.parametrize(("setting", "cause"), [("proof=.", "proof must be a file"), ("workers=0", "workers must be")])
def test_prove_refuses_a_bad_setting_before_it_searches(setting, cause, kcolor, tmp_path):
    assert cause in kcolor("prove", "n=9", "k=15", setting, status=2).stderr and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("change", "status", "said"),
    [
        (lambda text: text, 0, "n=9 k=15 refuted"),
        (lambda text: text.replace(b'"k": 15', b'"k": 14'), 1, "invalid proof log: line"),
        (lambda text: text[: text.rindex(b"\n", 0, -1)], 1, "ends before the proof does"),
        (lambda text: text.replace(b'"k": 15', b'"k": 14.999'), 2, "line 1: k must be a whole number"),
        (lambda text: to_json(best_known(9)).encode(), 2, "unpack it first"),
    ],
)
def test_verify_knows_a_log_by_its_content(change, status, said, tmp_path, capsys):
    (tmp_path / "file.json").write_bytes(gzip.compress(change(gzip.decompress(LOGS[9].read_bytes()))))
    assert run_command(["verify", str(tmp_path / "file.json")]) == status
    assert said in "".join(capsys.readouterr())


def test_records_writes_what_checks_both_bounds(tmp_path):
    (tmp_path / "check.py").write_text("mine")
    with pytest.warns(Note, match="it is kept as"):
        assert run_command(["records", "--n", "9,20", "--out", str(tmp_path)]) == 0
    assert (tmp_path / "check.kept-1.py").read_text() == "mine"
    assert [path.name for path in (tmp_path / "proofs").iterdir()] == ["n09.jsonl.gz"]
    for command, said in ("check.py n09.json", "k=14 valid"), ("check_proof.py proofs/n09.jsonl.gz", "k=15 refuted"):
        assert said in subprocess.check_output([sys.executable, *command.split()], cwd=tmp_path, text=True)
