"""Restarts, rebuilds, damage, and several processes on one index."""

import os
import random
import shutil
import signal

import pytest

from client import RpcError
from waiting import eventually


def test_a_restart_serves_the_stored_index_at_once_and_then_reconciles(workspace):
    workspace.start({"same.c": "int same;", "edited.c": "int aaa;", "gone.c": "int gone;"}).close()
    times = os.stat(workspace.root / "edited.c")
    workspace.write({"edited.c": "int bbb;", "new.c": "int fresh;"})
    os.utime(workspace.root / "edited.c", ns=(times.st_atime_ns, times.st_mtime_ns))
    (workspace.root / "gone.c").unlink()
    key, log = workspace.folder / "go", workspace.folder / "log"
    workspace.fake_ctags(on_start=f"until [ -e {key} ]; do sleep 0.02; done", on_file=f'echo "$file" >> {log}')
    server = workspace.start(sync=False)
    assert server.names("") == ["aaa", "gone", "same"]
    key.touch()
    server.sync()
    assert server.names("") == ["bbb", "same", "fresh"]
    assert sorted(log.read_text().split()) == ["./edited.c", "./new.c"]


def test_a_rebuild_is_made_beside_the_index_in_use(workspace):
    workspace.start({"gate.c": "int kept;", "a.c": "int before;"}).close()
    old = workspace.generation()
    release = workspace.gate()
    server = workspace.start(settings={"ctagsTimeout": 600})
    rebuild = server.begin("tagseek/rebuild")
    eventually(lambda: len(list(old.parent.glob("g-*"))), 2)
    eventually(lambda: server.status()["pending"], 1)
    workspace.write({"a.c": "int during;"})
    eventually(lambda: server.names(""), ["kept", "during"])
    assert workspace.generation() == old
    release()
    server.result(rebuild)
    assert server.names("") == ["kept", "during"]
    assert list(old.parent.glob("g-*")) == [workspace.generation()] != [old]


def test_searches_never_see_half_of_an_update_or_of_a_rebuild(workspace):
    def save(version):
        workspace.write({"../next": "".join(f"int v{version}_{number};\n" for number in range(50))})
        (workspace.folder / "next").rename(workspace.root / "a.c")

    save(0)
    server = workspace.start()
    for version in range(1, 30):
        save(version)
        update = server.begin("tagseek/rebuild" if version % 5 == 0 else "tagseek/sync")
        for _ in range(10):
            names = server.names("")
            assert (len(names), len({name.split("_")[0] for name in names})) == (50, 1)
        server.result(update)


def flip_a_byte(path):
    contents = bytearray(path.read_bytes())
    contents[-3] ^= 1
    path.write_bytes(contents)


@pytest.mark.parametrize("pattern, damage", [
    ("index.db", lambda path: path.write_bytes(b"not a database" * 1000)),
    ("index.db", lambda path: os.truncate(path, 9000)),
    ("index.db", os.unlink),
    ("*.symbols", flip_a_byte),
    ("*.symbols", lambda path: os.truncate(path, 100)),
    ("*.symbols", os.unlink),
    ("*.regex", flip_a_byte),
    ("*.regex", lambda path: os.truncate(path, 100)),
    ("*.regex", os.unlink),
])
def test_a_damaged_index_is_replaced(workspace, pattern, damage):
    workspace.write({"a.c": "int found;"})
    workspace.run("index")
    (path,) = workspace.generation().glob(pattern)
    damage(path)
    assert "--rebuild" in workspace.run("doctor", "--no-sync", status=2).stdout
    server = workspace.start()
    assert server.names("found") == ["found"]
    assert len(server.shown()) == 1


def test_the_cache_folder_is_deleted_under_a_running_server(workspace):
    server = workspace.start({"a.c": "int found;"})
    shutil.rmtree(workspace.cache)
    server.sync()
    assert (server.names("found"), server.status()["skipped"]) == (["found"], [])


def test_a_cache_folder_that_cannot_be_made_is_named_once(workspace):
    workspace.write({".cache": "a file"}, under=workspace.home)
    server = workspace.start({"a.c": "int found;"}, sync=False)
    for _ in range(2):
        with pytest.raises(RpcError, match=r"\.cache"):
            server.sync()
    assert (len(server.shown()), server.status()["state"]) == (1, "error")
    (workspace.home / ".cache").unlink()
    server.sync()
    assert server.names("found") == ["found"]


def test_a_newer_format_is_left_alone_and_an_older_one_is_replaced(workspace):
    workspace.run("index")
    folder = workspace.generation().parent.parent
    workspace.write({"v0/data": "old", "v999/data": "new"}, under=folder)
    workspace.run("index", "--rebuild")
    assert [path.read_text() for path in folder.glob("*/data")] == ["new"]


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


@pytest.mark.parametrize("seed", range(3))
def test_after_random_changes_the_index_equals_a_fresh_one(workspace, seed):
    chance = random.Random(seed)
    server = workspace.start()
    for step in range(150):
        path, other = (workspace.root.joinpath(*chance.choices("abc", k=chance.randint(1, 3))) for _ in range(2))
        action = chance.random()
        if action < 0.6:
            workspace.write({f"{path}/{chance.randrange(4)}.c": f"int n{step}, shared;\nvoid f{step % 7}(void) {{}}"})
        elif action < 0.7:
            shutil.rmtree(path, ignore_errors=True)
        elif action < 0.85 and path.exists() and other.parent.exists() and not other.exists():
            if path not in other.parents:
                path.rename(other)
        elif action < 0.9:
            workspace.write({path / ".ignore": chance.choice(["", "a", "1.c", "*\n!*/"])})
        else:
            server.sync()
    server.sync()
    everything = ["symbols", "", "--limit", "0"]
    assert workspace.run(*everything, "--no-sync").stdout == workspace.run(*everything, "--index-dir", "../new").stdout
