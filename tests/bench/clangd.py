"""Against clangd, on C projects that build: do the definitions agree?"""

import json
import random
import re
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from client import Client, Json

from . import known_item, peers, targets, trees
from .measure import Report

SITES = 800
REPOSITORY = Path(__file__).resolve().parents[2]
Site = tuple[Path, int, int]


def build(root: Path, *commands: list[str]) -> Path:
    for command in commands:
        subprocess.run(["bear", "--append", "--", *command], cwd=root, check=True, capture_output=True)
    return root


def copy_ourselves(work: Path) -> Path:
    root = work / "tagseek"
    shutil.rmtree(root, ignore_errors=True)
    for part in ("index", "protocol", "server"):
        shutil.copytree(REPOSITORY / part, root / part)
    return build(root, ["make", "-j4", "-f", str(REPOSITORY / "Makefile"), "CFLAGS=-O0"])


def copy_kernel_tools(work: Path) -> Path:
    """libbpf and objtool, among headers and libraries that they do not use."""
    root, kernel = work / "kernel-tools", trees.unpack_kernel(work)
    shutil.rmtree(root, ignore_errors=True)
    for part in ("arch", "build", "include", "lib", "objtool", "scripts"):
        shutil.copytree(kernel / "tools" / part, root / "tools" / part)
    (root / "scripts").mkdir()
    shutil.copy(kernel / "scripts/bpf_doc.py", root / "scripts")
    return build(root, ["make", "-j4", "-C", "tools/lib/bpf"], ["make", "-j4", "-C", "tools/objtool"])


def sites_in(path: Path) -> Iterator[Site]:
    """Calls, and the names of types, on indented lines. No part of tagseek has a say in this."""
    text = re.sub(r"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'""",
                  lambda found: re.sub(r"[^\n]", " ", found[0]), path.read_text(errors="replace"), flags=re.S)
    for number, line in enumerate(text.split("\n")):
        for found in re.finditer(r"\b(?:struct|union|enum) (\w+)|\b(\w+_t)\b|\b([A-Za-z_]\w*)\(", line):
            if line[0].isspace() and found[3] != "sizeof" and found.lastindex:
                yield path, number, found.start(found.lastindex)


def place_of(site: Site) -> Json:
    return {"textDocument": {"uri": site[0].as_uri()}, "position": {"line": site[1], "character": site[2]}}


def open_document(client: Client, path: Path) -> None:
    item = {"uri": path.as_uri(), "languageId": "c", "version": 1, "text": path.read_text(errors="replace")}
    client.notify("textDocument/didOpen", {"textDocument": item})


def first_definitions(client: Client, sites: list[Site]) -> list[tuple[str, int] | None]:
    answers = []
    for number, site in enumerate(sites):
        if not number or sites[number - 1][0] != site[0]:
            open_document(client, site[0])
        found = client.request("textDocument/definition", place_of(site))
        answers.append((found[0]["uri"], found[0]["range"]["start"]["line"]) if found else None)
    return answers


def start_clangd(root: Path, source: Path, *options: str, niceness: int = 0) -> Client:
    """Returns once its background index is whole."""
    client = Client(["nice", "-n", str(niceness), "clangd", "--background-index", "--log=error", "--limit-results=100",
                     *options])
    client.patience = 1800
    client.initialize(root, capabilities={"window": {"workDoneProgress": True}})
    open_document(client, source)
    client.wait(lambda: any(each["value"]["kind"] == "end" for each in client.notifications("$/progress")))
    return client


def measure(work: Path, start: Callable[[Path], Client], report: Report) -> None:
    for prepare in (copy_ourselves, copy_kernel_tools):
        root = prepare(work)
        shutil.rmtree(work / f"{root.name}.index", ignore_errors=True)
        commands = json.loads((root / "compile_commands.json").read_text())
        sources = sorted({Path(each["directory"], each["file"]).resolve() for each in commands})
        every_site = [site for path in sources if path.exists() for site in sites_in(path)]
        sites = sorted(random.Random(1).sample(every_site, SITES))
        began = time.perf_counter()
        clangd = start_clangd(root, sites[0][0])
        middle = time.perf_counter()
        ours = start(root)
        ours.sync()
        report.note(f"{root.name}: indexed", f"{time.perf_counter() - middle:.1f} s; clangd {middle - began:.1f} s")
        # Only names that clangd knows: it sees just what is compiled.
        text = "".join(path.read_text(errors="replace") for path in sources if path.exists())
        sampled = known_item.sample_names(sorted(set(re.findall(r"(\w+)\(", text))), 300, seed=1)
        names = [name for name in sampled if any(each["name"] == name and each["location"]["uri"].startswith(
            root.as_uri()) for each in clangd.symbols(name))]
        peers.measure_server("clangd", clangd, names, report)
        peers.measure_server("tagseek", ours, names, report)
        pairs = [(site, theirs, our) for site, theirs, our
                 in zip(sites, first_definitions(clangd, sites), first_definitions(ours, sites))
                 if theirs and theirs[0].startswith(root.as_uri())]
        differing = [each for each in pairs if each[1] != each[2]]
        (work / f"{root.name}.differences").write_text("".join(f"{each}\n" for each in differing))
        share = 1 - len(differing) / len(pairs)
        report.hold(f"agrees with clangd: {root.name}", f"{share:.1%} of {len(pairs)}, from {SITES} sites",
                    (targets.AGREES_WITH_CLANGD, 100 * share))
        clangd.close()
        ours.close()
