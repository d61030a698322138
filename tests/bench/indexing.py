"""Building an index, coming back to it, and keeping it current."""

import itertools
import os
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from client import Client

from . import targets
from .measure import (MEGABYTE, PeakMemory, Report, await_rest, background_share, milliseconds, percentile,
                      private_bytes, spread, wakings)
from .trees import Tags, size_of, warm

Start = Callable[[], Client]


def stage_of(client: Client) -> str:
    return str(client.request("tagseek/status")["folders"][0]["stage"])


def measure_first_index(start: Start, root: Path, tags: Tags, ctags_before: float, queries: list[str],
                        report: Report) -> Client:
    """Someone types a key every quarter of a second while the index is built. A shared machine's speed drifts, so
    ctags is timed again afterwards."""
    began = time.perf_counter()
    client = start()
    memory = PeakMemory(client.process.pid)
    symbols_seconds = 0.0
    times = []
    for query in itertools.cycle(queries):
        stage = stage_of(client)
        seconds = time.perf_counter() - began
        if stage not in ("scanning", "symbols") and not symbols_seconds:
            symbols_seconds = seconds
        if stage == "idle":
            break
        times.append(milliseconds(partial(client.symbols, query)))
        time.sleep(0.25)
    status = client.request("tagseek/status")
    report.note("indexed", f"{status['files']} files, {status['symbols']} symbols, {status['skippedCount']} skipped")
    report.hold("symbol query while indexing", spread(times),
                (targets.KEYSTROKE_WHILE_INDEXING, percentile(times, 0.99)))
    report.note("CPU time at low priority", f"{background_share(client.process.pid):.1%}")
    report.note("merging, in the background", f"{await_rest(client.process.pid):.0f} s more")
    peak = memory.stop() / MEGABYTE
    report.hold("private memory, peak", f"{peak:.0f} MB", (targets.PEAK_MEMORY, peak))
    warm(root)
    ctags_after = tags.run_ctags(root)
    report.note("one serial ctags -R", f"{ctags_before:.1f} s before, {ctags_after:.1f} s after")
    for label, target, taken in [("symbols searchable", targets.SYMBOLS_SEARCHABLE, symbols_seconds),
                                 ("every stage done", targets.EVERY_STAGE, seconds)]:
        ratio = taken / statistics.fmean([ctags_before, ctags_after])
        report.hold(label, f"{taken:.1f} s, {ratio:.2f} x ctags", (target, ratio))
    size = size_of(Path(status["folders"][0]["index"]))
    source = size_of(root)
    report.hold("index on disk", f"{size / MEGABYTE:.0f} MB, {size / source:.2f} x the source",
                (targets.INDEX_SIZE, size / source))
    report.figures |= {"source": source / MEGABYTE, "time": seconds, "memory": peak, "index": size / MEGABYTE}
    return client


def time_stages(start: Start) -> tuple[float, float]:
    """The seconds until the symbols of all source files can be searched, and until every stage is done."""
    began = time.perf_counter()
    client = start()
    symbols_seconds = 0.0
    while (stage := stage_of(client)) != "idle":
        if stage not in ("scanning", "symbols") and not symbols_seconds:
            symbols_seconds = time.perf_counter() - began
        time.sleep(0.05)
    seconds = time.perf_counter() - began
    await_rest(client.process.pid, 1.5)
    client.close()
    return symbols_seconds, seconds


