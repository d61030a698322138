"""Outlines, hovers, completion, and turning providers off."""

import random

import pytest

from client import RpcError

NESTING = {"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": True}}}


def outline(server, path):
    return server.request("textDocument/documentSymbol", {"textDocument": {"uri": (server.root / path).as_uri()}})


def cut(text, where):
    starts = [0] + [i + 1 for i, letter in enumerate(text) if letter == "\n"]
    return text[starts[where["start"]["line"]] + where["start"]["character"]:
                starts[where["end"]["line"]] + where["end"]["character"]]


def flatten(text, symbols, depth=0):
    for symbol in symbols:
        assert cut(text, symbol["selectionRange"]) == symbol["name"]
        yield " " * depth + cut(text, symbol["range"])
        yield from flatten(text, symbol.get("children", []), depth + 1)


@pytest.mark.parametrize("path, parts, expected", [
    ("a.c", ["#define A(x) \\\n  x", "static int\nf(int a)\n{\n  int local;\n}", "enum e { B = 1, C };",
             "typedef struct {\n  int x, y;\n} t;"],
     [0, 1, 2, " B = 1", " C", 3, " int x", " y;"]),
    ("a.cpp", ["class A {\npublic:\n  void m() {}\n  int f;\n};"], [0, " void m() {}", " int f;"]),
    ("a.py", ["import os as o", "@wrap\nclass A:\n    x = [\n1]\n    def m(self):\n        y = 1", "def f(): pass"],
     [1, " x = [\n1]", " def m(self):\n        y = 1", 2]),
    ("a.ts", ["export class A {\n  m(a: number): void {\n  }\n}", "interface I {\n  p: string;\n}"],
     [0, " m(a: number): void {\n  }", 1, " p: string;"]),
    ("a.go", ["package a", "type T struct {\n\tx int\n}", "func (t T) M() {\n}"], [0, 1, " x int", 2]),
    ("a.rs", ["struct S {\n    a: u8,\n    b: u8,\n}", "impl S {\n    fn m(&self) {\n    }\n}"],
     [0, " a: u8", " b: u8", 1, " fn m(&self) {\n    }"]),
    ("A.java", ["class A {\n  @Override\n  void m() {\n  }\n}"], [0, " @Override\n  void m() {\n  }"]),
    ("a.rb", ["class A\n  def m\n    1\n  end\nend"], [0, " def m\n    1\n  end"]),
    ("a.md", ["# One\ntext\n## Two\nmore", "# Three"], [0, " ## Two\nmore", 1]),
])
def test_an_outline_nests_whole_definitions(workspace, path, parts, expected):
    text = "\n\n".join(parts) + "\n"
    server = workspace.start({path: text}, capabilities=NESTING)
    assert list(flatten(text, outline(server, path))) == [
        each if isinstance(each, str) else parts[each] for each in expected]


def test_an_outline_is_flat_for_a_client_that_needs_it(workspace):
    server = workspace.start({"a.py": ""})
    server.open("a.py", "class A:\n    def m(self):\n        pass\n")
    assert [(each["name"], each["kind"], each.get("containerName"), each["location"]["range"]["end"])
            for each in outline(server, "a.py")] == [
        ("A", 5, None, {"line": 2, "character": 12}), ("m", 6, "A", {"line": 2, "character": 12})]


@pytest.mark.parametrize("files, place, expected", [
    ({"a.c": "/* Far. */\n\n/**\n * Adds.\n * Fast.\n */\nint add(int a,\n        int b) { return 0; }\n"},
     ("a.c", 6, 4), "```c\nint add(int a,\n        int b)\n```\n\nAdds.  \nFast."),
    ({"a.h": "// In the header.\nint f(void);\n", "a.c": '#include "a.h"\nint x; // Of x.\nint f(void) {}\n'},
     ("a.c", 2, 4), "```c\nint f(void)\n```\n\nIn the header."),
    ({"a.c": "int x; // Of x.\n"}, ("a.c", 0, 4), "```c\nint x\n```\n\nOf x."),
    ({"a.c": "int f(char *name) { return name; }\n"}, ("a.c", 0, 28), "```c\nchar *name\n```"),
    ({"a.py": 'class A:\n    def m(self, a: int) -> str:\n        """Does it.\n\n        Well.\n        """\n'},
     ("a.py", 1, 8), "```python\ndef m(self, a: int) -> str\n```\n\nDoes it.\n\nWell."),
    ({"a.js": "// # [a](b) <img> *c* snake_case\nconst s = '```';\n"}, ("a.js", 1, 6),
     "````javascript\nconst s = '```'\n````\n\n\\# \\[a\\](b) \\<img> \\*c\\* snake_case"),
])
def test_a_hover_has_the_signature_and_its_comment(workspace, files, place, expected):
    assert workspace.start(files).at("hover", place)["contents"] == {"kind": "markdown", "value": expected}


