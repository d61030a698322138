"""Ranges, encodings, URIs, and unsaved buffers."""

import os
import random

import pytest


def edit(start, end, text):
    keys = ("line", "character")
    return {"range": {"start": dict(zip(keys, start)), "end": dict(zip(keys, end))}, "text": text}


@pytest.mark.parametrize("offered, chosen, column, width", [
    (None, "utf-16", 11, 2), (["utf-16"], "utf-16", 11, 2), (["utf-8", "utf-16"], "utf-8", 14, 3),
    (["ebcdic", "utf-32"], "utf-32", 10, 2),
])
def test_columns_are_in_the_negotiated_encoding(workspace, offered, chosen, column, width):
    server = workspace.start({"a.c": "/*é🚀*/int x;", "b.py": "xé = 1"},
                             capabilities={"general": {"positionEncodings": offered}})
    assert server.capabilities["positionEncoding"] == chosen
    assert server.places("x") == [("a.c", 0, column)]
    assert server.symbols("xé")[0]["location"]["range"]["end"] == {"line": 0, "character": width}
    server.open("a.c", "/*é🚀*/int x;")
    server.change("a.c", edit((0, column), (0, column + 1), "renamed"))
    assert server.places("renamed") == [("a.c", 0, column)]


def test_a_byte_order_mark_takes_no_column(workspace):
    assert workspace.start({"a.c": "\ufeffint x;"}).places("x") == [("a.c", 0, 4)]


def test_every_encoding_and_line_end_gives_the_same_positions(workspace):
    text = "/* été */\n\nint first;\n/* ü */ void second(void) {}"
    files = {f"{encoding}-{len(mark)}-{number}.c": (mark + text.replace("\n", end)).encode(encoding)
             for encoding, mark in [("utf-8", ""), ("utf-8", "\ufeff"), ("latin-1", ""), ("utf-16-le", "\ufeff"),
                                    ("utf-16-be", "\ufeff"), ("utf-16-le", ""), ("utf-16-be", ""),
                                    ("utf-32-le", "\ufeff")]
             for number, end in enumerate(["\n", "\r\n", "\r"])}
    server = workspace.start(files)
    assert sorted(server.places("first")) == [(name, 2, 4) for name in sorted(files)]
    assert sorted(server.places("second")) == [(name, 3, 13) for name in sorted(files)]


@pytest.mark.parametrize("word, codec, setting", [("œuvre", "cp1252", None), ("привет", "cp1251", "WINDOWS-1251"),
                                                  ("表示", "shift_jis", "CP932")])
def test_a_code_page_gives_the_same_answers_as_utf8(workspace, word, codec, setting):
    text = f"x = '{word}'; y = 1\r\ndef {word}(): pass"
    server = workspace.start({"old/a.py": text.encode(codec), "new/a.py": text}, settings={"encoding": setting})
    assert server.places(word) == [("new/a.py", 1, 4), ("old/a.py", 1, 4)]
    for answer in [server.search(word), server.grep(word)]:
        new, old = answer["results"]
        assert old["matches"] == new["matches"] and len(old["matches"]) == 2


def test_decomposed_accents_are_found_as_composed_ones_are(workspace):
    server = workspace.start({"a.py": "def caf\u00e9(): pass", "b.py": "def cafe\u0301(): pass"})
    for query in ["cafe", "caf\u00e9", "cafe\u0301"]:
        assert {each["location"]["range"]["end"]["character"] for each in server.symbols(query)} == {8, 9}
        assert [each["matches"][0]["range"]["end"]["character"] for each in server.search(query)["results"]] == [8, 9]


@pytest.mark.parametrize("name, text", [
    ("a.c", "/* x */ int xx, «x»;"),
    ("a.c", "struct node *«node»;"),
    ("a.c", "typedef struct item «item»;"),
    ("a.c", 'char *a = "b", *«b»;'),
    ("a.c", "int\n\t«split»(void) {}"),
    ("a.cpp", "Foo::«Foo»() {}"),
    ("a.cpp", "struct V { bool «operator==»(V) { return 1; } };"),
    ("a.go", "package p\nfunc (s *Server) «Server»() {}"),
    ("a.go", "package p\ntype T struct {\n\t«Name» Name\n}"),
    ("a.c", "int\u00a0«spaced»;"),
    ("a.c", "int é; int «café_crème»(void) { return 'é'; }"),
    ("a.cpp", "class Café { void «東京»() {} };"),
    ("A.java", "class A { int «e\u0301te\u0301»; }"),
    ("a.rb", "class «Été»\nend"),
    ("a.py", "@cache\ndef «cache»(cache): pass"),
    ("A.java", "class A {\n  Color «Color»;\n}"),
    ("Kconfig", 'config «WIDGET»\n\tbool "WIDGET"'),
    ("a.js", "".join(f"function f{number}(){{}};" for number in range(3000)) + "/*é*/function «last»(){}"),
], ids=range(18))
def test_the_range_is_that_of_the_name_itself(workspace, name, text):
    before, wanted, after = text.replace("»", "«").split("«")
    server = workspace.start({name: before + wanted + after})
    line, column = before.count("\n"), len(before.rpartition("\n")[2])
    expected = edit((line, column), (line, column + len(wanted)), "")["range"]
    assert server.symbols(wanted)[0]["location"]["range"] == expected