def measure_against_ctags(start: Start, root: Path, work: Path, goals: dict[str, targets.Target],
                          report: Report) -> None:
    """For a tree that takes seconds, and so varies much: the medians of three builds, by turns with ctags."""
    index_folder = work / f"{root.name}.index"
    runs = []
    for _ in range(3):
        shutil.rmtree(index_folder, ignore_errors=True)
        warm(root)
        runs.append((Tags(work / f"{root.name}.tags").run_ctags(root), *time_stages(start)))
    ctags, symbols, whole = (statistics.median(run[column] for run in runs) for column in range(3))
    size = size_of(index_folder)
    report.note("one serial ctags -R", f"{ctags:.1f} s")
    for label, figure, ratio in [("symbols", f"{symbols:.1f} s", symbols / ctags),
                                 ("every stage", f"{whole:.1f} s", whole / ctags),
                                 ("size", f"{size / MEGABYTE:.0f} MB", size / size_of(root))]:
        if label in goals:
            report.hold(label, f"{figure}, {ratio:.2f} x", (goals[label], ratio))
        else:
            report.note(label, f"{figure}, {ratio:.2f} x")


def measure_idle(client: Client, report: Report) -> None:
    await_rest(client.process.pid)
    idle = private_bytes(client.process.pid) / MEGABYTE
    report.hold("private memory, idle", f"{idle:.0f} MB", (targets.IDLE_MEMORY, idle))
    before = wakings(client.process.pid)
    time.sleep(5)
    count = wakings(client.process.pid) - before
    report.hold("wakings in 5 idle seconds", str(count), (targets.IDLE_WAKINGS, count))


def measure_restart(start: Start, name: str, report: Report) -> None:
    times = []
    for _ in range(10):
        began = time.perf_counter()
        client = start()
        found = client.symbols(name)
        times.append((time.perf_counter() - began) * 1000)
        client.close()
        if not found or found[0]["name"] != name:
            raise RuntimeError(f"after a restart, {name} was not found")
    report.hold("restart to first answer", spread(times), (targets.RESTART, max(times)))


def measure_saving(client: Client, root: Path, original: Path, report: Report) -> None:
    """Saves a copy of a real file, with one more function each time, as an editor does: by renaming."""
    path = root / f"tagseek_bench{original.suffix}"
    temporary = path.with_suffix(".tmp")
    template = "\nfunc %s() {}\n" if path.suffix == ".go" else "\nvoid %s(void) {}\n"
    times, whole = [], []
    try:
        for number in range(50):
            name = f"just_saved_{number}_{os.getpid()}"
            temporary.write_text(original.read_text() + template % name)
            began = time.perf_counter()
            temporary.rename(path)
            while name not in [symbol["name"] for symbol in client.symbols(name)]:
                if time.perf_counter() - began > client.patience:
                    raise RuntimeError(f"{name} never became searchable")
                time.sleep(0.001)
            times.append((time.perf_counter() - began) * 1000)
            client.sync()
            whole.append((time.perf_counter() - began) * 1000)
            time.sleep(0.1)
    finally:
        path.unlink(missing_ok=True)
    client.sync()
    label = f"save to searchable ({original.stat().st_size // 1000} kB)"
    report.hold(label, spread(times), (targets.SAVE, percentile(times, 0.99)))
    report.note("  to every stage", spread(whole))
    report.figures["save"] = percentile(whole, 0.5)


def check_neovim(root: Path, index_folder: Path, query: str, wanted: str, report: Report) -> None:
    """The plugin, on the real tree."""
    script = Path(__file__).with_name("neovim.lua")
    with tempfile.TemporaryDirectory() as cache:
        Path(cache, "tagseek").symlink_to(index_folder)
        env = os.environ | {"XDG_CACHE_HOME": cache, "TAGSEEK_QUERY": query, "TAGSEEK_WANTED": wanted}
        done = subprocess.run(["nvim", "--headless", "--clean", "-n", "--cmd", f"set runtimepath+={script.parents[2]}",
                               "--cmd", "lua vim.g.tagseek = { program = vim.env.TAGSEEK }", "scratch.c",
                               "-c", f"luafile {script}"],
                              cwd=root, env=env, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    places = done.stdout.split()
    met = [place.rpartition(":")[2] for place in places] == [wanted, "written_by_another_process"]
    report.check(f"Neovim: {query}, then a new file", " ".join(places[:1]), "finds both", met)
