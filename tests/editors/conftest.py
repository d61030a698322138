import json
import os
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
        "compile_commands.json": json.dumps([{"directory": str(workspace.root), "file": name,
                                              "command": f"cc -c {name}"} for name in ("main.c", "net/tcp.c")]),
        ".gitignore": ".cache/\ncompile_commands.json\n",
    })
    workspace.git("init")
    workspace.env |= {"PATH": f"{Path(workspace.program).parent}:{os.environ['PATH']}", "LANG": "C.UTF-8"}
    workspace.repository = Path(__file__).resolve().parents[2]
    return workspace
