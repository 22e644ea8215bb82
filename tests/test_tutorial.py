"""The guide's files and commands, as a reader types them."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from tests.conftest import KCOLOR
from tests.pipeline.harness import rows_of

GUIDE = Path(__file__).parents[1] / "docs/guide"


def follow(page, tmp_path):
    script = []
    for language, block in re.findall(r"```(\w+)\n(.*?)```", (GUIDE / page).read_text("utf-8"), re.DOTALL):
        if language == "sh":  # the test's own environment stands for the clone's
            script.append(re.sub(r"(?m)^source .*", "", block).replace("make sweep", "kcolor sweep"))
        elif language != "text":
            (tmp_path / block.splitlines()[0].removeprefix("# ")).write_text(block)
    environment = os.environ | {"PATH": f"{Path(KCOLOR).parent}{os.pathsep}{os.environ['PATH']}"}
    with (tmp_path / "output.txt").open("w") as output:
        subprocess.run(["bash", "-ec", "".join(script)], cwd=tmp_path, env=environment, stdout=output, check=True)
    return (tmp_path / "output.txt").read_text("utf-8")


@pytest.mark.long
def test_the_recipes_answer_their_questions(tmp_path):
    said = follow("recipes.md", tmp_path)
    for words in "weights.pairs matters", "n=20 k=", "the success rate is", "params.first", "'population': ":
        assert words in said
    assert len(list(tmp_path.glob("mlruns/comparisons/*/tests.csv"))) == 2


@pytest.mark.long
def test_the_tutorial_leads_from_a_sweep_to_an_archive_that_a_reader_extends(tmp_path):
    follow("tutorial.md", tmp_path)
    ours, theirs = rows_of(tmp_path / "results/runs.csv"), rows_of(tmp_path / "reader/mlruns/comparisons/idea/runs.csv")
    assert len(ours) == 3 * 2 * 12 and [row for row in theirs if row["seed"] != "12"] == [
        row | {"last_seed": "12"} for row in ours
    ]
    assert len(theirs) == 3 * 2 * 13 and (tmp_path / "results/anytime.pdf").exists()
    assert "spread" in (tmp_path / "paper/comparisons/idea/index.html").read_text("utf-8")
