"""Several servers and commands on one index."""

import os
import random
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from waiting import eventually


def test_when_the_writer_is_killed_the_other_server_takes_over(workspace):
    release = workspace.gate()
    writer = workspace.start({"gate.c": "int slow;", "a.c": "int quick;"}, sync=False, settings={"ctagsTimeout": 600})
    eventually(lambda: writer.names(""), ["quick"])
    other = workspace.start(sync=False)
    eventually(lambda: other.status()["folders"][0]["stage"], "waiting")
    assert other.names("") == ["quick"]
    writer.process.kill()
    writer.expected_status = -signal.SIGKILL
    release()
    eventually(lambda: other.names(""), ["slow", "quick"])


@pytest.mark.large
def test_two_servers_and_a_command_stay_current_and_the_log_stays_small(workspace):
    servers = [workspace.start(), workspace.start()]
    filler = "".join(f"// {random.Random(number).random()}\n" for number in range(2000))
    for version in range(120):
        workspace.write({"a.c": f"int version_{version};\n{filler}"})
        server = servers[version % 2]
        server.sync()
        assert server.names("") == [f"version_{version}"]
        assert (workspace.generation() / "index.db-wal").stat().st_size < 16_000_000
    assert workspace.run_json("symbols", "version")[0]["name"] == "version_119"
    eventually(lambda: len(list(workspace.generation().glob("*.symbols"))), 1)


def test_a_suspended_writer_is_taken_over_from_and_catches_up_when_it_goes_on(workspace):
    workspace.write({"a.c": "int kept;"})
    release = workspace.gate()
    writer = workspace.start(settings={"ctagsTimeout": 600})
    workspace.write({"gate.c": "int slow;"})
    eventually(lambda: writer.status()["folders"][0]["stage"], "symbols")
    writer.process.send_signal(signal.SIGSTOP)
    try:
        release()
        other = workspace.start({"gate.c": "int newer;"})
        assert other.names("") == ["kept", "newer"]
    finally:
        writer.process.send_signal(signal.SIGCONT)
    workspace.write({"b.c": "int latest;"})
    for server in [writer, other]:
        server.sync()
        assert (server.names(""), server.found("slow"), server.shown()) == (["kept", "newer", "latest"], [], [])
    assert len(list(workspace.generation().parent.glob("g-*"))) == 1


@pytest.fixture
def container():
    """Runs a program in a pid namespace of its own, from a shell script that gets it as its arguments."""
    wrapper = ["unshare", "-Urpf", "--kill-child", "--mount-proc", "sh", "-c"]
    if subprocess.run([*wrapper, "true"], capture_output=True).returncode != 0:
        pytest.skip("user namespaces are not allowed here")
    return lambda script: {"wrapper": [*wrapper, script, "sh"], "processId": None}


def start_a_writer_that_keeps_the_lock(workspace, **options):
    release = workspace.gate()
    writer = workspace.start({"gate.c": "int slow;", "a.c": "int quick;"}, sync=False, settings={"ctagsTimeout": 600},
                             **options)
    eventually(lambda: writer.names(""), ["quick"])
    return writer, release


def test_a_process_id_from_another_namespace_is_not_trusted(workspace, container):
    _, release = start_a_writer_that_keeps_the_lock(workspace, **container('"$@"; exit'))
    generation = workspace.generation()
    lock = generation.parent / "lock"

    def heartbeat():
        return int.from_bytes(lock.read_bytes()[16:24], sys.byteorder)

    # The writer is process 2 in its namespace. In the other server's, process 2 is suspended.
    assert int.from_bytes(lock.read_bytes()[:4], sys.byteorder) == 2
    other = workspace.start(sync=False, **container('sleep 600 >&- & [ $! = 2 ] && kill -STOP 2 && exec "$@"'))
    eventually(lambda: other.status()["folders"][0]["stage"], "waiting")
    # 20 beats take longer than a suspended writer is waited for.
    first = heartbeat()
    eventually(lambda: heartbeat() > first + 20)
    assert (other.status()["folders"][0]["stage"], workspace.generation()) == ("waiting", generation)
    release()
    other.sync()
    assert other.names("") == ["slow", "quick"]


def test_a_writer_that_is_suspended_in_another_namespace_is_taken_over_from(workspace, container):
    writer, release = start_a_writer_that_keeps_the_lock(workspace, **container('exec "$@"'))
    inner = int(Path(f"/proc/{writer.process.pid}/task/{writer.process.pid}/children").read_text())
    generation = workspace.generation()
    os.kill(inner, signal.SIGSTOP)
    try:
        release()
        assert workspace.start().names("") == ["slow", "quick"]
        assert workspace.generation() != generation
    finally:
        os.kill(inner, signal.SIGCONT)


@pytest.mark.large
def test_a_reader_that_never_ends_does_not_let_the_log_grow(workspace):
    server = workspace.start({f"old/{number}.c": "int line;\n" * 3000 for number in range(20)},
                             settings={"regexIndex": False})
    with subprocess.Popen([workspace.program, "grep", "line", "--no-sync"], cwd=workspace.root, env=workspace.env,
                          stdout=subprocess.PIPE) as pager:
        assert pager.stdout.read(1)
        first, chance = workspace.generation(), random.Random(1)
        while workspace.generation() == first:
            assert (first / "index.db-wal").stat().st_size <= 32 << 20
            workspace.write({"noise": "".join(chance.choices("!#$%&()*+,-./:;<=>?@[]^{|}~\n", k=3_000_000))})
            server.sync()
        assert len(pager.stdout.readlines()) == 60000
    assert (pager.returncode, server.grep("line")["total"], server.shown()) == (0, 20, [])


def test_processes_with_other_settings_each_get_their_own_files(workspace):
    narrow = workspace.start({"a.c": "int shared;", "b.c": "int shared;"}, settings={"exclude": ["b.c"]})
    wide = workspace.start()
    for server, paths in [(narrow, ["a.c"]), (wide, ["a.c", "b.c"])] * 2:
        answer = server.search("shared")
        assert answer["total"] == len(paths) or not answer["complete"]
        eventually(lambda: (server.found("shared"), server.search("shared")["complete"]), (paths, True))
