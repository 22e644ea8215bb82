"""Own code is all of the user's code: which files that is, and what an edit to one of them does."""

import importlib
import sys

import pytest

from kcolor import Budget, InputError, solve
from kcolor.search.fingerprint import fingerprint
from kcolor.search.own_code import check_importable_elsewhere, import_own, source_files

SOLVER = """
from dataclasses import dataclass
@dataclass(frozen=True)
class Mine:
    def begin(self, n, seed, start): return Walk()
class Walk:
    steps = 0
    def advance(self, until): self.steps = until
    def best(self): return None
    def metrics(self):
        import late
        return {"size": late.SIZE}
"""


def test_every_file_of_the_users_is_found_and_none_of_a_library(write, tmp_path):
    files = {
        "own.py": "import json, numpy.linalg, kcolor\nimport helper\nfrom ideas.first import f",
        "helper.py": "import importlib\ndef g():\n import loose.inner.late, absent\n importlib.import_module('named')",
        "named.py": "import own\nraise SystemExit('listing runs nothing')",
        "loose/inner/late.py": "from ..other import *",
        "loose/other.py": "def broken(:",
        "ideas/__init__.py": "",
        "ideas/first.py": "from . import second\nfrom .deep.third import T\ndef f(): pass",
        "ideas/second.py": "",
        "ideas/deep/__init__.py": "",
        "ideas/deep/third.py": "T = 1",
    }
    for name, text in {**files, "unused.py": "", "ideas/unused.py": "", "json.py": ""}.items():
        write(name, text)
    assert source_files("own.f") == {name: tmp_path / name for name in files}
    import_own("ideas.unused.__name__")
    assert source_files("own.f").keys() == files.keys()
    assert source_files("math.sqrt") == source_files("kcolor.RankGA") == {}


def test_an_installed_package_is_the_users_only_if_the_name_leads_into_it(write, tmp_path):
    write("site-packages/theirs/__init__.py", "from theirs import part\nimport another\ndef f(): pass")
    write("site-packages/theirs/part.py", "")
    write("site-packages/another.py", "")
    write("own.py", "import theirs\ndef f(): pass")
    sys.path.append(str(tmp_path / "site-packages"))
    assert list(source_files("own.f")) == ["own.py"]
    assert list(source_files("theirs.f")) == ["theirs/__init__.py", "theirs/part.py"]


@pytest.mark.parametrize("imported_by_the_user", [False, True])
def test_an_edit_at_any_depth_is_loaded_and_other_modules_keep_their_values(imported_by_the_user, write, tmp_path):
    write("exp/own.py", "import knobs\nfrom lib import middle\ndef f(): return middle.SIZE, knobs.W")
    write("exp/lib/__init__.py", "")
    write("exp/lib/middle.py", "from sizes import SIZE")
    write("exp/sizes.py", "SIZE = 1")
    write("exp/knobs.py", "W = 5")
    sys.path.append(str(tmp_path / "exp"))
    if imported_by_the_user:
        importlib.import_module("own")
    assert import_own("own.f")() == (1, 5)
    sys.modules["knobs"].W = 6
    write("exp/sizes.py", "SIZE = 2")
    assert import_own("own.f")() == (2, 6)


def test_a_solver_imports_inside_a_method_and_sees_an_edit_there(write):
    write("own.py", SOLVER)
    for size in 1, 2:
        write("late.py", f"SIZE = {size}")
        reports = []
        solve(4, import_own("own.Mine"), budget=Budget(steps=5), progress=reports.append)
        assert reports[-1].metrics["size"] == size


def test_a_fingerprint_follows_values_that_are_read_through_modules(write):
    write("own.py", "import pack.knobs\ndef f(): return pack.knobs.W")
    write("pack/__init__.py", "")
    write("pack/knobs.py", "W = 1\nUNREAD = 1")
    function = import_own("own.f")
    first = fingerprint(function)
    sys.modules["pack.knobs"].UNREAD = 2
    assert fingerprint(function) == first
    sys.modules["pack.knobs"].W = 2
    assert fingerprint(function) != first


@pytest.mark.parametrize("check", [import_own, check_importable_elsewhere])
def test_a_function_of_the_running_script_comes_with_advice(check):
    with pytest.raises(InputError, match=r"Move my_fitness to a file such as own\.py"):
        check("__main__.my_fitness")
    check("math.sqrt")
