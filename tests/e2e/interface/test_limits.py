"""Each limit refuses clearly, and what is large but allowed fits in bounded memory and CPU time."""

import json
import os
import subprocess
from pathlib import Path

import pytest

from client import RpcError, frame, read_frame
from waiting import eventually


@pytest.fixture
def capped(workspace):
    """Going over a cap ends the server, which fails the test. The sanitizers need far more of both."""
    is_sanitized = b"san_init" in Path(workspace.program).read_bytes()
    return [] if is_sanitized else ["prlimit", f"--data={1200 << 20}", "--cpu=120"]


def refusal(server, body):
    before = len(server.received)
    server.send(body)
    return server.wait(lambda: [each["error"] for each in server.received[before:] if "error" in each])[0]["message"]


def test_messages(workspace, capped):
    server = workspace.start({"a.c": "int found;"}, wrapper=capped)
    assert "limit of 256 MiB" in refusal(server, b" " * ((256 << 20) + 1))
    assert "limit of 2000000 values" in refusal(server, b"[" + b"0," * 40_000_000 + b"0]")
    assert "depth" in refusal(server, b"[" * 1_000_000)
    server.open("b.data", '\\",[' * 2_100_000 + " typed")
    assert (server.found("typed"), server.names("found")) == (["b.data"], ["found"])


@pytest.mark.parametrize("method, text, cause", [
    ("search", "(" * 2000 + "a" + ")" * 2000, "column 65"), ("search", "a" * 10_000_000, "column 4097"),
    ("search", "not " * 1000 + "a", "column"), ("grep", "(" * 5000 + ")" * 5000, "nested"),
    ("grep", "(((a{999}){999}){999})", "large"), ("grep", "a|" * 1_000_000, "large|long|complicated"),
], ids=range(6))
def test_queries(workspace, capped, method, text, cause):
    with pytest.raises(RpcError, match=cause):
        getattr(workspace.start({"a.c": "int a;"}, wrapper=capped), method)(text)


def test_a_file_of_64_mib_is_indexed_and_one_byte_more_is_listed(workspace, capped):
    text = ("-" * 1023 + "\n") * 65535 + " " * 1018 + "needle"
    server = workspace.start({"fits": text, "large": text + "s"}, wrapper=capped, settings={"regexIndex": False})
    assert (server.found("needle*"), server.skipped()) == (["fits"], {"large": "larger than the maxFileSize setting"})


@pytest.mark.large
def test_a_minified_line_of_10_mb(workspace, capped):
    line = "".join(f"function f{number}(a){{return a+'é{'-' * 170}'}};" for number in range(50_000))
    server = workspace.start({"app.js": line}, wrapper=capped)
    column = line.index("f49999")
    assert server.places("f49999") == [("app.js", 0, column)] == server.locate("definition", ("app.js", 0, column))
    for answer in [server.search("return"), server.grep("f49999"), server.search("/é-+/")]:
        assert max(len(match["text"]) for match in answer["results"][0]["matches"]) <= 2000
    assert len(server.grep("-")["results"][0]["matches"]) > 1000


def test_a_file_with_too_many_matching_lines_says_so(workspace, capped):
    answer = workspace.start({"a": "+\n" * 600_000}, wrapper=capped).grep(r"\+")
    assert (len(answer["results"][0]["matches"]), answer["complete"]) == (500_000, False)


@pytest.mark.parametrize("command, query", [("search", "alpha OR beta"), ("search", '"alpha beta"'),
                                            ("search", "/al.ha/"), ("grep", "alpha")])
def test_a_query_past_its_budget_says_so(workspace, command, query):
    server = workspace.start({f"{number}.c": "// alpha beta\n" for number in range(5)})
    answer = getattr(server, command)(query)
    assert (answer["total"], answer["complete"], server.shown()) == (5, True, [])
    server.configure(queryBudget=1)
    server.sync()
    assert not getattr(server, command)(query)["complete"]
    assert ["queryBudget" in message for message in server.shown()] == [True]


def test_a_query_of_too_many_terms_is_refused(workspace):
    server = workspace.start({"a.c": "int a1;"})
    assert server.found(" OR ".join(f"a{number}" for number in range(256))) == ["a.c"]
    with pytest.raises(RpcError, match="column"):
        server.search(" OR ".join(f"a{number}" for number in range(257)))


