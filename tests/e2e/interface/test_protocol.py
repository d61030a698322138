"""The lifecycle, framing, cancellation, progress, and the kinds of stdin."""

import io
import json
import os
import shutil
import signal
import socket
import subprocess
from pathlib import Path

import pytest

import meta_model
from client import PATIENCE, RpcError, frame, read_frame
from waiting import eventually


def code_of(server, method, params=None):
    with pytest.raises(RpcError) as refusal:
        server.request(method, params)
    return refusal.value.code


def errors_without_id(server):
    server.sync()
    return [each["error"]["code"] for each in server.received if "error" in each and each["id"] is None]


def test_the_lifecycle_and_its_error_codes(workspace):
    server = workspace.launch("serve")
    assert code_of(server, "workspace/symbol", {"query": ""}) == -32002
    server.open("early.c", "int dropped;")
    result = server.initialize(workspace.root)
    assert result["serverInfo"]["name"] == "tagseek"
    assert result["capabilities"]["workspaceSymbolProvider"] is True
    assert server.names("dropped") == []
    assert code_of(server, "initialize", {"capabilities": {}}) == -32600
    assert code_of(server, "no/such") == code_of(server, "$/unknown") == -32601
    assert code_of(server, "workspace/symbol", {"query": 7}) == code_of(server, "workspace/symbol", [1]) == -32602
    server.notify("no/such")
    assert server.request("shutdown") is None
    assert code_of(server, "workspace/symbol", {"query": ""}) == -32600
    server.notify("exit")
    assert server.wait_for_exit() == 0


def tagger_folders(workspace, pid):
    return [*(workspace.cache / "scratch").glob(f"{pid}-*"), *Path("/dev/shm").glob(f"tagseek-tagger-{pid}-*")]


@pytest.mark.parametrize("end", [
    lambda server: server.notify("exit"),
    lambda server: server.process.stdin.close(),
    lambda server: server.process.send_signal(signal.SIGTERM),
])
def test_ending_without_shutdown_exits_with_1_even_while_ctags_hangs(workspace, end):
    workspace.gate()
    server = workspace.start({"gate.c": "int x;"}, sync=False, settings={"ctagsTimeout": 600})
    eventually(lambda: server.status()["folders"][0]["stage"], "symbols")
    end(server)
    server.expected_status = server.wait_for_exit()
    assert server.expected_status == 1
    assert tagger_folders(workspace, server.process.pid) == []


def test_the_folders_of_a_killed_server_are_removed_by_the_next(workspace):
    server = workspace.start({"a.c": "int x;"})
    assert [folder.stat().st_mode & 0o777 for folder in tagger_folders(workspace, server.process.pid)][:1] == [0o700]
    server.process.kill()
    server.expected_status = server.wait_for_exit()
    workspace.run("index")
    assert tagger_folders(workspace, server.process.pid) == []


def start_and_hold_ctags(workspace):
    """Returns a server whose ctags has been asked for a file but has not opened it, and a function to let it go on."""
    asked, key = workspace.folder / "asked", workspace.folder / "key"
    workspace.fake_ctags(on_file=f"touch {asked}; until [ -e {key} ]; do sleep 0.02; done")
    server = workspace.start({"a.c": "int late;"}, sync=False, settings={"ctagsTimeout": 600})
    eventually(asked.exists)
    return server, key.touch


def test_a_file_is_tagged_again_if_the_folder_is_deleted_under_ctags(workspace):
    server, release = start_and_hold_ctags(workspace)
    [folder] = tagger_folders(workspace, server.process.pid)
    shutil.rmtree(folder)
    release()
    server.sync()
    assert len(server.symbols("late")) == 1


def test_a_folder_in_use_is_not_swept_though_its_process_id_is_unknown(workspace):
    server, release = start_and_hold_ctags(workspace)
    [folder] = tagger_folders(workspace, server.process.pid)
    foreign = folder.rename(folder.with_name(folder.name.replace(str(server.process.pid), "99999999", 1)))
    workspace.write({"../other/empty.c": ""})
    workspace.run("index", "--root", str(workspace.folder / "other"))
    assert foreign.exists()
    foreign.rename(folder)
    release()


