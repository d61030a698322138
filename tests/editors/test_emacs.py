import re
import shutil
import subprocess

import pytest


def play(project, scene):
    """The package is installed as a user would install it, from a copy, since Emacs 30 locks the file."""
    package = shutil.copy(project.repository / "editors/emacs/tagseek.el", project.folder)
    install = '(progn (package-initialize) (package-install-file (getenv "PACKAGE")))'
    done = subprocess.run(["emacs", "--batch", "--eval", install,
                           "-l", project.repository / "tests/editors/emacs/scenes.el",
                           "--eval", f"(ert-run-tests-batch-and-exit 'tagseek-{scene})"], cwd=project.root,
                          env=project.env | {"PACKAGE": str(package)},
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr[-4000:]
    # Installing compiles the package, which warns of what is obsolete.
    assert not re.findall(r".*tagseek\.el.*Warning.*|.*(?:obsolete|deprecated).*", done.stderr)


@pytest.mark.parametrize("scene", ["pickers", "outside-edits", "eglot", "beside-clangd", "missing-program",
                                   "embark", "embark-under-vertico"])
def test_emacs(project, scene):
    play(project, scene)


def test_the_one_box(project, sent):
    play(project, "one-box")
    uri = project.root.as_uri()
    assert sent("tagseek/find")[0]["uri"] == f"{uri}/main.c"
    assert sent("tagseek/symbols")[0]["uri"] == f"{uri}/log.c"
    assert sent("tagseek/picked")[:2] == [{"uri": f"{uri}/net/tcp.c", "name": "tcp_v4_connect"},
                                          {"uri": f"{uri}/shapes.py"}]
