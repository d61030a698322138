"""Restarts, rebuilds, other versions, and the list of indexes."""

import os
import shutil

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


def test_a_newer_format_is_left_alone_and_an_older_one_is_replaced(workspace):
    workspace.run("index")
    folder = workspace.generation().parent.parent
    workspace.write({"v0/data": "old", "v999/data": "new"}, under=folder)
    workspace.run("index", "--rebuild")
    assert [path.read_text() for path in folder.glob("*/data")] == ["new"]


def test_indexes_are_listed_and_those_of_vanished_workspaces_pruned(workspace):
    def states(*options):
        return sorted((each["root"].rpartition("/")[2], each["state"]) for each in workspace.run_json(*options))

    for name in ["gone", "kept"]:
        workspace.write({f"../{name}/a.c": "int a;"})
        workspace.run("saved", "--root", f"../{name}", "add", "mine", "a")
    shutil.rmtree(workspace.folder / "gone")
    (old,) = workspace.cache.glob("gone-*")
    workspace.write({"v999/root": str(workspace.folder / "gone")}, under=old)
    assert states("indexes") == [("gone", "newer"), ("gone", "vanished"), ("kept", "present")]
    assert states("indexes", "--prune") == [("gone", "pruned")]
    assert states("indexes") == [("gone", "newer"), ("kept", "present")]
    assert len(list(workspace.home.glob(".local/share/tagseek/*/saved.db"))) == 2
