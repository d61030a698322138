"""The signals of symbol ranking: use, centrality, visibility, nearness and picks."""

import json
import shutil
import sqlite3

import pytest

from conftest import path_of


def ranked(server, query, **params):
    """(path, name) of each symbol, best first."""
    return [(str(path_of(each["location"]["uri"]).relative_to(server.root)), each["name"])
            for each in server.request("tagseek/symbols", {"query": query} | params)]


def signals(server, query, path, **params):
    symbols = server.request("tagseek/symbols", {"query": query, "explain": True} | params)
    symbol = next(each for each in symbols if each["location"]["uri"] == (server.root / path).as_uri())
    values = {each["name"]: each["value"] for each in symbol["explanation"]["details"]}
    assert sum(values.values()) == pytest.approx(symbol["score"])
    return values


def users(count, text, suffix=".c", prefix="use"):
    return {f"users/{prefix}{number}{suffix}": text.replace("@", str(number)) for number in range(count)}


def test_the_struct_that_everything_uses_comes_before_fields_and_shorter_names(workspace):
    server = workspace.start({
        "include/types.h": "struct page { int flags; };\nstruct task_struct { int pid; };\n",
        **{f"drivers/d{number}.c": f"struct own{number} {{ int page; int task; }};\nint taskz{number};"
           for number in range(30)},
        **users(20, '#include "types.h"\nint f@(struct page *page, struct task_struct *t) { return 0; }')})
    assert ranked(server, "page")[0] == ("include/types.h", "page")
    assert "task_struct" in server.names("task")[:3] and server.names("task")[:10].count("task") <= 4
    assert set(server.names("")[:2]) == {"page", "task_struct"}


@pytest.mark.parametrize("definitions, use, suffix", [
    ({"a.h": "void read_a(void);\nvoid read_block(void);", "a.c": "void read_a(void) {}\nvoid read_block(void) {}"},
     '#include "../a.h"\nvoid f@(void) { read_block(); /* read_a() */ puts("read_a"); }', ".c"),
    ({"a.c": "void read_a(void) {}\nvoid read_block(void) {}"}, "void f@(void) { read_block(); }", ".c"),
    ({"lib/__init__.py": "from .a import *", "lib/a.py": "def read_a(): pass\ndef read_block(): pass"},
     "import lib\nlib.read_block()\ndef g(read_a): return read_a", ".py"),
    ({"a.ts": "export function read_a() {}\nexport function read_block() {}"},
     "import { read_block } from '../a';\nread_block();", ".ts"),
    ({"a.rb": "def read_a; end\ndef read_block; end"}, "read_block", ".rb"),
])
def test_use_counts_the_files_whose_code_means_a_definition(workspace, definitions, use, suffix):
    server = workspace.start(definitions | users(7, use, suffix))
    (path, first), *_ = ranked(server, "read")
    assert first == "read_block" and not path.endswith(".h")
    assert signals(server, "read_block", path)["use"] == pytest.approx(3, abs=1)
    assert signals(server, "read_a", path)["use"] < 1.5


def test_namesakes_are_told_apart_by_the_package_that_is_imported(workspace):
    files = {"go.mod": "module m\n", "a/a.go": "package a\nfunc Open() {}\n", "zz/z.go": "package zz\nfunc Open() {}\n"}
    user = 'package u\nimport ("m/a"; "m/zz")\nfunc f@() { zz.Open(); a.X() }'
    server = workspace.start(files | users(6, user, ".go"))
    assert server.files("Open") == ["zz/z.go", "a/a.go"]
    assert [ranked(server, query)[0][0] for query in ["a.Open", "zz open"]] == ["a/a.go", "zz/z.go"]
    assert [line.split(":")[0] for line in workspace.run("def", "Open").stdout.splitlines()] == ["zz/z.go", "a/a.go"]


def test_a_central_file_and_a_public_name_come_first(workspace):
    files = {"a.py": "def connect(): pass\ndef _helper_a(): pass",
             "core/z.py": "def connect(): pass\ndef helper_zzz(): 1"}
    server = workspace.start(files | users(5, "import core.z", ".py") | {
        "s.c": "static void go(void) {}", "x/y.c": "void go(void) {}"})
    assert server.files("connect") == ["core/z.py", "a.py"] and server.files("go") == ["x/y.c", "s.c"]
    assert [server.names(query)[0] for query in ["helper", "_helper"]] == ["helper_zzz", "_helper_a"]


