"""The release promises: what a released commit stored still opens, and what was written against it still works.
tests/releases/ has the recordings. Order and scores may improve, so answers are compared as sets of lines."""

import fcntl
import json
import subprocess
import tarfile
from functools import partial
from pathlib import Path

import pytest

from releases import scenario

REPOSITORY = Path(__file__).parents[3]
RECORDINGS = sorted(path.parent for path in REPOSITORY.glob("tests/releases/*/interface.json"))
assert RECORDINGS


@pytest.fixture(params=RECORDINGS, ids=lambda path: path.name)
def release(request, workspace):
    workspace.write(scenario.TREE | scenario.EDITS)
    with tarfile.open(request.param / "stored.tar.xz") as archive:
        archive.extractall(workspace.folder / "stored")
    return json.loads((request.param / "interface.json").read_text())


@pytest.fixture
def run(workspace):
    return partial(scenario.run, workspace.program, workspace.root, workspace.env)


def restore(workspace, name, under):
    (workspace.home / under).mkdir(parents=True)
    return (workspace.folder / "stored" / name).rename(workspace.home / under / scenario.folder_name(workspace.root))


def check_answers(release, run, queries, *flags):
    for query in queries:
        assert sorted(run(*query, *flags).splitlines()) == sorted(release["answers"][" ".join(query)]), query


def test_an_index_answers_as_it_is_and_after_catching_up(release, workspace, run):
    restore(workspace, "index", ".cache/tagseek")
    check_answers(release, run, scenario.QUERIES, "--no-sync")
    check_answers(release, run, scenario.QUERIES)
    workspace.write({"src/new.c": "int fresh;"})
    (workspace.root / "src/main.c").unlink()
    assert run("symbols", "fresh").startswith("src/new.c:1:5:") and "main.c" not in run("refs", "ring_push")
    run("doctor")


def test_a_server_takes_over_an_index(release, workspace):
    restore(workspace, "index", ".cache/tagseek")
    server = workspace.start()
    assert server.files("ring_push") == ["src/ring.c", "src/ring.h"] and server.found("box") == ["README.md"]
    assert server.shown() == []


def test_an_index_is_migrated_unless_its_release_is_writing_to_it(release, workspace, run):
    folder = restore(workspace, "index", ".cache/tagseek")
    (old,) = folder.iterdir()
    with open(old / "lock", "w") as lock:
        fcntl.lockf(lock, fcntl.LOCK_EX)
        subprocess.run([workspace.program, "status", "--no-sync"], cwd=workspace.root, env=workspace.env,
                       capture_output=True)
        assert (old / "current/index.db").exists()
    check_answers(release, run, scenario.QUERIES, "--no-sync")
    run("index")
    assert not old.exists() and list(workspace.generation().glob("*.regex"))


def test_an_export_is_imported(release, workspace, run):
    run("index", "--import", str(workspace.folder / "stored/export.index"), "--no-sync")
    # Until a scan has confirmed an import, grep and refs report that there may be more.
    check_answers(release, run, [query for query in scenario.QUERIES if query[0] == "symbols"], "--no-sync")
    check_answers(release, run, scenario.QUERIES)


@pytest.mark.parametrize("with_index", [True, False])
def test_saved_searches_keep_their_history(release, workspace, run, with_index):
    restore(workspace, "data", ".local/share/tagseek")
    if with_index:
        restore(workspace, "index", ".cache/tagseek")
    check_answers(release, run, scenario.SAVED_QUERIES)


def test_json_output_keeps_its_members(release, workspace, run):
    restore(workspace, "data", ".local/share/tagseek")
    for query in scenario.QUERIES + scenario.SAVED_QUERIES + scenario.REPORTS:
        assert set(release["outputs"][" ".join(query)]) - set(scenario.json_shape(run(*query, "--json"))) == set()


def test_requests_keep_their_shapes(release, workspace):
    server = workspace.start()
    today = scenario.request_shapes(server, workspace.root, server.capabilities)
    assert {(method, each) for method, shape in release["requests"].items() for each in shape
            if each not in today[method]} == set()


@pytest.mark.large
def test_flags_are_still_taken(release, workspace):
    workspace.run("index", "--export", "../team.index")
    words = {"symbols": ["ring"], "search": ["ring"], "grep": ["src"], "def": ["ring"], "refs": ["ring"],
             "deps": ["src/ring.h"], "saved": ["list"]}
    values = {"--root": ".", "--index-dir": str(workspace.cache), "--export": "../out.index",
              "--import": "../team.index", "--type": "c", "-t": "c"}
    for command, flags in release["flags"].items():
        for flag in flags:
            name = flag.removesuffix("=")
            arguments = [command, *words.get(command, []), name, *[values.get(name, "1")] * flag.endswith("=")]
            done = subprocess.run([workspace.program, *arguments], cwd=workspace.root, env=workspace.env, input="",
                                  capture_output=True, text=True)
            assert done.returncode in (0, 1), (arguments, done.stderr)


def test_settings_are_still_taken(release, workspace):
    workspace.set_for_user(**release["settings"])
    (check,) = [each for each in workspace.run_json("doctor") if each["check"] == "settings"]
    assert check["ok"]
    assert workspace.start(settings=release["settings"]).shown() == []


def test_the_engines_functions_keep_their_prototypes(release, workspace):
    """C refuses a second declaration that differs from the first, and a name that was never declared."""
    names = [each.partition("(")[0].split()[-1].lstrip("*") for each in release["functions"]]
    uses = "".join(f"void *use_{name} = {name};\n" for name in names)
    workspace.write({"client.c": '#include "index/tagseek.h"\n' + uses + "\n".join(release["functions"]) + """
        int size = MOST_REFERENCES + sizeof(struct preparing){.most_queries = 1} +
                   sizeof(struct text_match){.is_blurb = 1} +
                   sizeof(struct grep_request){.most_lines_per_file = 1};"""})
    assert len(names) > 50
    workspace.tool("cc", "-fsyntax-only", "-D_GNU_SOURCE", f"-I{REPOSITORY}", "client.c")
