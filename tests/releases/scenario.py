"""The tree, commands, requests and settings that a release is recorded on, and that today's build must repeat."""

import ctypes
import json
import subprocess
from collections.abc import Mapping
from pathlib import Path

from client import Client, Json

TREE = {
    "src/ring.h": "/* A queue of fixed size. */\nstruct ring { int head; };\nint ring_push(struct ring *ring);\n",
    "src/ring.c": '#include "ring.h"\n#include <absent.h>\n/* Adds an item. */\n'
                  'int ring_push(struct ring *ring) {\n    return ring->head++; /* FIXME: may overflow */\n}\n',
    "src/main.c": '#include "ring.h"\nint main(void) {\n    struct ring queue;\n    return ring_push(&queue);\n}\n',
    "tools/café.py": 'class Café:\n    def getMenuItem(self):\n        return "out of coffee"\n',
    "README.md": "# Rings\n\nTwo boxes hold the queue.\n",
}
SAVED_SEARCHES = {"todo": "in:comment fixme", "pushers": "ring_push lang:c"}
# Written after the searches are saved, so that the index has a deleted file and the searches have a history.
EDITS = {"tools/café.py": TREE["tools/café.py"] + "# FIXME: no tea\n"}

QUERIES = [
    ["symbols", "ring_push"], ["symbols", "getmenu"], ["symbols", "Café.getMenuItem"], ["symbols", "kind:struct r"],
    ["search", '"out of coffee"'], ["search", "box"], ["search", "function:ring_push -main"], ["search", "overflw~"],
    ["grep", r"ring\w+\("], ["grep", "-i", "CAFÉ"], ["def", "ring_push"], ["def", "src/main.c:4:12"],
    ["refs", "ring_push"], ["deps", "src/ring.h", "--reverse"],
]
SAVED_QUERIES = [["saved", "list"], ["saved", "show", "todo"], ["saved", "show", "pushers"]]
# Their values depend on the machine, so only their shapes are compared.
REPORTS = [["index"], ["status"], ["indexes"], ["doctor"], ["search", "ring", "--explain"]]

SETTINGS: dict[str, Json] = {
    "exclude": ["build/"], "maxFileSize": 100000, "maxFiles": 1000, "ctagsPath": "ctags", "ctagsTimeout": 20,
    "encoding": "ISO-8859-2", "roots": [], "archives": False, "binaries": False, "copyCacheSize": 1000000,
    "languages": {"Recipe": {"extensions": [".recipe"], "tags": [{"regex": "^dish ([a-z]+)", "kind": "class"}]}},
    "prose": True, "chunkSize": 400, "chunkOverlap": 40, "stopWords": ["the"], "plurals": {"cacti": "cactus"},
    "xmlElements": {"head": {"boost": 2}}, "historyDepth": 10, "historyFromServers": False,
    "boosts": {"struct": 0.9, "fileName": 0.5}, "namedKindBoost": 2, "otherKindBoosts": {"class": 0.1},
    "scorer": "classic", "symbolLimit": 10, "searchLimit": 10, "linesPerFile": 2, "regexIndex": False,
    "queryLogSize": 10, "prepareTimes": 2, "prepareDays": 7, "prepareMilliseconds": 50, "prepareShare": 0.9,
    "preparedLimit": 4, "watch": False, "pollInterval": 5, "reconcileInterval": 60,
    "providers": {"navigation": {"c": False}, "workspaceSymbol": True, "definition": True, "declaration": True,
                  "references": True, "documentHighlight": True, "documentSymbol": True, "hover": True,
                  "completion": False},
}


def requests(root: Path) -> dict[str, Json]:
    """Params for each request, with every member that it takes."""
    document = {"textDocument": {"uri": (root / "src/main.c").as_uri()}}
    place = document | {"position": {"line": 3, "character": 14}}
    return {
        "workspace/symbol": {"query": "ring"},
        "workspace/executeCommand": {"command": "tagseek.symbols", "arguments": [{"query": "ring"}]},
        **{f"textDocument/{method}": place
           for method in ["definition", "declaration", "documentHighlight", "hover", "completion"]},
        "textDocument/references": place | {"context": {"includeDeclaration": True}},
        "textDocument/documentSymbol": document,
        "tagseek/symbols": {"query": "ring", "limit": 5},
        "tagseek/search": {"query": "ring_push or box", "limit": 3, "cursor": None, "explain": True},
        "tagseek/grep": {"pattern": "ring", "ignoreCase": True, "smartCase": False, "literal": True, "word": True,
                         "globs": ["*.c"], "archives": True, "limit": 1, "explain": True},
        "tagseek/deps": {"uri": (root / "src/ring.c").as_uri(), "reverse": False, "transitive": True, "order": True,
                         "dot": True},
        "tagseek/saved/add": {"name": "heads", "query": "head"},
        "tagseek/saved/list": {},
        "tagseek/saved/show": {"name": "heads"},
        "tagseek/prepared": {"prefix": "hea"},
        "tagseek/saved/remove": {"name": "heads"},
        "tagseek/rebuild": {},
        "tagseek/sync": {},
        "tagseek/status": {},
    }


def shape_of(value: Json, path: str = "") -> set[str]:
    """The path and type of every value within a JSON value. The items of a list share a path."""
    if isinstance(value, dict):
        return {f"{path}: object"}.union(*(shape_of(each, f"{path}.{key}") for key, each in value.items()))
    if isinstance(value, list):
        return {f"{path}: array"}.union(*(shape_of(each, f"{path}[]") for each in value))
    names = {bool: "boolean", int: "number", float: "number", str: "string", type(None): "null"}
    return {f"{path}: {names[type(value)]}"}


def request_shapes(client: Client, root: Path, capabilities: Json) -> dict[str, list[str]]:
    shapes = {method: sorted(shape_of(client.request(method, params))) for method, params in requests(root).items()}
    return shapes | {"capabilities": sorted(shape_of(capabilities)),
                     "commands": sorted(capabilities["executeCommandProvider"]["commands"])}


def run(program: str, root: Path, env: Mapping[str, str], *arguments: str) -> str:
    """A command's output, with ROOT for the workspace's path."""
    done = subprocess.run([program, *arguments], cwd=root, env=env, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{arguments} gave status {done.returncode}: {done.stderr}")
    return done.stdout.replace(str(root), "ROOT")


def json_shape(output: str) -> list[str]:
    return sorted(shape_of([json.loads(line) for line in output.splitlines()]))


def folder_name(root: Path) -> str:
    """The name under which the released versions keep a workspace's index and data, for a root named in ASCII."""
    digest = ctypes.CDLL("libxxhash.so.0").XXH3_64bits
    digest.argtypes, digest.restype = [ctypes.c_char_p, ctypes.c_size_t], ctypes.c_uint64
    return f"{root.name}-{digest(bytes(root), len(bytes(root))):016x}"


def write(root: Path, files: Mapping[str, str]) -> None:
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
