"""The folder of all indexes: its bound, and the temporary folder that stands in when it is read-only or full."""

import os
import random
import shutil
import subprocess
import time
from pathlib import Path

import pytest

from client import RpcError


def index(workspace, name):
    workspace.write({f"../{name}/a.c": "int found;"})
    workspace.run("index", "--root", f"../{name}")


def stored(workspace):
    return sorted(Path(label.read_text()).name for label in workspace.cache.glob("*/v2/root"))


def allow(workspace, count):
    """Sets the bound to a little over `count` indexes, which are all of about one size."""
    size = max(each["bytes"] for each in workspace.run_json("indexes"))
    workspace.set_for_user(cacheSize=int(size * (count + 0.5)))


def test_the_vanished_and_then_the_least_recently_used_go(workspace):
    for name in ["first", "second", "third", "gone"]:
        index(workspace, name)
    workspace.run("symbols", "found", "--root", "../first", "--no-sync")
    shutil.rmtree(workspace.folder / "gone")
    allow(workspace, 3)
    index(workspace, "third")
    assert stored(workspace) == ["first", "second", "third"]
    allow(workspace, 2)
    index(workspace, "third")
    assert stored(workspace) == ["first", "third"]
    index(workspace, "new")
    assert stored(workspace) in (["new", "third"], ["new"])  # Its log counts while the new index is open.


def test_the_index_of_a_vanished_workspace_goes_after_a_month(workspace):
    for name in ["long-gone", "just-gone", "idle"]:
        index(workspace, name)
    for name in ["long-gone", "just-gone"]:
        shutil.rmtree(workspace.folder / name)
    for path in [*workspace.cache.glob("[li]*/v2/root"), workspace.cache / "trimmed"]:
        os.utime(path, (time.time() - 31 * 86400,) * 2)
    index(workspace, "new")
    assert stored(workspace) == ["idle", "just-gone", "new"]


def test_an_index_in_use_stays(workspace):
    server = workspace.start({"a.c": "int found;"})
    workspace.set_for_user(cacheSize=0)
    index(workspace, "other")
    assert (stored(workspace), server.names("found")) == (["other", "root"], ["found"])
    server.close()
    index(workspace, "new")
    assert stored(workspace) == ["new"]


def test_a_remote_root_goes_with_its_index_and_is_fetched_again(workspace):
    workspace.write({"../origin/far.c": "int far;"})
    for words in [["init"], ["add", "."], ["commit", "-m", "first"]]:
        workspace.git(*words, cwd=workspace.folder / "origin")
    roots = [str(workspace.pack("../near.zip", {"near.c": "int near;"}).resolve()),
             (workspace.folder / "origin").as_uri()]
    for _ in range(2):
        workspace.set_for_user(roots=roots, cacheSize=0)
        assert [each["name"] for each in workspace.run_json("symbols", "ar")] == ["far", "near"]
        assert len(list(workspace.cache.glob("roots/*"))) == 2
        workspace.set_for_user(cacheSize=0)
        (workspace.cache / "trimmed").unlink()
        workspace.run("index")
        assert (stored(workspace), list(workspace.cache.glob("roots/*"))) == (["root"], [])


def test_what_the_user_or_a_newer_version_made_stays(workspace):
    workspace.env["XDG_DATA_HOME"] = str(workspace.cache.parent)
    server = workspace.start({"a.c": "int found;"})
    server.request("tagseek/saved/add", {"name": "mine", "query": "found"})
    server.request("tagseek/picked", {"uri": (workspace.root / "a.c").as_uri()})
    server.close()
    index_dir = workspace.generation().parent
    shutil.copytree(index_dir.parent, workspace.cache / "backup", symlinks=True)
    own = [workspace.cache / "notes.txt", workspace.cache / "roots/mine/tree/a.c", index_dir / "export.zip",
           index_dir.parent / "v999/root"]
    workspace.write(dict.fromkeys(own, str(workspace.root)))
    workspace.set_for_user(cacheSize=0)
    index(workspace, "other")
    assert [path.name for path in index_dir.iterdir()] == ["export.zip"]
    assert all(path.exists() for path in [*own, workspace.cache / "backup/v2/current/index.db"])
    assert [each["name"] for each in workspace.run_json("saved", "list")] == ["mine"]
    assert "a.c" in workspace.run("picks").stdout


def test_a_workspaces_own_file_cannot_shrink_the_cache(workspace):
    index(workspace, "other")
    workspace.write({".tagseek.json": '{"cacheSize": 0}'})
    assert "cacheSize" in workspace.run("index").stderr
    assert stored(workspace) == ["other", "root"]


