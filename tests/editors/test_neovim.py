import subprocess
from pathlib import Path

from client import PATIENCE

SCRIPT = Path(__file__).with_name("find_symbols.lua")


def test_neovim_finds_an_abbreviation_and_a_function_written_outside(workspace):
    workspace.write({"main.c": "", "net/tcp.c": "\nint tcp_v4_connect(void) { return 0; }\n",
                     "tcp.h": "int tcp_v4_connect(void);\n"})
    env = workspace.env | {"TAGSEEK": workspace.program, "TAGSEEK_QUERY": "tcpv4con",
                           "TAGSEEK_WANTED": "tcp_v4_connect", "TAGSEEK_INDEX": str(workspace.cache)}
    done = subprocess.run(["nvim", "--headless", "--clean", "-n", "main.c", "-c", f"luafile {SCRIPT}"], env=env,
                          cwd=workspace.root, stdin=subprocess.DEVNULL, capture_output=True, text=True,
                          timeout=PATIENCE)
    assert done.stdout == "net/tcp.c:2:tcp_v4_connect\nwritten_outside.c:1:written_by_another_process\n", done.stderr
