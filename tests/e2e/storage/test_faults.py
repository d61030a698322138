"""Damage, a full disk, a cache folder that fails, and files that change while they are read."""

import os
import random
import re
import resource
import shutil
import signal
import subprocess
import threading
from pathlib import Path

import pytest

from client import RpcError
from waiting import eventually

FILES = {f"{number}.c": "".join(f"int item_{number}_{line}; /* note {line * number} */\n" for line in range(150))
         for number in range(20)}


def flip(path, place=-3):
    with path.open("r+b") as file:
        file.seek(place % path.stat().st_size)
        byte = file.read(1)[0]
        file.seek(-1, os.SEEK_CUR)
        file.write(bytes([byte ^ 4]))


DAMAGES = [("index.db", lambda path: path.write_bytes(b"not a database" * 1000)),
           *((pattern, damage) for pattern in ["index.db", "*.symbols", "*.regex"]
             for damage in [flip, lambda path: os.truncate(path, 100), lambda path: os.truncate(path, 0), os.unlink])]


def answers(server):
    """What it claims to be whole; None for what it does not."""
    def ask(method, *arguments):
        try:
            answer = method(*arguments)
            return answer if isinstance(answer, list) or answer["complete"] else None
        except RpcError as refusal:
            assert "damaged" in refusal.message or "index" in refusal.message
            return None

    return [ask(server.search, "note 38"), ask(server.grep, r"note 1\d\b"), ask(server.search, "item_7*")]


@pytest.mark.parametrize("pattern, damage", DAMAGES)
def test_a_damaged_index_is_replaced_at_the_start(workspace, pattern, damage):
    workspace.write({"a.c": "int found;"})
    workspace.run("saved", "add", "mine", "found")
    path = max(workspace.generation().glob(pattern), key=os.path.getsize)
    damage(path)
    assert "--rebuild" in workspace.run("doctor", "--no-sync", status=2).stdout
    server = workspace.start()
    assert server.names("found") == ["found"]
    assert len(server.shown()) == 1
    assert [(each["name"], each["total"]) for each in server.request("tagseek/saved/list")] == [("mine", 1)]


@pytest.mark.parametrize("pattern, damage", DAMAGES)
def test_damage_under_a_running_server_gives_no_wrong_answer(workspace, pattern, damage):
    workspace.write(FILES)
    workspace.run("index", "--optimize")
    server = workspace.start()
    right, symbols = answers(server), server.symbols("item_3_14")
    old = workspace.generation()
    path = max(old.glob(pattern), key=os.path.getsize)
    damage(path)
    assert all(answer in (None, wanted) for answer, wanted in zip(answers(server), right))
    server.sync()
    assert (answers(server), server.symbols("item_3_14")) == (right, symbols)
    assert None not in right and workspace.generation() != old
    assert ["again" in message for message in server.shown()] == [True]


@pytest.mark.parametrize("name", ["index.db", "index.db-wal", "index.db-shm"])
@pytest.mark.parametrize("is_replaced", [False, True])
def test_a_sync_finds_that_a_file_of_the_open_database_is_gone(workspace, name, is_replaced):
    server = workspace.start({"a.c": "int found;"})
    old = workspace.generation()
    (old / name).rename(workspace.folder / name)
    if is_replaced:
        shutil.copy(workspace.folder / name, old)
    server.sync()
    assert workspace.generation() != old
    assert ["has lost its" in message for message in server.shown()] == [True]
    assert server.names("found") == ["found"]


FRAME_SIZE = 24 + 32768


