"""Extra roots: folders, archives, and remote ones on a loopback server and at a local git URL."""

import functools
import http.server
import json
import shutil
import threading

import pytest

from conftest import path_of
from waiting import eventually


class Site(http.server.ThreadingHTTPServer):
    class Handler(http.server.SimpleHTTPRequestHandler):
        def do_GET(self):
            self.server.before_answer()
            super().do_GET()

        def log_message(self, *arguments):
            pass

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), functools.partial(self.Handler, directory=folder))
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.before_answer = lambda: None
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def stop(self):
        self.shutdown()
        self.server_close()


@pytest.fixture
def site(workspace):
    workspace.env["no_proxy"] = "127.0.0.1"
    site = Site(workspace.folder / "site")
    yield site
    site.stop()


def places(server, name):
    return [path_of(each["location"]["uri"]) for each in server.symbols(name) if each["name"] == name]


def test_a_folder_is_watched_ranked_below_and_can_be_taken_away(workspace):
    sdk = workspace.folder / "sdk"
    workspace.write({"api.h": "struct widget { int a; };\nint sdk_call(void);\n"}, under=sdk)
    server = workspace.start({"z.c": "int widget;\nint f(void) { return sdk_call(); }"}, settings={"roots": [str(sdk)]})
    assert places(server, "widget") == [workspace.root / "z.c", sdk / "api.h"]
    assert server.found("widget") == ["z.c", "api.h"]
    assert [path_of(each["uri"]) for each in server.at("definition", ("z.c", 1, 23))] == [sdk / "api.h"]
    workspace.write({"new.h": "int added;"}, under=sdk)
    eventually(lambda: places(server, "added"), [sdk / "new.h"])
    server.configure(roots=[])
    server.sync()
    assert server.found("widget") == ["z.c"]


def test_an_archive_as_a_root_follows_its_file_and_serves_commands(workspace):
    archive = workspace.pack("../home/lib.jar", {"A.java": "class First {}"})
    workspace.set_for_user(roots=["~/lib.jar"], archives=False)
    server = workspace.start()
    assert places(server, "First")[0].read_text() == "class First {}"
    workspace.pack(archive, {"A.java": "class Second {}"})
    eventually(lambda: server.names(""), ["Second"])
    assert workspace.run("grep", "Second").stdout == f"{places(server, 'Second')[0]}:1:7:class Second {{}}\n"


def test_only_the_user_and_the_client_name_roots_and_a_wrong_one_is_named(workspace):
    workspace.write({"../private/a.c": "int private;", "b.c": "int own;",
                     ".tagseek.json": json.dumps({"roots": [str(workspace.folder / "private")]})})
    server = workspace.start()
    assert server.files("private") == [] and "may not" in server.shown()[0]
    server.configure(roots=[str(workspace.folder / "absent")])
    server.sync()
    assert any("absent" in each for each in server.shown()) and server.files("own") == ["b.c"]


def test_an_archive_on_the_web_is_refreshed_and_its_last_copy_serves_offline(workspace, site):
    workspace.pack("../site/lib.tar.gz", {"a.c": "int first;"})
    settings = {"roots": [site.url.replace("//", "//user:hunter2@") + "/lib.tar.gz"], "reconcileInterval": 0.2}
    server = workspace.start(settings=settings)
    assert places(server, "first")[0].read_text() == "int first;"
    workspace.pack("../site/lib.tar.gz", {"a.c": "int second;"})
    eventually(lambda: server.names(""), ["second"])
    workspace.write({"../login": "<html>Please log in</html>"})
    (workspace.folder / "login").rename(workspace.folder / "site/lib.tar.gz")
    eventually(lambda: any("no archive" in each for each in server.shown()))
    server.close()
    site.stop()
    server = workspace.start(settings=settings)
    eventually(lambda: any("last copy serves" in each for each in server.shown()))
    assert server.names("") == ["second"] and "hunter2" not in json.dumps(server.received)


def test_roots_are_fetched_side_by_side_while_the_workspace_answers(workspace, site):
    all_here = threading.Barrier(3, timeout=60)
    site.before_answer = all_here.wait
    for name in "ab":
        workspace.pack(f"../site/{name}.zip", {"x.c": f"int from_{name};"})
    server = workspace.start({"own.c": "int own;"}, settings={"roots": [f"{site.url}/{name}.zip" for name in "ab"]},
                             sync=False)
    eventually(lambda: server.names(""), ["own"])
    assert not server.search("own")["complete"]
    all_here.wait()
    server.sync()
    assert sorted(server.names("")) == ["from_a", "from_b", "own"]


