"""history: and author:, on repositories that the real clients made."""

import shutil

import pytest

from waiting import eventually


def knows_reftables(workspace):
    return [int(part) for part in workspace.git("version").split()[2].split(".")[:2]] >= [2, 45]


def commit(workspace, message, files, author="Ann Example <ann@example.invalid>", cwd=None):
    workspace.write(files, under=cwd)
    workspace.git("add", "-A", cwd=cwd)
    workspace.git("commit", "-m", message, "--author", author, cwd=cwd)


@pytest.fixture(params=["--object-format=sha1", "--object-format=sha256", "--ref-format=reftable"])
def repository(workspace, request):
    workspace.format = request.param
    if "reftable" in request.param and not knows_reftables(workspace):
        pytest.skip("git before 2.45 makes no reftables; `make test-latest` has a newer one")
    workspace.git("init", "-b", "main", request.param)
    commit(workspace, "Add the parser", {"src/parse.c": "int parse;", "README": "hello"})
    commit(workspace, "Mend an overflow\n\nFound by fuzzing the café.", {"src/parse.c": "long parse;", "b.c": ""},
           "Bö Sample <bo@example.invalid>")
    return workspace


def test_commits_lead_to_the_files_that_they_touched(repository):
    server = repository.start()
    expected = {"history:overflow": ["b.c", "parse.c"], "history:CAFE parse": ["parse.c"], "history:fuzz": [],
                "history:fuzz* file:b": ["b.c"], 'history:"the parser"': ["README", "parse.c"],
                "history:/^Add/ -author:bo": ["README"], "author:ann": ["README", "parse.c"], "author:nobody": []}
    assert {query: sorted(server.found(query)) for query in expected} == expected
    (match,) = server.search("history:overflow file:b.c")["results"][0]["matches"]
    head = repository.git("rev-parse", "HEAD").strip()
    assert (match["commit"]["id"], match["commit"]["author"]) == (head, "Bö Sample <bo@example.invalid>")
    assert match["text"].startswith(head[:10]) and match["text"].endswith("Bö Sample: Mend an overflow")
    assert repository.run("search", "history:overflow file:b.c").stdout == f"b.c:1:1:{match['text']}\n"


def test_new_commits_and_branch_switches_are_followed(repository):
    server = repository.start()
    server.request("tagseek/saved/add", {"name": "topical", "query": "history:topical"})
    repository.git("switch", "-c", "feature/x")
    repository.write({"b.c": "int changed;"})
    server.sync()
    commit(repository, "Topical work", {})
    eventually(lambda: server.found("history:topical"), ["b.c"])
    eventually(lambda: [each["name"] for each in server.notifications("tagseek/savedMatch")], ["topical"])
    repository.git("commit", "--amend", "-m", "Reworded")
    server.sync()
    assert (server.found("history:topical"), server.found("history:reworded")) == ([], ["b.c"])
    repository.git("switch", "main")
    repository.git("gc", "--quiet")
    server.sync()
    assert (server.found("history:reworded"), len(server.found("history:overflow"))) == ([], 2)


def test_the_depth_counts_from_the_newest(repository):
    server = repository.start()
    for depth, counts in [(1, [2, 0]), (0, [0, 0]), (9, [2, 2])]:
        server.configure(historyDepth=depth)
        server.sync()
        assert [len(server.found(f"history:{word}")) for word in ["overflow", "parser"]] == counts


def test_a_worktree_a_shallow_clone_and_a_subfolder(repository):
    def paths(root, query):
        return sorted(each["path"] for each in repository.run_json("search", "--root", root, query))

    repository.git("worktree", "add", "../tree", "-b", "other")
    commit(repository, "Elsewhere", {"c.c": ""}, cwd=repository.folder / "tree")
    repository.git("clone", "--depth=2", "-b", "other", repository.root.as_uri(), "../shallow")
    assert paths("../tree", "history:elsewhere") == paths("../shallow", "history:elsewhere") == ["c.c"]
    assert paths("src", "history:overflow") == ["parse.c"]
    repository.run("search", "history:elsewhere", status=1)
    repository.run("search", "--root", "../shallow", "history:parser", status=1)