def flip_in_every_frame(log):
    """In the middle of each page, which is mostly unused, so that nothing but a checksum can tell."""
    for start in range(32, log.stat().st_size, FRAME_SIZE):
        flip(log, start + FRAME_SIZE // 2)


def start_with_a_change_in_the_log(workspace):
    workspace.write({"a.c": "int older;"})
    workspace.run("index")
    server = workspace.start({"a.c": "int newer;"})
    log = workspace.generation() / "index.db-wal"
    # Once the segments are merged the log is emptied, so the server is stopped at a moment when it is not.
    for number in range(100):
        server.process.send_signal(signal.SIGSTOP)
        os.waitpid(server.process.pid, os.WUNTRACED)
        if log.stat().st_size:
            break
        server.process.send_signal(signal.SIGCONT)
        workspace.write({"b.txt": str(number)})
        server.sync()
    assert log.stat().st_size > 2 * FRAME_SIZE
    return server, log


@pytest.mark.parametrize("damage", [flip_in_every_frame, lambda log: os.truncate(log, 40), os.unlink])
@pytest.mark.parametrize("finder", ["sync", "command"])
def test_damage_to_the_log_of_a_running_server_is_found(workspace, damage, finder):
    server, log = start_with_a_change_in_the_log(workspace)
    try:
        damage(log)
        if finder == "command":
            done = workspace.run("search", "newer", "--no-sync")
            assert "int newer;" in done.stdout and "again" in done.stderr
    finally:
        server.process.send_signal(signal.SIGCONT)
    server.sync()
    assert workspace.generation() != log.parent
    assert (server.names(""), server.found("newer"), server.found("older")) == (["newer"], ["a.c"], [])
    assert len(server.shown()) == (finder == "sync")


@pytest.mark.parametrize("damage", [None, flip_in_every_frame, lambda log: flip(log, 17), os.unlink,
                                    lambda log: os.truncate(log, 32 + FRAME_SIZE)])
def test_a_log_that_is_lost_after_a_crash_gives_no_older_answer(workspace, damage):
    server, log = start_with_a_change_in_the_log(workspace)
    server.process.kill()
    server.process.wait()
    server.expected_status = -signal.SIGKILL
    if damage:
        damage(log)
    done = workspace.run("symbols", "newer", "--no-sync")
    assert "newer" in done.stdout
    assert ("again" in done.stderr, workspace.generation() != log.parent) == (bool(damage),) * 2


def test_a_command_repairs_a_flipped_bit_wherever_it_is(workspace):
    workspace.write(FILES)
    queries = [["search", "note 38"], ["grep", r"note 1\d\b"], ["symbols", "item_3_14"]]
    right, chance, mended = [workspace.run(*query).stdout for query in queries], random.Random(1), 0
    for number in range(24):
        path = chance.choice(sorted(path for path in workspace.generation().iterdir()
                                    if path.stat().st_size and path.name != "last-commit"))
        flip(path, chance.getrandbits(32))
        done = subprocess.run([workspace.program, *queries[number % 3], "--no-sync"], cwd=workspace.root,
                              env=workspace.env, capture_output=True, text=True)
        assert (done.returncode, done.stdout) == (0, right[number % 3]) or "again" in done.stderr
        damaged = path.read_bytes() if path.name == "importance" else None
        said = done.stderr + workspace.run("index").stderr
        # The importance file is made again from the rest of the index, which needs no message.
        mended += path.read_bytes() != damaged if damaged else "again" in said
    assert mended == 24


def test_a_segment_that_shrinks_during_a_query_crashes_nothing(workspace):
    workspace.write({f"{number}.txt": "".join(f"int item_{number}_{line};\n" for line in range(500))
                     for number in range(200)})
    workspace.run("index")
    old = workspace.generation()
    # The command cannot get far ahead of its reader, so most of the segment is still unread when it is cut.
    with subprocess.Popen([workspace.program, "grep", "item_", "--no-sync"], cwd=workspace.root, env=workspace.env,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as command:
        first = command.stdout.readline()
        segments = list(old.glob("*.regex"))
        assert segments and all(str(path) in Path(f"/proc/{command.pid}/maps").read_text() for path in segments)
        for path in segments:
            os.truncate(path, 0)
        lines, said = [first, *command.stdout], command.stderr.read()
    assert command.returncode in (0, 2) and "damaged" in said
    assert all(re.fullmatch(r"(\d+)\.txt:\d+:(\d+:)?int item_\1_\d+;\n", line) for line in lines)
    assert len(workspace.run("grep", "item_").stdout.splitlines()) == 100000
    assert workspace.generation() != old


def test_the_cache_folder_is_deleted_under_a_running_server(workspace):
    server = workspace.start({"a.c": "int found;"})
    shutil.rmtree(workspace.cache)
    server.sync()
    assert (server.names("found"), server.status()["skipped"]) == (["found"], [])


def test_a_cache_folder_that_cannot_be_made_is_named_once(workspace):
    workspace.write({".cache": "a file"}, under=workspace.home)
    workspace.env["TMPDIR"] = str(workspace.home / ".cache")
    server = workspace.start({"a.c": "int found;"}, sync=False)
    for _ in range(2):
        with pytest.raises(RpcError, match=r"\.cache"):
            server.sync()
    assert (len(server.shown()), server.status()["state"]) == (1, "error")
    (workspace.home / ".cache").unlink()
    server.sync()
    assert server.names("found") == ["found"]


def expect_failure_and_recovery(workspace, server, cause, mend):
    workspace.write(FILES)
    with pytest.raises(RpcError, match=cause):
        server.sync()
    assert server.status()["state"] != "ready" and not server.search("item_19_149")["complete"]
    assert server.names("earlier") == ["earlier"]
    mend()
    eventually(lambda: (server.status()["state"], server.found("item_19_149")), ("ready", ["19.c"]))
    assert len(server.shown()) == 1
    assert [each["name"] for each in server.request("tagseek/saved/list")] == ["mine"]


def test_a_limit_on_the_size_of_files(workspace):
    server = workspace.start({"a.c": "int earlier;"})
    server.request("tagseek/saved/add", {"name": "mine", "query": "note"})
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (20000, resource.RLIM_INFINITY))
    expect_failure_and_recovery(workspace, server, "too large", lambda: resource.prlimit(
        server.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2))


@pytest.fixture
def own_mounts(workspace):
    """A wrapper that gives a program a small disk of its own for the cache."""
    workspace.cache.mkdir(parents=True)
    workspace.env["TMPDIR"] = str(workspace.folder)
    wrapper = ["unshare", "-Urm", "sh", "-c", 'mount -t tmpfs -o size=16m none "$0" && exec "$@"', workspace.cache]
    if subprocess.run([*wrapper, "true"], capture_output=True).returncode != 0:
        pytest.skip("user namespaces are not allowed here")
    return wrapper


def test_a_full_disk(workspace, own_mounts):
    server = workspace.start({"a.c": "int earlier;"}, wrapper=own_mounts)
    server.request("tagseek/saved/add", {"name": "mine", "query": "note"})
    ballast = Path(f"/proc/{server.process.pid}/root{workspace.cache}/ballast")
    with pytest.raises(OSError):
        ballast.write_bytes(bytes(17 << 20))
    expect_failure_and_recovery(workspace, server, "full|No space", ballast.unlink)


def test_files_that_shrink_and_vanish_while_they_are_read(workspace):
    def churn():
        chance = random.Random(2)
        while not over.is_set():
            path = workspace.root / f"{chance.randrange(4)}.c"
            path.write_text(FILES["9.c"] * 20)
            os.truncate(path, chance.randrange(9000)) if chance.randrange(2) else path.unlink()

    server, over = workspace.start(), threading.Event()
    thread = threading.Thread(target=churn)
    thread.start()
    for _ in range(15):
        server.sync()
    over.set()
    thread.join()
    server.sync()
    assert sum(len(each["matches"]) for each in server.grep("int ")["results"]) == \
           sum(path.read_text().count("int ") for path in workspace.root.iterdir())
    assert server.shown() == []
