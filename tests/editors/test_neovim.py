import shutil
import subprocess

import pytest


@pytest.mark.parametrize("scene, plugin", [("pickers", "."), ("outside_edits", "editors/neovim"),
                                           ("beside_clangd", "."), ("help_and_health", ".")])
def test_neovim(project, scene, plugin):
    script = project.repository / "tests/editors/neovim/scenes.lua"
    done = subprocess.run(["nvim", "--headless", "--clean", "-n", "-c", f"luafile {script}"], cwd=project.root,
                          env=project.env | {"SCENE": scene, "PLUGIN": str(project.repository / plugin)},
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr


def test_the_help_tags_are_current(project):
    original, copy = project.repository / "editors/neovim/doc", project.folder / "doc"
    shutil.copytree(original, copy)
    subprocess.run(["nvim", "--headless", "--clean", "-c", "helptags doc | quit"], cwd=project.folder, check=True)
    assert (copy / "tags").read_text() == (original / "tags").read_text()
