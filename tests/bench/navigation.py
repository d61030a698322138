"""How soon definitions and references come."""

import random
import re
import statistics
import time
from functools import partial
from pathlib import Path

from client import Client

from . import targets
from .clangd import open_document, place_of, sites_in
from .grep import ripgrep
from .measure import Report, milliseconds, percentile, spread


def measure_definitions(client: Client, root: Path, suffix: str, report: Report) -> None:
    chance, times = random.Random(1), []
    for path in chance.sample(sorted(root.rglob(f"*{suffix}")), 250):
        sites = list(sites_in(path)) if path.is_file() else []
        if sites:
            open_document(client, path)
            times += [milliseconds(partial(client.request, "textDocument/definition", place_of(site)))
                      for site in chance.choices(sites, k=4)]
            client.notify("textDocument/didClose", {"textDocument": {"uri": path.as_uri()}})
    report.hold("definition", spread(times), (targets.DEFINITION, percentile(times, 0.99)))


def measure_references(client: Client, root: Path, path: Path, name: str, report: Report) -> None:
    site = next((path, number, found.start()) for number, line in enumerate(path.read_text().split("\n"))
                for found in re.finditer(rf"\b{name}\(", line))
    params = place_of(site) | {"context": {"includeDeclaration": True}}
    times = []
    for _ in range(5):
        began = time.perf_counter()
        count = len(client.request("textDocument/references", params))
        times.append((client.last_arrival - began) * 1000)
    ours = statistics.median(times)
    rg = statistics.median(milliseconds(lambda: ripgrep(root, "-w", name)) for _ in range(5))
    report.hold(f"references to {name}",
                f"{count} in {ours:.0f} ms in a running server; command rg -w {rg:.0f} ms, {rg / ours:.1f} x",
                (targets.REFERENCES, rg / ours))
