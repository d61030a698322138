"""A command skips its walk just when a running process can vouch for the index. The debug log tells which."""

import os
import re
import shutil
import signal
import socket
import stat
import struct
import subprocess
import sys
from pathlib import Path

import pytest

from client import PATIENCE
from waiting import eventually

FILES = {"a.c": "int mark_a;\n", "sub/b.c": "int mark_b;\n"}


def ask(workspace, *arguments):
    """The names that a command finds, whether it walked, and what each voucher told it."""
    done = workspace.run("symbols", "mark_", "--log-file", "-", *arguments)
    return ({*re.findall(r"mark_(\w+) \(", done.stdout)}, "whole scan" in done.stderr,
            re.findall(r"vouch: .* \(process \d+\) (.*)", done.stderr))


def vouched(*names):
    return {*names}, False, ["vouches"]


def sockets(workspace):
    return [path for path in workspace.cache.glob("sockets/*") if path.is_socket()]


def suspend(process):
    process.send_signal(signal.SIGSTOP)
    os.waitpid(process.pid, os.WUNTRACED)


def test_a_server_vouches_until_it_exits(workspace):
    server = workspace.start(FILES)
    workspace.write({"c.c": "int mark_c;"})
    server.open("a.c", "int mark_unsaved;")
    assert ask(workspace) == vouched("a", "b", "c")
    server.close()
    assert (sockets(workspace), ask(workspace)) == ([], ({"a", "b", "c"}, True, []))


def test_every_query_skips_the_walk_but_index_and_doctor_do_not(workspace):
    workspace.write(FILES)
    workspace.watch()
    workspace.run("saved", "add", "kept", "mark_a")
    for command in ["find mark_a", "search mark_a", "grep mark_a", "def mark_a", "refs mark_a", "deps a.c --order",
                    "saved show kept", "status", "index", "doctor"]:
        log = workspace.run(*command.split(), "--log-file", "-").stderr
        assert ("round: " in log) == (command in ["index", "doctor"]), command
    assert "a.c" in workspace.run("saved", "show", "kept").stdout


def replace_root(workspace):
    workspace.root.rename(workspace.folder / "old")
    workspace.write({"c.c": "int mark_c;"})


@pytest.mark.parametrize("change, names", [
    (lambda workspace: workspace.write({"x/y/z/c.c": "int mark_c;"}), "abc"),
    (lambda workspace: workspace.write({"a.c": "int mark_c;\n"}), "bc"),
    (lambda workspace: shutil.rmtree(workspace.root / "sub"), "a"),
    (lambda workspace: (workspace.root / "sub").rename(workspace.folder / "out"), "a"),
    (lambda workspace: workspace.write({".ignore": "sub"}), "a"),
    (lambda workspace: workspace.write({".tagseek.json": '{"exclude": ["a.c"]}'}), "b"),
    (lambda workspace: workspace.set_for_user(exclude=["a.c"]), "b"),
    (lambda workspace: shutil.rmtree(workspace.generation().parent), "ab"),
    (replace_root, "c"),
], ids=["new folders", "same size", "deleted", "moved out", "ignore file", "settings", "user's settings", "index lost",
        "root replaced"])
def test_a_finished_change_is_seen_without_a_walk(workspace, change, names):
    workspace.write(FILES)
    workspace.watch()
    change(workspace)
    assert ask(workspace) == vouched(*names)
    workspace.write({"later.c": "int mark_later;"})
    assert ask(workspace) == vouched(*names, "later")


def test_a_root_whose_grandparent_was_replaced_is_watched_anew(workspace):
    workspace.root = workspace.folder / "top/middle/root"
    workspace.write(FILES)
    workspace.watch()
    (workspace.folder / "top").rename(workspace.folder / "old")
    workspace.write({"c.c": "int mark_c;"})
    assert ask(workspace) == vouched("c")
    workspace.write({"d.c": "int mark_d;"})
    assert ask(workspace) == vouched("c", "d")


