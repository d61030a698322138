import os
import pty
import re
import shlex
import subprocess

import pytest

FILES = {"src/a.cpp": "namespace ns {\n/*é*/ void run_all() {}\n}\n", "b.h": "void run_all();\n"}


def test_symbols_as_text_and_as_json(workspace):
    workspace.write(FILES)
    done = workspace.run("symbols", "all", "run")
    assert done.stdout == "src/a.cpp:2:13:run_all (function in ns)\nb.h:1:6:run_all (function declaration)\n"
    assert done.stderr == ""
    (hit,) = workspace.run_json("symbols", "runall", "--limit=1")
    assert hit.pop("score") > 0
    assert hit == {"path": "src/a.cpp", "uri": (workspace.root / "src/a.cpp").as_uri(), "line": 2, "column": 13,
                   "name": "run_all", "kind": "function", "container": "ns", "declaration": False}
    assert workspace.run("symbols", "zebra", status=1).stdout == ""


@pytest.mark.parametrize("mark", [
    lambda workspace: workspace.git("init"),
    lambda workspace: workspace.write({".tagseek.json": "{}"}),
    lambda workspace: workspace.run("index"),
])
def test_the_workspace_around_the_current_folder(workspace, mark):
    workspace.write(FILES)
    mark(workspace)
    assert [hit["path"] for hit in workspace.run_json("symbols", "run_all", cwd=workspace.root / "src")] == \
           ["a.cpp", "../b.h"]
    assert workspace.run_json("symbols", "run_all", "--root", "root", cwd=workspace.folder)[0]["path"] == "src/a.cpp"


def test_no_sync_uses_the_index_as_it_is(workspace):
    workspace.write(FILES)
    assert "no index yet" in workspace.run("symbols", "run", "--no-sync", status=2).stderr
    assert workspace.run_json("status", "--no-sync")[0]["state"] == "empty"
    assert workspace.run("index").stdout == f"2 files and 3 symbols in {workspace.root}\n"
    workspace.write({"c.c": "int later;"})
    workspace.run("symbols", "later", "--no-sync", status=1)
    workspace.run("symbols", "later")


def test_status_and_doctor(workspace):
    workspace.write(FILES | {"big.txt": "x" * 200, ".tagseek.json": '{"maxFileSize": 100}'})
    status = workspace.run("status").stdout
    assert "state    ready\nfiles    3\nsymbols  4\nskipped  1\n  big.txt: larger than" in status
    assert "Universal Ctags" in workspace.run("doctor").stdout
    workspace.write({".tagseek.json": '{"wrong": 1}'})
    assert [each["check"] for each in workspace.run_json("doctor", status=2) if not each["ok"]] == ["settings"]


def test_help_and_version(workspace):
    assert "symbols QUERY" in workspace.run("--help").stdout
    assert re.fullmatch(r"tagseek \d+\.\d+\.\d+\n", workspace.run("--version").stdout)


@pytest.mark.parametrize("arguments, message", [
    ([], "usage:"), (["frobnicate"], "unknown command"), (["index", "--fast"], "unknown option --fast"),
    (["symbols"], "needs a query"), (["symbols", "x", "--limit", "-1"], "--limit needs"),
    (["status", "--rebuild"], "does not take --rebuild"), (["index", "here"], "--root"),
    (["index", "--root"], "needs a value"), (["index", "--root", "missing"], "missing: No such file"),
    (["index", "--root", "/dev/null"], "not a folder"), (["index", "--json=1"], "takes no value"),
])
def test_a_mistake_is_named(workspace, arguments, message):
    done = workspace.run(*arguments, status=2)
    assert (message in done.stderr, done.stdout) == (True, "")


@pytest.mark.parametrize("command", ["symbols found", "search found", "grep -C1 found", "refs found", "def found",
                                     "deps --order", "deps --dot"])
def test_a_terminal_gets_no_raw_control_characters(workspace, command):
    workspace.write({"evil\x1b[2J\x9b.c": '#include "a.h"\nint found; /* \x1b]0;title\x07 */', "a.h": ""})
    ours, theirs = pty.openpty()
    subprocess.run([workspace.program, *command.split()], cwd=workspace.root, stdout=theirs, check=True,
                   env=workspace.env | {"TERM": "xterm", "NO_COLOR": ""})
    output = os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b"\x1b[35mevil\\x1b[2J\\u009b.c\x1b[0m" in output or "--dot" in command
    assert not re.search(r"[\x07\x1b\x9b]", re.sub(r"\x1b\[[\d;]+m", "", output.decode()))


def test_each_command_has_its_own_help_with_examples_that_run(workspace):
    workspace.write({"src/main.c": '#include "a.h"\n', "src/a.h": "", "mm/slab.c": "", "build/config.h": ""})
    commands = re.findall(r"^  ([a-z]+)\b", workspace.run("--help").stdout, re.MULTILINE)
    assert len(commands) >= 13
    for command in commands:
        page = workspace.run(command, "--help").stdout
        assert page.startswith(f"usage: tagseek {command}") and ("--vimgrep" in page) == (command in ["grep", "rg"])
        examples = re.findall(r"^  tagseek (.*?)(?: \| .*|  .*)?$", page.partition("Examples:")[2], re.MULTILINE)
        assert examples
        for example in examples:
            done = subprocess.run([workspace.program, *shlex.split(example)], cwd=workspace.root, env=workspace.env,
                                  input="", capture_output=True, text=True)
            assert done.returncode in (0, 1), (example, done.stderr)
    assert 'unknown command "symbol"' in workspace.run("symbol", "--help", status=2).stderr
