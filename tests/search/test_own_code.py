"""Importing a user's code, running a user's solver, and the manual's examples."""

import pickle
import random
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from kcolor import Anneal, Budget, Coloring, InputError, OwnCodeError, RankGA, check_solver, solve
from kcolor.api.solvers import run
from kcolor.search.checkpoint import Checkpoint
from kcolor.search.fingerprint import fingerprint
from kcolor.search.loop import Observer
from kcolor.search.own_code import import_own, source_file
from kcolor.search.protocols import own_code_of, settings_of, solver_name
from kcolor.search.values import RunSpec
from tests.solvers.test_every_solver import cut_short

MANUAL = Path(__file__).parents[2] / "docs/reference/own-code.md"


@pytest.fixture
def examples(write):
    write("own.py", "\n".join(re.findall(r"```python\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)))


@pytest.mark.slow
def test_the_manuals_examples_work(examples):
    import_own("own.test_my_code")()
    swapping = RankGA(mutation="own.swap", fitness="own.f", params={"rate": 0.2})
    for solver, name in (swapping, "rank_ga"), (import_own("own.Small")(), "Small"), (import_own("own.Mine")(), "Mine"):
        result = solve(5, solver, budget=Budget(steps=100_000))
        assert (result.k, result.stopped_by, result.coloring.provenance["solver"]) == (6, "upper_bound", name)
    assert result.coloring.provenance["settings"] == {"fresh": 0.1}


def test_a_subclass_takes_the_course_of_the_settings_that_it_stands_for(examples):
    solvers = import_own("own.Small")(), RankGA(population=4, local_mutation=0.9)
    assert len({solve(12, solver, budget=Budget(steps=5000)).coloring for solver in solvers}) == 1


def test_without_a_state_a_checkpoint_goes_on_from_the_best_coloring(examples):
    spec, reports = RunSpec(n=9, solver=import_own("own.Mine")(), budget=Budget(steps=300)), []
    cut = cut_short(spec, Checkpoint(Path("run.npz")), 200)
    result = run(spec, Observer(checkpoint=Checkpoint(Path("run.npz")), progress=reports.append))
    assert (reports[0].steps, reports[0].coloring, result.steps) == (cut.steps, cut.coloring, 300)
    assert result.coloring.provenance["start_k"] == cut.k > 3
    assert all(each.metrics == {"fitness_best": each.k} for each in reports)


def test_packages_and_neighbors_are_found_and_an_edit_is_noticed(write, tmp_path):
    write("ideas/__init__.py", "")
    write("ideas/first.py", "from sizes import SIZE\ndef f():\n    return SIZE")
    before, prints = list(sys.path), set()
    for size in 1, 2:
        write("sizes.py", f"SIZE = {size}")
        assert import_own("ideas.first.f")() == size
        assert import_own("ideas.first.f") is import_own("ideas.first.f")
        prints.add(fingerprint(import_own("ideas.first.f")))
    assert len(prints) == 2 and sys.path == before
    assert source_file("ideas.first.f") == tmp_path / "ideas/first.py" and source_file("math.sqrt") is None


def test_the_folder_replaces_no_library(write):
    sys.modules.pop("colorsys", None)
    write("colorsys.py", "raise SystemExit('the folder came first')")
    write("own.py", "from colorsys import rgb_to_hsv")
    assert import_own("own.rgb_to_hsv")(0, 0, 0) == (0, 0, 0)
    with pytest.raises(InputError, match=r"colorsys\.py has the name of another module"):
        import_own("colorsys.f")


@pytest.mark.parametrize(
    ("name", "message"),
    [("absent.f", r"no absent\.py in"), ("own.g", r"own\.py has no g"), ("json.x.y", "has no x"), ("own", "MODULE")],
)
def test_a_missing_name_is_bad_input(name, message, write):
    write("own.py", "f = 1")
    with pytest.raises(InputError, match=message):
        import_own(name)


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        ("1 / 0", "ZeroDivision"),
        ("import absent", "ModuleNotFound"),
        ("def f(:", "Syntax"),
        ("raise SystemExit", "Sys"),
    ],
)
def test_a_fault_at_import_shows_the_users_line_alone(line, kind, write):
    write("own.py", f"\n{line}\n")
    with pytest.raises(OwnCodeError, match=f"^importing own raised {kind}") as caught:
        import_own("own.f")
    text = str(pickle.loads(pickle.dumps(caught.value)))
    assert re.findall(r'File ".*?(\w+\.py|>)", line (\d+)', text) == [("own.py", "2")] and line in text


SOURCE = """
from functools import cache
class Limits: pass
LIMITS = Limits()
LIMITS.most = 3
@cache
def helper(): return [x + 1 for x in range(LIMITS.most)]
def unused(): return 5
class Walk:
    @property
    def steps(self): return helper()
class Mine:
    def begin(self, rate=0.5): return Walk()
"""


@pytest.mark.parametrize(
    ("old", "new", "matters"),
    [
        ("= 3", "= 4", True),
        ("x + 1", "x - 1", True),
        ("0.5", "0.6", True),
        ("n 5", "n 6", False),
        ("\n", "\n\n", False),
    ],
)
def test_a_fingerprint_follows_what_the_code_uses(old, new, matters):
    spaces = {"__name__": "__main__"}, {"__name__": "__main__"}
    exec(SOURCE, spaces[0])
    exec(SOURCE.replace(old, new), spaces[1])
    assert (fingerprint(spaces[0]["Mine"]) != fingerprint(spaces[1]["Mine"])) == matters


@dataclass(frozen=True)
class Scripted:
    """A solver whose search has the given parts in place of those of one that finds nothing."""

    parts: dict

    def check(self, n):
        if n == 3:
            raise InputError("n must not be 3")

    def begin(self, n, seed, start):
        search = SimpleNamespace(steps=0, best=lambda: None, advance=lambda until: setattr(search, "steps", until))
        vars(search).update(self.parts)
        return search


def test_a_claim_that_holds_a_cycle_is_told_so():
    @dataclass(frozen=True)
    class Cyclic:
        def begin(self, n, seed, start, problem):
            claim = Coloring(5, (0, 0, 1, 2, 0, 3, 4, 5, 6, 7), problem=problem)  # class 0 holds the triangle 0, 1, 2
            return Scripted({"best": lambda: claim}).begin(n, seed, start)

    with pytest.raises(OwnCodeError, match="1 class holds a cycle"):
        solve(5, Cyclic(), index="arboricity", budget=Budget(steps=10))


def test_a_search_that_finds_nothing_ends_with_one_color_and_its_refusal_is_bad_input():
    result = solve(4, Scripted({}), budget=Budget(steps=500))
    assert (result.k, result.steps) == (1, 500)
    with pytest.raises(InputError, match="n must not be 3"):
        solve(3, Scripted({}))


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"best": lambda: Coloring(4, (0, 1, 2, 2, 1, 0))}, "claimed k=3 at n=4, .* 3 split classes"),
        ({"best": lambda: Coloring(4, (0, 0, 0, 1, 1, 2)), "best_k": 4}, "claimed k=4 .* finds k=3"),
        ({"best": lambda: Coloring(3, (0, 1, 2))}, "finds k=3 at n=3"),
        ({"best": lambda: [0] * 6}, "returned a list from best"),
        ({"best_k": 2}, "returned a NoneType from best"),
        ({"best": lambda: Coloring(4, [0])}, "raised InputError: K_4 has 6 edges"),
        ({"advance": lambda until: None}, "made no progress"),
        ({"advance": lambda until: [][until]}, r"(?s)raised IndexError.*\[\]\[until\]"),
        ({"advance": lambda: None}, "raised TypeError"),
        ({"advance": sys.exit}, "raised SystemExit"),
        ({"steps": 0.5}, "steps is 0.5"),
        ({"stride": 0}, "stride is 0"),
        ({"metrics": lambda: {"fitness_best": np.nan}}, "fitness_best of nan"),
        ({"metrics": lambda: {"mood": "good"}}, "raised ValueError"),
    ],
)
def test_a_fault_of_a_search_is_the_users(parts, message):
    with pytest.raises(OwnCodeError, match=message) as caught:
        solve(4, Scripted(parts), budget=Budget(steps=500), progress=id)
    assert str(caught.value).startswith(f"{__name__}.Scripted ") and "running.py" not in str(caught.value)