def test_importance_follows_edits_and_is_the_same_after_a_rebuild(workspace):
    server = workspace.start({"a.c": "void send_a(void) {}\nvoid send_many(void) {}"})
    generation = workspace.generation()
    assert server.names("send") == ["send_a", "send_many"]
    workspace.write(users(4, "void f@(void) { send_many(); }"))
    server.sync()
    assert server.names("send") == ["send_many", "send_a"] and workspace.generation() == generation
    server.open("a.c", "\n\nvoid send_many(void) {}\nvoid send_a(void) {}")
    assert server.names("send") == ["send_many", "send_a"]
    before = server.symbols("send")
    server.request("tagseek/rebuild")
    assert server.symbols("send") == before
    shutil.rmtree(workspace.root / "users")
    server.sync()
    assert server.names("send") == ["send_a", "send_many"]


def test_a_large_workspace_counts_again_when_one_file_in_a_hundred_has_changed(workspace):
    def first():
        return workspace.run("symbols", "send_").stdout.split(":")[3].split()[0]

    workspace.write({"a.c": "void send_a(void) {}\nvoid send_many(void) {}", "big.dat": ("x" * 999 + "\n") * 9000})
    workspace.write(users(300, "int other@;", prefix="other"))
    workspace.set_for_user(regexIndex=False)
    assert first() == "send_a"
    workspace.write(users(2, "void f@(void) { send_many(); }"))
    assert first() == "send_a"
    workspace.write(users(4, "void f@(void) { send_many(); }"))
    assert first() == "send_many"
    workspace.write(users(3, "void f@(void) { send_a(); }"))
    workspace.run("index", "--optimize")
    assert first() == "send_a"


@pytest.mark.parametrize("damage", [lambda path: path.unlink(), lambda path: path.write_bytes(b""),
                                    lambda path: path.write_bytes(path.read_bytes()[:-9] + b"\xff" * 9)])
def test_importance_is_absent_and_never_wrong_when_its_file_is_damaged(workspace, damage):
    workspace.write({"a.c": "void send_a(void) {}\nvoid send_many(void) {}"} | users(4, "void f@() { send_many(); }"))
    workspace.run("index")
    damage(workspace.generation() / "importance")
    assert [each["name"] for each in workspace.run_json("symbols", "send", "--no-sync")] == ["send_a", "send_many"]
    assert [each["name"] for each in workspace.run_json("symbols", "send")] == ["send_many", "send_a"]


NEAR = {"app/here.py": "import lib.used\ndef load(): pass", "lib/used.py": "def load(): pass",
        "app/beside.py": "def load(): pass", "far.py": "def load(): pass", "a.rb": "def load; end"}


def test_nearness_is_the_file_its_imports_its_folder_and_its_language(workspace):
    server = workspace.start(NEAR)
    uri = (workspace.root / "app/here.py").as_uri()
    assert [path for path, _ in ranked(server, "load", uri=uri)] == list(NEAR)
    assert [signals(server, "load", path, uri=uri)["nearness"] for path in NEAR] == [6, 4, 3, 1, 0]
    for elsewhere in ["untitled:1", "file:///absent/x.py", "", None]:
        assert ranked(server, "load", uri=elsewhere) == ranked(server, "load")


def test_workspace_symbol_goes_by_the_active_document_and_a_command_by_its_folder(workspace):
    server = workspace.start(NEAR)
    for path in ["a.rb", "app/beside.py"]:
        server.open(path, NEAR[path])
        assert server.files("load")[0] == path
    server.at("hover", ("a.rb", 0, 0))
    assert server.files("load")[0] == "a.rb"
    server.close_document("a.rb")
    assert server.files("load")[0] == "lib/used.py"
    for command in ["symbols", "def", "find"]:
        assert workspace.run(command, "load", cwd=workspace.root / "app").stdout.startswith("beside.py:")


