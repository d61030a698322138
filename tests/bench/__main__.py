"""Runs every measurement on each tree. The exit status is 1 if a target is missed."""

import argparse
import gc
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from client import Client

from . import (clangd, clangd_kernel, commands, demand, files, grep, indexing, known_item, messages, navigation, peers,
               plot, reuse, search, soak, targets, trees)
from .languages import score
from .languages.corpora import LANGUAGES
from .measure import Report, await_rest
from .wanted import Wanted, django, go, kernel, most_wanted, rxjs


@dataclass
class Subject:
    prepare: Callable[[Path], Path]
    saved_file: str
    typed: str
    meant: str
    called: str


SUBJECTS = {
    "kernel": Subject(trees.unpack_kernel, "net/ipv4/tcp_ipv4.c", "tcpv4con", "tcp_v4_connect", "kmalloc"),
    "go": Subject(trees.copy_go, "net/http/server.go", "lisandsertls", "ListenAndServeTLS", "Fprintf"),
}


@dataclass
class Library:
    prepare: Callable[[Path], Path]
    find_wanted: Callable[[Path], list[Wanted]]
    suffix: str


LIBRARIES = {
    "kernel": Library(trees.unpack_kernel, kernel.find, ".c"),
    "go": Library(trees.copy_go, go.find, ".go"),
    "django": Library(trees.fetch_django, django.find, ".py"),
    "rxjs": Library(trees.fetch_rxjs, rxjs.find, ".ts"),
}


DEFAULT_PARTS = [*SUBJECTS, "indexing", "demand", "find", "commands", "built", "languages"]


def start_server(root: Path, work: Path) -> Client:
    # An empty configuration folder keeps the user's own settings out of the figures.
    client = Client([os.environ["TAGSEEK"], "--stdio", "--index-dir", str(work / f"{root.name}.index")],
                    env=os.environ | {"XDG_CONFIG_HOME": str(work / "no-settings")})
    client.patience = 1800
    # Without a log nothing is prepared, so a query that is timed again is run again.
    client.initialize(root, initializationOptions={"queryLogSize": 0})
    return client


def measure_part(subject: Subject, whole: Path, step: int, work: Path) -> dict[str, float]:
    """The figures of a sample of the tree."""
    root, report = trees.sample_of(whole, step), Report()
    report.has_targets = False
    print(root.name, flush=True)
    shutil.rmtree(work / f"{root.name}.index", ignore_errors=True)
    tags = trees.Tags(work / f"{root.name}.tags")
    client = indexing.measure_first_index(partial(start_server, root, work), root, tags, tags.run_ctags(root),
                                          [subject.typed], report)
    indexing.measure_saving(client, root, whole / subject.saved_file, report)
    client.close()
    return report.figures


def measure(subject: Subject, work: Path, keeps_index: bool, report: Report) -> None:
    root = subject.prepare(work)
    reuse.remove_repository(root, work)
    index_folder = work / f"{root.name}.index"
    tags = trees.Tags(work / f"{root.name}.tags")
    print(root.name, flush=True)
    start = partial(start_server, root, work)
    ctags_seconds = 0.0
    if not keeps_index:
        shutil.rmtree(index_folder, ignore_errors=True)
        trees.warm(root)
        ctags_seconds = tags.run_ctags(root)
        trees.warm(root)
    names = known_item.names_of(root, tags)
    queries = known_item.keystrokes(names)
    defined = search.sample_defined(tags.names(), tags)
    tags.forget_names()

    client = (start() if keeps_index else
              indexing.measure_first_index(start, root, tags, ctags_seconds, queries[26:], report))
    client.sync()
    known_item.measure_typing(client, queries, report)
    known_item.measure_recall(client, names, report)
    search.measure_definitions_first(client, root, defined, report)
    search.measure_latency(client, list(defined), report)
    search.measure_costly(client, report)
    if not keeps_index:
        peers.build_indexes(root, work, report)
    grep.measure(client, root, report)
    navigation.measure_definitions(client, root, Path(subject.saved_file).suffix, report)
    navigation.measure_references(client, root, root / subject.saved_file, subject.called, report)
    indexing.measure_saving(client, root, root / subject.saved_file, report)
    indexing.measure_idle(client, report)
    client.close()
    indexing.measure_restart(start, names[0], report)
    search.measure_first(start, subject.called, report)
    indexing.check_neovim(root, index_folder, subject.typed, subject.meant, report)
    if not keeps_index:
        report.has_targets = True
        reuse.measure(lambda tree: start_server(tree, work), root, work, report.figures["time"],
                      Path(subject.saved_file).suffix, report)


def measure_small_trees(work: Path, report: Report) -> None:
    for root, goals in [(trees.copy_go(work), targets.GO_INDEXING),
                        (trees.copy_kernel_core(work), targets.CORE_INDEXING)]:
        print(f"indexing: {root.name}", flush=True)
        reuse.remove_repository(root, work)
        indexing.measure_against_ctags(partial(start_server, root, work), root, work, goals, report)


def measure_commands(name: str, work: Path, report: Report) -> list[tuple[float, float]]:
    root, is_kernel = LIBRARIES[name].prepare(work), name == "kernel"
    rare_names = known_item.names_of(root, trees.Tags(work / f"{root.name}.tags"))[:100] if is_kernel else []
    return commands.measure(root, work, SUBJECTS[name].called if name in SUBJECTS else "filter", rare_names, is_kernel,
                            report)


