"""Prepared results for queries that recur, and searches that are saved by name."""

import random
import sqlite3
from contextlib import closing

import pytest

from client import RpcError
from test_search_oracle import WORDS, random_file, random_query

FILES = {"a.c": "int lock, node;\n", "b.c": "int lock;\n", "c.py": "lock = node = 1\n"}


def prepared_for(server, query):
    return server.search(query, limit=1, explain=True).get("prepared")


def ask(server, query, times=3):
    for _ in range(times):
        server.search(query, limit=0)
    server.sync()


def offers(server, prefix=""):
    return [(each["query"], each["total"]) for each in server.request("tagseek/prepared", {"prefix": prefix})]


def save(server, name, query):
    server.request("tagseek/saved/add", {"name": name, "query": query})


def names(uris):
    return [uri.rpartition("/")[2] for uri in uris]


def test_a_costly_query_is_prepared_the_third_time_and_then_offered(workspace):
    server = workspace.start(FILES, settings={"prepareMilliseconds": 60000})
    ask(server, "lock", times=2)
    for _ in range(5):
        server.search("node", limit=1)
    server.sync()
    assert offers(server) == []
    ask(server, "(lock)", times=1)
    assert (offers(server, "(lo"), offers(server, "no")) == ([("(lock)", 3)], [])
    assert prepared_for(server, "lock") == "(lock)"


@pytest.mark.parametrize("settings, query", [({"prepareMilliseconds": 0}, "lock"), ({"prepareShare": 0.1}, "/lo.k/")])
def test_time_and_the_share_of_files_read_make_a_query_costly(workspace, settings, query):
    server = workspace.start(FILES, settings=settings | {"prepareTimes": 1})
    server.search(query, limit=1)
    server.sync()
    assert offers(server) == [(query, 3)]


def test_a_narrower_query_is_answered_from_its_parent(workspace):
    server = workspace.start(FILES)
    ask(server, "lock")
    narrower = ["lock node", "lang:c and lock", "lock -node"]
    assert [(prepared_for(server, each), server.search(each)["total"]) for each in narrower] == [
        ("lock", 2), ("lock", 2), ("lock", 1)]
    assert [prepared_for(server, each) for each in ["lock or node", "node", "lock in:comment"]] == [None] * 3


def test_a_grep_is_prepared_too_and_pages_with_the_right_total(workspace):
    server = workspace.start(FILES)
    fresh = [server.grep("no.e") for _ in range(3)][0]
    server.sync()
    answer = server.grep("no.e", limit=1, explain=True)
    assert (answer["plan"]["prepared"], answer["plan"]["candidateFiles"], answer["total"]) == (True, 2, 2)
    assert answer["results"] + server.grep("no.e", cursor=answer["nextCursor"])["results"] == fresh["results"]
    server.open("b.c", "note")
    assert server.grep("no.e", limit=1)["total"] == 3


def test_queries_that_stop_recurring_are_swept_out(workspace):
    server = workspace.start(FILES)
    ask(server, "lock")
    server.configure(prepareDays=0)
    server.sync()
    assert (offers(server), prepared_for(server, "lock")) == ([], None)


def test_the_log_is_bounded_and_can_be_turned_off(workspace):
    server = workspace.start(FILES, settings={"queryLogSize": 4})
    for number in range(10):
        server.search(f"word{number}", limit=0)
    (log,) = workspace.cache.rglob("queries.db")
    with closing(sqlite3.connect(log)) as database:
        assert database.execute("SELECT count(*) FROM log").fetchone() == (4,)
    server.configure(queryLogSize=0)
    ask(server, "lock")
    assert (offers(server), log.exists()) == ([], False)


def test_a_damaged_log_is_started_anew(workspace):
    server = workspace.start(FILES)
    ask(server, "node", times=1)
    next(workspace.cache.rglob("queries.db")).write_bytes(b"not a database" * 1000)
    ask(server, "lock", times=4)
    assert offers(server) == [("lock", 3)]