def pick(server, path, name=None):
    server.notify("tagseek/picked", {"uri": (server.root / path).as_uri(), "name": name})


PICKED = {"a.c": "void draw_a(void) {}", "z/z.c": "void draw_border(void) {}\nvoid draw_background(void) {}"}


def test_picks_count_at_once_survive_the_index_and_can_be_cleared(workspace):
    server = workspace.start(PICKED)
    assert server.names("draw") == ["draw_a", "draw_border", "draw_background"]
    pick(server, "z/z.c")
    assert server.names("draw") == ["draw_border", "draw_background", "draw_a"]
    pick(server, "z/z.c", "draw_background")
    assert server.names("draw")[0] == "draw_background"
    pick(server, "../outside.c", "x")
    server.close()
    shutil.rmtree(workspace.cache)
    assert workspace.run_json("symbols", "draw")[0]["name"] == "draw_background"
    picks = workspace.run_json("picks", "list")
    assert {(each["path"], each.get("name"), round(each["weight"])) for each in picks} == \
           {("z/z.c", None, 1), ("z/z.c", "draw_background", 1)}
    workspace.run("picks", "clear")
    assert workspace.run_json("symbols", "draw")[0]["name"] == "draw_a"
    assert workspace.run("picks", "list", status=1).stdout == ""


def test_picks_decay_and_a_setting_turns_them_off(workspace):
    server = workspace.start(PICKED)
    for _ in range(4):
        pick(server, "z/z.c", "draw_border")
    server.sync()
    (path,) = workspace.home.glob(".local/share/tagseek/*/picks.db")
    with sqlite3.connect(path) as database:
        database.execute("UPDATE picks SET unit_time = unit_time - 28 * 24 * 3600")
    database.close()
    assert workspace.run_json("picks")[0]["weight"] == pytest.approx(1, abs=0.01)
    server.configure(rememberPicks=False)
    pick(server, "a.c", "draw_a")
    assert signals(server, "draw", "z/z.c")["picks"] == 0 and len(workspace.run_json("picks")) == 1


def test_bad_picks_are_named_and_do_no_harm(workspace):
    server = workspace.start(PICKED)
    server.notify("tagseek/picked", {"name": "x"})
    pick(server, "a.c", 7)
    pick(server, "a.c", "'; DROP TABLE picks; --")
    server.sync()
    (path,) = workspace.home.glob(".local/share/tagseek/*/picks.db")
    path.write_bytes(b"not a database" * 500)
    pick(server, "a.c")
    assert server.names("draw")[0] == "draw_a"
    logged = json.dumps(server.notifications("window/logMessage"))
    assert all(text in logged for text in ["uri must be", "name must be", "tagseek picks clear"])


NARROWED = {
    "include/mm_types.h": "struct page { int a; };\n",
    "lib/book.c": "int page(void) { return 0; }\nstruct book { int page; };\nint module_init;\n",
    "db/query.py": "class QuerySet:\n    def filter(self): pass\n    def get(self): pass\n\nget = 1\n",
    "web/admin.py": "def filter(): pass\nclass ModelAdmin:\n    def get_queryset(self): pass\n    def save(self): 1\n",
    "web/parse.rs": "pub fn parse() {}\npub struct Parse;\n",
    "os/file.go": "package os\nfunc Open() {}\nvar open = 1\n",
    "v.cpp": "struct V { bool operator==(V) { return 1; } bool operator!=(V) { return 0; } };\nvoid save() {}\n",
    "k.rb": "class K\n  def lock; end\n  def lock!; end\nend\n",
}


