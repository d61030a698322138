"""Indexes a corpus with the real program, and reads its symbols."""

import json
import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

from client import Client

from .declarations import NO_CONTAINER, bare

KINDS_OF_CLASS = {
    "type": "class interface struct union enum type exception",
    "callable": "function method constructor procedure subroutine",
    "value": "variable constant field property enumerator event",
    "module": "module namespace package",
    "macro": "define",
}
CLASS_OF_KIND = {kind: name for name, kinds in KINDS_OF_CLASS.items() for kind in kinds.split()}


@dataclass(frozen=True)
class Symbol:
    path: str
    line: int
    name: str
    kind: str
    container: str

    @property
    def innermost_container(self) -> str:
        plain, count = self.container, 1
        while count:
            plain, count = re.subn(r"<[^<>]*>", "", plain)
        return bare(re.split(r"::|[.\\/]", plain)[-1]) or NO_CONTAINER

    def __str__(self) -> str:
        return f"{self.kind} {self.name}" + (f" in {self.container}" if self.container else "")


def cpu_seconds(process: int) -> float:
    """Of a process and all its children, whether they still run or not."""
    try:
        children = [int(child) for path in Path(f"/proc/{process}/task").glob("*/children")
                    for child in path.read_text().split()]
        fields = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return 0  # It has just ended.
    return sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK") + sum(map(cpu_seconds, children))


class Program:
    def __init__(self, root: Path, index: Path) -> None:
        self.root, self.index = root, index
        # An empty configuration folder keeps the user's own settings out of the figures.
        self.env = os.environ | {"XDG_CONFIG_HOME": str(index / "no-settings")}

    def command(self, *arguments: str) -> list[str]:
        return [os.environ["TAGSEEK"], *arguments, "--root", str(self.root), "--index-dir", str(self.index)]

    def build_index(self) -> float:
        """Returns the CPU seconds from the program's start to the end of its symbols stage."""
        shutil.rmtree(self.index, ignore_errors=True)
        with subprocess.Popen(self.command("index", "--log-file", "-"), env=self.env, text=True, errors="replace",
                              stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
            assert process.stderr
            log = [(line, cpu_seconds(process.pid) if " stage: symbols: " in line else 0) for line in process.stderr]
        seconds = max((seconds for _, seconds in log), default=0)
        if process.returncode or not seconds:
            raise RuntimeError(f"{self.root} was not indexed:\n{''.join(line for line, _ in log)}")
        return seconds

    def all_symbols(self) -> list[Symbol]:
        listing = subprocess.run(self.command("symbols", "", "--limit", "0", "--json", "--no-sync"), env=self.env,
                                 stdout=subprocess.PIPE, check=True).stdout
        return [Symbol(each["path"], each["line"], bare(each["name"]), each["kind"], each["container"])
                for each in map(json.loads, listing.splitlines())]

    def top_symbols(self, queries: list[str], limit: int) -> dict[str, list[Symbol]]:
        client = Client([os.environ["TAGSEEK"], "--stdio", "--index-dir", str(self.index)], env=self.env)
        try:
            client.initialize(self.root, initializationOptions={"queryLogSize": 0})
            client.sync()
            answers = {query: client.request("tagseek/symbols", {"query": query, "limit": limit}) for query in queries}
        finally:
            client.close()
        return {query: [Symbol(unquote(each["location"]["uri"]).removeprefix(f"file://{self.root}/"),
                               each["location"]["range"]["start"]["line"] + 1, bare(each["name"]), each["kindName"],
                               each.get("containerName", "")) for each in answer]
                for query, answer in answers.items()}
