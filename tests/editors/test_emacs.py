import subprocess

import pytest


@pytest.mark.parametrize("scene", ["pickers", "outside-edits", "eglot", "beside-clangd", "missing-program"])
def test_emacs(project, scene):
    """The package is installed as a user would install it."""
    install = '(progn (package-initialize) (package-install-file (getenv "PACKAGE")))'
    done = subprocess.run(["emacs", "--batch", "--eval", install,
                           "-l", project.repository / "tests/editors/emacs/scenes.el",
                           "--eval", f"(ert-run-tests-batch-and-exit 'tagseek-{scene})"], cwd=project.root,
                          env=project.env | {"PACKAGE": str(project.repository / "editors/emacs/tagseek.el")},
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr[-4000:]
