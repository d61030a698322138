"""Every test gets a workspace and a home of its own. Every server that it starts must speak valid LSP,
answer no request twice, and exit cleanly, which under the sanitizers also means without a leak."""

import json
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path
from urllib.parse import unquote

import pytest

import meta_model
from client import PATIENCE, Client
from waiting import eventually

PROGRAM = os.environ.get("TAGSEEK", str(Path(__file__).parent.parent / "build/tagseek"))


def pytest_addoption(parser):
    parser.addoption("--brief", action="store_true", help="for slow builds: one seed of each test, and no large tests")


def pytest_collection_modifyitems(config, items):
    def is_brief(item):
        seed = item.callspec.params.get("seed", 0) if hasattr(item, "callspec") else 0
        return seed == 0 and not item.get_closest_marker("large")

    if config.getoption("brief"):
        config.hook.pytest_deselected(items=[item for item in items if not is_brief(item)])
        items[:] = filter(is_brief, items)


def path_of(uri):
    return Path(unquote(uri.removeprefix("file://"), errors="surrogateescape"))


class Server(Client):
    expected_status = 0

    def names(self, query):
        return [symbol["name"] for symbol in self.symbols(query)]

    def places(self, query, root=None):
        """(path, line, column) of the symbols called `query`, best first."""
        prefix = (root or self.root).as_uri() + "/"
        locations = [symbol["location"] for symbol in self.symbols(query) if symbol["name"] == query]
        return [(each["uri"].removeprefix(prefix), *each["range"]["start"].values()) for each in locations]

    def files(self, query):
        return [place[0] for place in self.places(query)]

    def at(self, method, place, **params):
        path, line, character = place
        document = {"uri": (self.root / path).as_uri()}
        position = {"line": line, "character": character}
        return self.request(f"textDocument/{method}", {"textDocument": document, "position": position} | params)

    def locate(self, method, place, **params):
        """(path, line, column) of each location in the answer."""
        prefix = self.root.as_uri() + "/"
        return [(each["uri"].removeprefix(prefix), *each["range"]["start"].values())
                for each in self.at(method, place, **params)]

    def references(self, place, declarations=True):
        return self.locate("references", place, context={"includeDeclaration": declarations})

    def found(self, query, **params):
        """The names of the files that a search finds, best first."""
        return [result["uri"].rpartition("/")[2] for result in self.search(query, limit=0, **params)["results"]]

    def skipped(self):
        return {each["path"]: each["reason"] for each in self.status()["skipped"]}

    def status(self):
        return self.request("tagseek/status")

    def shown(self):
        return [params["message"] for params in self.notifications("window/showMessage")]

    def configure(self, **settings):
        self.notify("workspace/didChangeConfiguration", {"settings": {"tagseek": settings}})

    def open(self, path, text):
        item = {"uri": (self.root / path).as_uri(), "languageId": "", "version": 1, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": item})

    def change(self, path, *changes):
        document = {"uri": (self.root / path).as_uri(), "version": 2}
        self.notify("textDocument/didChange", {"textDocument": document, "contentChanges": changes})

    def close_document(self, path):
        self.notify("textDocument/didClose", {"textDocument": {"uri": (self.root / path).as_uri()}})


class Workspace:
    def __init__(self, folder):
        self.folder = folder
        self.root = folder / "root"
        self.home = folder / "home"
        self.cache = self.home / ".cache/tagseek"
        self.program = PROGRAM
        self.root.mkdir()
        self.home.mkdir()
        self.env = {name: value for name, value in os.environ.items() if not name.startswith(("XDG_", "GIT_"))}
        self.env |= {"HOME": str(self.home), "GIT_CONFIG_NOSYSTEM": "1", "TZ": "UTC",
                     "ASAN_OPTIONS": "exitcode=99", "UBSAN_OPTIONS": "exitcode=99",
                     "TSAN_OPTIONS": f"exitcode=99 suppressions={Path(__file__).with_name('threads.supp')}"}
        self.servers = []
        self.processes = []

    def write(self, files, under=None):
        for name, contents in files.items():
            path = (under or self.root) / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())

    def launch(self, *arguments, wrapper=()):
        """A server that has not been initialized."""
        server = Server([*wrapper, PROGRAM, *(arguments or ["--stdio"])], env=self.env)
        server.root = self.root
        self.servers.append(server)
        return server

    def start(self, files=None, *, settings=None, sync=True, wrapper=(), **params):
        self.write(files or {})
        server = self.launch(wrapper=wrapper)
        server.capabilities = server.initialize(self.root, initializationOptions=settings, **params)["capabilities"]
        if sync:
            server.sync()
        return server

    def spawn(self, *arguments, program=PROGRAM, **options):
        """A command that runs until it is ended, at the latest with the test."""
        self.processes.append(subprocess.Popen([program, *arguments], cwd=self.root, env=self.env, **options))
        return self.processes[-1]

    def voucher(self, *arguments):
        """Who is watching, as `status` tells without indexing."""
        return self.run_json("status", "--no-sync", *arguments)[0].get("voucher", {})

    def watch(self, *arguments, **options):
        """Runs `tagseek watch`, and waits until it is past its first scan."""
        process = self.spawn("watch", *arguments, **options)
        eventually(lambda: (voucher := self.voucher(*arguments)).get("pid") == process.pid
                   and voucher.get("reason") not in ("is busy indexing", "does not answer"))
        return process

    def run(self, *arguments, cwd=None, status=0):
        done = subprocess.run([PROGRAM, *arguments], cwd=cwd or self.root, env=self.env, capture_output=True,
                              text=True, errors="surrogateescape", timeout=PATIENCE, stdin=subprocess.DEVNULL)
        assert done.returncode in ((0, 1) if status is None else (status,)), done.stderr
        return done

    def run_json(self, *arguments, **options):
        return [json.loads(line) for line in self.run(*arguments, "--json", **options).stdout.splitlines()]

    def tool(self, *command, cwd=None):
        done = subprocess.run(command, cwd=cwd or self.root, env=self.env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def git(self, *arguments, cwd=None):
        return self.tool("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", *arguments, cwd=cwd)

    def pack(self, archive, files):
        """Makes a zip, a jar or a tar with the real tools."""
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        self.write(files, under=folder)
        made = folder.with_name(f"{folder.name}-{Path(archive).name}")
        self.tool(*(["zip", "-qr"] if made.suffix in (".zip", ".jar") else ["tar", "caf"]), made, ".", cwd=folder)
        (self.root / archive).parent.mkdir(parents=True, exist_ok=True)
        return made.rename(self.root / archive)

    def set_for_user(self, **settings):
        self.write({".config/tagseek/config.json": json.dumps(settings)}, under=self.home)

    def generation(self):
        (current,) = self.cache.glob("*/v*/current")
        return current.resolve()

    def fake_ctags(self, on_file=":", on_start=":"):
        """Puts a ctags on PATH that runs shell code at its start, and before each $file that it is given."""
        path = self.folder / "bin/ctags"
        real = shutil.which("ctags")
        self.write({path: f'#!/bin/sh\n{on_start}\ncase "$*" in *--filter*) ;; *) exec {real} "$@";; esac\n'
                          f'while read -r file; do {on_file}; echo "$file"; done | {real} "$@"\n'})
        path.chmod(0o755)
        self.env["PATH"] = f"{path.parent}:{os.environ['PATH']}"

    def gate(self):
        """Makes ctags stop at any file whose name has "gate" in it, until the returned function is called."""
        key = self.folder / "gate-open"
        self.fake_ctags(on_file=f'case "$file" in *gate*) until [ -e {key} ]; do sleep 0.02; done;; esac')
        return key.touch

    def finish(self):
        for process in [each for each in self.processes if each.returncode is None]:
            process.terminate()
            process.send_signal(signal.SIGCONT)
            assert process.wait(PATIENCE) == 0
        statuses = [server.close() for server in self.servers]
        assert statuses == [server.expected_status for server in self.servers]
        for server in self.servers:
            assert server.fault is None
            assert [each for each in server.received if not meta_model.is_valid(each, server.methods)] == []
            answered = [each["id"] for each in server.received if "method" not in each and each["id"] is not None]
            assert len(answered) == len(set(answered))


@pytest.fixture
def workspace(tmp_path):
    workspace = Workspace(tmp_path)
    yield workspace
    try:
        workspace.finish()
    finally:
        for server in workspace.servers:
            server.process.kill()
        for process in workspace.processes:
            process.kill()
