"""Real workspaces: what a user expects to find is found, or the answer says why not."""

import email.utils
import http.server
import io
import os
import tarfile
import threading

import pytest


def paths(workspace, *arguments, **options):
    return sorted(line.partition(":")[0] for line in workspace.run(*arguments, **options).stdout.splitlines())


def why(workspace, path, status=1):
    return workspace.run("why", path, status=status).stdout.removeprefix(f"{path}: ").rstrip("\n")


@pytest.fixture
def repository(workspace):
    workspace.write({".gitignore": "# built\ngen/\n*.log\n", "main.c": "int needle;\n", "gen/t.c": "int tracked;\n",
                     "gen/deep/u.c": "int needle;\n", "x.log": "needle\n"})
    workspace.git("init", "-q")
    return workspace


def test_grep_searches_what_is_ignored_but_named(repository):
    repository.write({"huge.txt": "needle" + " " * 500, "vendor/v.c": "needle\n"})
    repository.set_for_user(maxFileSize=400, exclude=["vendor"])
    assert paths(repository, "grep", "needle") == ["main.c"]
    assert paths(repository, "grep", "needle", "gen", "gen/deep", "x.log", "huge.txt", "vendor", "main.c") == \
        ["gen/deep/u.c", "huge.txt", "main.c", "vendor/v.c", "x.log"]
    assert paths(repository, "grep", "-tc", "needle", "gen", "x.log") == ["gen/deep/u.c"]
    assert paths(repository, "grep", "needle", cwd=repository.root / "gen") == ["../main.c", "deep/u.c"]


def test_a_command_in_an_ignored_folder_says_so(repository):
    done = repository.run("symbols", "needle", cwd=repository.root / "gen/deep")
    assert "../../main.c" in done.stdout and 'gen is ignored by "gen/" in .gitignore:2. Pass --root .' in done.stderr


@pytest.mark.parametrize("setup", [[], [["update-index", "--index-version", "4"]], [["update-index", "--split-index"]],
                                   [["add", "-N", ".gitignore"]], "sha256"])
def test_a_tracked_file_is_indexed_though_git_would_ignore_it(repository, setup):
    if setup == "sha256":
        repository.tool("rm", "-r", ".git")
        repository.git("init", "-q", "--object-format=sha256")
    repository.git("add", "-f", "gen/t.c", "main.c", "x.log")
    for command in setup if setup != "sha256" else []:
        repository.git(*command)
    assert paths(repository, "grep", "needle|tracked") == ["gen/t.c", "main.c", "x.log"]
    assert why(repository, "gen/deep/u.c") == 'not indexed: gen is ignored by "gen/" in .gitignore:2'


def test_a_server_follows_what_git_tracks(repository):
    server = repository.start()
    assert server.names("tracked") == []
    repository.git("add", "-f", "gen/t.c")
    server.sync()
    assert server.files("tracked") == ["gen/t.c"]
    repository.write({"gen/t.c": "int edited;\n"})
    server.sync()
    assert server.files("edited") == ["gen/t.c"]
    server.open("gen/t.c", "int unsaved;\n")
    assert server.files("unsaved") == ["gen/t.c"]
    server.close_document("gen/t.c")
    repository.git("rm", "-qf", "--cached", "gen/t.c")
    server.sync()
    assert server.names("edited") == []


def test_core_excludes_file_of_the_repository_and_of_a_conditional_include(repository):
    repository.write({"a.tmp": "needle\n", "b.bak": "needle\n", "tools/ignored": "*.tmp\n"})
    repository.write({".gitconfig": f'[includeIf "gitdir:{repository.root}/"]\npath = work\n'
                                    '[includeIf "gitdir:/elsewhere/"]\npath = other\n',
                      "work": "[core]\nexcludesFile = ~/baks\n", "other": "[core]\nexcludesFile = ~/none\n",
                      "baks": "*.bak\n"}, under=repository.home)
    server = repository.start()
    assert server.found("needle") == ["main.c", "a.tmp"]
    repository.git("config", "core.excludesFile", "tools/ignored")
    server.sync()
    assert server.found("needle") == ["main.c", "b.bak"]


