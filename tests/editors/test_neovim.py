import re
import shutil
import subprocess

import pytest

pytestmark = pytest.mark.usefixtures("checkout")


def play(project, scene, plugin="."):
    script = project.repository / "tests/editors/neovim/scenes.lua"
    done = subprocess.run(["nvim", "--headless", "--clean", "-n", "-c", f"luafile {script}"], cwd=project.root,
                          env=project.env | {"SCENE": scene, "PLUGIN": str(project.home / "src/tagseek" / plugin)},
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("scene, plugin", [("pickers", "."), ("outside_edits", "editors/neovim"), ("selections", "."),
                                           ("kept_lists", "."), ("beside_clangd", "."), ("help_and_health", "."),
                                           ("defaults", "."), ("symbol_lists", ".")])
def test_neovim(project, scene, plugin):
    play(project, scene, plugin)


SET_UP = 'require("tagseek").setup({ settings = { exclude = { "*.h" } } })'


@pytest.mark.parametrize("lines", [
    SET_UP,
    # As lazy.nvim does for `opts`: it takes the module from lua/ at the top, and sources plugin/ itself.
    f"""vim.go.loadplugins = false
        if vim.loader then vim.loader.enable() end
        assert(vim.fn.filereadable(vim.env.PLUGIN .. "/lua/tagseek.lua") == 1)
        vim.cmd("source " .. vim.env.PLUGIN .. "/plugin/tagseek.lua")
        {SET_UP}""",
    """vim.g.tagseek = { autostart = not vim.lsp.enable, settings = { exclude = { "*.h" } } }
       if vim.lsp.enable then vim.lsp.enable("tagseek") end""",
], ids=["setup", "plugin-manager", "enable"])
def test_set_up_after_the_line_of_the_readme(project, lines):
    (line,) = re.findall(r"^vim\.opt\.runtimepath.*", (project.repository / "README.md").read_text(), re.MULTILINE)
    project.write({"init.lua": f"{line}\n{lines}\n"}, project.home)
    project.env["INIT"] = str(project.home / "init.lua")
    play(project, "set_up")


@pytest.mark.parametrize("plugin", [".", "editors/neovim", "../../linked"])
def test_the_server_of_the_checkout_comes_before_that_on_path(project, built, plugin):
    project.tool("cp", "-rs", built / "editors/neovim", project.home / "linked")
    play(project, "finds_a_symbol", plugin)


def test_it_offers_to_build_the_server(project, unbuilt):
    play(project, "build")


def test_outside_a_checkout_it_says_to_install_the_server(project, unbuilt):
    shutil.copytree(unbuilt / "editors/neovim", project.home / "copied")
    play(project, "nothing_to_build", "../../copied")


def test_the_one_box(project, sent):
    play(project, "one_box")
    uri = project.root.as_uri()
    assert sent("tagseek/find")[0]["uri"] == f"{uri}/main.c"
    assert sent("tagseek/symbols")[0]["uri"] == f"{uri}/log.c"
    assert sent("tagseek/picked")[:2] == [{"uri": f"{uri}/net/tcp.c", "name": "tcp_v4_connect"},
                                          {"uri": f"{uri}/shapes.py"}]


def test_the_layout(project):
    project.write({"a/rather/long/way/down/among/the/folders/of/this/project/distinctive_name.py":
                   'text = """\n' + "prose\n" * 30 + '"""\nx = [' + "1000, " * 30 + "needle]\n"})
    play(project, "layout")


def test_the_source_for_other_pickers(project, sent):
    play(project, "source")
    assert sent("tagseek/picked") == [{"uri": f"{project.root.as_uri()}/net/tcp.c", "name": "tcp_v4_connect"}]


def test_the_help_tags_are_current(project):
    original, copy = project.repository / "editors/neovim/doc", project.folder / "doc"
    shutil.copytree(original, copy)
    subprocess.run(["nvim", "--headless", "--clean", "-c", "helptags doc | quit"], cwd=project.folder, check=True)
    assert (copy / "tags").read_text() == (original / "tags").read_text()