@pytest.mark.parametrize("query, path, name, kind", [
    ("struct page", "include/mm_types.h", "page", "struct"), ("page mm_types", "include/mm_types.h", "page", "struct"),
    ("types page", "include/mm_types.h", "page", "struct"), ("page book.c", "lib/book.c", "page", "function"),
    ("def get", "db/query.py", "get", "method"), ("class query", "db/query.py", "QuerySet", "class"),
    ("pub fn parse", "web/parse.rs", "parse", "function"), ("struct parse", "web/parse.rs", "Parse", "struct"),
    ("func open", "os/file.go", "Open", "function"), ("module init", "lib/book.c", "module_init", "variable"),
    ("class Open", "os/file.go", "Open", "function"),
    ("queryset filter", "db/query.py", "filter", "method"), ("filter queryset", "db/query.py", "filter", "method"),
    ("model save", "web/admin.py", "save", "method"), ("admin.filter", "web/admin.py", "filter", "function"),
    ("filter path:db/", "db/query.py", "filter", "method"), ("-path:web filter", "db/query.py", "filter", "method"),
    ("lang:python save", "web/admin.py", "save", "method"), ("page kind:field", "lib/book.c", "page", "field"),
    ("page()", "lib/book.c", "page", "function"), ("&module_init", "lib/book.c", "module_init", "variable"),
    ("static int page(void);", "lib/book.c", "page", "function"), ("os.Open(name)", "os/file.go", "Open", "function"),
    ("struct page *", "include/mm_types.h", "page", "struct"),
    ("qryset", "db/query.py", "QuerySet", "class"), ("mdladmin", "web/admin.py", "ModelAdmin", "class"),
    ("getqs", "web/admin.py", "get_queryset", "method"),
    ("operator!=", "v.cpp", "operator !=", "method"), ("operator==", "v.cpp", "operator ==", "method"),
    ("lock!", "k.rb", "lock!", "method"), ("lock", "k.rb", "lock", "method"),
])
def test_ways_to_narrow_a_name(workspace, query, path, name, kind):
    workspace.write(NARROWED)
    first = workspace.run_json("symbols", query)[0]
    assert (first["path"], first["name"], first["kind"]) == (path, name, kind)


def test_filters_leave_other_files_out(workspace):
    server = workspace.start(NARROWED)
    assert {path for path, _ in ranked(server, "path:web/ lang:py")} == {"web/admin.py"}
    assert server.names("page path:absent") == [] and server.names("page path:") == server.names("page")


def test_highlights_mark_the_letters_that_matched(workspace):
    server = workspace.start({"a.py": "def tcp_v4_connect(): pass\ndef 𝒳é_load(): pass\nclass ModelAdmin: pass"})
    expected = {"tcp_v4_connect": [[0, 14]], "tcpv4": [[0, 6]], "conn": [[7, 11]],
                "tv4c": [[0, 1], [4, 8]], "conn tcp": [[0, 3], [7, 11]], "def tcp": [[0, 3]], "tpc_v4": [[0, 6]],
                "mdladmin": [[0, 1], [2, 3], [4, 10]], "load": [[4, 8]], "": []}
    assert {query: server.request("tagseek/symbols", {"query": query})[0]["highlights"]
            for query in expected} == expected


def test_completion_and_an_ambiguous_definition_use_the_same_score(workspace):
    files = {"a.rb": "def render; end\ndef rend_a; end", "z.rb": "def render; end", "main.rb": "render\nren"}
    server = workspace.start(files | users(4, "render", ".rb"))
    assert [each["label"] for each in server.at("completion", ("main.rb", 1, 3))["items"]] == ["render", "rend_a"]
    assert [place[0] for place in server.locate("definition", ("main.rb", 0, 1))] == ["a.rb", "z.rb"]
    pick(server, "z.rb", "render")
    assert [place[0] for place in server.locate("definition", ("main.rb", 0, 1))] == ["z.rb", "a.rb"]


def test_bundles_and_nested_work_trees_rank_below_the_source(workspace):
    source = "function render(x) { return x; }\n"
    workspace.write({"src/deep/er/view.js": source})
    for command in [["init", "-q"], ["add", "."], ["commit", "-qm", "first"], ["worktree", "add", "-q", ".a/side"]]:
        workspace.git(*command)
    (workspace.root / ".a/side/view.js").write_text(source)
    bundle = "".join(f"function f{number}(x){{return x}}" for number in range(100)) + source
    assert workspace.start({"app.js": bundle}).files("render")[0] == "src/deep/er/view.js"
    assert workspace.run("def", "render").stdout.startswith("src/deep/er/view.js")
    assert "file class = -5" in workspace.run("symbols", "render", "path:.a/side/view", "--explain").stdout