def test_a_long_name_is_cut(workspace):
    assert workspace.start({"a.c": f"int {'n' * 2000};"}).names("") == ["n" * 1024]


def test_a_settings_file_over_16_mib_is_not_read(workspace):
    for padding, names in [(1000, []), (16 << 20, ["found"])]:
        server = workspace.start({"a.c": "int found;", ".tagseek.json": '{"exclude": ["*"]}' + " " * padding},
                                 settings={"maxFileSize": 100})
        assert server.names("found") == names
        server.close()


def test_only_a_thousand_skipped_files_are_listed(workspace):
    server = workspace.start({str(number): "too large" for number in range(1001)}, settings={"maxFileSize": 1})
    assert len(server.skipped()) == 1000


def test_a_fuzzy_word_with_too_many_spellings_says_so(workspace):
    def is_complete(letters):
        workspace.write({"a.c": " ".join(f"{word[:place]}{letter}{word[place + 1:]}"
                                         for place in range(len(word)) for letter in letters)})
        server.sync()
        return server.search(f"{word}~")["complete"]

    server, word = workspace.start(), "internationalize"
    assert (is_complete("bcd"), is_complete("bcdfghjkmpqsuvwxy")) == (True, False)


@pytest.mark.large
def test_a_folder_of_100000_files(workspace, capped):
    workspace.write({"many/0": "needle"})
    for number in range(1, 100_000):
        os.mknod(workspace.root / f"many/{number}")
    server = workspace.start(wrapper=capped)
    assert (server.status()["files"], server.found("needle")) == (100_000, ["0"])


def test_beyond_the_limit_on_files_the_deepest_are_left_out_and_it_says_so(workspace):
    files = {"z.c": "", "a/b.c": "", "a/c.c": "", "a/deep/d.c": "", "b/e.c": ""}
    server = workspace.start(files, settings={"maxFiles": 3})
    assert (server.found("lang:c"), server.search("lang:c")["complete"]) == (["b.c", "c.c", "z.c"], False)
    workspace.write({f"new/{number}.c": "" for number in range(9)})
    server.sync()
    assert server.status()["files"] == 3 and "maxFiles" in server.skipped()["."] and len(server.shown()) == 1
    workspace.tool("rm", "-r", "new", "a")
    server.sync()
    assert (server.found("lang:c"), server.search("lang:c")["complete"], server.skipped()) == (["e.c", "z.c"], True, {})


def test_a_home_folder_gets_modest_defaults(workspace):
    workspace.root = workspace.home
    workspace.pack("Downloads/a.zip", {"a.c": "int packed;"})
    server = workspace.start({".ssh/key": "secret", ".profile": "own", "code/a.c": "int own;", "log": "x" * 2_000_000})
    assert (sorted(server.found("own or secret or packed")), list(server.skipped())) == ([".profile", "a.c"], ["log"])
    server.configure(exclude=[])
    server.sync()
    assert server.found("secret") == ["key"]


def test_a_client_that_stops_reading_is_not_worked_for_until_it_goes_on(workspace, capped):
    def send(**message):
        server.stdin.write(frame({"jsonrpc": "2.0"} | message))

    def is_at_rest():
        try:
            states = [path.read_text().rpartition(") ")[2][0]
                      for path in Path(f"/proc/{server.pid}/task").glob("*/stat")]
        except (FileNotFoundError, ProcessLookupError):
            return False  # A thread has just ended.
        return set(states) == {"S"}

    workspace.write({f"{number}.data": ("x" * 1900 + "\n") * 100 for number in range(50)})
    workspace.run("index")
    with subprocess.Popen([*capped, workspace.program, "--stdio"], env=workspace.env, stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, bufsize=0) as server:
        send(id=0, method="initialize", params={"rootUri": workspace.root.as_uri(), "capabilities": {}})
        # Together the answers are more than the cap.
        for number in range(1, 200):
            send(id=number, method="tagseek/grep", params={"pattern": "^x"})
        eventually(lambda: all(is_at_rest() for _ in range(200)))
        for number in range(1, 200):
            send(method="$/cancelRequest", params={"id": number})
        with open(server.stdout.fileno(), "rb", closefd=False) as output:
            replies = [read_frame(output) for _ in range(200)]
        send(method="exit")
    assert sorted(each["id"] for each in replies) == list(range(200))
    assert 1 < sum("result" in each for each in replies) < 100, json.dumps(replies[-1])[:200]
