"""index --export and --import."""

import ctypes
import shutil
import sqlite3
import zipfile

import pytest

FILES = {"same.c": "int same;", "edited.c": "int before;", "gone.c": "int gone;", "doc.md": "# Title\n\nSome boxes."}


@pytest.fixture
def exported(workspace):
    workspace.write(FILES)
    workspace.run("saved", "add", "mine", "private_query or same")
    workspace.run("index", "--export", "../team.index")
    shutil.copytree(workspace.root, workspace.folder / "other", copy_function=shutil.copyfile)
    return workspace.folder / "team.index"


def log_analyses(workspace):
    log = workspace.folder / "log"
    log.touch()
    workspace.fake_ctags(on_file=f'echo "$file" >> {log}')
    return lambda: sorted(log.read_text().split())


def test_another_checkout_catches_up_on_what_differs(workspace, exported):
    other = workspace.folder / "other"
    workspace.write({"edited.c": "int after;", "new.c": "int fresh;"}, under=other)
    (other / "gone.c").unlink()
    shutil.rmtree(workspace.cache)
    analyzed = log_analyses(workspace)
    workspace.run("index", "--import", exported, cwd=other)
    assert analyzed() == ["./edited.c", "./new.c"]
    for query in [["symbols", ""], ["search", "int or box"], ["grep", "e"]]:
        assert workspace.run(*query, "--no-sync", cwd=other).stdout == \
               workspace.run(*query, "--index-dir", "../fresh", cwd=other).stdout
    assert b"private_query" not in exported.read_bytes() and bytes(workspace.root) not in exported.read_bytes()


def test_a_moved_workspace_keeps_its_index(workspace, exported):
    moved = workspace.root.rename(workspace.folder / "moved")
    analyzed = log_analyses(workspace)
    workspace.run("index", "--import", workspace.root, cwd=moved)
    assert workspace.run("symbols", "same", cwd=moved).stdout.startswith("same.c:1:5:") and analyzed() == []


def test_a_running_server_takes_up_an_import(workspace, exported):
    server = workspace.start({"new.c": "int fresh;"})
    workspace.run("index", "--import", exported)
    assert (server.files("fresh"), server.files("same")) == (["new.c"], ["same.c"])


def repack(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, contents in change(members).items():
            archive.writestr(name, contents)


def with_checksums(database):
    checksum = ctypes.CDLL("libxxhash.so.0").XXH3_64bits_withSeed
    checksum.argtypes, checksum.restype = [ctypes.c_char_p, ctypes.c_size_t, ctypes.c_uint64], ctypes.c_uint64
    size = int.from_bytes(database[16:18], "big")
    pages = [database[start:start + size - 8] for start in range(0, len(database), size)]
    return b"".join(page + checksum(page, len(page), number).to_bytes(8, "big") for number, page in enumerate(pages))


def with_sql(script):
    def change(path):
        def edit(members):
            scratch = path.with_name("scratch.db")
            scratch.write_bytes(members["index.db"])
            database = sqlite3.connect(scratch)
            database.executescript(script)
            database.close()
            return members | {"index.db": with_checksums(scratch.read_bytes())}
        repack(path, edit)
    return change


def flip_the_middle(path):
    contents = bytearray(path.read_bytes())
    contents[len(contents) // 2] ^= 1
    path.write_bytes(contents)


@pytest.mark.parametrize("spoil, cause", [
    (lambda path: path.unlink(), "No such file"),
    (lambda path: path.write_text("words"), "no exported index"),
    (lambda path: path.write_bytes(path.read_bytes()[:-200]), "cut short"),
    (flip_the_middle, "damaged"),
    (lambda path: repack(path, lambda members: {"tagseek-index-999-le": b""} | members), "another version"),
    (lambda path: repack(path, lambda members: members | {"../escaped": b"x"}), "member that no index has"),
    (lambda path: repack(path, lambda members: {name: contents[:-1] + b"?" if name.endswith(".symbols") else contents
                                                for name, contents in members.items()}), "damaged"),
    (with_sql("CREATE TRIGGER t AFTER INSERT ON files BEGIN DELETE FROM pages; END"), "damaged tables"),
    (with_sql("UPDATE files SET path = CAST('../../etc/passwd' AS BLOB) WHERE id = 1"), "damaged paths"),
    (with_sql("UPDATE files SET hash = hash + 1"), "damaged text"),
])
def test_a_file_is_checked_before_it_is_trusted(workspace, exported, spoil, cause):
    before = workspace.generation()
    spoil(exported)
    assert cause in workspace.run("index", "--import", exported, status=2).stderr
    assert list(before.parent.glob("g-*")) == [before] and not (before.parent / "escaped").exists()
    assert workspace.run("symbols", "same", "--no-sync").stdout.startswith("same.c")


@pytest.mark.parametrize("has_index", [True, False])
@pytest.mark.parametrize("age", [with_sql("UPDATE facts SET value = 3 WHERE id = 1"),
                                 lambda path: repack(path, lambda members: {"tagseek-index-0-le": b"", "old": b"x"})],
                         ids=["older ctags", "older format"])
def test_an_old_export_is_not_refused_but_analyzed_again(workspace, exported, age, has_index):
    age(exported)
    if not has_index:
        shutil.rmtree(workspace.cache)
    analyzed = log_analyses(workspace)
    assert "analyzed here instead" in workspace.run("index", "--import", exported).stderr
    assert ("./same.c" in analyzed()) != has_index
    assert workspace.run("symbols", "same", "--no-sync").stdout.startswith("same.c")
    assert len(list(workspace.generation().parent.glob("g-*"))) == 1


def test_an_export_that_cannot_be_written_says_why(workspace):
    assert "absent/x" in workspace.run("index", "--export", "../absent/x", status=2).stderr
