"""The index follows the disk by itself: these tests do not ask it to, except where they say sync."""

import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from waiting import eventually


def watched_inodes(server):
    lines = [line for path in Path(f"/proc/{server.process.pid}/fdinfo").iterdir() if path.exists()
             for line in path.read_text().splitlines() if line.startswith("inotify")]
    return {int(line.split(" ino:")[1].split()[0], 16) for line in lines}


def test_creating_editing_and_deleting(workspace):
    server = workspace.start()
    workspace.write({"new/deep/er/a.c": "int first;"})
    eventually(lambda: server.names(""), ["first"])
    workspace.write({"new/deep/er/a.c": "int second;"})
    eventually(lambda: server.names(""), ["second"])
    shutil.rmtree(workspace.root / "new")
    eventually(lambda: server.names(""), [])


def test_a_file_that_is_written_and_kept_open(workspace):
    server = workspace.start({"a.c": ""})
    with open(workspace.root / "a.c", "a") as stream:
        print("int appended;", file=stream, flush=True)
        eventually(lambda: server.names(""), ["appended"])


def test_a_temporary_file_renamed_over_the_original_twice(workspace):
    server = workspace.start({"a.c": "int zero;"})
    for name in ["one", "two"]:
        workspace.write({".a.c.tmp": f"int {name};"})
        (workspace.root / ".a.c.tmp").rename(workspace.root / "a.c")
        eventually(lambda: server.names(""), [name])


def test_an_edit_in_a_renamed_folder(workspace):
    server = workspace.start({"a/x.c": "int before;", "a/deep/y.c": "int deep;"})
    (workspace.root / "a").rename(workspace.root / "b")
    workspace.write({"b/x.c": "int after;"})
    eventually(lambda: (server.names(""), server.files("after")), (["deep", "after"], ["b/x.c"]))
    workspace.write({"b/deep/y.c": "int later;"})
    eventually(lambda: (server.files("later"), server.files("deep")), (["b/deep/y.c"], []))


def test_folders_that_leave_arrive_or_become_files(workspace):
    server = workspace.start({"a/x.c": "int leaving;", "../b/y.c": "int arriving;"})
    (workspace.root / "a").rename(workspace.folder / "a")
    (workspace.folder / "b").rename(workspace.root / "b.c")
    eventually(lambda: server.names(""), ["arriving"])
    assert (workspace.folder / "a").stat().st_ino not in watched_inodes(server)
    shutil.rmtree(workspace.root / "b.c")
    workspace.write({"b.c": "int plain;"})
    eventually(lambda: server.names(""), ["plain"])


def test_the_root_is_deleted_and_comes_back(workspace):
    server = workspace.start({"a.c": "int old;"})
    shutil.rmtree(workspace.root)
    eventually(lambda: server.names(""), [])
    workspace.write({"a.c": "int new;"})
    eventually(lambda: server.names(""), ["new"])


def test_an_ignored_folder_is_never_read_or_watched(workspace):
    workspace.git("init")
    workspace.write({".gitignore": "node_modules/\n", "node_modules/x/a.js": "function hidden() {}", "src/a.c": ""})
    ignored = [workspace.root / "node_modules", *(workspace.root / "node_modules").rglob("*")]
    for path in ignored:
        os.utime(path, (0, 1))
    server = workspace.start()
    assert [path.stat().st_atime for path in ignored] == [0, 0, 0]
    assert (workspace.root / "src").stat().st_ino in watched_inodes(server)
    assert not {path.stat().st_ino for path in ignored} & watched_inodes(server)
    assert server.names("hidden") == []


@pytest.mark.parametrize("path, rule", [
    (".gitignore", "sub/"), ("sub/.gitignore", "a.c"), (".ignore", "sub"), (".git/info/exclude", "sub"),
    ("../.ignore", "sub"), ("../home/.config/git/ignore", "sub"), (".tagseek.json", '{"exclude": ["sub"]}'),
    ("../home/.config/tagseek/config.json", '{"exclude": ["sub"]}'),
])
def test_changed_rules_take_effect(workspace, path, rule):
    workspace.git("init")
    server = workspace.start({"sub/a.c": "int marker;"})
    workspace.write({path: rule})
    eventually(lambda: server.files("marker"), [])
    server.sync()
    assert ((workspace.root / "sub").stat().st_ino in watched_inodes(server)) == (rule == "a.c")
    (workspace.root / path).unlink()
    eventually(lambda: server.files("marker"), ["sub/a.c"])


