"""A ctags that is slow, missing, foreign, steered or broken."""

import os
import shutil
import signal
from pathlib import Path

import pytest

from waiting import eventually


def test_nothing_waits_for_a_slow_ctags(workspace):
    key = workspace.folder / "go"
    workspace.fake_ctags(on_start=f"until [ -e {key} ]; do sleep 0.02; done")
    server = workspace.start({"a.c": "int late;"}, sync=False)
    assert (server.names("late"), server.status()["state"]) == ([], "indexing")
    key.touch()
    server.sync()
    assert server.names("late") == ["late"]


@pytest.mark.parametrize("impostor", [None, "echo 'ctags (GNU Emacs 28.2)'", "exit 1", "exec /usr/bin/yes"])
def test_one_message_says_what_to_install_and_installing_it_is_enough(workspace, impostor):
    program = workspace.folder / "bin/ctags"
    workspace.write({program: f"#!/bin/sh\n{impostor}\n"})
    program.chmod(0o755 if impostor else 0o644)
    workspace.env["PATH"] = str(program.parent)
    server = workspace.start({"a.c": "int found;", "b.c": "int other;"})
    server.sync()
    assert server.names("found") == []
    (message,) = server.shown()
    assert "universal-ctags" in message
    assert "universal-ctags" in workspace.run("index", status=2).stderr
    program.unlink()
    program.symlink_to(shutil.which("ctags"))
    server.sync()
    assert server.names("found") == ["found"]


def test_universal_ctags_is_found_under_its_other_name(workspace):
    workspace.write({"a.c": "int found;"})
    (workspace.folder / "uctags").symlink_to(shutil.which("ctags"))
    workspace.env["PATH"] = str(workspace.folder)
    assert workspace.run("symbols", "found").stdout == "a.c:1:5:found (variable)\n"


@pytest.mark.parametrize("fault, reason", [("sleep 600", "timed out"), ("kill -9 0", "crashed")])
def test_a_file_that_defeats_ctags_is_skipped_until_it_changes(workspace, fault, reason):
    log = workspace.folder / "log"
    workspace.fake_ctags(on_file=f'if grep -q poison "$file"; then echo >> {log}; {fault}; fi')
    settings = {"ctagsTimeout": 2}
    server = workspace.start({"a.c": "int first;", "b.c": "int poison;", "c.c": "int third;"}, settings=settings)
    assert server.names("") == ["first", "third"]
    (skipped,) = server.status()["skipped"]
    assert (skipped["uri"], reason in skipped["reason"]) == ((workspace.root / "b.c").as_uri(), True)
    tries = log.read_text()
    server.close()
    server = workspace.start(settings=settings)
    (workspace.root / "b.c").touch()
    server.sync()
    assert (log.read_text(), server.status()["skipped"]) == (tries, [skipped])
    workspace.write({"b.c": "int cured;"})
    server.sync()
    assert (server.names("cured"), server.status()["skipped"]) == (["cured"], [])


def children_of(server):
    lists = Path(f"/proc/{server.process.pid}/task").glob("*/children")
    return {int(child) for path in lists for child in path.read_text().split()}


def test_children_are_long_lived_and_one_that_is_killed_is_replaced(workspace):
    log = workspace.folder / "log"
    workspace.fake_ctags(on_start=f'case "$*" in *--filter*) echo >> {log};; esac')
    server = workspace.start({f"{number}.c": f"int v{number};" for number in range(200)})
    assert 1 <= len(log.read_text()) == len(children_of(server)) <= max(2, os.cpu_count())
    for child in children_of(server):
        os.killpg(child, signal.SIGKILL)
    workspace.write({"new.c": "int fresh;"})
    eventually(lambda: server.names("fresh"), ["fresh"])
    assert server.status()["skipped"] == []


def test_option_files_cannot_steer_ctags(workspace):
    for folder in [workspace.root, workspace.home]:
        workspace.write({".ctags.d/a.ctags": "--languages=-C\n", "ctags.d/a.ctags": "--languages=-C\n"}, under=folder)
    workspace.write({"a.c": "int found;"})
    assert workspace.run("symbols", "found").stdout == "a.c:1:5:found (variable)\n"
