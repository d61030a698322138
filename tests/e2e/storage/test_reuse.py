"""Work that is not done twice: a new index starts from a sibling's, and contents that come back meet no ctags.
A fresh index in a folder of its own is the oracle."""

import os
import random
import shutil
import tempfile

import pytest

from waiting import eventually

FILES = {
    "lock.h": "#define DECLARE(name) int name##_lock\n",
    "other.h": "#define OTHER(name) int name\n",
    "user.c": '#include "lock.h"\nDECLARE(table);\n',
    "late.c": "LATE(thing);\n",
    "same.c": "static int same(int depth) { return depth; }\n",
    "edited.c": "int before;\n",
    "gone.c": "int gone;\n",
    "lib/tool.py": "import helper\n\n\nclass Tool:\n    def use(self):\n        return helper.aid()\n",
    "lib/helper.py": "def aid():\n    return 1\n",
    "lib/part.c": "int part;\n",
    "doc.md": "# Title\n\nSome boxes.\n",
    ".gitignore": "secret.*\n",
}
BRANCH = {"lock.h": "#define DECLARE(name) int name##_mutex\n", "edited.c": "int after;\n", "new.c": "int fresh;\n",
          "lib/tool.py": "class Gadget:\n    pass\n"}
QUERIES = [["symbols", ""], ["search", "int or box or aid or class"], ["search", "history:commit"], ["grep", "e"],
           ["search", "modified:>2002-01-01"], ["deps", "lib/tool.py"]]


class Repository:
    """`main` is checked out, and `branch` changes a macro that user.c uses."""

    def __init__(self, workspace):
        self.workspace, self.log = workspace, workspace.folder / "ctags.log"
        workspace.fake_ctags(on_file=f'echo "${{file#./}}" >> {self.log}')
        workspace.git("init", "-b", "main")
        workspace.write(FILES)
        workspace.pack("kit.zip", {"packed.c": "int packed;\n"})
        self.commit("first commit")
        workspace.git("checkout", "-b", "branch")
        workspace.write(BRANCH)
        (workspace.root / "gone.c").unlink()
        self.commit("second commit")
        workspace.git("checkout", "main")

    def commit(self, message):
        self.workspace.git("add", "-A")
        self.workspace.git("commit", "-m", message)

    def worktree(self, commit):
        self.workspace.git("worktree", "add", "--detach", "../other", commit)
        return self.workspace.folder / "other"

    def analyzed(self, action):
        self.log.write_text("")
        action()
        return sorted(set(self.log.read_text().split()))

    def index(self, root=None):
        """The files that ctags is given."""
        return self.analyzed(lambda: self.workspace.run("index", cwd=root))

    def check(self, root=None):
        fresh = tempfile.mkdtemp(dir=self.workspace.folder)
        self.workspace.run("index", "--index-dir", fresh, cwd=root)
        for query in QUERIES:
            ours = self.workspace.run(*query, "--no-sync", cwd=root, status=None)
            theirs = self.workspace.run(*query, "--no-sync", "--index-dir", fresh, cwd=root, status=None)
            assert ours.stdout == theirs.stdout.replace(fresh, str(self.workspace.cache)), query
            assert ours.stderr == theirs.stderr


@pytest.fixture
def repository(workspace):
    return Repository(workspace)


def test_a_worktree_analyzes_only_what_differs_from_its_sibling(workspace, repository):
    workspace.write({"secret.c": "int secret;\n"})
    repository.index()
    other = repository.worktree("branch")
    assert repository.index(other) == ["edited.c", "lock.h", "new.c", "user.c"]
    repository.check(other)
    assert repository.index() == []
    repository.check()
    shutil.rmtree(next(workspace.cache.glob("root-*")))
    repository.check(other)


def test_a_clone_gets_nothing_that_is_private_to_its_sibling(workspace, repository):
    workspace.git("checkout", "branch")
    workspace.write({"untracked.h": "#define DECLARE(name) int name##_private\n", "same.c": "int uncommitted;\n"})
    for path in workspace.root.glob("*.*"):
        os.utime(path, (1e9, 1e9))
    workspace.run("saved", "add", "mine", "int")
    server = workspace.start()
    workspace.git("clone", "-b", "main", ".", "../clone")
    clone = workspace.folder / "clone"
    workspace.write({"secret.c": "int secret;\n"}, under=clone)
    assert not {"part.c", "packed.c"} & set(repository.index(clone))
    repository.check(clone)
    assert "mine" not in workspace.run("saved", "list", cwd=clone, status=None).stdout
    assert server.names("uncommitted") == ["uncommitted"] and not server.shown()