def test_git_init_brings_gitignore_into_force(workspace):
    server = workspace.start({"a.c": "int marker;", ".gitignore": "a.c"})
    assert server.files("marker") == ["a.c"]
    workspace.git("init")
    eventually(lambda: server.files("marker"), [])


@pytest.mark.large
def test_a_checkout_of_5000_files(workspace):
    workspace.git("init")
    for version in ["before", "after"]:
        workspace.write({f"{number % 50}/{number}.c": f"int {version}_{number};" for number in range(5000)})
        workspace.write({"stable.c": "int stable;"})
        workspace.git("add", ".")
        workspace.git("commit", "-m", version)
    server = workspace.start()
    with subprocess.Popen(["git", "checkout", "-q", "HEAD~"], cwd=workspace.root, env=workspace.env) as checkout:
        while checkout.poll() is None or server.status()["state"] != "ready":
            assert server.names("stable") == ["stable"]
    server.sync()
    assert (server.names("after"), server.status()["symbols"]) == ([], 5001)
    assert server.files("before_4999") == ["49/4999.c"]


def test_it_rescans_after_the_event_queue_overflows(workspace):
    server = workspace.start({"a.txt": "", "b.txt": "", "gone.c": "int gone;"})
    server.process.send_signal(signal.SIGSTOP)
    try:
        for number in range(int(Path("/proc/sys/fs/inotify/max_queued_events").read_text()) + 100):
            os.utime(workspace.root / ["a.txt", "b.txt"][number % 2])
        workspace.write({"new/a.c": "int unannounced;"})
        (workspace.root / "gone.c").unlink()
    finally:
        server.process.send_signal(signal.SIGCONT)
    eventually(lambda: server.names(""), ["unannounced"])
    workspace.write({"new/a.c": "int watched;"})
    eventually(lambda: server.names(""), ["watched"])


@pytest.mark.parametrize("limit, value", [("max_inotify_watches", 20), ("max_inotify_instances", 0)])
def test_without_watches_it_warns_once_and_polls(workspace, limit, value):
    # A user namespace has limits of its own, so the machine's are left alone.
    wrapper = ["unshare", "-Ur", "sh", "-c", f'echo {value} > /proc/sys/user/{limit} && exec "$@"', "sh"]
    if subprocess.run([*wrapper, "true"], capture_output=True).returncode != 0:
        pytest.skip("user namespaces are not allowed here")
    server = workspace.start({f"{number}/a.c": "" for number in range(40)}, wrapper=wrapper,
                             settings={"pollInterval": 0.05})
    for name in ["first", "second"]:
        workspace.write({"39/a.c": f"int {name};"})
        eventually(lambda: server.names(""), [name])
    (warning,) = server.shown()
    assert limit.replace("inotify", "user") in warning
    assert server.status()["watcher"] == "polling"


def test_watching_can_be_turned_off_and_on(workspace):
    server = workspace.start(settings={"watch": False, "pollInterval": 3600})
    assert (server.status()["watcher"], watched_inodes(server), server.shown()) == ("polling", set(), [])
    workspace.write({"a.c": "int synced;"})
    server.sync()
    assert server.names("") == ["synced"]
    server.configure(watch=True)
    server.sync()
    workspace.write({"a.c": "int watched;"})
    eventually(lambda: server.names(""), ["watched"])


def test_the_scheduled_reconcile_finds_what_inotify_cannot_see(workspace):
    server = workspace.start({"a.c": "int old;"})
    os.link(workspace.root / "a.c", workspace.folder / "other-name")
    server.configure(reconcileInterval=0.05)
    for name in ["first", "second"]:
        server.sync()
        (workspace.folder / "other-name").write_text(f"int {name};")
        eventually(lambda: server.names(""), [name])


def test_a_save_goes_ahead_of_a_first_index(workspace):
    release = workspace.gate()
    server = workspace.start({"gate.c": "int slow;", "z.c": "int old;"}, sync=False, settings={"ctagsTimeout": 600})
    eventually(lambda: server.names(""), ["old"])
    workspace.write({"z.c": "int saved;"})
    eventually(lambda: server.names(""), ["saved"])
    release()
    server.sync()
    assert server.names("") == ["slow", "saved"]