def test_a_write_to_a_file_that_is_still_open_is_seen(workspace):
    workspace.write(FILES)
    workspace.watch()
    with open(workspace.root / "a.c", "ab", buffering=0) as file:
        file.write(b"int mark_c;\n")
        assert ask(workspace) == vouched("a", "b", "c")


def test_extra_roots_are_vouched_for(workspace):
    workspace.write(FILES)
    workspace.write({"extra/c.c": "int mark_c;"}, under=workspace.folder)
    workspace.set_for_user(roots=[str(workspace.folder / "extra")])
    workspace.watch()
    workspace.write({"extra/d.c": "int mark_d;"}, under=workspace.folder)
    assert ask(workspace) == ({*"abcd"}, False, ["vouches"] * 2)
    workspace.set_for_user()
    eventually(lambda: len(sockets(workspace)), 1)


@pytest.mark.parametrize("settings, reason", [
    ({"watch": False, "pollInterval": 1000}, "polls"), ({"exclude": ["sub"]}, "has other settings")])
def test_a_server_with_other_settings_does_not_vouch(workspace, settings, reason):
    workspace.start(FILES, settings=settings)
    workspace.write({"c.c": "int mark_c;"})
    assert ask(workspace)[1:] == (True, [reason])
    assert "c" in ask(workspace)[0]


def test_other_global_ignore_rules_are_other_settings(workspace):
    workspace.start(FILES)
    workspace.env["XDG_CONFIG_HOME"] = str(workspace.folder / "config")
    assert ask(workspace) == ({"a", "b"}, True, ["has other settings"])


def test_an_index_that_an_editor_has_rebuilt_its_own_way_is_not_vouched_for(workspace):
    workspace.write(FILES)
    workspace.watch()
    workspace.start(settings={"macros": ["EMPTY="]}).close()
    assert ask(workspace) == ({"a", "b"}, True, ["has other settings"])
    assert ask(workspace) == vouched("a", "b")


def test_another_build_does_not_vouch(workspace):
    build_id = bytes.fromhex(re.search(r"Build ID: (\w+)", workspace.tool("readelf", "-n", workspace.program))[1])
    other = workspace.folder / "tagseek"
    other.write_bytes(Path(workspace.program).read_bytes().replace(build_id, build_id[::-1]))
    other.chmod(0o755)
    workspace.write(FILES)
    process = workspace.watch(program=other)
    assert ask(workspace) == ({"a", "b"}, True, ["is another version"])
    workspace.run("watch", "--stop")
    assert process.poll() == 0


def test_a_suspended_or_killed_watcher_is_passed_over(workspace):
    workspace.write(FILES)
    process = workspace.watch()
    suspend(process)
    workspace.write({"c.c": "int mark_c;"})
    assert ask(workspace) == ({*"abc"}, True, ["does not answer"])
    process.send_signal(signal.SIGCONT)
    eventually(lambda: ask(workspace), vouched(*"abc"))
    process.kill()
    process.wait()
    workspace.write({"d.c": "int mark_d;"})
    assert len(sockets(workspace)) == 1
    assert (ask(workspace), sockets(workspace)) == (({*"abcd"}, True, []), [])


def test_a_new_watcher_deletes_the_socket_of_a_killed_one(workspace):
    killed = workspace.watch()
    killed.kill()
    killed.wait()
    (stale,) = sockets(workspace)
    workspace.start()
    assert len(sockets(workspace)) == 1 and not stale.exists()


def test_a_watcher_that_has_lost_events_does_not_vouch_until_it_has_scanned(workspace):
    capacity = int(Path("/proc/sys/fs/inotify/max_queued_events").read_text())
    if capacity > 200000:
        pytest.skip("inotify's queue is too long to fill")
    workspace.write(FILES)
    open_gate = workspace.gate()
    process = workspace.watch()
    suspend(process)
    for index in range(capacity + 1):
        os.utime(workspace.root / [*FILES][index % 2])
    workspace.write({"gate.c": "int mark_c;"})
    process.send_signal(signal.SIGCONT)
    eventually(lambda: workspace.voucher().get("reason"), "has lost events")
    log = workspace.folder / "log"
    with open(workspace.folder / "out", "w") as out:
        command = workspace.spawn("symbols", "mark_c", "--log-file", log, stdout=out)
    eventually(lambda: log.exists() and "has lost events" in log.read_text())
    open_gate()
    assert command.wait(PATIENCE) == 0 and "whole scan" in log.read_text()
    assert "gate.c" in (workspace.folder / "out").read_text()
    eventually(lambda: ask(workspace), vouched(*"abc"))