@pytest.mark.parametrize("rules, folder", [(None, ".config/editor"), ("*\n", "proj"), ("*\n!*/\n", "proj/src")])
def test_a_folder_that_the_home_folder_ignores_is_its_own_workspace(workspace, rules, folder):
    workspace.write({f"{folder}/init.c": "int needle;\n", "notes.txt": "x\n"}, under=workspace.home)
    if rules:
        workspace.write({".gitignore": rules}, under=workspace.home)
        workspace.git("init", "-q", cwd=workspace.home)
    workspace.run("index", cwd=workspace.home)
    done = workspace.run("symbols", "needle", cwd=workspace.home / folder)
    assert (done.stdout, done.stderr) == ("init.c:1:5:needle (variable)\n", "")


def test_links_out_of_the_root_are_listed_or_followed(workspace):
    outside = workspace.folder / "outside"
    workspace.write({"lib/l.c": "int linked;\n", "lib/sub/s.c": "int nested;\n", "one.c": "int single;\n"}, outside)
    workspace.write({"a.c": "int own;\n", ".tagseek.json": '{"followLinks": true}'})
    for name, target in {"lib": outside / "lib", "same": outside / "lib", "inner": outside / "lib/sub",
                         "one.c": outside / "one.c", "inside.c": "a.c", "nowhere": "absent"}.items():
        (workspace.root / name).symlink_to(target)
    (outside / "lib/back").symlink_to(workspace.root)
    (outside / "lib/sub/up").symlink_to(outside / "lib")
    server = workspace.start()
    assert sorted(server.skipped()) == ["inner", "lib", "one.c", "same"] and "followLinks" in server.skipped()["lib"]
    assert f"lib is a symbolic link to {outside}/lib, outside the workspace" in why(workspace, "lib/l.c")
    assert "a symbolic link to a.c" in why(workspace, "inside.c")
    server.configure(followLinks=True)
    server.sync()
    assert [server.files(name) for name in ["own", "linked", "nested", "single"]] == \
        [["a.c"], ["lib/l.c"], ["lib/sub/s.c"], ["one.c"]]
    for path, name, shown in [("lib/new.c", "added", "lib/new.c"), ("one.c", "changed", "one.c")]:
        workspace.write({path: f"int {name};\n"}, outside)
        server.sync()
        assert server.files(name) == [shown]
    (workspace.root / "lib").unlink()
    server.sync()
    assert server.files("linked") == ["same/l.c"] and server.skipped() == {}


@pytest.mark.parametrize("validator", ["ETag", "Last-Modified"])
def test_a_replaced_archive_is_fetched_again(workspace, validator):
    state = {"name": "first", "time": 1_000_000, "sent": 0}

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            value = f'"{state["name"]}"' if validator == "ETag" else email.utils.formatdate(state["time"], usegmt=True)
            since = self.headers["If-Modified-Since"]
            if self.headers["If-None-Match"] == value or \
                    (since and email.utils.parsedate_to_datetime(since).timestamp() >= state["time"]):
                self.send_response(304)
                return self.end_headers()
            body, member = io.BytesIO(), tarfile.TarInfo("a.c")
            text = f"int {state['name']};\n".encode()
            member.size = len(text)
            with tarfile.open(fileobj=body, mode="w:gz") as archive:
                archive.addfile(member, io.BytesIO(text))
            state["sent"] += 1
            self.send_response(200)
            self.send_header(validator, value)
            self.end_headers()
            self.wfile.write(body.getvalue())

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as web:
        threading.Thread(target=web.serve_forever, args=[0.01], daemon=True).start()
        workspace.env["no_proxy"] = "127.0.0.1"
        workspace.set_for_user(roots=[f"http://127.0.0.1:{web.server_port}/lib.tar.gz"])

        def refresh(name):
            for stamp in workspace.cache.rglob("*.fetched"):
                os.utime(stamp, (0, 0))
            workspace.run("symbols", name)

        refresh("first")
        refresh("first")
        assert state["sent"] == 1
        state |= {"name": "second", "time": 2_000_000}
        refresh("second")
        state |= {"name": "third"}
        workspace.run("index", "--rebuild")
        workspace.run("symbols", "third")
        web.shutdown()