def test_a_tagger_whose_folder_was_deleted_starts_again(workspace):
    server = workspace.start({f"{number}.c": "int x;" for number in range(20)})
    folders = tagger_folders(workspace, server.process.pid)
    assert folders
    for folder in folders:
        shutil.rmtree(folder)
    workspace.write({f"{number}.c": "int written_later;" for number in range(20)})
    server.sync()
    assert len(server.symbols("written_later")) == 20


def test_it_exits_when_the_editor_dies(workspace):
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as editor:
        server = workspace.start(processId=editor.pid)
        editor.kill()
    server.expected_status = 1
    assert server.wait_for_exit() == 1


@pytest.mark.parametrize("sent, code", [
    (frame(b"{not json"), -32700),
    (frame(b""), -32700),
    (frame(b"[" * 100000), -32700),
    (frame(b"[]"), -32600),
    (frame(b"3"), -32600),
    (frame({"jsonrpc": "2.0", "id": {}, "method": "shutdown"}), -32600),
    (b"Content-Length: many\r\n\r\n{}", -32700),
    (b"Content-Length: -4\r\n\r\n", -32700),
    (b"Content-Type: x\r\n\r\n", -32700),
    (b"\0\xff" * 9000, -32700),
], ids=range(10))
def test_a_bad_message_is_refused_and_the_next_is_served(workspace, sent, code):
    server = workspace.start({"a.c": "int alive;"})
    server.write(sent)
    assert errors_without_id(server) == [code]
    assert server.names("alive") == ["alive"]


def test_a_bad_request_is_refused_under_its_own_id(workspace):
    server = workspace.start()
    server.send({"jsonrpc": "2.0", "id": "no method"})
    with pytest.raises(RpcError, match="method must be a string"):
        server.result("no method")


def test_frames_may_have_other_headers_and_arrive_a_byte_at_a_time(workspace):
    server = workspace.start({"a.c": "int alive;"})
    body = json.dumps({"jsonrpc": "2.0", "id": "é", "method": "workspace/symbol", "params": {"query": "alive"}})
    for byte in f"content-length: {len(body)}\r\nContent-Type: application/vscode-jsonrpc\r\n\r\n{body}".encode():
        server.write(bytes([byte]))
    assert server.result("é")[0]["name"] == "alive"


@pytest.mark.parametrize("method", [
    "$/cancelRequest", "textDocument/didOpen", "textDocument/didChange", "textDocument/didSave",
    "textDocument/didClose", "workspace/didChangeConfiguration", "workspace/didChangeWorkspaceFolders",
    "workspace/didChangeWatchedFiles",
])
def test_malformed_notifications_do_no_harm(workspace, method):
    server = workspace.start({"a.c": "int alive;"})
    odd = {"textDocument": {"uri": "untitled:x", "text": ""}, "contentChanges": [3], "changes": [{}],
           "event": {"added": [{"uri": "http://x"}, 4], "removed": [{"uri": "nonsense"}]}, "settings": 5}
    for params in [None, 3, [], {}, {"textDocument": {"uri": 1}}, odd]:
        server.send({"jsonrpc": "2.0", "method": method, "params": params})
    assert server.names("alive") == ["alive"]


def script(root):
    messages = [{"id": 1, "method": "initialize", "params": {"rootUri": root.as_uri(), "capabilities": {}}},
                {"id": 2, "method": "tagseek/sync"},
                {"id": 3, "method": "workspace/symbol", "params": {"query": "found"}},
                {"id": 4, "method": "shutdown"},
                {"method": "exit"}]
    return [frame({"jsonrpc": "2.0"} | message) for message in messages]


def test_files_as_stdin_and_stdout(workspace):
    workspace.write({"a.c": "int found;", "../in": b"".join(script(workspace.root))})
    with open(workspace.folder / "in") as source, open(workspace.folder / "out", "w") as sink:
        subprocess.run([workspace.program, "--stdio"], stdin=source, stdout=sink, env=workspace.env, check=True,
                       timeout=PATIENCE)
    output = io.BytesIO((workspace.folder / "out").read_bytes())
    answers = list(iter(lambda: read_frame(output), None))
    assert [answer["id"] for answer in answers] == [1, 2, 3, 4]
    assert answers[2]["result"][0]["name"] == "found"


