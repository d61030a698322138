"""What the other indexers take for the same tree, and how GNU Global and clangd do at finding a name."""

import os
import random
import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path

from client import Client

from . import known_item
from .grep import run
from .measure import MEGABYTE, Report, milliseconds, spread
from .trees import size_of


def global_environment(root: Path, work: Path) -> dict[str, str]:
    return os.environ | {"GTAGSROOT": str(root), "GTAGSDBPATH": str(work / f"{root.name}.global")}


def build_indexes(root: Path, work: Path, report: Report) -> None:
    trigrams, tags = work / f"{root.name}.csearch", work / f"{root.name}.global"
    trigrams.unlink(missing_ok=True)
    taken = milliseconds(lambda: run(["cindex", "."], root, os.environ | {"CSEARCHINDEX": str(trigrams)}))
    report.note("codesearch's index", f"{taken / 1000:.1f} s, {trigrams.stat().st_size / MEGABYTE:.0f} MB")
    shutil.rmtree(tags, ignore_errors=True)
    tags.mkdir()
    taken = milliseconds(lambda: run(["gtags", str(tags)], root))
    report.note("GNU Global's index", f"{taken / 1000:.1f} s, {size_of(tags) / MEGABYTE:.0f} MB")


def measure_finding(peer: str, find: Callable[[str], list[str]], names: list[str], report: Report) -> None:
    chance, times, shares = random.Random(3), [], []
    for form in known_item.FORMS.values():
        found: list[list[str]] = []
        for name in names:
            times.append(milliseconds(partial(lambda query: found.append(find(query)[:10]), form(name, chance))))
        shares.append(f"{sum(name in top for name, top in zip(names, found)) / len(names):.0%}")
    report.note(f"{peer}: top ten, by form", " ".join(shares))
    report.note(f"{peer}: a query", spread(times))


def measure_global(root: Path, work: Path, names: list[str], ours: Callable[[str], list[str]], report: Report) -> None:
    """Command against command. GNU Global completes a prefix, in any case."""
    env = global_environment(root, work)
    measure_finding("global -ic", lambda query: run(["global", "-ic", query], root, env).decode().split(),
                    names, report)
    measure_finding("tagseek symbols", ours, names, report)


def measure_server(peer: str, client: Client, names: list[str], report: Report) -> None:
    measure_finding(peer, lambda query: [symbol["name"] for symbol in client.symbols(query)], names, report)
