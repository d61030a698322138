"""Which files are indexed."""

import os
import random

import pytest


def marked(*paths):
    return {path: "int marker;\n" for path in paths}


def indexed(workspace, *arguments):
    return sorted(hit["path"] for hit in workspace.run_json("symbols", "marker", "--limit", "0", *arguments))


def test_every_source_of_ignore_rules(workspace):
    workspace.git("init")
    workspace.write({".gitconfig": '[core]\n\texcludesFile = "~/my ignore" # why\n', "my ignore": "global*.c\n"},
                    under=workspace.home)
    workspace.write({".gitignore": "\ufeff*.gen.c\r\n!kept.gen.c\r\n/top.c\r\nbuild/\r\n!global_kept.c\r\n",
                     "sub/.gitignore": "!sub.gen.c\nlocal.c\n", ".git/info/exclude": "private.c\n",
                     ".ignore": "plain.c\n!wanted.gen.c\n", ".tagseek.json": '{"exclude": ["set/**", "kept2.c"]}'})
    kept = [".hidden/a.c", "global_kept.c", "kept.gen.c", "local.c", "sub/sub.gen.c", "sub/top.c", "wanted.gen.c"]
    workspace.write(marked(*kept, "a.gen.c", "top.c", "sub/build/a.c", "sub/local.c", "private.c", "global.c",
                           "sub/plain.c", "set/a/b.c", "kept2.c", ".git/a.c", "sub/.hg/a.c", ".svn/a.c"))
    assert indexed(workspace) == kept


def test_gits_files_count_only_inside_a_repository(workspace):
    workspace.write(marked("a.c", "b.c") | {".gitignore": "/*\n", ".ignore": "b.c\n"})
    assert indexed(workspace) == ["a.c"]


def test_a_root_inside_a_repository_and_a_repository_inside_it(workspace):
    workspace.git("init")
    workspace.git("init", "part/nested")
    workspace.write(marked("part/a.c", "part/b.c", "part/nested/b.c", "out/a.c") | {".gitignore": "b.c\nout\nout/*\n"})
    assert indexed(workspace, "--root", "part") == ["a.c", "nested/b.c"]
    assert indexed(workspace, "--root", "out") == ["a.c"]


def test_a_work_tree_shares_its_repositorys_exclude_file(workspace):
    workspace.git("init")
    workspace.git("commit", "--allow-empty", "-m", "first")
    workspace.git("worktree", "add", "../other")
    workspace.write(marked("../other/a.c", "../other/b.c") | {".git/info/exclude": "b.c\n"})
    assert indexed(workspace, "--root", "../other") == ["a.c"]


@pytest.mark.parametrize("seed", range(12))
def test_random_rules_agree_with_git(workspace, seed):
    chance = random.Random(seed)
    folders = ["", "a/", "b/", "a/a/", "a/b/", "b/a b/", "a/b/a/", "#/"]
    parts = ["a", "b", "*", "**", "?", "[ab]", "[!a]", "x.c", "*.c", "y*", "a b", "\\#", "?.[c]", "**.c"]
    workspace.git("init")
    workspace.write(marked("anchor.cc", *(folder + name for folder in folders for name in ["x.c", "y.c", "yy.c"])))
    for folder in chance.sample(folders, 3):
        rules = [chance.choice(["", "", "!"]) + chance.choice(["", "/"]) + "/".join(chance.choices(parts, k=depth))
                 + chance.choice(["", "", "/", "  "]) for depth in chance.choices([1, 2, 3], k=5)]
        workspace.write({folder + ".gitignore": "\n".join(rules + ["!anchor.cc"])})
    workspace.write({".git/info/exclude": "", ".ignore": "!/anchor.cc"})
    listed = workspace.git("ls-files", "-z", "--others", "--exclude-standard").split("\0")
    assert indexed(workspace) == sorted({"anchor.cc", *(path for path in listed if path.endswith(".c"))})


def test_links_fifos_and_binaries_are_passed_over(workspace):
    workspace.write(marked("real/a.c", "../outside/a.c") | {"binary.c": b"int marker;\0\1\2", "a.pdf": "%PDF-1.4"})
    for name, target in {"loop": ".", "real/up": "..", "self": "self", "b.c": "real/a.c", "out": "../outside",
                         "broken.c": "nowhere", "zero.c": "/dev/zero"}.items():
        (workspace.root / name).symlink_to(target)
    for name in ["fifo.c", ".ignore"]:
        os.mkfifo(workspace.root / name)
    server = workspace.start()
    server.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": (workspace.root / "out/a.c").as_uri()}]})
    server.sync()
    assert server.files("marker") == ["real/a.c"]
    assert (server.status()["files"], sorted(server.skipped())) == (1, ["binary.c", "out", "zero.c"])


def test_a_large_file_is_listed_as_skipped_until_the_limit_is_raised(workspace):
    server = workspace.start({"large.c": "int marker;" + " " * 100}, settings={"maxFileSize": 50})
    assert [(each["path"], "maxFileSize" in each["reason"]) for each in server.status()["skipped"]] == \
           [("large.c", True)]
    for limit, expected in [(1000, ["large.c"]), (50, [])]:
        server.configure(maxFileSize=limit)
        server.sync()
        assert server.files("marker") == expected


def test_the_index_is_private_and_never_indexes_itself(workspace):
    workspace.write(marked("a.c"))
    workspace.run("index")
    assert [path.name for path in workspace.root.iterdir()] == ["a.c"]
    assert [path for path in workspace.cache.rglob("*") if path.stat().st_mode & 0o077] == []
    workspace.run("index", "--index-dir", "inside")
    assert workspace.run_json("status", "--index-dir", "inside")[0]["files"] == 1