def test_a_sibling_that_is_stuck_within_a_round_gives_no_wrong_macros(workspace, repository):
    open_gate = workspace.gate()
    server = workspace.start()
    other = repository.worktree("main")
    # The sibling stores this header's macros, but the header itself waits for ctags.
    workspace.write({"gate.h": "#define LATE(name) int name##_gated\n"})
    eventually(lambda: "thing_gated" in server.names("thing_gated"))
    log = workspace.run("index", "--log-file", "-", cwd=other).stderr
    open_gate()
    assert "copied the index" in log
    repository.check(other)


@pytest.mark.parametrize("flaw", ["index.db", "*.symbols", "missing segment", "settings", "unrelated", "subfolder"])
def test_an_unfit_sibling_is_passed_over(workspace, repository, flaw):
    workspace.run("index", "--optimize")
    other = repository.worktree("main")
    if flaw == "missing segment":
        next(workspace.generation().glob("*.symbols")).unlink()
    elif flaw == "settings":
        workspace.set_for_user(macros=["DECLARE(name)=int name"])
    elif flaw == "unrelated":
        (other / ".git").unlink()
        for command in [["init"], ["add", "-A"], ["commit", "-m", "another commit"]]:
            workspace.git(*command, cwd=other)
    elif flaw == "subfolder":
        other /= "lib"
    else:
        with next(workspace.generation().glob(flaw)).open("r+b") as file:
            file.seek(-20, os.SEEK_END)
            file.write(b"damage")
    assert "part.c" in repository.analyzed(lambda: workspace.run("index", "--root", other))
    assert workspace.run("symbols", "aid", "--no-sync", "--root", other).stdout.count("helper.py:1:") == 1


def test_shared_segments_count_once_against_the_cache_size(workspace, repository):
    workspace.write({"large.txt": "".join(f"{number % 997} {number % 991}\n" for number in range(60000))})
    repository.commit("a large file")
    workspace.run("index", "--optimize")
    workspace.run("index", cwd=repository.worktree("main"))
    files = [path.stat() for path in workspace.cache.glob("*/v*/g-*/*")]
    shared = sum(status.st_size for status in files if status.st_nlink > 1) // 2
    if not shared:
        pytest.skip("this file system has reflinks, or no hard links")
    workspace.set_for_user(cacheSize=sum(status.st_size for status in files) - shared // 4)
    workspace.run("index")
    assert len(list(workspace.cache.glob("*/v*/current"))) == 2


def test_switching_branches_and_back_runs_no_ctags(workspace, repository):
    repository.index()
    workspace.git("checkout", "branch")
    assert repository.index() == ["edited.c", "lock.h", "new.c", "user.c"]
    for branch in ["main", "branch"]:
        workspace.git("checkout", branch)
        assert repository.index() == []
        repository.check()
    # Only a macro that a file uses makes its remembered symbols wrong.
    workspace.write({"other.h": "#define OTHER(name) long name\n"})
    workspace.git("checkout", "main")
    assert repository.index() == ["other.h"]
    workspace.run("index", "--export", "../team.index")
    workspace.run("index", "--import", "../team.index")
    workspace.git("checkout", "branch")
    assert "new.c" in repository.index()


def test_remembered_symbols_are_right_for_any_mix_of_versions(workspace):
    chance = random.Random(1)
    versions = {"a.h": ["#define A(x) B(x##_a)\n", "#define A(x) int x##_own\n", ""],
                "b.h": ["#define B(x) int x##_b\n", "#define B(x) void x##_c(void) {}\n", ""],
                "one.c": ['#include "a.h"\nA(one);\n', "B(two);\nint plain;\n", ""]}
    server, seen = workspace.start(), {}
    for step in range(12):
        chosen = {name: chance.choice(texts) for name, texts in versions.items()}
        workspace.write(chosen)
        server.sync()
        if tuple(chosen.values()) not in seen:
            done = workspace.run("symbols", "", "--json", "--index-dir", f"../fresh-{step}", status=None)
            seen[tuple(chosen.values())] = done.stdout
        assert workspace.run("symbols", "", "--json", "--no-sync", status=None).stdout == seen[tuple(chosen.values())]


def test_few_versions_of_one_file_are_remembered(workspace, repository):
    server = workspace.start()

    def save(version):
        workspace.write({"edited.c": f"int version_{version};\n"})
        server.sync()

    for version in range(10):
        save(version)
    assert repository.analyzed(lambda: save(5)) == []
    assert repository.analyzed(lambda: save(0)) == ["edited.c"]
