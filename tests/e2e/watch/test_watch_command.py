"""`tagseek watch`: starting, stopping, the idle time-out, and the hint."""

import os
import pty
import shutil
import signal
import subprocess

import pytest

from client import PATIENCE
from waiting import eventually

FILES = {"a.c": "int apple;\n"}


@pytest.fixture
def detaching(workspace):
    workspace.write(FILES)
    yield workspace
    subprocess.run([workspace.program, "watch", "--stop"], cwd=workspace.root, env=workspace.env, capture_output=True)


def test_status_shows_the_watcher_and_a_second_one_is_refused(workspace):
    workspace.write(FILES)
    assert "\nwatcher" not in workspace.run("status").stdout
    process = workspace.watch()
    assert f"watcher  tagseek watch (process {process.pid}) vouches\n" in workspace.run("status").stdout
    (status,) = workspace.run_json("status")
    assert status["watcher"] == "inotify"
    assert status["voucher"] == {"command": "watch", "pid": process.pid, "vouches": True}
    assert "another `tagseek watch` is running" in workspace.run("watch", status=2).stderr
    assert workspace.voucher()["vouches"]


def test_it_indexes_without_being_asked(workspace):
    workspace.watch()
    workspace.write(FILES)
    eventually(lambda: workspace.run_json("status", "--no-sync")[0]["symbols"], 1)


@pytest.mark.parametrize("suspended", [False, True])
def test_stop_ends_the_watcher_and_no_editors_server(workspace, suspended):
    process = workspace.watch()
    server = workspace.start(FILES)
    if suspended:
        process.send_signal(signal.SIGSTOP)
    workspace.run("watch", "--stop")
    assert process.poll() == 0
    assert "no `tagseek watch` is running" in workspace.run("watch", "--stop", status=1).stderr
    assert server.names("apple") == ["apple"]
    assert "does not go with" in workspace.run("watch", "--stop", "--detach", status=2).stderr


def test_detach_starts_one_watcher_in_a_session_of_its_own(detaching):
    rivals = [detaching.spawn("watch", "--detach", "--log-file", "../log", stdout=subprocess.PIPE) for _ in range(3)]
    (said,) = {each.communicate(timeout=PATIENCE)[0].decode() for each in rivals}
    pid = detaching.voucher()["pid"]
    assert said == f"process {pid} is watching {detaching.root}\n" == detaching.run("watch", "--detach").stdout
    assert (os.getsid(pid), os.readlink(f"/proc/{pid}/cwd")) == (pid, "/")
    eventually(lambda: f"[{pid}] round: " in (detaching.folder / "log").read_text())
    detaching.run("watch", "--stop")
    assert detaching.voucher() == {}


def test_an_idle_watcher_exits(detaching):
    assert detaching.spawn("watch", "--idle-timeout", "1").wait(PATIENCE) == 0
    assert "apple" in detaching.run("symbols", "apple", "--no-sync").stdout
    detaching.set_for_user(watchIdleTimeout=1)
    detaching.run("watch", "--detach")
    eventually(detaching.voucher, {})


def test_only_the_users_settings_let_commands_start_it(detaching):
    detaching.write({".tagseek.json": '{"autoWatch": true}'})
    assert "a workspace's own file may not" in detaching.run("symbols", "apple").stderr
    assert not (detaching.cache / "sockets").exists()
    detaching.set_for_user(autoWatch=True)
    detaching.run("symbols", "apple")
    eventually(lambda: detaching.voucher().get("vouches"))


def test_it_can_be_reached_again_after_the_cache_was_cleared(workspace):
    workspace.write(FILES)
    process = workspace.watch()
    shutil.rmtree(workspace.cache.rename(workspace.folder / "cleared"))
    eventually(lambda: workspace.voucher().get("pid"), process.pid)
    assert "apple" in workspace.run("symbols", "apple").stdout


def test_a_terminal_gets_one_hint_after_a_slow_walk(workspace):
    def on_terminal():
        ours, theirs = pty.openpty()
        assert workspace.spawn("symbols", "apple", stdout=theirs, stderr=theirs).wait(PATIENCE) == 0
        os.close(theirs)
        output = b""
        while b"a.c" not in output:
            output += os.read(ours, 65536)
        os.close(ours)
        return output.decode()

    workspace.write(FILES)
    workspace.fake_ctags(on_start='case "$*" in *--version*) sleep 0.25;; esac')
    assert workspace.run("symbols", "apple").stderr == ""
    assert [on_terminal().count("tagseek watch") for _ in range(2)] == [1, 0]
