"""What workspace/symbol finds, and in which order."""

NAMES = """
int query_driver(void) { return 0; }
int tcp_v4_connect(void) { return 0; }
int getIterator(void) { return 0; }
int big_item, digit, git_commit, HTTPServer, sha256_update;
#define SOMEFOO 1
"""


def described(server, query):
    return [(each["containerName"], each["name"], each["kind"]) for each in server.symbols(query)]


def test_each_way_of_typing_a_name(workspace):
    server = workspace.start({"a.c": NAMES, "b.py": "def café_au_lait(): pass\nclass 東京タワー: pass\n"})
    queries = {
        "query_driver": ["query_driver", "querydriver", "QueryDriver", "driver query", "qudri", "qeury_driver",
                         "query_driver ", " query", "driver", "uery", "query_drver", "query_driverr", "query_drivex"],
        "tcp_v4_connect": ["tcpv4con", "tv4c", "v4_connect", "connect tcp", "tcpcon", "conect", "tpc_v4"],
        "getIterator": ["gIt", "iterator", "get_iterator"],
        "HTTPServer": ["httpserver", "server", "http serv", "hserv"],
        "sha256_update": ["update 256 sha", "shaup", "256"],
        "SOMEFOO": ["FOO", "foo"],
        "café_au_lait": ["cafe", "CAFÉ", "cafe\u0301_au"],
        "東京タワー": ["東京", "タワー"],
    }
    assert {query: server.names(query)[:1] for typed in queries.values() for query in typed} == \
           {query: [name] for name, typed in queries.items() for query in typed}
    assert server.names("zebra") == []


def test_better_matches_come_first_whatever_their_kind(workspace):
    order = ["lock", "LOCK", "lock_all", "file_lock", "a_lock_b", "spinlocks", "load_cki"]
    server = workspace.start({"a.py": "lock = 1\n" + "".join(f"class {name}: pass\n" for name in order[1:])})
    assert server.names("lock") == order
    scores = [symbol["score"] for symbol in server.symbols("lock")]
    assert scores == sorted(set(scores), reverse=True)


def test_a_typo_is_only_a_fallback(workspace):
    server = workspace.start({"a.c": "int parse_line, parse_link;"})
    assert server.names("parse_line") == ["parse_line"]
    assert server.names("parse_lint") == ["parse_line", "parse_link"]


def test_smart_case(workspace):
    server = workspace.start({"a.c": "int reader_a, Reader_b, _reader_c;"})
    assert [server.names(query)[0] for query in ["read", "Read", "_read"]] == ["Reader_b", "Reader_b", "_reader_c"]
    workspace.write({"a.c": "int reader, Reader, reader_a, Reader_long;"})
    server.sync()
    assert server.names("reader") == ["reader", "Reader", "reader_a", "Reader_long"]
    assert server.names("Reader") == ["Reader", "reader", "Reader_long", "reader_a"]


def test_it_ranks_before_it_cuts(workspace):
    classes = [f"class Event{number} {{}};\n" for number in range(1500)]
    server = workspace.start({"a.cpp": "".join(classes[:900] + ["class Event {};\n"] + classes[900:])})
    assert server.names("Event")[:3] == ["Event", "Event0", "Event1"]
    assert len(server.names("Event")) == 100


def test_an_empty_query_gives_the_best_symbols(workspace):
    server = workspace.start({"a.cpp": "#define M 1\nint v;\nvoid f() {}\nclass Klass {};\n"})
    assert server.names("") == server.names("  ") == ["Klass", "f", "v", "M"]


def test_qualified_names(workspace):
    server = workspace.start({"a.cpp": "namespace ns { class D { void m() {} }; class C { void m() {} }; }\nint c_max;",
                              "b.go": "package web\nfunc (s *Server) Start() {}\nfunc Start() {}\n"})
    for query in ["C::m", "C.m", "ns::C::m", "c.m", "C->m"]:
        assert described(server, query)[0] == ("ns::C", "m", 6), query
    assert server.names("C::")[:2] == ["C", "m"]
    assert described(server, "D::m") == [("ns::D", "m", 6)]
    assert described(server, "Server.St") == [("web.Server", "Start", 6)]
    assert described(server, "web.Start")[0] == ("web", "Start", 12)
    assert server.names("unknown.c_max") == ["c_max"]


