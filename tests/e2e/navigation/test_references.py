import random
import re

import pytest

from marked import Marked

CASES = {
    "whole names in code": """
        === a.h
        int «a»count(void);
        === a.c
        #include "a.h"
        #include <count/count.h>
        /* count
           count */ int «a»count(void) { return recount + count_all + Count; } // count
        char *s = "count \\" count"; /*é🚀*/ int n = ‹a›count();
        === b.c
        #define ALL ‹a›count()
        int f(int count) { return count; }
        int g(void) { return ‹a›count(); }
        === private.c
        static int count(void) { return count(); }
        === notes.md
        count
        === b.py
        def count(): return count()
    """,
    "private names": """
        === a.c
        static int «a»init(void) { return ‹a›init(); }
        === b.c
        static int «b»init(void) { return ‹b›init(); }
        === c.c
        int c = init();
        === pasted.c
        #include "b.c"
        int d = ‹b›init();
    """,
    "locals": """
        === a.py
        def f(«a»n):
            return ‹a›n + x.n + g(n=‹a›n) + f"n {‹a›n}"  # n
        def g(«b»n):
            return ‹b›n
    """,
    "imports": """
        === a.ts
        export function «a»load() {}
        === b.ts
        import { ‹a›load } from "./a";
        ‹a›load(`load ${‹a›load()}`, $load);
        === c.ts
        import "./a";
        function load() {}
        load();
    """,
    "a package's own": """
        === a/a.go
        package a
        func «a»run() {}
        === a/b.go
        package a
        var x = ‹a›run()
        === b/b.go
        package b
        func «b»run() { ‹b›run() }
    """,
}


@pytest.mark.parametrize("regex_index", [True, False])
@pytest.mark.parametrize("case", CASES)
def test_references_are_the_same_from_each_of_them(workspace, case, regex_index):
    marked = Marked(CASES[case])
    server = workspace.start(marked.files, settings={"regexIndex": regex_index})
    for mark, uses in marked.uses.items():
        everything = sorted(uses + marked.targets[mark])
        for place in everything:
            assert server.references(place) == everything
            assert server.references(place, declarations=False) == sorted(uses)
            highlights = server.at("documentHighlight", place)
            assert [(place[0], *each["range"]["start"].values()) for each in highlights] == [
                each for each in everything if each[0] == place[0]]


ALIASES = {
    "TypeScript": """
        === a.ts
        export function «a»load() {}
        === b.ts
        import { ‹a›load as ‹a›get } from "./a";
        function load() {}
        ‹a›get(x.get, load, (get) => get); // get
        === index.ts
        export { ‹a›load as ‹a›read } from "./a";
        const read = 1;
        === all.ts
        export * from "./index";
        === c.ts
        import { ‹a›read as ‹a›take } from "./all";
        import * as index from "./index";
        ‹a›take(index.‹a›read, get);
    """,
    "a default export": """
        === a.js
        export default function «a»load() {}
        === b.js
        import ‹a›get from "./a";
        ‹a›get();
    """,
    "Python": """
        === m.py
        def «a»load(): pass
        === b.py
        from m import ‹a›load as ‹a›get
        ‹a›get(x.get)
        def f(get): return get
        === c.py
        from b import ‹a›get
        ‹a›get()
        === d.py
        def f():
            from m import ‹a›load as ‹a›inner
            return ‹a›inner()
        === e.py
        from elsewhere import get
        get()
    """,
    "Rust": """
        === Cargo.toml
        [package]
        name = "p"
        === src/lib.rs
        mod x;
        mod y;
        === src/x.rs
        pub fn «a»load() {}
        === src/y.rs
        use crate::x::‹a›load as ‹a›get;
        fn f() { ‹a›get(); Other::get(); }
    """,
    "PHP": """
        === a.php
        <?php namespace A; class «a»Loader {}
        === b.php
        <?php
        use A\\‹a›Loader as ‹a›Getter;
        new ‹a›Getter();
    """,
    "C#": """
        === a.cs
        namespace A { public class «a»Loader {} }
        === b.cs
        using ‹a›Getter = A.‹a›Loader;
        class B { object o = new ‹a›Getter(); }
    """,
}


@pytest.mark.parametrize("case", ALIASES)
def test_references_follow_the_aliases_of_imports(workspace, case):
    marked = Marked(ALIASES[case])
    server = workspace.start(marked.files)
    everything = sorted(marked.uses["a"] + marked.targets["a"])
    # From an alias, only a language whose imports are resolved leads back to the definition.
    for place in marked.targets["a"] + (marked.uses["a"][-1:] if case not in ("PHP", "C#") else []):
        assert server.references(place) == everything


def test_the_alias_of_another_definition_of_the_name_is_not_followed(workspace):
    server = workspace.start({"a.py": "def load(): pass\n", "b.py": "def load(): pass\n",
                              "c.py": "from b import load as get\nget()\n"})
    assert ("c.py", 1, 0) in server.references(("b.py", 0, 4))
    assert ("c.py", 1, 0) not in server.references(("a.py", 0, 4))


@pytest.mark.parametrize("seed", range(3))
def test_comments_and_strings_that_cross_blocks_are_left_out(workspace, seed):
    """Files of many blocks, against a lexer that is one regular expression."""
    chance = random.Random(seed)
    pieces = ["word();", "words();", '"word"', "// word\n", "\n", "\n", "x = 'w';", " " * 300 + "\n"]
    files = {"a.c": "int word(void);\n"}
    for name in "bcd":
        parts = ["".join(chance.choices(pieces, k=chance.randrange(400))) for _ in range(12)]
        files[f"{name}.c"] = "".join(f"\n/* {part} */" if i % 2 else part for i, part in enumerate(parts))
    expected = [(path, text.count("\n", 0, found.start()), found.start() - text.rfind("\n", 0, found.start()) - 1)
                for path, text in files.items()
                for found in re.finditer(r'/\*.*?\*/|//[^\n]*|"[^"]*"|\w+', text, re.S) if found[0] == "word"]
    assert workspace.start(files).references(("a.c", 0, 4)) == expected


def test_buffers_count(workspace):
    server = workspace.start({"a.c": "int f(void);\n", "b.c": "int x = f();\n"})
    server.open("b.c", "int x = 0;\n")
    server.open("c.c", "\nint y = f();\n")
    assert server.references(("a.c", 0, 4)) == [("a.c", 0, 4), ("c.c", 1, 8)]


def test_the_command_tells_each_role(workspace):
    workspace.write({"a.py": "def f(): pass  # f\n", "b.py": "from a import f\nf()\n", "c.h": "int f(void);\n"})
    assert [(each["path"], each["role"]) for each in workspace.run_json("refs", "f")] == [
        ("a.py", "definition"), ("b.py", "import"), ("b.py", "use"), ("c.h", "declaration")]
    assert workspace.run("refs", "b.py:2:1", "--limit", "2").stdout == (
        "a.py:1:5:def f(): pass  # f\nb.py:1:15:from a import f\n")
    workspace.run("refs", "(.*", status=1)
