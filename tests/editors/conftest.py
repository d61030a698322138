import json
import os
import shlex
import shutil
import sys
from pathlib import Path

import pytest


@pytest.fixture
def project(workspace):
    """A repository that clangd can serve the C of, with tagseek on PATH."""
    workspace.write({
        "main.c": '#include "net/tcp.h"\nint main(void) { return tcp_v4_connect(); }\n',
        "net/tcp.c": '#include "tcp.h"\n/* é🚀 */ int tcp_v4_connect(void) { return 0; } /* timeout */\n',
        "net/tcp.h": "int tcp_v4_connect(void);\n",
        "tool.awk": "# é🚀 timeout\nfunction helper() { return 1 }\nBEGIN { helper() }\n",
        "shapes.py": "class Circle:\n    def area(self): pass\nclass Square:\n    def area(self): pass\n",
        "log.c": 'void fail(int n) {\n  int count = n;\n  printf("unable to mount disk %d\\n", count);\n}\n',
        "many.sh": "".join(f"echo plenty {number}\n" for number in range(12)),
        "compile_commands.json": json.dumps([{"directory": str(workspace.root), "file": name,
                                              "command": f"cc -c {name}"} for name in ("main.c", "net/tcp.c")]),
        ".gitignore": ".cache/\ncompile_commands.json\n",
    })
    workspace.git("init")
    workspace.env |= {"PATH": f"{Path(workspace.program).parent}:{os.environ['PATH']}", "LANG": "C.UTF-8"}
    workspace.repository = Path(__file__).resolve().parents[2]
    return workspace


@pytest.fixture
def checkout(project):
    """A clone of the editors' packages at the README's ~/src/tagseek, in which nothing is built. Its `make setup`
    stands in for the real one, which takes minutes: it links to the server that is being tested."""
    folder = project.home / "src/tagseek"
    for name in ["plugin", "lua", "lsp", "editors/neovim", "editors/emacs"]:
        shutil.copytree(project.repository / name, folder / name)
    assert "\nsetup:" in (project.repository / "Makefile").read_text()
    project.write({"server/version.h": (project.repository / "server/version.h").read_text(),
                   "Makefile": f"setup:\n\t! test -e broken\n\tmkdir build\n\tln -s {project.program} build/tagseek\n"},
                  folder)
    return folder


@pytest.fixture
def without_server(project):
    """Leaves all programs on PATH but tagseek and ctags, and returns that one folder."""
    folder = project.folder / "path"
    folder.mkdir()
    programs = {path.name: path for each in reversed(os.get_exec_path()) for path in Path(each).glob("*")}
    for name, path in programs.items():
        if "tagseek" not in name and "ctags" not in name:
            (folder / name).symlink_to(path)
    project.env["PATH"] = str(folder)
    return folder


@pytest.fixture
def unbuilt(checkout, without_server):
    """The checkout, on a system that has ctags and no tagseek."""
    (without_server / "ctags").symlink_to(shutil.which("ctags"))
    return checkout


@pytest.fixture
def built(project, unbuilt, without_server):
    """The checkout after `make setup`, with a tagseek on PATH that cannot serve."""
    project.tool("make", "setup", cwd=unbuilt)
    (without_server / "tagseek").symlink_to(shutil.which("false"))
    return unbuilt


@pytest.fixture
def sent(project):
    """Puts recorder.py before the server. Returns a function from a method to the params that were sent with it."""
    log, script = project.folder / "sent.json", project.folder / "bin/tagseek"
    recorder = shlex.join(map(str, [sys.executable, Path(__file__).with_name("recorder.py"), log, project.program]))
    project.write({"bin/tagseek": f'#!/bin/sh\nexec {recorder} "$@"\n'}, project.folder)
    script.chmod(0o755)
    project.env["PATH"] = f"{script.parent}:{project.env['PATH']}"
    return lambda method: [message["params"] for message in map(json.loads, log.read_text().splitlines())
                           if message.get("method") == method]