def test_one_socket_as_stdin_and_stdout(workspace):
    workspace.write({"a.c": "int found;"})
    ours, theirs = socket.socketpair()
    ours.settimeout(PATIENCE)
    with subprocess.Popen([workspace.program, "--stdio"], stdin=theirs, stdout=theirs, env=workspace.env) as process:
        theirs.close()
        answers = []
        with ours, ours.makefile("rb") as stream:
            for message in script(workspace.root):
                ours.sendall(message)
                answers.append(read_frame(stream))
    assert answers[2]["result"][0]["name"] == "found"
    assert (answers[4], process.returncode) == (None, 0)


def test_it_exits_when_nobody_reads_its_output(workspace):
    reading, writing = os.pipe()
    os.close(reading)
    with subprocess.Popen([workspace.program, "--stdio"], stdin=subprocess.PIPE, stdout=writing,
                          env=workspace.env) as process:
        os.close(writing)
        process.stdin.write(script(workspace.root)[0])
        process.stdin.flush()
        assert process.wait(PATIENCE) == 1


def test_cancelling_stops_a_running_query_and_a_waiting_sync(workspace):
    release = workspace.gate()
    server = workspace.start({"gate.c": "int stored;"}, sync=False, settings={"ctagsTimeout": 600})
    server.open("gate2.c", "int buffered;")
    requests = [server.begin("tagseek/sync")] + [server.begin("workspace/symbol", {"query": "b"}) for _ in range(8)]
    for number in requests + [12345]:
        server.notify("$/cancelRequest", {"id": number})
    for number in requests:
        with pytest.raises(RpcError) as refusal:
            server.result(number)
        assert refusal.value.code == -32800
    release()
    server.sync()
    assert server.names("stored") + server.names("buffered") == ["stored", "buffered"]


def test_shutdown_answers_every_request_first(workspace):
    workspace.gate()
    server = workspace.start({"gate.c": "int x;"}, sync=False, settings={"ctagsTimeout": 600})
    requests = [server.begin("tagseek/sync"), server.begin("workspace/symbol", {"query": "x"})]
    server.request("shutdown")
    assert {each["id"] for each in server.received if "method" not in each} >= set(requests)


def test_progress_begins_reports_and_ends(workspace):
    release = workspace.gate()
    server = workspace.start({"gate.c": "int x;", "a.c": "int y;"}, sync=False,
                             capabilities={"window": {"workDoneProgress": True}})

    def values(kind):
        return [each["value"] for each in server.notifications("$/progress") if each["value"]["kind"] == kind]

    server.wait(lambda: [value for value in values("report") if value["message"] == "symbols: 1/2 files"])
    assert (server.status()["state"], server.status()["pending"]) == ("indexing", 1)
    release()
    server.wait(lambda: values("end"))
    (created,) = server.notifications("window/workDoneProgress/create")
    assert {each["token"] for each in server.notifications("$/progress")} == {created["token"]}
    assert len(values("begin")) == len(values("end")) == 1
    percentages = [value["percentage"] for value in values("report")]
    assert percentages == sorted(percentages)


def test_no_progress_for_a_client_without_it(workspace):
    server = workspace.start({"a.c": "int x;"})
    assert [each for each in server.received if "method" in each] == []


def test_our_requests_are_also_commands(workspace):
    server = workspace.start({"a.c": "int x, y;", "b.txt": "words"}, sync=False)
    assert {"tagseek.sync", "tagseek.status"} <= set(server.capabilities["executeCommandProvider"]["commands"])
    assert server.request("workspace/executeCommand", {"command": "tagseek.sync", "arguments": [{}]}) is None
    status = server.request("workspace/executeCommand", {"command": "tagseek.status"})
    assert status.items() >= {"state": "ready", "files": 2, "symbols": 2, "pending": 0, "skipped": [],
                              "watcher": "inotify"}.items()
    assert code_of(server, "workspace/executeCommand", {"command": "tagseek.none"}) == -32602


@pytest.mark.parametrize("change", [
    {"kind": 99}, {"name": None}, {"surplus": 1},
    {"location": {"uri": "file:///a b", "range": {"start": {"line": 0, "character": 0}}}},
])
def test_the_validator_rejects_what_is_wrong(workspace, change):
    (symbol,) = workspace.start({"a.c": "int x;"}).symbols("x")
    assert meta_model.is_valid({"jsonrpc": "2.0", "id": 1, "result": [symbol]}, {1: "workspace/symbol"})
    assert not meta_model.is_valid({"jsonrpc": "2.0", "id": 1, "result": [symbol | change]}, {1: "workspace/symbol"})
