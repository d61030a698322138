"""`tagseek mcp`, through the official client and through raw lines."""

import json
import subprocess
from pathlib import Path

import pytest

from client import PATIENCE
from waiting import eventually

SDK_CLIENT = Path(__file__).parents[3] / "build/mcp/client.mjs"
FILES = {"src/shape.py": "class Shape:\n    def area(self):\n        return 0\n\n\ndef total(shape):\n"
                         "    return shape.area() + shape.area()  # the sum of areas\n",
         "src/main.c": 'static int count;\nint main(void) {\n    puts("unable to mount root");\n    return count;\n}\n',
         "other.c": "static int count;\n"}
ANSWERS = [
    ("find", {"query": "unable to mount"}, 'src/main.c:3: puts("unable to mount root");'),
    ("symbols", {"query": "Shape.area"}, "src/shape.py:2: area (method in Shape)"),
    ("grep", {"pattern": "RETURN \\d", "ignoreCase": True, "context": 1},
     "src/shape.py-2-     def area(self):\nsrc/shape.py:3:         return 0\nsrc/shape.py-4- "),
    ("grep", {"pattern": "count", "path": "src", "filesOnly": True}, "src/main.c"),
    ("grep", {"pattern": "main(", "literal": True, "glob": "*.c"}, "src/main.c:2: int main(void) {"),
    ("grep", {"pattern": "coun", "word": True}, "[No results.]"),
    ("definition", {"name": "total"}, "src/shape.py:6: def total(shape):"),
    ("definition", {"name": "count", "path": "src/main.c", "line": 4}, "src/main.c:1: static int count;"),
    ("definition", {"path": "src/main.c", "line": 4, "column": 12}, "src/main.c:1: static int count;"),
    ("references", {"name": "area"},
     "src/shape.py:2: def area(self):\nsrc/shape.py:7: return shape.area() + shape.area()  # the sum of areas"),
    ("outline", {"path": "src/shape.py"}, "src/shape.py:1: Shape (class, to line 3)\n"
     "src/shape.py:2:   area (method, to line 3)\nsrc/shape.py:6: total (function, to line 7)"),
]


def line_of(**message):
    return json.dumps({"jsonrpc": "2.0"} | message).encode() + b"\n"