def test_a_nul_in_a_string_and_other_nuls(workspace):
    server = workspace.start({"a.ts": 'const separator = "\0";\nfunction after() {}\n', "b.ts": b"G\0\1\2" * 50,
                              "c.bin": b"\0\1\2"})
    assert server.places("after") == [("a.ts", 1, 9)]
    assert server.skipped() == {"b.ts": "binary, though it is named like source code"}


@pytest.mark.parametrize("encoding", ["Shift_JIS", "SJIS", "CP932", "SHIFT_JISX0213"])
def test_shift_jis_keeps_its_backslashes_and_tildes(workspace, encoding):
    workspace.write({"a.c": '// 日本語\nchar *s = "say \\"hi"; int x = ~1;\nint after;\n'.encode("cp932")})
    workspace.set_for_user(encoding=encoding)
    assert workspace.run("grep", "say").stdout == 'a.c:2:12:char *s = "say \\"hi"; int x = ~1;\n'
    workspace.run("symbols", "after")


@pytest.mark.parametrize("codec, comment", [
    ("cp932", "表"), ("cp932", "これは日本語のコメントです。ファイルを開いて一覧を表"),
    ("euc_jp", "これは日本語のコメントです。ファイルを開きます"), ("gbk", "这是一个中文注释，用来说明打开文件以后如何处理数据"),
    ("big5", "這是一個中文註解，用來說明打開檔案以後如何處理資料成功"), ("euc_kr", "이것은 파일을 열고 데이터를 처리하는 한국어 주석입니다"),
    ("cp1251", "Это комментарий на русском языке о том, как открыть файл"), ("cp1252", "“déjà vu” – à côté de l’été"),
    ("cp1252", "größer")])
def test_common_legacy_encodings_are_detected(workspace, codec, comment):
    server = workspace.start({"a.c": f"// {comment}\nint after(void) {{ return 0; }}\n".encode(codec)})
    assert server.places("after") == [("a.c", 1, 4)]
    assert [match["text"] for result in server.grep("^//")["results"] for match in result["matches"]] == \
        [f"// {comment}"]


def test_why(repository):
    repository.write({"a.ts": "class A {}\n", "latin.txt": b"caf\xe9\n", "huge.c": " " * 500, "image": b"\x89PNG\0",
                      "v/x.c": "", "sub/.ignore": "secret*\n", "sub/secret.c": ""})
    repository.pack("lib.zip", {"in.c": "int zipped;\n"})
    os.mkfifo(repository.root / "pipe")
    repository.set_for_user(maxFileSize=400, exclude=["/v"])
    assert why(repository, "main.c", 0) == \
        "indexed: language C, encoding UTF-8, analyzer ctags with macro expansion, 1 symbols"
    assert "analyzer tree-sitter" in why(repository, "a.ts", 0)
    assert "encoding WINDOWS-1252" in why(repository, "latin.txt", 0)
    assert why(repository, "lib.zip", 0) == "indexed: 1 members"
    assert why(repository, "sub", 0) == "indexed: 1 files"
    for path, reason in {"x.log": 'x.log is ignored by "*.log" in .gitignore:3', "huge.c": "maxFileSize",
                         "sub/secret.c": '"secret*" in sub/.ignore:1', "v/x.c": '"/v" in the exclude setting',
                         ".git/HEAD": ".git belongs to version control", "image": "binary", "gen": '"gen/"',
                         "pipe": "not a regular file", "..": "outside the workspace"}.items():
        assert reason in why(repository, path), path
    assert repository.run_json("why", "x.log", status=1) == \
        [{"path": "x.log", "indexed": False, "reason": 'x.log is ignored by "*.log" in .gitignore:3'}]
    assert "No such file" in repository.run("why", "absent", status=2).stderr
    repository.set_for_user(maxFiles=2)
    assert "maxFiles" in why(repository, "sub/.ignore")