def test_a_repository_without_commits_or_with_damage_still_has_its_files_searched(repository):
    for path in (repository.root / ".git/objects").glob("??/*"):
        path.unlink()
        path.write_text("damaged")
    server = repository.start()
    assert server.found("hello or history:overflow") == ["README"]
    assert server.search("history:overflow")["historyUnread"]
    repository.git("init", repository.format, "../empty")
    assert "Cannot read" not in repository.run("index", "--root", "../empty").stderr


def test_merges_empty_commits_odd_names_and_a_long_log(repository):
    commit(repository, "Odd", {"\nline é.c": "", '"q".c': ""})
    repository.git("switch", "-c", "side", "HEAD~")
    commit(repository, "Aside", {"side.c": ""})
    repository.git("commit", "--allow-empty", "--allow-empty-message", "-m", "")
    repository.git("merge", "-m", "Joined", "main")
    stream = "".join(f"commit refs/heads/side\ncommitter A <a@example.invalid> {4000000000 + n} +0000\ndata 4\nbulk\n"
                     + ("" if n else "from refs/heads/side^0\n") + f"M 644 inline n{n}\ndata 0\n" for n in range(300))
    repository.write({"../stream": stream})
    repository.tool("sh", "-c", "git fast-import --quiet < ../stream && git reset --quiet --hard")
    server = repository.start()
    expected = {"odd": 2, "aside": 1, "joined": 0, "bulk": 300, "parser": 2}
    assert {word: len(server.found(f"history:{word}")) for word in expected} == expected


def test_neither_configuration_nor_alternates_have_a_say(repository):
    trap, temporary = repository.folder / "trap", repository.folder / "temporary"
    repository.write({trap: f"#!/bin/sh\n: > {trap}.sprung\n"})
    trap.chmod(0o755)
    repository.git("clone", "--shared", ".", "../borrower")
    for key, value in {"core.fsmonitor": trap, "core.pager": trap, "gpg.program": trap, "log.showSignature": "true",
                       "diff.orderFile": "missing", "i18n.logOutputEncoding": "UTF-16"}.items():
        repository.git("config", key, value)
    temporary.mkdir()
    repository.env["TMPDIR"] = str(temporary)
    assert len(repository.run_json("search", "history:overflow")) == 2
    assert "could not be read" in repository.run("search", "--root", "../borrower", "history:overflow", status=1).stderr
    assert not trap.with_suffix(".sprung").exists() and list(temporary.iterdir()) == []


def why_history_is_unread(workspace):
    assert "the history could not be read" in workspace.run("search", "history:first", status=1).stderr
    assert "history" not in workspace.run("search", "found").stderr
    (failed,) = [each for each in workspace.run_json("doctor", status=2) if not each["ok"]]
    assert failed["check"] == "history"
    return failed["detail"]


@pytest.mark.parametrize("client", ["git", "hg"])
def test_a_missing_client_is_named_and_used_once_it_is_there(workspace, client):
    workspace.write({"a.c": "int found;"})
    if client == "git":
        workspace.git("init", "--object-format=sha256")
        commit(workspace, "first", {})
    else:
        workspace.tool("hg", "init")
        workspace.tool("hg", "commit", "-A", "-u", "test", "-m", "first")
    programs = workspace.folder / "bin"
    programs.mkdir()
    (programs / "ctags").symlink_to(shutil.which("ctags"))
    workspace.env["PATH"] = str(programs)
    assert f"cannot run {client}" in why_history_is_unread(workspace)
    (programs / client).symlink_to(shutil.which(client))
    assert workspace.run("search", "history:first").stdout.startswith("a.c:")


