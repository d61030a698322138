"""The demand figures of clangd, on the part of the kernel's core that `defconfig` builds."""

import json
import os
import re
import shlex
import subprocess
from contextlib import closing
from pathlib import Path

from . import demand
from .clangd import start_clangd
from .measure import Report
from .wanted import Wanted, split_namesakes
from .wanted.kernel import FOLDERS, defining_files


def make(root: Path, build: Path, *arguments: str) -> str:
    # The flags of a make that runs the benchmark are not for the kernel.
    return subprocess.run(["nice", "-n", "19", "make", "-C", root, f"O={build}", "CC=clang", *arguments], check=True,
                          env=os.environ | {"MAKEFLAGS": ""}, stdout=subprocess.PIPE, text=True).stdout


def write_compile_commands(root: Path, build: Path) -> None:
    """Those of the defining files, from a dry run."""
    make(root, build, "defconfig", "prepare")
    printed = make(root, build, "--dry-run", *(f"{each}/" for each in [*FOLDERS, "fs"] if "include/" not in each))
    lines = re.findall(r"; +clang -Wp,-MMD,\S+ ([^;\n]* -c -o \S+ \S+\.c)\b", printed)
    commands = {Path(words[-1]): words for words in map(shlex.split, lines)}
    (build / "compile_commands.json").write_text(json.dumps([
        {"directory": str(build), "file": str(path), "arguments": ["clang", *commands[path]]}
        for path in sorted(defining_files(root)) if path in commands]))


def is_known(wanted: Wanted, ranking: demand.Ranking) -> bool:
    return any(ranking.is_right(symbol, wanted) for symbol in ranking.client.symbols(f"::{wanted.name}"))


def measure(ours: demand.Ranking, wanted: list[Wanted], work: Path, report: Report) -> None:
    root, build = ours.root, work / f"{ours.root.name}.clangd"
    # clangd keeps its background index beside this file.
    database = build / "compile_commands.json"
    if not database.exists():
        write_compile_commands(root, build)
    units = json.loads(database.read_text())
    source = Path(units[0]["file"])
    with closing(start_clangd(root, source, f"--compile-commands-dir={build}", niceness=19)) as clangd:
        clangd.notify("textDocument/didClose", {"textDocument": {"uri": source.as_uri()}})
        theirs = demand.Ranking(clangd, root)
        known = [each for each in split_namesakes(wanted)[0] if is_known(each, theirs)]
        report.note("clangd", f"indexes the core's {len(units)} translation units, and knows "
                              f"{len(known)} wanted symbols; tagseek has the whole tree")
        for name, ranking in [("clangd", theirs), ("tagseek", ours)]:
            demand.measure_rows(f"  {name}, ", ranking, known, demand.NO_GOALS, report)
