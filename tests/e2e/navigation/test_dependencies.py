import random

import pytest

from client import RpcError


def deps(server, path, **params):
    uri = {"uri": (server.root / path).as_uri()} if path else {}
    return [each["path"] for each in server.request("tagseek/deps", uri | params)["files"]]


def counts(server):
    server.sync()
    folder = server.status()["folders"][0]
    return folder["resolutions"], folder["orderings"]


@pytest.mark.parametrize("path, text, others, expected", [
    ("src/a.c", '#include "b.h"\n# include <x/c.h>\n#include <stdio.h>\n/*\n#include "d.h"\n*/\n',
     ["src/b.h", "b.h", "inc/x/c.h", "y/c.h", "compat/stdio.h", "d.h"], ["inc/x/c.h", "src/b.h"]),
    ("p/q/a.py", "import p.b, os\nfrom . import c\nfrom ..d import x\n'import e'\n",
     ["p/__init__.py", "p/b.py", "p/q/c.py", "p/d/__init__.py", "e.py", "p/os.py"],
     ["p/b.py", "p/d/__init__.py", "p/q/c.py"]),
    ("s/a.ts", "import x from './b.js'\nexport * from '../c'\nawait import('./d')\nrequire('lib/e')\nimport 'fs'\n",
     ["s/b.ts", "c/index.js", "s/d.tsx", {"l/package.json": '{"name": "lib"}'}, "l/e.js", "fs.js"],
     ["c/index.js", "l/e.js", "s/b.ts", "s/d.tsx"]),
    ("a.go", 'package a\nimport (\n"fmt"\nx "m.invalid/r/b"\n)\n',
     [{"go.mod": "module m.invalid/r\n"}, "b/1.go", "b/2.go", "b/1_test.go", "c/b/3.go", "fmt/f.go"],
     ["b/1.go", "b/2.go"]),
    ("A.java", "import p.B;\nimport q.*;\nimport java.util.List;\n",
     [{"x/p/B.java": "package p;", "y/B.java": "package y;", "q/C.java": "package q;"}, "List.java"],
     ["q/C.java", "x/p/B.java"]),
    ("a/src/m.rs", "mod b;\nuse crate::c::{X, d};\nuse other_crate::Y;\nuse std::fs;\n",
     ["a/src/lib.rs", "a/src/m/b.rs", "a/src/c/mod.rs", "a/src/c/d.rs", "o/src/lib.rs", "a/src/fs.rs",
      {"o/Cargo.toml": '[package]\nname = "other-crate"\n'}],
     ["a/src/c/d.rs", "a/src/c/mod.rs", "a/src/m/b.rs", "o/src/lib.rs"]),
])
def test_imports_resolve_to_files(workspace, path, text, others, expected):
    for other in others:
        workspace.write(other if isinstance(other, dict) else {other: "\n"})
    server = workspace.start({path: text})
    assert deps(server, path) == expected
    assert [deps(server, each, reverse=True) for each in expected] == [[path]] * len(expected)


def test_a_file_lists_its_exports_and_what_it_misses(workspace):
    server = workspace.start({"a.c": "#include <gone.h>\nstatic int b;\nint f(int p) {}\nstruct s;\n"})
    answer = server.request("tagseek/deps", {"uri": (server.root / "a.c").as_uri()})
    assert (answer["exports"], [each["module"] for each in answer["unresolved"]]) == (["f"], ["gone.h"])
    with pytest.raises(RpcError, match="b.c is not a text file in the index"):
        deps(server, "b.c")


def test_only_what_a_change_concerns_is_done_again(workspace):
    files = {f"other{i}.py": "import base\n" for i in range(20)}
    server = workspace.start(files | {"base.py": "x = 1\n", "a.py": "import missing\nfrom p import m\n",
                                      "p/__init__.py": "\n", "p/m.py": "\n"})
    assert counts(server) == (21, 0)
    assert deps(server, "a.py", order=True) == ["p/m.py", "a.py"]
    workspace.write({"base.py": "y = 2\n", "other0.py": "\nimport base\n", "lone.py": "\n"})
    server.sync()
    assert (deps(server, "lone.py", order=True), counts(server)) == (["lone.py"], (22, 1))
    workspace.write({"missing.py": "\n"})
    assert counts(server) == (23, 1)
    workspace.write({"p/__init__.py": "def m(): pass\n"})
    assert counts(server) == (24, 1)
    assert (deps(server, "a.py", order=True)[-1], counts(server)) == ("a.py", (24, 2))
    assert deps(server, "a.py") == ["missing.py", "p/__init__.py"]


@pytest.mark.parametrize("seed", range(4))
def test_the_graph_follows_random_edits(workspace, seed):
    chance = random.Random(seed)
    names = [f"{letter}.h" for letter in "abcdefghij"]
    server, disk, buffers = workspace.start(), {}, {}
    for _ in range(40):
        name, includes = chance.choice(names), chance.sample(names, chance.randrange(3))
        text, action = "".join(f'#include "{each}"\n' for each in includes), chance.random()
        if action < 0.6:
            workspace.write({name: text})
            disk[name] = includes
        elif action < 0.75:
            (workspace.root / name).unlink(missing_ok=True)
            disk.pop(name, None)
        elif buffers.pop(name, None) is None:
            server.open(name, text)
            buffers[name] = includes
        else:
            server.close_document(name)
        server.sync()
        files = disk | buffers
        edges = {name: {each for each in files[name] if each in files and each != name} for name in files}
        reach = {name: set(edges[name]) for name in files}
        for _ in files:
            reach = {name: reach[name].union(*(reach[each] for each in reach[name])) for name in files}
        for name in files:
            assert deps(server, name) == sorted(edges[name])
            assert deps(server, name, reverse=True) == sorted(each for each in files if name in edges[each])
            assert set(deps(server, name, transitive=True)) == reach[name] - {name}
        groups = {each["path"]: each["group"] for each in server.request("tagseek/deps", {"order": True})["files"]}
        assert list(groups.values()) == sorted(groups.values())
        for name, other in [(name, other) for name in files for other in reach[name]]:
            assert groups[other] == groups[name] if name in reach[other] else groups[other] < groups[name]


def test_the_command(workspace):
    workspace.write({"a.c": '#include "b.h"\n', "b.h": "#include <c'.h>\n", "c'.h": '#include "b.h"\n#include "d.h"\n',
                     "d.h": "\n", 'q"\\.c': '#include "d.h"\n'})
    assert workspace.run("deps", "a.c").stdout == "b.h\n"
    assert workspace.run("deps", "a.c", "--order").stdout == "d.h\nb.h\nc'.h\na.c\n"
    assert [(each["path"], each["distance"]) for each in workspace.run_json("deps", "c'.h", "--reverse", "--all")] == [
        ("b.h", 1), ("a.c", 2)]
    assert workspace.run("deps", 'q"\\.c', "--dot").stdout == (
        'digraph imports {\n  "q\\"\\\\.c" -> "d.h";\n  "d.h";\n}\n')
    workspace.run("deps", "d.h", status=1)
    assert "needs one file" in workspace.run("deps", status=2).stderr
