"""Runs the manual's set-up lines for the editors that have no package of ours, each in a terminal."""
import re
import shutil
import subprocess
import time

import pytest


class Terminal:
    def __init__(self, project):
        self.project = project

    def tmux(self, *arguments):
        return self.project.tool("tmux", "-u", "-f", "/dev/null", "-S", self.project.folder / "tmux", *arguments)

    def run(self, *command):
        self.tmux("new-session", "-d", "-x", "120", "-y", "30", *command)

    def expect(self, pattern, keys=()):
        """Waits for the screen to match. `keys` are pressed again each second, since a server may be starting."""
        for tick in range(600):
            if keys and tick % 10 == 0:
                self.tmux("send-keys", *keys)
            time.sleep(0.1)
            if re.search(pattern, screen := self.tmux("capture-pane", "-p")):
                return
        pytest.fail(f"{pattern} is not in\n{screen}")


@pytest.fixture
def terminal(project):
    project.run("index")
    yield Terminal(project)
    subprocess.run(["tmux", "-S", project.folder / "tmux", "kill-server"], capture_output=True)


def lines_in_manual(project, language):
    (lines,) = re.findall(rf"```{language}\n(.*?)```", (project.repository / "docs/editors.md").read_text(), re.DOTALL)
    return lines


def test_vim_with_ale(project, terminal):
    project.write({".vimrc": lines_in_manual(project, "vim") + "set laststatus=2 ruler\n"}, project.home)
    terminal.run("vim", "-n", "+call search('tcp_v4')", "main.c")
    terminal.expect(r"main\.c +2,25")
    terminal.expect(r"net/tcp\.c +2,", [":ALEGoToDefinition", "Enter"])
    terminal.tmux("send-keys", ":edit shapes.py", "Enter")
    terminal.expect(r"shapes\.py:1:7 Circle", [":ALESymbolSearch cricle", "Enter"])


@pytest.mark.skipif(not shutil.which("hx"), reason="`make test-newer-editors` brings Helix")
def test_helix(project, terminal):
    project.write({".config/helix/languages.toml": lines_in_manual(project, "toml")}, project.home)
    terminal.run("hx", "shapes.py", "--log", project.folder / "helix.log")
    terminal.expect(r"NOR +shapes\.py")
    terminal.expect(r"method +area", ["Space", "s"])
    terminal.tmux("send-keys", "C-c")
    terminal.tmux("send-keys", "Space", "S")
    terminal.expect(r"kind +name +(container +)?path")
    # Helix's own matcher would reject this.
    terminal.tmux("send-keys", "hepler")
    terminal.expect(r"function +helper +tool\.awk")
    terminal.tmux("send-keys", "Enter")
    terminal.expect(r"NOR +tool\.awk.* 2:1\d")
    terminal.tmux("send-keys", ":open main.c:2:26", "Enter")
    terminal.expect(r"NOR +main\.c")
    terminal.expect(r"NOR +net/tcp\.[ch]", ["g", "d"])
