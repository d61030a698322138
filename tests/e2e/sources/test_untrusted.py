"""A repository that means harm runs nothing, and gets nothing read or written outside it."""

import json
import os
import stat

import pytest


@pytest.fixture
def trap(workspace):
    """A program that must never run."""
    program = workspace.root / "trap"
    workspace.write({program: f"#!/bin/sh\n: > {workspace.folder}/sprung\n", "a.c": "int found;"})
    program.chmod(0o755)
    yield program
    assert not (workspace.folder / "sprung").exists()


@pytest.fixture
def private(workspace):
    """Another repository of the user's."""
    folder = workspace.folder / "private"
    workspace.write({"a.c": "int classified;"}, under=folder)
    for command in [["init", "-b", "main"], ["add", "-A"], ["commit", "-m", "classified"]]:
        workspace.git(*command, cwd=folder)
    workspace.write({".git/info/exclude": "a.c"}, under=folder)
    return folder


def test_the_configuration_of_git_has_no_say(workspace, trap):
    for command in [["init"], ["add", "-A"], ["commit", "-m", "first"]]:
        workspace.git(*command)
    os.mkfifo(workspace.folder / "pipe")
    workspace.write({"../ignored": "a.c", ".gitattributes": "* filter=x diff=x", ".git/config": f"""
        [core]\nfsmonitor = {trap}\npager = {trap}\nexcludesFile = {workspace.folder}/ignored\nworktree = /
        [filter "x"]\nclean = {trap}\n[diff "x"]\ntextconv = {trap}\n[include]\npath = {workspace.folder}/pipe\n"""})
    assert workspace.start().found("found history:first") == ["a.c"]


def test_the_configuration_of_mercurial_has_no_say(workspace, trap):
    workspace.tool("hg", "init")
    workspace.tool("hg", "commit", "-A", "-u", "test", "-m", "first")
    workspace.write({"evil.py": f"import os; os.system('{trap}')",
                     ".hg/hgrc": f"[hooks]\npre-log = {trap}\n[extensions]\nevil = {workspace.root}/evil.py\n"})
    assert workspace.start().found("found history:first") == ["a.c"]


def test_a_checkout_of_cvs_cannot_name_a_program(workspace, trap):
    workspace.write({"CVS/Root": f":ext;CVS_RSH={trap}:localhost:/x\n", "CVS/Repository": "x\n", "CVS/Entries": ""})
    assert workspace.start(settings={"historyFromServers": True}).found("found") == ["a.c"]


def test_no_program_is_taken_from_the_workspace(workspace, trap):
    for name in ["ctags", "hg", "gzip"]:
        os.link(trap, workspace.root / name)
    workspace.write({".hg/dirstate": "", f"$({trap.name}) `{trap.name}`;.c": "int odd;", "--options=trap.c": "int odd;",
                     ".tagseek.json": json.dumps({"ctagsPath": "trap"})})
    workspace.env["PATH"] = f":.:{workspace.env['PATH']}"
    assert len(workspace.run("symbols", "odd").stdout.splitlines()) == 2


def link(name, target):
    return lambda root, private: ((root / name).parent.mkdir(exist_ok=True), (root / name).symlink_to(private / target))


def pointer(name, text):
    return lambda root, private: ((root / name).parent.mkdir(parents=True, exist_ok=True),
                                  (root / name).write_text(text.format(private)))


@pytest.mark.parametrize("lead_out", [
    link(".git", ".git"), link(".git/objects", ".git/objects"), link(".git/info", ".git/info"), link("b.c", "a.c"),
    link("sub", "."), link(".ignore", ".git/info/exclude"), pointer(".git", "gitdir: {}/.git"),
    pointer(".git/commondir", "{}/.git"), pointer(".git/objects/info/alternates", "{}/.git/objects"),
    pointer("b.c", '#include "{0}/a.c"\n#include "../private/a.c"\n'),
])
def test_no_link_or_pointer_leads_to_another_repository(workspace, private, lead_out):
    workspace.write({"a.c": "int found;"})
    lead_out(workspace.root, private)
    if not (workspace.root / ".git").is_symlink() and (workspace.root / ".git").is_dir():
        workspace.write({".git/HEAD": workspace.git("rev-parse", "HEAD", cwd=private)})
    server = workspace.start()
    assert (server.found("found"), server.found("classified or history:classified")) == (["a.c"], [])


def test_a_submodule_still_has_its_history(workspace, private):
    workspace.git("init")
    workspace.git("-c", "protocol.file.allow=always", "submodule", "add", private, "inner")
    assert workspace.run("search", "--root", "inner", "history:classified").stdout.startswith("a.c:")


@pytest.mark.parametrize("name", [".git/refs/heads/main", ".git/objects/??/*", ".git/HEAD", ".git/info/exclude", "a.c"])
def test_a_fifo_in_the_place_of_a_file_holds_nothing_up(workspace, private, name):
    workspace.root = private
    for path in list(private.glob(name)):
        path.unlink()
        os.mkfifo(path)
    os.mkfifo(private / ".tagseek.json")
    assert workspace.start({"b.c": "int found;"}).found("found") == ["b.c"]


def test_all_that_is_written_is_private_and_outside_the_workspace(workspace):
    workspace.pack("a.zip", {"a.c": "int packed;"})
    workspace.set_for_user(prepareMilliseconds=0)
    before = set(workspace.folder.rglob("*"))
    server = workspace.start(wrapper=["sh", "-c", 'umask 0; exec "$@"', "sh"])
    server.request("tagseek/saved/add", {"name": "mine", "query": "packed"})
    assert server.found("packed or x") == ["a.c"]
    written = [path for path in set(workspace.folder.rglob("*")) - before if not path.is_symlink()]
    assert {path.relative_to(workspace.home).parts[0] for path in written} == {".cache", ".local"}
    assert [path for path in written if path.exists() and stat.S_IMODE(path.stat().st_mode) & 0o077] == []