def test_a_solver_that_lacks_a_part_is_told_which():
    @dataclass(frozen=True)
    class Bare:
        def begin(self, n, seed, start):
            return SimpleNamespace(steps=0)

    with pytest.raises(OwnCodeError, match="lacks advance and best"):
        solve(4, Bare)
    with pytest.raises(InputError, match="must be a dataclass"):
        solve(4, type("Undecorated", (), {"begin": Bare.begin}))


def test_names_and_settings_of_subclasses():
    @dataclass(frozen=True)
    class Named(Anneal):
        name = "hot"
        schedule: tuple = (1, np.float64(0.5), None)

    @dataclass(frozen=True)
    class Swapping(RankGA):
        mutation: str = "own.swap"

    assert (own_code_of(Swapping()), own_code_of(RankGA())) == ([Swapping, "own.swap"], [])
    assert [solver_name(each) for each in (Anneal(), Named(), Scripted({}))] == ["anneal", "hot", "Scripted"]
    assert settings_of(Named()) == {"temperature": 0.22, "transfer_share": 0.3, "schedule": [1, 0.5, None]}


@dataclass(frozen=True)
class Stars:
    """Gains a colour at random steps. `flaw` names the one rule that it breaks."""

    flaw: str = ""

    def begin(self, n, seed, start):
        assert not (self.flaw == "warm" and start)
        return StarSearch(n, seed, self.flaw)


class StarSearch:
    def __init__(self, n, seed, flaw):
        self.n, self.flaw, self.counts = n, flaw, np.array([0, 1])
        self.word = np.array([random.randrange(2**30) if flaw == "unseeded" else seed])
        self.state = (self.counts,) if flaw == "forgetful" else (self.counts, self.word)

    @property
    def steps(self):
        return int(self.counts[0])

    def advance(self, until):
        while self.steps < until + (self.flaw == "overshoots"):
            self.counts[0] += 1
            self.word[0] = (self.word[0] * 48271 + 11) % (2**31 - 1)
            if self.word[0] % 20 == 0 and self.flaw != "idle" and self.counts[1] < self.n - 1:
                self.counts[1] += 1
                if self.flaw != "late":
                    return

    def best(self):
        return Coloring(self.n, [min(u, self.counts[1] - 1) for u in range(self.n) for _ in range(u + 1, self.n)])


@pytest.mark.parametrize(
    ("flaw", "message"),
    [
        ("idle", "found no colouring"),
        ("overshoots", "must not pass `until`"),
        ("unseeded", "two results for one seed"),
        ("late", "must return as soon"),
        ("forgetful", "does not resume exactly"),
        ("warm", "raised AssertionError"),
    ],
)
def test_check_solver_names_the_one_broken_rule(flaw, message):
    check_solver(Stars(), n=9, steps=120)
    with pytest.raises(OwnCodeError if flaw == "warm" else AssertionError, match=message):
        check_solver(Stars(flaw), n=9, steps=120)