def test_one_file_under_the_clients_spelling_of_the_root(workspace):
    workspace.write({"a b/c++/é#1.c": "int only;"}, under=workspace.folder)
    (workspace.folder / "é link").symlink_to("a b")
    spelled = f"{workspace.folder.as_uri()}/%c3%a9%20link"
    server = workspace.start(rootUri=spelled + "/")
    expected = [f"{spelled}/c%2B%2B/%C3%A9%231.c"]

    def uris(query):
        return [symbol["location"]["uri"] for symbol in server.symbols(query)]

    assert uris("only") == expected
    for uri in [f"{spelled}/c++/%c3%a9%231.c", expected[0], f"{workspace.folder.as_uri()}/a%20b/c++/%C3%A9%231.c"]:
        server.notify("textDocument/didOpen", {"textDocument": {"uri": uri, "text": "int only, unsaved;"}})
        assert uris("only") == uris("unsaved") == expected
        server.notify("textDocument/didClose", {"textDocument": {"uri": uri}})
        assert uris("unsaved") == []


def test_odd_file_names(workspace):
    names = ["-x.c", "--options=y.c", "new\nline.c", "tab\t.c", " space .c", "back\\slash.c", "$(x).c", "%41.c",
             os.fsdecode(b"latin\xe9.c"), "n" * 253 + ".c"]
    server = workspace.start({name: "int found;" for name in names})
    assert {each["location"]["uri"] for each in server.symbols("found")} == \
           {(workspace.root / name).as_uri() for name in names}


def test_a_buffer_stands_in_for_its_file_until_it_is_closed(workspace):
    server = workspace.start({"a.c": "int saved;\n", "b.c": "int other;\n"})
    server.open("a.c", "int saved;\n")
    assert server.places("saved") == [("a.c", 0, 4)]
    server.change("a.c", edit((0, 4), (0, 9), "typed"), edit((0, 0), (0, 0), "\r\n\r"))
    assert server.names("") == ["typed", "other"]
    assert server.places("typed") == [("a.c", 2, 4)]
    workspace.write({"a.c": "int outside;\n"})
    server.sync()
    assert server.names("") == ["typed", "other"]
    server.change("a.c", {"text": "/* \ud83d \0 */ int replaced;"})
    assert server.places("replaced") == [("a.c", 0, 14)]
    server.close_document("a.c")
    assert server.names("") == ["other", "outside"]


def test_buffers_that_are_not_on_disk_or_are_ignored(workspace):
    server = workspace.start({".ignore": "hidden/\n"})
    for path in ["new/folder/a.c", "hidden/a.c", "../outside.c"]:
        server.open(path, "int buffered;")
    assert server.files("buffered") == ["new/folder/a.c"]


def test_without_a_folder_the_buffers_are_the_workspace(workspace):
    server = workspace.start({"a.c": "int on_disk;"}, rootUri=None)
    server.open("b.c", "int buffered;")
    assert server.names("") == ["buffered"]
    assert server.files("buffered") == ["b.c"]


def test_random_edits_leave_the_buffer_as_the_editor_has_it(workspace):
    chance = random.Random(1)
    server = workspace.start()
    lines = ["int v0;"]
    server.open("a.c", lines[0])
    for number in range(1, 120):
        first = chance.randrange(len(lines))
        last = min(len(lines) - 1, first + chance.choice([0, 0, 1]))
        added = [f"/*{chance.choice(['', 'é', '🚀'])}*/int v{number}{suffix};" for suffix in "ab"[:chance.randint(1, 2)]]
        server.change("a.c", edit((first, 0), (last, 999), chance.choice(["\n", "\r\n"]).join(added)))
        lines[first:last + 1] = added
    found = {each["name"]: tuple(each["location"]["range"]["start"].values()) for each in server.symbols("v")}
    assert found == {line[line.index("v"):-1]: (row, len(line[:line.index("v")].encode("utf-16-le")) // 2)
                     for row, line in enumerate(lines)}
