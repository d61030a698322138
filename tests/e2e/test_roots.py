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
