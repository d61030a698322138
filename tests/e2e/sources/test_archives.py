"""Members of archives, and the copies that editors open."""

import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile

import pytest

from conftest import path_of
from waiting import eventually

JAVA = "package demo;\r\n/* é */ public class Packed {\r\n  void unpackMe() {}\r\n}\r\n"


def copy_of(server, name):
    (symbol,) = [each for each in server.symbols(name) if each["name"] == name]
    return path_of(symbol["location"]["uri"])


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in members.items():
            archive.writestr(zipfile.ZipInfo(name), contents, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


@pytest.mark.parametrize("name", ["a.zip", "a-sources.jar", "a.tar", "a.tar.gz", "a.tar.xz"])
def test_a_member_is_found_and_opens_as_a_read_only_copy(workspace, name):
    workspace.pack(f"lib/{name}", {"demo/Packed é.java": JAVA, "logo.png": b"\x89PNG\0\0"})
    server = workspace.start()
    (symbol,) = server.symbols("Packed")
    copy, start = path_of(symbol["location"]["uri"]), symbol["location"]["range"]["start"]
    assert copy.is_relative_to(workspace.cache) and copy.parts[-3:] == (name, "demo", "Packed é.java")
    assert copy.read_text().split("\n")[start["line"]][start["character"]:].startswith("Packed {")
    assert copy.stat().st_mode & 0o777 == 0o400
    assert [path_of(each["uri"]) for each in server.search("unpack lang:java")["results"]] == [copy]
    assert workspace.run("symbols", "Packed").stdout.startswith(f"{copy}:2:")
    assert server.skipped() == {}


def test_compressed_files_and_nested_archives(workspace):
    inner = workspace.pack("../inner.tar.gz", {"deep.c": "int nested;", "one.py.xz": lzma.compress(b"def lone(): ...")})
    workspace.pack("outer.zip", {"lib/inner.tar.gz": inner.read_bytes()})
    server = workspace.start({"b.c.gz": gzip.compress(b"int squeezed;")})
    assert [copy_of(server, name).name for name in ["nested", "lone", "squeezed"]] == ["deep.c", "one.py", "b.c"]
    assert server.found("path:outer.zip file:*.c") == ["deep.c"]


def test_members_rank_below_the_workspaces_own_and_grep_takes_them_on_request(workspace):
    workspace.pack("a.zip", {"packed.py": "class Widget: pass\n"})
    server = workspace.start({"own.py": "widget = 1\nWidget = 2\n"})
    assert path_of(server.symbols("Widget")[0]["location"]["uri"]).name == "own.py"
    assert server.found("Widget") == ["own.py", "packed.py"]
    assert [len(server.grep("Widget", **flag)["results"]) for flag in [{}, {"archives": True}]] == [1, 2]
    assert workspace.run("grep", "-z", "class").stdout.endswith("packed.py:1:1:class Widget: pass\n")


def test_an_archive_that_changes_moves_or_goes(workspace):
    workspace.pack("a.zip", {"a.c": "int first;", "b.c": "int dropped;"})
    server = workspace.start()
    old = copy_of(server, "first")
    workspace.pack("a.zip", {"a.c": "int second;"})
    server.sync()
    assert (server.names(""), server.found("dropped or first")) == (["second"], [])
    assert (copy_of(server, "second").read_text(), old.read_text()) == ("int second;", "int first;")
    (workspace.root / "a.zip").rename(workspace.root / "b.zip")
    server.sync()
    assert copy_of(server, "second").parent.name == "b.zip"
    server.configure(archives=False)
    server.sync()
    assert server.names("") == []
    server.configure(archives=True)
    server.sync()
    assert server.names("") == ["second"]
    (workspace.root / "b.zip").unlink()
    workspace.write({"b.zip/!/a.c": "int in_a_real_folder;"})
    server.sync()
    assert (server.names(""), server.files("in_a_real_folder")) == (["in_a_real_folder"], ["b.zip/%21/a.c"])


def test_no_name_leads_out_of_the_cache(workspace):
    target = workspace.folder / "escaped.c"
    names = ["../" * 12 + str(target), str(target), "..\\..\\w.c", "a/./../b.c", "x" * 400 + ".c", "d", "d/e.c"]
    with tarfile.open(workspace.root / "a.tar", "w") as archive:
        link = tarfile.TarInfo("out")
        link.type, link.linkname = tarfile.SYMTYPE, str(workspace.folder)
        archive.addfile(link)
        member = tarfile.TarInfo("out/escaped.c")
        member.size = 11
        archive.addfile(member, io.BytesIO(b"int marker;"))
    server = workspace.start({"a.zip": zipped({name: "int marker;" for name in names})})
    copies = [path_of(each["uri"]) for each in server.search("marker", limit=0)["results"]]
    assert len(copies) == len(names)  # The first two are one member.
    assert all(copy.resolve().is_relative_to(workspace.cache / "copies") and copy.is_file() for copy in copies)
    assert not target.exists()


def test_each_limit_is_named_and_what_came_before_it_stays(workspace):
    nested = zipped({"deepest.c": "int too_deep;"})
    for level in range(4):
        nested = zipped({f"level{level}.c": f"int level{level};", "next.zip": nested})
    whole = zipped({"a.c": "int lost;" * 100})
    bomb = io.BytesIO()
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("first.c", "int before_bomb;")
        archive.writestr("big.txt", "x" * 3_000_000)
        archive.writestr("zeros.gz", gzip.compress(b"x" * (1 << 24)) * 33)
    server = workspace.start({"deep.zip": nested, "bomb.zip": bomb.getvalue(), "cut.zip": whole[:40]},
                             settings={"maxFileSize": 2_000_000})
    assert sorted(server.names("")) == ["before_bomb", "level0", "level1", "level2", "level3"]
    skipped = server.skipped()
    assert "more than 512 MiB" in skipped["bomb.zip"] and "maxFileSize" in skipped["bomb.zip/!/big.txt"]
    assert "archives" in skipped["deep.zip" + "/!/next.zip" * 4] and "cut.zip" in skipped


def test_the_oldest_copies_go_first_but_never_one_that_is_open(workspace):
    workspace.pack("a.zip", {f"{name}.c": f"int {name};" + " " * 1000 for name in ["held", "old", "kept", "fresh"]})
    workspace.set_for_user(copyCacheSize=3500)
    server = workspace.start()
    held = copy_of(server, "held")
    server.open(held, held.read_text())
    copies = [held, *(copy_of(server, name) for name in ["old", "kept"])]
    for age, copy in enumerate(copies):
        os.utime(copy.parent.parent, (age, age))
    workspace.run("symbols", "fresh")
    assert [copy.exists() for copy in copies] == [True, False, True]
    assert copy_of(server, "old").read_text().startswith("int old;")
    server.close_document(held)
    server.configure(copyCacheSize=0)
    (workspace.root / "a.zip").touch()
    workspace.pack("b.zip", {"b.c": "int other;"})
    server.sync()
    assert copy_of(server, "other").exists()
    eventually(held.exists, False)


def test_navigation_leads_into_a_member_and_on_from_its_copy(workspace):
    workspace.pack("a.jar", {"Base.java": "class Base { Helper helper; }", "Helper.java": "class Helper {}"})
    server = workspace.start({"Main.java": "class Main extends Base {}"})
    (base,) = [path_of(each["uri"]) for each in server.at("definition", ("Main.java", 0, 20))]
    server.open(base, base.read_text())
    assert [path_of(each["uri"]).name for each in server.at("definition", (base, 0, 14))] == ["Helper.java"]
    assert server.names("Base") == ["Base"]


def test_among_many_files_an_archive_is_unpacked_after_the_source(workspace):
    workspace.write({f"src/{number}.c": f"int source_{number};" for number in range(300)} |
                    {"a.c.gz": gzip.compress(b"int packed_away;")})
    log = workspace.folder / "debug.log"
    workspace.run("index", "--log-file", str(log))
    assert re.findall(r"stage: (symbols|unpacking): (\d+)", log.read_text()) == [("symbols", "301"), ("unpacking", "1")]
    for flags in (["--no-sync"], []):
        assert "/a.c.gz/a.c:1:5:" in workspace.run("symbols", "packed_away", *flags).stdout
