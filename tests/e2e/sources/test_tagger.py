"""A tagseek-tagger that is missing, broken, slow, or of another version."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from client import PATIENCE

REPOSITORY = Path(__file__).parents[3]
# ctags finds the class, but not the attribute that has only an annotation.
SAMPLE = "class Point:\n    width: int\n"
BY_CTAGS, BY_TREE_SITTER = ["Point"], ["Point", "width"]


class Installation:
    """A copy of the program, in a folder that has no tagger until a test puts one there."""

    def __init__(self, workspace):
        self.workspace = workspace
        self.program = workspace.folder / "installed/tagseek"
        self.tagger = self.program.with_name("tagseek-tagger")
        self.real_tagger = Path(workspace.program).with_name("tagseek-tagger")
        self.program.parent.mkdir()
        shutil.copy(workspace.program, self.program)

    def fake_tagger(self, script):
        self.tagger.write_text(f"#!/bin/sh\n{script}\n")
        self.tagger.chmod(0o755)

    def run(self, *arguments, status=0):
        done = subprocess.run([self.program, *arguments, "--json"], cwd=self.workspace.root, env=self.workspace.env,
                              capture_output=True, text=True, timeout=PATIENCE)
        assert done.returncode == status, done.stderr
        return [json.loads(line) for line in done.stdout.splitlines()]

    def names(self, path="a.py"):
        return sorted(each["name"] for each in self.run("symbols", "") if each["path"] == path)

    def diagnosis(self, status=0):
        (check,) = [each for each in self.run("doctor", status=status) if each["check"] == "grammars"]
        return check["ok"], check["detail"]


@pytest.fixture
def installed(workspace):
    workspace.write({"a.py": SAMPLE})
    return Installation(workspace)


def test_without_a_tagger_ctags_works_and_doctor_says_what_is_lost(installed):
    assert installed.names() == BY_CTAGS
    ok, detail = installed.diagnosis()
    assert ok and "not installed" in detail and "TypeScript" in detail and "class members" in detail


def test_an_index_follows_the_taggers_that_are_installed(installed):
    assert installed.names() == BY_CTAGS
    installed.tagger.symlink_to(installed.real_tagger)
    assert installed.names() == BY_TREE_SITTER
    ok, detail = installed.diagnosis()
    assert ok and detail.startswith("tree-sitter for TypeScript") and str(installed.tagger) in detail
    installed.tagger.unlink()
    assert installed.names() == BY_CTAGS


def test_an_index_of_an_older_tagger_is_brought_up_to_date(workspace, installed):
    # The older program differs only in the version that it asks its tagger for.
    current = installed.program.read_bytes()
    assert b"--tagger-version=" in current
    installed.program.write_bytes(current.replace(b"--tagger-version=", b"--tagger-vintage="))
    installed.fake_tagger(r"while read -r _; do printf 'stale\t-\t1\tclass\ntagseek-end-of-file\n'; done")
    assert installed.names() == ["stale"]
    assert workspace.start().names("") == BY_TREE_SITTER


@pytest.mark.parametrize("fault", ["sleep 600", "kill -9 0"], ids=["hangs", "crashes"])
def test_ctags_gets_a_file_that_defeats_the_tagger(workspace, installed, fault):
    workspace.set_for_user(ctagsTimeout=2)
    workspace.write({"b.py": SAMPLE + "# poison\n", "c.py": SAMPLE})
    installed.fake_tagger(f'while read -r file; do if grep -q poison "$file"; then {fault}; fi; echo "$file"; done | '
                          f'{installed.real_tagger} "$@"')
    assert [installed.names(path) for path in ("a.py", "b.py", "c.py")] == [BY_TREE_SITTER, BY_CTAGS, BY_TREE_SITTER]


def test_a_tagger_of_another_version_refuses_and_doctor_fails(installed):
    installed.fake_tagger(f"exec {installed.real_tagger} --tagger-version=0")
    assert installed.names() == BY_CTAGS
    ok, detail = installed.diagnosis(status=2)
    assert not ok and "Install the one that was built with this tagseek" in detail


def test_a_build_goes_on_without_grammars_unless_they_are_required(workspace):
    """The archive of the first grammar is there, but is not the one that is pinned."""
    checkout = workspace.folder / "checkout"
    name, version = (REPOSITORY / "tools/grammars").read_text().partition("<<END\n")[2].split()[:2]
    workspace.write({f"build/grammars/tree-sitter-{name}-{version}.tgz": "other", "build/tagseek-tagger": "stale"},
                    under=checkout)
    for part in ("Makefile", "tools", "index", "protocol", "server", "tagger", "tests"):
        (checkout / part).symlink_to(REPOSITORY / part)
    env = {name: value for name, value in workspace.env.items() if not name.startswith(
           ("MAKE", "GRAMMARS", "BUILD"))}

    def make(*arguments):
        return subprocess.run(["make", "-o", "build/libtagseek.a", "tagger", *arguments], cwd=checkout, env=env,
                              capture_output=True, text=True)

    done = make()
    assert done.returncode == 0 and "checksum" in done.stderr and "Building without tree-sitter" in done.stderr
    assert not (checkout / "build/tagseek-tagger").exists() and not (checkout / "build/grammars" / name).exists()
    done = make("GRAMMARS=no")
    assert (done.returncode, done.stderr) == (0, "")
    assert make("GRAMMARS=yes").returncode != 0