def test_a_busy_watcher_says_so_and_rg_does_not_wait_for_it(workspace):
    workspace.write(FILES | {"gate.c": "int mark_c;"})
    open_gate = workspace.gate()
    workspace.spawn("watch")
    eventually(lambda: workspace.voucher().get("reason"), "is busy indexing")
    assert workspace.run("rg", "-l", "mark_c").stdout == "gate.c\n"
    log = workspace.folder / "log"
    command = workspace.spawn("grep", "-l", "mark_c", "--log-file", log)
    eventually(lambda: log.exists() and "is busy indexing" in log.read_text())
    open_gate()
    assert command.wait(PATIENCE) == 0 and "whole scan" in log.read_text()


def test_a_watcher_whose_round_fails_does_not_vouch(workspace):
    workspace.write(FILES)
    workspace.watch()
    lock = workspace.generation().parent / "lock"
    lock.unlink()
    lock.mkdir()
    workspace.write({"c.c": "int mark_c;"})
    assert "has failed to update" in workspace.run("symbols", "mark_", "--log-file", "-", status=2).stderr
    lock.rmdir()
    assert ask(workspace) == vouched(*"abc")


def test_one_of_several_servers_is_enough(workspace):
    polling = workspace.start(FILES, settings={"watch": False})
    first, second = workspace.start(), workspace.start()
    assert ask(workspace) == ({"a", "b"}, False, ["polls", "vouches"])
    polling.close()
    first.close()
    workspace.write({"c.c": "int mark_c;"})
    assert ask(workspace) == vouched(*"abc")
    assert workspace.voucher() == {"command": "serve", "pid": second.process.pid, "vouches": True}


def test_the_path_of_the_cache_may_be_longer_than_a_socket_address(workspace):
    workspace.write(FILES)
    arguments = "--index-dir", workspace.folder / ("long" * 50)
    workspace.watch(*arguments)
    assert ask(workspace, *arguments) == vouched("a", "b")


def test_sockets_are_private_and_are_not_used_in_a_folder_that_is_not(workspace):
    workspace.start(FILES)
    (path,) = sockets(workspace)
    assert [stat.S_IMODE(each.stat().st_mode) for each in (path.parent, path)] == [0o700, 0o600]
    path.parent.chmod(0o755)
    assert ask(workspace) == ({"a", "b"}, True, [])
    assert "mode 0700" in workspace.run("watch", status=2).stderr


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as another user")
def test_another_user_gets_no_reply_even_if_the_modes_let_them_connect(workspace):
    def reply_size(user):
        script = ("import socket, sys; client = socket.socket(socket.AF_UNIX); client.connect(sys.argv[1])\n"
                  "try: client.sendall(bytes(32)); print(len(client.recv(8)))\nexcept ConnectionError: print(0)")
        return int(subprocess.check_output([sys.executable, "-I", "-c", script, path.name], cwd=path.parent, user=user))

    workspace.start(FILES)
    (path,) = sockets(workspace)
    path.parent.chmod(0o711)
    path.chmod(0o666)
    assert (reply_size(0), reply_size(65534)) == (8, 0)


@pytest.mark.parametrize("sent", [b"", b"\1\2\3", b"\xff" * 32, struct.pack("QQQII", 0, 0, 0, 0, 0) * 100])
def test_a_bad_or_silent_client_does_not_hold_up_the_others(workspace, monkeypatch, sent):
    workspace.write(FILES)
    workspace.watch()
    (path,) = sockets(workspace)
    monkeypatch.chdir(path.parent)
    with socket.socket(socket.AF_UNIX) as client:
        client.connect(path.name)
        client.sendall(sent)
        assert ask(workspace) == vouched("a", "b")
    assert ask(workspace) == vouched("a", "b")