def test_kinds_rank_and_can_be_asked_for(workspace):
    server = workspace.start({"v.c": "int foo;", "f.c": "int foo(void) {}", "c.py": "class foo: pass",
                              "d.c": "#define foo 1", "m.py": "class K:\n  def foobar(self, foo): pass"})

    def kinds(query):
        return [kind for _, _, kind in described(server, query)]

    assert kinds("foo") == [5, 12, 13, 14, 6]
    assert kinds("function:foo") == kinds("FUNCTION = foo") == [12, 6, 5, 13, 14]
    assert kinds("variable:foo")[0] == 13
    assert kinds("macro:foo")[0] == kinds("define:foo")[0] == 14
    assert kinds("kind:function foo") == [12, 6]
    assert kinds("kind:parameter foo") == []
    server.configure(boosts={"define": 2})
    assert kinds("foo") == [14, 5, 12, 13, 6]


def test_the_definition_comes_before_its_prototype_and_calls(workspace):
    server = workspace.start({"a.h": "int work(void);\n", "b.c": "void f(void) {\n" + "work();\n" * 300 + "}\n",
                              "z/z.c": "int work(void) { return 0; }\n"})
    assert server.files("work") == ["z/z.c", "a.h"]


def test_test_vendored_and_generated_files_rank_lower(workspace):
    code = "int helper(void) { return 0; }\n"
    lower = {"tests/a.c": code, "vendor/a.c": code, "a_test.c": code, "b.c": "// Generated. DO NOT EDIT.\n" + code}
    files = workspace.start(lower | {"src/deep/er/contest.c": code}).files("helper")
    assert (files[0], set(files[1:])) == ("src/deep/er/contest.c", set(lower))


def test_among_equals_each_name_comes_once_before_any_comes_twice(workspace):
    server = workspace.start({f"{number}.c": "int item_a, item_bb;" for number in range(3)})
    assert server.names("item") == ["item_a", "item_bb"] * 3


def test_symbols_that_are_alike_can_be_told_apart(workspace):
    code = "static void init(void) {}\n"
    server = workspace.start({"a.c": code, "b/a.c": code, "o.cpp": "class C { void over(int) {} void over() {} };"})
    assert [container for container, _, _ in described(server, "init")] == ["a.c", "b/a.c"]
    assert [container for container, _, _ in described(server, "over")] == ["C (o.cpp:1:16)", "C (o.cpp:1:34)"]


def test_kinds_depend_on_the_language_and_none_is_dropped(workspace):
    server = workspace.start({
        "a.py": "class P:\n    def py_member(self): pass\n",
        "a.c": "struct S { int c_member; };\nenum { RED };\ntypedef struct { int in_anonymous; } T;\n",
        "a.rs": "trait Shape {}\nimpl Point { fn rs_method() {} }\n",
        "a.md": "# Getting started\n",
        "a.bib": "@phdthesis{odd_kind,\n title = {x}\n}\n",
        "a.tsx": "export function Widget() { return 1; }\n",
        "a.json": '{"json_key": [1, 2]}',
        "script": "#!/usr/bin/env python3.11\ndef from_shebang(): pass\n",
        "Makefile": "by_name:\n\ttrue\n",
        "page": "<?php\nfunction by_magic() {}\n",
    })
    expected = [("P", "py_member", 6), ("S", "c_member", 8), ("", "RED", 22), ("T", "in_anonymous", 8),
                ("", "Shape", 11), ("Point", "rs_method", 6), ("", "Getting started", 15), ("", "odd_kind", 19),
                ("", "Widget", 12), ("", "json_key", 20), ("", "from_shebang", 12), ("", "by_name", 12),
                ("", "by_magic", 12)]
    assert [described(server, name)[0] for _, name, _ in expected] == expected
    assert not [name for name in server.names("") if name.startswith("__anon") or name.isdigit()]


def test_a_client_gets_only_kinds_that_it_lists(workspace):
    capabilities = {"workspace": {"symbol": {"symbolKind": {"valueSet": list(range(1, 19))}}}}
    server = workspace.start({"a.c": "struct S { int x; };"}, capabilities=capabilities)
    assert described(server, "S") == [("", "S", 5)]


def test_any_text_is_just_text(workspace):
    server = workspace.start({"a.cpp": "struct V { V &operator+=(int) { return *this; } };\nint __x;"})
    for query in ['"', "'; DROP TABLE files; --", "a NEAR b*", "%s%n", "\\", "::", ".", "kind:", "function:", "\0",
                  "\ud800", "x" * 100000, "a." * 5000, "🚀", "_ " * 200]:
        assert isinstance(server.symbols(query), list)
    assert server.names("+=") == server.names("operator+=") == ["operator +="]
    assert server.names("__") == ["__x"]