class Mcp:
    def __init__(self, workspace, files=FILES):
        workspace.write(files)
        self.process = workspace.spawn("mcp", stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.request("initialize", protocolVersion="2025-06-18", capabilities={})
        self.write(line_of(method="notifications/initialized"))

    def write(self, data):
        self.process.stdin.write(data)
        self.process.stdin.flush()

    def read(self):
        return json.loads(self.process.stdout.readline())

    def request(self, method, **params):
        self.write(line_of(id="one", method=method, params=params))
        response = self.read()
        assert response["id"] == "one"
        return response

    def call(self, tool, fails=False, **arguments):
        result = self.request("tools/call", name=tool, arguments=arguments)["result"]
        assert result["isError"] == fails, result
        return result["content"][0]["text"]


def test_the_official_client_can_use_every_tool(workspace):
    workspace.write(FILES)
    calls = [{"name": name, "arguments": arguments} for name, arguments, _ in ANSWERS]
    calls += [{"name": "grep", "arguments": {"pattern": "("}}, {"name": "write"}]
    seen = json.loads(workspace.tool("node", SDK_CLIENT, workspace.program, json.dumps(calls)))
    assert (seen["server"]["name"], seen["capabilities"], seen["ping"]) == ("tagseek", {"tools": {}}, {})
    assert seen["faults"] == []
    assert [tool["name"] for tool in seen["tools"]] == "find symbols grep definition references outline".split()
    assert all(tool["annotations"]["readOnlyHint"] and tool["description"] for tool in seen["tools"])
    assert seen["tools"][0]["inputSchema"]["required"] == ["query"]
    *results, bad_pattern, bad_tool = seen["results"]
    assert results == [{"content": [{"type": "text", "text": text}], "isError": False} for _, _, text in ANSWERS]
    assert bad_pattern["isError"] and bad_tool == {"code": -32602}


def test_versions_are_negotiated(workspace):
    mcp = Mcp(workspace)
    for wanted, given in [("2024-11-05", "2024-11-05"), ("2025-06-18", "2025-06-18"), ("2999-01-01", "2025-11-25")]:
        assert mcp.request("initialize", protocolVersion=wanted)["result"]["protocolVersion"] == given
    assert mcp.request("initialize")["error"]["code"] == -32602


def test_a_write_is_seen_at_once_by_tools_and_by_commands(workspace):
    mcp = Mcp(workspace)
    for index in range(20):
        workspace.write({f"new{index}/a.c": f"int fresh_{index};\n"})
        assert mcp.call("definition", name=f"fresh_{index}") == f"new{index}/a.c:1: int fresh_{index};"
    assert workspace.voucher() == {"command": "mcp", "pid": mcp.process.pid, "vouches": True}


def test_a_cut_answer_says_so(workspace):
    mcp = Mcp(workspace, {"a.c": "".join(f"int item_{index}; /* {'x' * 100} */\n" for index in range(300)),
                          "long.txt": "é" * 5000 + "needle" + "é" * 5000, "new\nline.txt": "odd"})
    for tool, arguments in [("find", {"query": "item"}), ("symbols", {"query": "item"}), ("grep", {"pattern": "item"}),
                            ("outline", {"path": "a.c"})]:
        assert mcp.call(tool, limit=3, **arguments).splitlines()[3:] == [
            "[Cut after 3 results: narrow the search, or raise `limit`.]"]
    assert "Cut" not in mcp.call("grep", pattern=r"item_\d;", limit=10)
    text = mcp.call("grep", pattern="item", limit=1000)
    assert len(text) < 17000 and "at the size budget" in text.splitlines()[-1]
    assert mcp.call("grep", pattern="needle") == f"long.txt:1: …{'é' * 40}needle{'é' * 77}…"
    assert mcp.call("grep", pattern="odd") == "new\\x0aline.txt:1: odd"


def test_an_unfinished_index_is_told_and_a_waiting_call_can_be_cancelled(workspace):
    open_gate = workspace.gate()
    mcp = Mcp(workspace, {"gate.c": "int late;\n"})
    mcp.write(line_of(id=7, method="tools/call", params={"name": "find", "arguments": {"query": "late"}}))
    mcp.write(line_of(method="notifications/cancelled", params={"requestId": 7}))
    assert mcp.request("ping")["result"] == {}
    assert "The index is unfinished" in mcp.call("symbols", query="late")
    open_gate()
    eventually(lambda: mcp.call("symbols", query="late"), "gate.c:1: late (variable)")
    assert mcp.process.communicate(timeout=PATIENCE)[0] == b"" and mcp.process.returncode == 0


@pytest.mark.parametrize("follows_links", [False, True])
def test_nothing_outside_the_workspace_can_be_read(workspace, follows_links):
    outside = workspace.folder / "root-outside"
    workspace.write({"a.c": "int hidden_name;\n"}, under=outside)
    workspace.set_for_user(roots=[str(outside)], followLinks=follows_links)
    assert "hidden_name" in workspace.run("symbols", "hidden").stdout
    (workspace.root / "link.c").symlink_to(outside / "a.c")
    (workspace.root / "linked").symlink_to(outside)
    mcp = Mcp(workspace, FILES | {"user.c": '#include "../root-outside/a.c"\n'})
    (workspace.root / "packed.zip").symlink_to(
        workspace.pack("made.zip", {"b.c": "int hidden_member;\n"}).rename(workspace.folder / "made.zip"))
    assert ("packed.zip" in workspace.run("symbols", "hidden").stdout) == follows_links
    workspace.pack("own.zip", {"c.c": "int own_member;\n"})
    assert mcp.call("symbols", query="own_member").startswith("own.zip")
    for path in ["../root-outside/a.c", str(outside / "a.c"), "link.c", "linked/a.c", "src/../../root-outside/a.c",
                 "../root-outside/absent.c", "linked/absent.c"]:
        for tool, arguments in [("outline", {}), ("grep", {"pattern": "."}), ("definition", {"line": 1, "column": 5}),
                                ("references", {"line": 1, "name": "hidden_name"})]:
            assert "outside the workspace" in mcp.call(tool, fails=True, path=path, **arguments)
        assert "hidden" not in mcp.call("find", query=f"{path}:1")
    assert {mcp.call("find", query="hidden_name"), mcp.call("symbols", query="hidden"),
            mcp.call("grep", pattern="hidden"), mcp.call("grep", pattern="hidden", glob="../**"),
            mcp.call("definition", name="hidden_name"),
            mcp.call("definition", path="user.c", line=1, column=15)} == {"[No results.]"}
    assert mcp.call("outline", path=str(workspace.root / "other.c")).startswith("other.c:1: count")


def test_bad_arguments_are_tool_errors_that_name_the_cause(workspace):
    mcp = Mcp(workspace)
    for tool, arguments, cause in [
        ("find", {}, "`query` is required"), ("find", {"query": 1}, "`query` must be a string"),
        ("find", {"query": ""}, "`query` must not be empty"), ("find", {"query": "x" * 70000}, "longer than"),
        ("find", {"query": "a\0b"}, "NUL"), ("find", {"q": "x"}, "unknown argument `q`; this tool takes `query`"),
        ("symbols", {"query": "x", "limit": 0}, "`limit` must be a whole number from 1"),
        ("symbols", {"query": "x", "limit": 1.5}, "`limit`"), ("grep", {"pattern": "x", "word": 1}, "true or false"),
        ("grep", {"pattern": "(x"}, "parenthesis"), ("outline", {"path": "src"}, "src is not a file"),
        ("outline", {"path": "absent.c"}, "absent.c does not exist"), ("definition", {}, "give `name`"),
        ("references", {"path": "other.c", "line": 1}, "give `name`"),
        ("definition", {"path": "other.c", "line": 9, "name": "count"}, "count is not in line 9"),
    ]:
        assert cause in mcp.call(tool, fails=True, **arguments)
    assert mcp.request("tools/call", name="find", arguments=[])["result"]["isError"]


@pytest.mark.parametrize("line, code", [
    (b"{\n", -32700), (b"[]\n", -32600), (b'{"id": 1}\n', -32600), (b'"' + b"x" * 5000000 + b'"\n', -32700),
    (line_of(id=1, method="resources/list"), -32601), (line_of(id=1, method="tools/call"), -32602),
], ids=["not JSON", "batch", "no version", "too long", "unknown method", "no params"])
def test_a_bad_message_gets_an_error_and_the_next_is_served(workspace, line, code):
    mcp = Mcp(workspace)
    mcp.write(b"\r\n" + line_of(method="notifications/unknown") + line)
    assert mcp.read()["error"]["code"] == code
    assert mcp.request("ping")["result"] == {}


def test_all_requests_are_answered_after_the_input_ends_and_stdout_has_nothing_else(workspace):
    workspace.write(FILES | {".tagseek.json": '{"wrong": 1}'})
    params = {"name": "definition", "arguments": {"name": "total"}}
    script = b"".join(line_of(id=index, method="tools/call", params=params) for index in range(200)).rstrip()
    process = workspace.spawn("mcp", stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    output, warnings = process.communicate(script, timeout=PATIENCE)
    assert process.returncode == 0 and b'"wrong" is not a setting' in warnings
    assert sorted((each["id"], each["result"]["content"][0]["text"]) for each in map(json.loads, output.splitlines())) \
        == [(index, "src/shape.py:6: def total(shape):") for index in range(200)]