def draw_plot(work: Path, whole: dict[str, float], speedups: list[tuple[float, float]]) -> None:
    """Indexes a tenth and a third of the kernel. `whole` has the figures of all of it."""
    subject = SUBJECTS["kernel"]
    parts = [measure_part(subject, subject.prepare(work), step, work) for step in [10, 3]]
    plot.draw(work / "performance.svg", [*parts, whole], speedups)


def settle(client: Client) -> None:
    """Waits for the index to be whole and its merges done."""
    client.sync()
    await_rest(client.process.pid, 0.3)


def measure_known_item(name: str, work: Path, report: Report) -> None:
    root = SUBJECTS[name].prepare(work)
    print(f"known items: {root.name}", flush=True)
    names = known_item.names_of(root, trees.Tags(work / f"{root.name}.tags"))
    report.has_targets = name == "kernel"
    with closing(start_server(root, work)) as client:
        settle(client)
        known_item.measure_typing(client, known_item.keystrokes(names), report)
        known_item.measure_recall(client, names, report)


def measure_demand(name: str, work: Path, with_clangd: bool, report: Report) -> None:
    library, is_kernel = LIBRARIES[name], name == "kernel"
    root = library.prepare(work)
    print(f"demand: {root.name}", flush=True)
    wanted = most_wanted(work / f"{root.name}.wanted.json", partial(library.find_wanted, root))
    with closing(start_server(root, work)) as client:
        settle(client)
        ranking = demand.Ranking(client, root)
        report.has_targets = True
        demand.measure(ranking, wanted, demand.KERNEL_GOALS if is_kernel else demand.OTHER_GOALS,
                       work / f"{root.name}.misses", report)
        report.has_targets = is_kernel
        demand.measure_typing(client, wanted, sorted(root.rglob(f"*{library.suffix}")), report)
        if not is_kernel:
            report.note("clangd", "does not read this language")
        elif with_clangd:
            clangd_kernel.measure(ranking, wanted, work, report)


def measure_find(name: str, work: Path, report: Report) -> None:
    root = LIBRARIES[name].prepare(work)
    print(f"the one box: {root.name}", flush=True)
    wanted = most_wanted(work / f"{root.name}.wanted.json", partial(LIBRARIES[name].find_wanted, root))
    report.has_targets = True
    with closing(start_server(root, work)) as client:
        settle(client)
        for measure_one in (messages.measure, files.measure):
            measure_one(client, root, report)
            client.received.clear()
        demand.measure_find(client, root, wanted, report)


def main() -> int:
    parser = argparse.ArgumentParser(prog="bench", description=__doc__)
    parser.add_argument("--part", action="append",
                        choices=[*DEFAULT_PARTS, "known-item", "soak"],
                        help="default: all but soak; known-item is a piece of kernel and of go")
    parser.add_argument("--tree", choices=LIBRARIES, action="append",
                        help="for demand, find, commands and known-item, which reuse indexes; default: all")
    parser.add_argument("--language", choices=LANGUAGES, action="append", help="for languages; default: all")
    parser.add_argument("--work", type=Path, default=Path(tempfile.gettempdir()) / f"tagseek-bench-{os.getuid()}",
                        help="where trees and indexes go; about 10 GB")
    parser.add_argument("--reuse", action="store_true", help="skip indexing, and use what the last run left")
    parser.add_argument("--no-clangd", action="store_true", help="leave clangd out of demand")
    parser.add_argument("--no-plot", action="store_true",
                        help="leave out the plot, which needs kernel and commands, and two more trees indexed")
    arguments = parser.parse_args()
    arguments.work.mkdir(mode=0o700, parents=True, exist_ok=True)
    # A collection in this process would be timed as if it were the server's.
    gc.disable()
    report = Report()
    work = arguments.work.resolve()
    figures: dict[str, dict[str, float]] = {}
    speedups: dict[str, list[tuple[float, float]]] = {}
    for name in arguments.part or DEFAULT_PARTS:
        report.has_targets = name != "go"
        if name in SUBJECTS:
            measure(SUBJECTS[name], work, arguments.reuse, report)
            figures[name], report.figures = report.figures, {}
        elif name == "indexing":
            measure_small_trees(work, report)
        elif name == "demand":
            for tree in arguments.tree or LIBRARIES:
                measure_demand(tree, work, not arguments.no_clangd, report)
        elif name == "find":
            for tree in arguments.tree or SUBJECTS:
                measure_find(tree, work, report)
        elif name == "commands":
            for tree in arguments.tree or LIBRARIES:
                speedups[tree] = measure_commands(tree, work, report)
        elif name == "languages":
            for language in arguments.language or LANGUAGES:
                score.measure(language, work, report)
        elif name == "known-item":
            for tree in arguments.tree or SUBJECTS:
                if tree not in SUBJECTS:
                    parser.error(f"known-item runs on {' and '.join(SUBJECTS)} only")
                measure_known_item(tree, work, report)
        else:
            print(name, flush=True)
            (soak.measure if name == "soak" else clangd.measure)(work, lambda root: start_server(root, work), report)
    if not arguments.no_plot and "time" in figures.get("kernel", {}) and speedups.get("kernel"):
        draw_plot(work, figures["kernel"], speedups["kernel"])
    return 1 if report.missed else 0


if __name__ == "__main__":
    sys.exit(main())
