"""tagseek/grep and the grep command, against ripgrep and against a plain scan."""

import random
import re
import subprocess

import pytest

from client import RpcError
from waiting import eventually

TREE = {
    "src/list.c": "#include <list.h>\nint list_add(List *list) {\n\treturn add(list); \n}\n\n// XYZ, XYZW and xyz\n"
                  "int a.b = 1;\nint aXb = -1;\n1\n2\n3\n4\nint last",
    "src/deep/list.h": "struct List;\nint list_add(struct List *);\n",
    "docs/café.md": "Le CAFÉ, le café\n\nlist listing list\n",
    "tool.py": "def add(a, b):\n    return a + b  # list\n",
    ".hidden": "list\n",
    "long.txt": "x" * 600 + " needle " + "y" * 600 + "\nneedle\n",
    "empty": "",
}


def lines_of(answer, root):
    return [(result["uri"].removeprefix(root.as_uri() + "/"), match["range"]["start"]["line"],
             match["range"]["start"]["character"], match["range"]["end"]["character"])
            for result in answer["results"] for match in result["matches"]]


@pytest.mark.parametrize("arguments", [
    ["list"], ["-i", "LIST"], ["-S", "list"], ["-S", "List"], ["-S", r"\Wlist"], ["-i", "-s", "list"], ["-i", "café"],
    ["-F", "a.b"], ["-w", "list"], ["-wF", "a.b"], ["-n", r"YZ\b"], [r"[ \t]+$"], ['return[^"]*'], ["^$"], ["last$"],
    ["-e", "-1", "-e", "struct"], ["-l", "list"], ["-c", "list"], ["-m1", "list"], ["-c", "-m", "1", "list"],
    ["-g", "*.c", "list"], ["-g", "!src", "list"], ["-g", "*.{h,py}", "list"], ["-g", "src/**", "-g", "!*.h", "int"],
    ["-t", "py", "list"], ["-tc", "list"], ["-A1", "int"], ["-B", "2", "int"], ["-C2", "int"], ["-C1", "-m1", "add"],
    ["--vimgrep", "list"], ["list", "src/deep", "tool.py"], ["needle"], [r"\s\S+\s"], ["absent"], ["-c", ""],
], ids=" ".join)
def test_the_command_prints_what_ripgrep_does(workspace, arguments):
    workspace.write(TREE)
    expected = subprocess.run(["rg", "--no-config", "--hidden", "--sort", "path", "--column", "--no-heading", "-H",
                               *arguments], cwd=workspace.root, capture_output=True, text=True,
                              stdin=subprocess.DEVNULL)
    assert workspace.run("grep", *arguments, status=expected.returncode).stdout == expected.stdout


def test_the_command_works_from_a_subfolder_and_from_outside(workspace):
    workspace.write(TREE | {".tagseek.json": "{}"})
    assert workspace.run("grep", "-l", "add", ".", cwd=workspace.root / "src").stdout == "deep/list.h\nlist.c\n"
    assert workspace.run("grep", "-l", "def", "--root", "root", cwd=workspace.folder).stdout == "tool.py\n"
    (result,) = workspace.run_json("grep", "def")
    assert (result["path"], result["matches"][0]["text"]) == ("tool.py", "def add(a, b):")


@pytest.mark.parametrize("arguments, cause", [
    (["a(b"], "column 4"), ([], "needs a pattern"), (["-x", "a"], "unknown option -x"), (["-A", "x", "a"], "number"),
    (["a", "missing"], "missing"), (["a", ".."], "outside the workspace"),
])
def test_the_command_names_what_is_wrong(workspace, arguments, cause):
    assert cause in workspace.run("grep", *arguments, status=2).stderr


def test_a_request_gives_every_match_with_its_range(workspace):
    server = workspace.start({"b.txt": "é🚀 one One\n", "a.txt": "\none", "c.md": "one\n"})
    answer = server.grep("one", ignoreCase=True, globs=["*.txt"])
    assert lines_of(answer, workspace.root) == [("a.txt", 1, 0, 3), ("b.txt", 0, 4, 7), ("b.txt", 0, 8, 11)]
    assert (answer["total"], answer["complete"], answer["results"][1]["matches"][0]["text"]) == (2, True, "é🚀 one One")
    assert server.grep("o.e", literal=True)["results"] == []


@pytest.mark.parametrize("params, cause", [
    ({"pattern": "é["}, "column 3"), ({}, "pattern"), ({"pattern": "a", "globs": "*.c"}, "globs"),
    ({"pattern": "a", "literal": 1}, "literal"), ({"pattern": "a", "cursor": "zz"}, "cursor"),
])
def test_a_bad_request_is_refused_with_its_cause(workspace, params, cause):
    with pytest.raises(RpcError, match=cause) as refusal:
        workspace.start().request("tagseek/grep", params)
    assert refusal.value.code == -32602


def test_pages_and_partial_results_give_each_file_once(workspace):
    server = workspace.start({f"{number:02}.txt": "hit\n" if number % 2 else "miss\n" for number in range(40)})
    whole = server.grep("hit")["results"]
    paged, page = [], {"nextCursor": None}
    while "nextCursor" in page:
        page = server.grep("hit", limit=7, cursor=page["nextCursor"])
        assert page["total"] == 20
        paged += page["results"]
    assert server.grep("hit", partialResultToken="t")["results"] == []
    streamed = [result for each in server.notifications("$/progress") for result in each["value"]["results"]]
    assert paged == streamed == whole and len(whole) == 20