def test_reftables_that_git_cannot_read_are_named(workspace):
    """An old git does not know the format, and a new one misses the table."""
    workspace.git("init")
    commit(workspace, "first", {"a.c": "int found;"})
    workspace.write({".git/HEAD": "ref: refs/heads/.invalid\n", ".git/reftable/tables.list": "lost.ref\n",
                     ".git/config": "[core]\nrepositoryformatversion = 1\n[extensions]\nrefStorage = reftable\n"})
    assert "reftable repository is read by git 2.45" in why_history_is_unread(workspace)
    assert workspace.start().search("history:first").items() >= {"complete": False, "historyUnread": True}.items()


def start_subversion(workspace):
    workspace.tool("svnadmin", "create", "../store")
    workspace.tool("svn", "mkdir", "-m", "Layout", (workspace.folder / "store/my trunk").as_uri())
    workspace.tool("svn", "checkout", (workspace.folder / "store/my trunk").as_uri(), ".")
    return lambda name: workspace.tool("svn", "add", name), \
        lambda message: workspace.tool("svn", "commit", "--username", "ann", "-m", message), "ann"


def start_mercurial(workspace):
    workspace.tool("hg", "init")
    return lambda name: workspace.tool("hg", "add", name), \
        lambda message: workspace.tool("hg", "commit", "-u", "Ann <ann@example.invalid>", "-m", message), "ann"


def start_cvs(workspace):
    workspace.tool("cvs", "-d", workspace.folder / "store", "init")
    (workspace.folder / "store/module").mkdir()
    workspace.tool("cvs", "-d", workspace.folder / "store", "checkout", "-d", "root", "module", cwd=workspace.folder)
    return lambda name: workspace.tool("cvs", "add", name), \
        lambda message: workspace.tool("cvs", "commit", "-m", message), "/./"


@pytest.mark.parametrize("start", [start_subversion, start_mercurial, start_cvs])
def test_other_systems(workspace, start):
    add, record, author = start(workspace)
    workspace.write({"a b.c": "int a;\n"})
    add("a b.c")
    record("Plant the <seed> & wait")
    server = workspace.start()
    (result,) = server.search("history:seed")["results"]
    assert result["uri"].endswith("/a%20b.c") and result["matches"][0]["commit"]["message"] == "Plant the <seed> & wait"
    workspace.write({"b.c": "int b;\n"})
    add("b.c")
    record("Harvest")
    server.sync()
    assert (server.found("history:harvest"), len(server.found(f"author:{author}"))) == (["b.c"], 2)
    assert server.shown() == []


def cvs_meets_half_done_commits(workspace, times):
    """In its first `times` runs, cvs finds the ,v file empty, as `cvs commit` has it when it has just created it."""
    add, record, _ = start_cvs(workspace)
    workspace.write({"b.c": "int b;\n"})
    add("b.c")
    record("Harvest")
    archive, runs, program = (workspace.folder / name for name in ["store/module/b.c,v", "runs", "bin/cvs"])
    workspace.write({program: f"""#!/bin/sh
        echo >> {runs}
        [ $(wc -l < {runs}) -gt {times} ] && exec {shutil.which("cvs")} "$@"
        mv {archive} {program}.saved && : > {archive}
        {shutil.which("cvs")} "$@"
        status=$?
        mv -f {program}.saved {archive}
        exit $status\n"""})
    program.chmod(0o755)
    workspace.env["PATH"] = f"{program.parent}:{workspace.env['PATH']}"
    return lambda: len(runs.read_text())


def test_a_cvs_log_that_fails_during_a_commit_is_read_again(workspace):
    runs = cvs_meets_half_done_commits(workspace, times=2)
    server = workspace.start()
    assert (server.found("history:harvest"), server.shown(), runs()) == (["b.c"], [], 3)


def test_a_cvs_log_that_keeps_failing_is_reported_once(workspace):
    runs = cvs_meets_half_done_commits(workspace, times=99)
    server = workspace.start()
    server.sync()
    (message,) = server.shown()
    assert "Cannot read the history" in message and "b.c,v" in message
    assert (server.found("file:b.c"), runs()) == (["b.c"], 4)
