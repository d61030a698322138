"""Whole commands side by side: `tagseek rg` and `tagseek symbols` against ripgrep, with a watcher and without."""

import os
import statistics
import subprocess
import time
from pathlib import Path

from . import targets
from .grep import PATTERNS
from .measure import Report, await_rest

RUNS = 3


class Commands:
    def __init__(self, root: Path, work: Path) -> None:
        self.root, self.program = root, os.environ["TAGSEEK"]
        # `tagseek rg` has only ripgrep's flags, so it finds the index by the cache folder.
        cache, index = work / f"{root.name}.cache", work / f"{root.name}.index"
        for folder in (cache, index):
            folder.mkdir(exist_ok=True)
        if not (cache / "tagseek").is_symlink():
            (cache / "tagseek").symlink_to(index)
        self.env = os.environ | {"XDG_CACHE_HOME": str(cache), "XDG_CONFIG_HOME": str(work / "no-settings"),
                                 "RIPGREP_CONFIG_PATH": ""}

    def run(self, command: list[str], env: dict[str, str] | None = None) -> tuple[float, bytes]:
        """Returns the milliseconds until the command has ended and its output has been read, and that output."""
        began = time.perf_counter()
        done = subprocess.run(command, cwd=self.root, env=self.env | (env or {}), stdin=subprocess.DEVNULL,
                              capture_output=True)
        if done.returncode > 1:
            raise RuntimeError(f"{command}: {done.stderr!r}")
        return (time.perf_counter() - began) * 1000, done.stdout

    def race(self, ours: list[str], theirs: list[str], env: dict[str, str] | None = None) -> tuple[float, float, bool]:
        """Runs two commands by turns. Returns their median times, and whether they printed the same lines."""
        turns = [(self.run([self.program, *ours], env), self.run(theirs)) for _ in range(RUNS)]
        is_same = sorted(turns[0][0][1].split(b"\n")) == sorted(turns[0][1][1].split(b"\n"))
        return statistics.median(a[0] for a, _ in turns), statistics.median(b[0] for _, b in turns), is_same

    def race_patterns(self, label: str, report: Report, env: dict[str, str] | None = None) -> list[tuple[float, float]]:
        times, differing = [], []
        for pattern in PATTERNS:
            ours, theirs, is_same = self.race(["rg", "-n", "-e", pattern], ["rg", "-n", "-e", pattern], env)
            report.note(f"  {pattern[:33]}", f"{ours:7.1f} ms; rg {theirs:7.1f} ms")
            times.append((ours, theirs))
            differing += [] if is_same else [pattern]
        report.check(f"{label}: ripgrep's lines", f"differs on {differing}" if differing else f"on all {len(PATTERNS)}",
                     "all", not differing)
        return times


def describe(times: list[tuple[float, float]]) -> tuple[str, float, float]:
    ratios = [theirs / ours for ours, theirs in times]
    mean, worst = statistics.geometric_mean(ratios), min(ratios)
    return f"mean {mean:.2f} x, worst {worst:.2f} x", mean, worst


def measure_unwatched(commands: Commands, label: str, env: dict[str, str], report: Report) -> None:
    times = commands.race_patterns(label, report, env)
    slower = sum(ours > max(theirs * 1.1, theirs + 5) for ours, theirs in times)
    report.check(label, f"{describe(times)[0]}; {slower} slower", "none by 10% and 5 ms", not slower)


def measure(root: Path, work: Path, name: str, is_kernel: bool, report: Report) -> None:
    """`name` is a symbol of the tree."""
    print(f"commands: {root.name}", flush=True)
    commands = Commands(root, work)
    commands.run([commands.program, "index", "--optimize", "--root", "."])
    report.has_targets = True
    measure_unwatched(commands, "rg without an index", {"XDG_CACHE_HOME": str(work / "no-cache")}, report)
    measure_unwatched(commands, "rg without a watcher", {}, report)
    report.has_targets = is_kernel
    with subprocess.Popen([commands.program, "watch"], cwd=root, env=commands.env, stdout=subprocess.DEVNULL,
                          stderr=subprocess.DEVNULL) as watcher:
        try:
            await_rest(watcher.pid)
            description, mean, worst = describe(commands.race_patterns("rg with a watcher", report))
            report.hold("rg with a watcher", description, (targets.COMMAND_MEAN, mean), (targets.COMMAND_WORST, worst))
            ours, theirs, _ = commands.race(["symbols", name], ["rg", "-w", name])
            report.hold("symbols with a watcher", f"{ours:.1f} ms, {theirs / ours:.1f} x rg -w",
                        (targets.SYMBOLS_COMMAND, theirs / ours))
        finally:
            watcher.terminate()