@pytest.fixture
def temporary(workspace):
    workspace.write({"a.c": "int found;"})
    (workspace.folder / "tmp").mkdir()
    workspace.env["TMPDIR"] = str(workspace.folder / "tmp")
    return workspace.folder / "tmp"


def mounted(workspace, script):
    """A wrapper that runs a program after a script has mounted something on $0, the cache folder."""
    workspace.cache.mkdir(parents=True, exist_ok=True)
    wrapper = ["unshare", "-Urm", "sh", "-c", f'{script} && exec "$@"', workspace.cache]
    if subprocess.run([*wrapper[:2], "mount", "-t", "tmpfs", "none", workspace.cache], capture_output=True).returncode:
        pytest.skip("user namespaces are not allowed here")
    return wrapper


def run(workspace, wrapper, *arguments):
    done = subprocess.run([*wrapper, workspace.program, *arguments], cwd=workspace.root, env=workspace.env,
                          capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


READ_ONLY = 'mount --bind -o ro "$0" "$0"'
FULL = 'mount -t tmpfs -o size=4m none "$0" && head -c 4M /dev/zero > "$0/ballast"'


@pytest.mark.parametrize("script, cause", [(READ_ONLY, "Read-only"), (FULL, "No space"), (None, "Not a directory")])
def test_a_temporary_folder_stands_in_with_one_warning(workspace, temporary, script, cause):
    wrapper = mounted(workspace, script) if script else workspace.write({".cache": "a file"}, workspace.home) or []
    generations = []
    for _ in range(2):
        done = run(workspace, wrapper, "symbols", "found")
        assert "found" in done.stdout
        assert [cause in line and str(temporary) in line for line in done.stderr.splitlines()] == [True]
        generations += temporary.glob("*/*/*/v2/g-*")
    server = workspace.start({"b.c": "int later;"}, wrapper=wrapper)
    assert (server.names(""), server.search("later")["complete"]) == (["found", "later"], True)
    assert [cause in message for message in server.shown()] == [True]
    assert generations == list(temporary.glob("*/*/*/v2/g-*")) * 2 != []
    assert [path.stat().st_mode & 0o777 for path in temporary.iterdir()] == [0o700]


def test_a_command_that_fills_the_disk_goes_on_in_the_temporary_folder(workspace, temporary):
    workspace.write({"noise.txt": random.Random(1).randbytes(1_000_000).hex(" ", 4)})
    done = run(workspace, mounted(workspace, 'mount -t tmpfs -o size=2m none "$0"'), "symbols", "found")
    assert "found" in done.stdout
    assert ["No space" in line for line in done.stderr.splitlines()] == [True]


def test_the_cache_folder_is_used_again_once_it_can_be(workspace, temporary):
    run(workspace, mounted(workspace, READ_ONLY), "index")
    assert (workspace.run("symbols", "found").stderr, stored(workspace)) == ("", ["root"])


@pytest.mark.parametrize("trap", ["link", "open", "foreign"])
def test_a_temporary_folder_that_another_could_read_is_not_used(workspace, temporary, trap):
    workspace.write({".cache": "a file"}, workspace.home)
    taken, target = temporary / f"tagseek-{os.geteuid()}", workspace.folder / "target"
    target.mkdir(0o700)
    if trap == "link":
        taken.symlink_to(target)
    elif trap == "open":
        target.rename(taken).chmod(0o777)
    elif os.geteuid() == 0:
        os.chown(target.rename(taken), 12345, 12345)
    else:
        pytest.skip("only root can make another user's folder")
    for _ in range(2):
        assert "found" in workspace.run("symbols", "found").stdout
    assert (list(taken.iterdir()), len(list(temporary.glob("*/*/*/v2/current")))) == ([], 1)


def test_a_read_only_index_serves_commands_that_do_not_update_it(workspace, temporary):
    workspace.run("index")
    wrapper = mounted(workspace, READ_ONLY)
    assert "found" in run(workspace, wrapper, "symbols", "found", "--no-sync").stdout
    assert str(workspace.root) in run(workspace, wrapper, "indexes").stdout
    assert list(temporary.glob("*/*/*/v2")) == []


def test_with_no_temporary_folder_a_read_only_index_answers_and_says_that_it_may_be_behind(workspace, temporary):
    workspace.run("index")
    temporary.rmdir()
    server = workspace.start(wrapper=mounted(workspace, READ_ONLY), sync=False)
    with pytest.raises(RpcError, match="Read-only"):
        server.sync()
    answer = server.search("found")
    assert (answer["total"], answer["complete"], len(server.shown())) == (1, False, 1)
