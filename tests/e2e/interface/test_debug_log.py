"""--log-file, TAGSEEK_LOG and $/setTrace."""

import re
import stat

import pytest

from waiting import eventually

FILES = {"a.c": "int private_contents;", "big.c": "int b;" * 100, ".tagseek.json": '{"maxFileSize": 100}'}


def messages(path):
    lines = [re.fullmatch(r"\d{4}-\d\d-\d\dT[\d:.]{12}Z \[\d+\] (.*)", line) for line in path.read_text().splitlines()]
    assert lines and all(lines)
    return [line[1] for line in lines]


@pytest.mark.parametrize("by_flag", [True, False])
def test_a_command_logs_rounds_and_skipped_files_but_no_contents(workspace, by_flag):
    log = workspace.folder / "log"
    workspace.write(FILES)
    workspace.env["TAGSEEK_LOG"] = str(workspace.folder / "overridden" if by_flag else log)
    assert "private_contents" in workspace.run("symbols", "priv", *["--log-file", log] * by_flag).stdout
    assert {line.partition(":")[0] for line in messages(log)} == {"command", "round", "stage", "skipped", "exit"}
    assert any(line.startswith("skipped: big.c: ") for line in messages(log))
    assert "private_contents" not in log.read_text() and stat.S_IMODE(log.stat().st_mode) == 0o600
    assert not (workspace.folder / "overridden").exists()


def test_a_server_logs_requests_with_their_times(workspace):
    log = workspace.folder / "log"
    workspace.env["TAGSEEK_LOG"] = str(log)
    server = workspace.start(FILES)
    server.open("a.c", "int private_buffer;")
    server.symbols("priv\n\x1b[31m\x9b")
    server.close()
    assert "request: workspace/symbol priv\\x0a\\x1b[31m\\x9b" in messages(log)
    assert any(re.match(r"answer: workspace/symbol in [\d.]+ ms", line) for line in messages(log))
    assert "private_" not in log.read_text()


@pytest.mark.parametrize("at_start", [True, False])
def test_tracing_sends_the_log_to_the_client_until_it_is_turned_off(workspace, at_start):
    def traced(text):
        return any(text in each["message"] for each in server.notifications("$/logTrace"))

    server = workspace.start(FILES, trace="messages" if at_start else "off")
    assert traced("tagseek/sync") == at_start
    server.notify("$/setTrace", {"value": "verbose"})
    server.symbols("first")
    eventually(lambda: traced("request: workspace/symbol first"))
    server.notify("$/setTrace", {"value": "off"})
    server.symbols("second")
    server.sync()
    assert not traced("second")


def test_a_log_that_cannot_be_written_is_named(workspace):
    workspace.write(FILES)
    assert "absent/log: No such file" in workspace.run("index", "--log-file", "absent/log", status=2).stderr
    assert "standard output" in workspace.run("serve", "--log-file", "/dev/stdout", status=2).stderr
    workspace.env["TAGSEEK_LOG"] = "absent/log"
    assert "absent/log: No such file" in workspace.run("index").stderr
    assert "round: " in workspace.run("index", "--log-file", "-").stderr