def test_a_hover_can_be_plain_or_nothing(workspace):
    server = workspace.start({"a.c": "/* *x* */\nint x = y;\n"},
                             capabilities={"textDocument": {"hover": {"contentFormat": ["plaintext"]}}})
    assert server.at("hover", ("a.c", 1, 4))["contents"] == {"kind": "plaintext", "value": "int x = y\n\n*x*"}
    assert server.at("hover", ("a.c", 1, 8)) is None


def test_completion_ranks_locals_then_the_file_then_the_workspace(workspace):
    server = workspace.start({"b.c": "int read_all(void);\nint read_all(void) {}\nstatic int read_private;\n",
                              "b.h": "struct s { int ready; };\n", "c.md": "# reading\n"})
    server.open("a.c", "static int read_own;\nvoid g(int read_other) {}\n"
                       "void f(int reader) { /* rea */ rea; s.rea; }\n")
    answer = server.at("completion", ("a.c", 2, 34))
    assert [item["label"] for item in sorted(answer["items"], key=lambda item: item["sortText"])] == [
        "reader", "read_own", "read_all", "ready"]
    assert answer["items"][0]["textEdit"]["range"]["start"] == {"line": 2, "character": 31}
    assert server.at("completion", ("a.c", 2, 41))["items"][0]["label"] == "ready"
    assert server.at("completion", ("a.c", 2, 27))["items"] == []


def test_providers_can_be_off_for_some_languages(workspace):
    server = workspace.start({"a.c": "int name;\n", "a.h": "int name;\n", "a.py": "def name(): pass\n"},
                             settings={"providers": {"navigation": {"c": False}, "hover": False, "completion": False,
                                                     "workspaceSymbol": {"*": False, "python": True}}})
    assert (server.capabilities["hoverProvider"], server.capabilities["definitionProvider"]) == (False, True)
    assert "completionProvider" not in server.capabilities
    assert [len(server.locate("definition", (path, 0, 4))) for path in ("a.c", "a.h", "a.py")] == [0, 0, 1]
    assert (outline(server, "a.c"), server.at("hover", ("a.py", 0, 4)), server.files("name")) == ([], None, ["a.py"])
    assert len(server.request("tagseek/symbols", {"query": "name"})) == 3
    server.configure(providers={"definition": True, "bogus": 1})
    server.sync()
    assert '"bogus", which is not a provider' in server.shown()[0]


def test_a_request_without_a_place_is_refused(workspace):
    server = workspace.start()
    with pytest.raises(RpcError, match="position"):
        server.request("textDocument/hover", {"textDocument": {"uri": "file:///a"}, "position": {"line": -1}})
    document = {"textDocument": {"uri": "untitled:1"}, "position": {"line": 0, "character": 0}}
    assert server.request("textDocument/definition", document) is None


@pytest.mark.parametrize("extension", ["c", "py", "ts", "go", "rs", "java", "rb", "el", "md", "php"])
def test_broken_code_gives_ranges_that_make_sense(workspace, extension):
    chance = random.Random(extension)
    words = ("a b a b é def fn func function class struct let var for import from use mod export require as lambda "
             "impl #define #include #if #else ( ) ( ) { } { } [ ] , ; : :: . -> => = := | < > * @ $ \" ' ` /* */ // # "
             "\"./a\" ${").split() + ["\n", "\n", "\n    "] * 3
    server = workspace.start(capabilities=NESTING)

    def check(symbols, outer):
        for symbol in symbols:
            start, end, name_start, name_end = [tuple(symbol[part][side].values())
                                                for part in ("range", "selectionRange") for side in ("start", "end")]
            assert outer[0] <= start <= name_start <= name_end <= end <= outer[1]
            check(symbol.get("children", []), (start, end))

    for _ in range(25):
        lines = " ".join(chance.choices(words, k=chance.randrange(80))).split("\n")
        server.open(f"a.{extension}", "\n".join(lines))
        check(outline(server, f"a.{extension}"), ((0, 0), (len(lines) - 1, len(lines[-1]))))
        for method in ["definition", "references", "hover", "completion", "documentHighlight"] * 3:
            line = chance.randrange(len(lines))
            answer = server.at(method, (f"a.{extension}", line, chance.randrange(len(lines[line]) + 1)))
            assert method != "documentHighlight" or len({cut("\n".join(lines), each["range"]) for each in answer}) < 2