def test_a_long_line_is_clipped_around_its_match(workspace):
    (match,) = workspace.start({"a.js": "é" * 5000 + "needle" + "x" * 5000}).grep("needle")["results"][0]["matches"]
    start = match["range"]["start"]["character"] - match["textStart"]
    assert match["text"][start:start + 6] == "needle" and len(match["text"]) <= 240


def test_a_pattern_that_backtracks_without_end_is_given_up_and_says_so(workspace):
    server = workspace.start({"a.txt": "a" * 60 + "cb\n", "b.txt": "aab\n"})
    answer = server.grep(r"^(a|aa|a+)+\1b")
    assert (answer["total"], answer["complete"]) == (1, False)
    assert "too costly" in workspace.run("grep", r"^(a|aa|a+)+\1b", status=2).stderr


def filler(chance, lines):
    return "".join("".join(chance.choices("abcdeXY01 \t_é", k=chance.randrange(30))) + "\n" for _ in range(lines))


def test_the_plan_shows_that_the_suffix_array_spares_most_of_the_text(workspace):
    chance = random.Random(1)
    server = workspace.start({f"{number}.txt": filler(chance, 500) for number in range(40)} | {"z": "return QZ;\n"})
    plan = server.grep(r"QZ\b", explain=True)["plan"]
    assert (plan["segments"], plan["scannedSegments"], plan["candidateFiles"], plan["suffixes"]) == (1, 0, 1, 1)
    assert server.grep(r"return \w+[a-z ]*\W", explain=True)["plan"]["walked"] == "return "
    assert server.grep("a", explain=True)["plan"]["scannedSegments"] == 1
    assert "1 files" in workspace.run("grep", "--explain", "QZ").stderr


def test_changed_files_are_scanned_until_a_segment_takes_them_in(workspace):
    server = workspace.start({"a.txt": "old\n", "b.txt": "old\n"}, settings={"queryLogSize": 0})
    workspace.write({"a.txt": "new\n"})
    server.sync()
    assert [server.grep(pattern)["total"] for pattern in ["old", "new"]] == [1, 1]
    eventually(lambda: server.grep("new", explain=True)["plan"]["uncoveredFiles"], 0)
    eventually(lambda: len(list(workspace.generation().glob("*.regex"))), 1)
    server.configure(regexIndex=False, queryLogSize=0)
    server.sync()
    assert list(workspace.generation().glob("*.regex")) == []
    assert [server.grep(pattern)["total"] for pattern in ["old", "new"]] == [1, 1]


def random_pattern(chance, depth=0):
    atoms = ["a", "b", "cd", "X", "Y0", "é", " ", r"\t", "_", ".", r"\d", r"\w", r"\s", "[a-c]", "[^a-e]", "[ \t]"]
    pieces = []
    for _ in range(chance.randint(1, 5)):
        atom = f"(?:{random_pattern(chance, 1)}|{random_pattern(chance, 1)})" \
            if not depth and chance.random() < 0.15 else chance.choice(atoms)
        repeats = ["", "", "", "", "{2}"] + (["+", "*", "?", "{1,3}"] if len(atom) < 8 else [])
        pieces.append(atom + chance.choice(repeats))
    return chance.choice(["", "", "", "^", r"\b"]) + "".join(pieces) + chance.choice(["", "", "", "$", r"\b"])


@pytest.mark.parametrize("seed", range(4))
def test_random_patterns_over_changing_texts_equal_a_plain_scan(workspace, seed):
    chance = random.Random(seed)
    paths = [f"{number:02}.txt" for number in range(24)]
    on_disk, buffers = {path: filler(chance, chance.choice([0, 5, 100, 700])) for path in paths}, {}
    server = workspace.start(on_disk)
    narrowed = 0
    for _ in range(120):
        path, action = chance.choice(paths), chance.randrange(20)
        if action <= 2:
            on_disk[path] = filler(chance, chance.randrange(300)) + chance.choice(["", "cd" * 400, "aXb"])
            workspace.write({path: on_disk[path]})
        elif action == 3 and on_disk.pop(path, None):
            (workspace.root / path).unlink()
        elif action == 4:
            buffers[path] = filler(chance, 20)
            server.open(path, buffers[path])
        elif action == 5 and buffers:
            server.close_document(buffers.popitem()[0])
        elif action == 6:
            workspace.run("index", "--optimize")
        server.sync()
        pattern, caseless = random_pattern(chance), chance.random() < 0.2
        search = re.compile(pattern, re.IGNORECASE if caseless else 0).search
        expected = [(path, number) for path, text in sorted((on_disk | buffers).items())
                    for number, line in enumerate(text.splitlines()) if search(line)]
        answer = server.grep(pattern, ignoreCase=caseless, explain=True)
        assert list(dict.fromkeys(found[:2] for found in lines_of(answer, workspace.root))) == expected, pattern
        narrowed += answer["plan"]["scannedSegments"] < answer["plan"]["segments"]
    assert narrowed > 10