def test_a_server_that_never_answers_does_not_hold_up_the_exit(workspace, site):
    asked, over = threading.Event(), threading.Event()
    site.before_answer = lambda: (asked.set(), over.wait())
    server = workspace.start(settings={"roots": [f"{site.url}/a.zip"]}, sync=False)
    assert asked.wait(60) and server.close() == 0
    over.set()


def test_a_git_url_with_and_without_a_branch(workspace):
    def publish(text):
        workspace.write({"a.c": text}, under=origin)
        workspace.git("add", "-A", cwd=origin)
        workspace.git("commit", "-m", "change", cwd=origin)

    origin = workspace.folder / "origin"
    workspace.git("init", "-b", "main", origin)
    publish("int tagged;")
    workspace.git("tag", "v1", cwd=origin)
    publish("int first;")
    settings = {"roots": [origin.as_uri(), origin.as_uri() + "#v1"], "reconcileInterval": 0.2}
    server = workspace.start(settings=settings)
    assert sorted(server.names("")) == ["first", "tagged"] and places(server, "first")[0].read_text() == "int first;"
    publish("int second;")
    eventually(lambda: sorted(server.names("")), ["second", "tagged"])
    shutil.rmtree(origin)
    eventually(lambda: any("last copy serves" in each for each in server.shown()))
    assert sorted(server.names("")) == ["second", "tagged"]


def tree_bytes(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def commit_library(workspace):
    library = workspace.folder / "library"
    workspace.write({"lib.c": "int library_call;"}, under=library)
    for command in [["init", "-q"], ["add", "."], ["commit", "-qm", "first"]]:
        workspace.git(*command, cwd=library)
    return library


@pytest.mark.parametrize("variable, place", [
    ("GIT_INDEX_FILE", ".git/index"), ("GIT_DIR", ".git"), ("GIT_COMMON_DIR", ".git"), ("GIT_WORK_TREE", "."),
    ("GIT_OBJECT_DIRECTORY", ".git/objects"), ("GIT_SHALLOW_FILE", ".git/shallow"), ("GIT_CONFIG", ".git/config")])
def test_fetching_from_a_git_hook_leaves_the_users_repository_alone(workspace, variable, place):
    workspace.set_for_user(roots=[commit_library(workspace).as_uri()])
    workspace.write({"staged.c": "int staged;"})
    workspace.git("init", "-q")
    workspace.git("add", ".")
    before = tree_bytes(workspace.root)
    workspace.env[variable] = str(workspace.root / place)
    assert "lib.c:1:5:library_call" in workspace.run("symbols", "library_call").stdout
    assert tree_bytes(workspace.root) == before


@pytest.mark.parametrize("form", ["count", "parameters"])
def test_git_configuration_in_the_environment_reaches_the_fetch(workspace, form):
    """Credential helpers and proxies are set in the same way as this alias of a URL."""
    key, alias = f"url.{commit_library(workspace).as_uri()}.insteadOf", (workspace.folder / "alias.git").as_uri()
    workspace.env |= {"count": {"GIT_CONFIG_COUNT": "1", "GIT_CONFIG_KEY_0": key, "GIT_CONFIG_VALUE_0": alias},
                      "parameters": {"GIT_CONFIG_PARAMETERS": f"'{key}'='{alias}'"}}[form]
    workspace.set_for_user(roots=[alias])
    assert "lib.c:1:5:library_call" in workspace.run("symbols", "library_call").stdout


def test_a_child_inherits_credentials_and_proxies_but_no_repository(workspace):
    local = set(workspace.git("rev-parse", "--local-env-vars").split()) - {"GIT_CONFIG_PARAMETERS", "GIT_CONFIG_COUNT"}
    dropped = local | {"GIT_NAMESPACE", "GIT_QUARANTINE_PATH", "HG_PENDING", "CVSROOT"}
    kept = {"GIT_ASKPASS", "GIT_SSH_COMMAND", "GIT_SSL_CAINFO", "SSH_AUTH_SOCK", "https_proxy", "CVS_RSH", "SVN_SSH"}
    seen = workspace.folder / "environment"
    workspace.fake_ctags(on_start=f"env >> {seen}")
    workspace.env |= dict.fromkeys(dropped | kept, str(workspace.folder / "unused"))
    workspace.write({"a.c": "int a;"})
    workspace.run("index")
    assert {line.partition("=")[0] for line in seen.read_text().splitlines()} & (dropped | kept) == kept