@pytest.mark.parametrize("seed", range(3))
def test_prepared_results_equal_a_fresh_run_after_random_edits(workspace, seed):
    chance = random.Random(seed)
    paths = [f"{word}{suffix}" for word in WORDS for suffix in [".c", ".txt"]]
    server = workspace.start({path: random_file(path, chance).text for path in paths})
    fresh = workspace.launch("--stdio", "--index-dir", str(workspace.folder / "other"))
    fresh.initialize(workspace.root, initializationOptions={"queryLogSize": 0})
    queries = [random_query(chance)[0] for _ in range(12)]
    for query in queries:
        ask(server, query)
    for _ in range(40):
        path, action = chance.choice(paths), chance.randrange(8)
        text = random_file(path, chance).text
        if action < 5:
            workspace.write({path: text})
        elif action == 5:
            (workspace.root / path).unlink(missing_ok=True)
        for each in server, fresh:
            if action == 6:
                each.open(path, text)
            each.sync()
        for query in chance.sample(queries, 4):
            assert prepared_for(server, query)
            for asked in query, f"{query} {chance.choice(['lang:c', 'node', '-get'])}":
                assert server.search(asked, limit=50) == fresh.search(asked, limit=50), asked


def test_the_client_hears_when_a_file_starts_to_match(workspace):
    server = workspace.start(FILES)
    save(server, "nodes", "node")
    workspace.write({"a.c": "int node; // still", "b.c": "int node;"})
    (workspace.root / "c.py").unlink()
    server.sync()
    (news,) = server.notifications("tagseek/savedMatch")
    assert (news["name"], names(news["uris"]), news["count"]) == ("nodes", ["b.c"], 1)
    (shown,) = server.request("tagseek/saved/show", {"name": "nodes"})
    assert (names(shown["uris"]), shown["history"][0]["total"]) == (["a.c", "b.c"], 2)
    assert [names(uri for change in shown["history"][1:] for uri in change[side])
            for side in ["added", "removed"]] == [["b.c"], ["c.py"]]
    assert offers(server, "nod") == [("node", 2)]
    assert [server.request("tagseek/saved/remove", {"name": "nodes"}) for _ in range(2)] == [True, False]
    assert server.request("tagseek/saved/list") == []


def test_the_saved_command_keeps_a_history_through_the_loss_of_the_index(workspace):
    workspace.write(FILES)
    assert workspace.run("saved", "add", "it's; --", "node", "lang:c").stdout == "it's; -- (1 file): node lang:c\n"
    workspace.run("index", "--rebuild")
    workspace.write({"a.c": "", "b.c": "int node;", "d.c": "int node;"})
    shown = workspace.run("saved", "show", "it's; --", "--index-dir", "../new").stdout.splitlines()
    assert [line.partition("Z  ")[2] or line for line in shown[1:]] == [
        "  b.c", "  d.c", "1 (+1 -0)", "  + a.c", "2 (+2 -1)", "  + b.c", "  + d.c", "  - a.c"]
    assert [each["total"] for each in workspace.run_json("saved", "list")] == [2]
    workspace.run("saved", "remove", "it's; --")
    assert "no search" in workspace.run("saved", "show", "it's; --", status=1).stderr


@pytest.mark.parametrize("name, query, cause", [("x", "(a", "column"), ("", "a", "name"), ("kept", "b", "already")])
def test_a_search_that_cannot_be_saved_is_refused(workspace, name, query, cause):
    server = workspace.start()
    save(server, "kept", "a")
    with pytest.raises(RpcError, match=cause):
        save(server, name, query)
    assert [each["query"] for each in server.request("tagseek/saved/list")] == ["a"]


def test_saved_searches_of_a_newer_version_are_left_as_they_are(workspace):
    workspace.write(FILES)
    workspace.run("saved", "add", "nodes", "node")
    (path,) = workspace.home.rglob("saved.db")
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 999")
    before = path.read_bytes()
    assert "newer" in workspace.run("saved", "add", "locks", "lock", status=2).stderr
    assert "a.c" in workspace.run("search", "node").stdout
    assert path.read_bytes() == before
