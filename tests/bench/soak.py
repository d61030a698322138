"""100,000 mixed requests with edits between them. Memory, descriptors and the index must not grow."""

import random
import re
import shutil
from collections.abc import Callable
from pathlib import Path

from client import Client, Json

from . import targets
from .clangd import REPOSITORY, open_document
from .measure import MEGABYTE, Report, await_rest, private_bytes
from .trees import size_of

REQUESTS = 100_000
SAMPLES = 10


def edit(client: Client, chance: random.Random, path: Path, text: str) -> None:
    changed = f"{text}\nint added_{chance.getrandbits(40):x}(void);\n"
    action = chance.randrange(4)
    if action == 0:
        path.unlink()
    path.write_text(changed)
    if action == 1:
        open_document(client, path)
        client.notify("textDocument/didChange", {"textDocument": {"uri": path.as_uri(), "version": 2},
                                                 "contentChanges": [{"text": f"int unsaved;\n{changed}"}]})
        client.symbols("unsaved")
        client.notify("textDocument/didClose", {"textDocument": {"uri": path.as_uri()}})


def random_request(chance: random.Random, path: Path, text: str) -> tuple[str, Json]:
    found = chance.choice(list(re.finditer(r"\w+_\w+|\Z", text)))
    word, before = found[0] or "main", text[:found.start()]
    place = {"textDocument": {"uri": path.as_uri()}, "context": {"includeDeclaration": True},
             "position": {"line": before.count("\n"), "character": len(before.rpartition("\n")[2])}}
    requests: list[tuple[str, Json]] = [
        *[("workspace/symbol", {"query": word[:chance.randint(1, 12)]})] * 6,
        ("tagseek/search", {"query": word + chance.choice(["", "*", "~", " lang:c", "x"]), "limit": 5}),
        ("tagseek/grep", {"pattern": rf"{word}\b", "limit": 5}),
        (f"textDocument/{chance.choice(['definition', 'hover', 'documentHighlight'])}", place),
        chance.choice([(f"textDocument/{method}", place) for method in ["references", "completion", "documentSymbol"]]
                      + [("tagseek/deps", {"uri": path.as_uri()}), ("tagseek/status", {}), ("tagseek/sync", {})]),
    ]
    return chance.choice(requests)


def measure(work: Path, start: Callable[[Path], Client], report: Report) -> None:
    root, chance = work / "soak", random.Random(1)
    for folder in [root, work / "soak.index"]:
        shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(REPOSITORY / "index", root / "index")
    files = [(path, path.read_text()) for path in sorted(root.rglob("*.[ch]"))]
    client = start(root)
    client.sync()
    samples = []
    for number in range(1, REQUESTS + 1):
        if number % 40 == 0:
            edit(client, chance, *chance.choice(files))
            client.sync()
        client.request(*random_request(chance, *chance.choice(files)))
        client.received.clear()
        if number % (REQUESTS // SAMPLES) == 0:
            await_rest(client.process.pid, 1.5)
            samples.append((private_bytes(client.process.pid) / MEGABYTE,
                            len(list(Path(f"/proc/{client.process.pid}/fd").iterdir())),
                            size_of(work / "soak.index") / MEGABYTE))
    client.close()
    for label, values in zip(["memory, MB", "descriptors", "index, MB"], zip(*samples)):
        report.hold(label, " ".join(f"{value:.3g}" for value in values),
                    (targets.SOAK_GROWTH, max(values[-3:]) / max(values[:SAMPLES // 2])))
