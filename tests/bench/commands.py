"""Whole commands side by side: `tagseek rg` and `tagseek symbols` against ripgrep, codesearch and GNU Global."""

import json
import os
import statistics
import subprocess
import time
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from . import peers, targets
from .grep import PATTERNS
from .measure import Report, await_rest

RUNS = 3


@dataclass
class Runner:
    """One command of a race, which takes a pattern last, and what it has done."""

    command: list[str]
    env: dict[str, str] = field(default_factory=dict)
    times: list[float] = field(default_factory=list)  # the median for each pattern
    missing: list[int] = field(default_factory=list)  # for each pattern: ripgrep's lines that it lacks
    extra: list[int] = field(default_factory=list)  # and its lines that ripgrep lacks

    def is_right(self, index: int) -> bool:
        return not self.missing[index] and not self.extra[index]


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

    def race(self, runners: list[Runner], patterns: list[str], report: Report) -> None:
        """Runs the commands by turns. The first is ripgrep, whose lines the others are compared with."""
        for pattern in patterns:
            turns = [[self.run([*each.command, pattern], each.env) for each in runners] for _ in range(RUNS)]
            # codesearch prints absolute paths.
            lines = [Counter((b"\n" + output).replace(b"\n" + bytes(self.root) + b"/", b"\n").split(b"\n"))
                     for _, output in turns[0]]
            for index, runner in enumerate(runners):
                runner.times.append(statistics.median(turn[index][0] for turn in turns))
                runner.missing.append((lines[0] - lines[index]).total())
                runner.extra.append((lines[index] - lines[0]).total())
            report.note(f"  {pattern[:33]}", "; ".join(f"{Path(each.command[0]).name} {each.times[-1]:7.1f} ms"
                                                       for each in runners))

    def ripgrep(self, program: list[str], env: dict[str, str] | None = None) -> Runner:
        return Runner([*program, "rg", "-n", "-e"], env or {})

    def find_names(self, query: str) -> list[str]:
        _, output = self.run([self.program, "symbols", "--json", "--limit", "10", "--", query])
        return [json.loads(line)["name"] for line in output.splitlines()]


def ratios(ours: Runner, theirs: Runner) -> list[float]:
    return [their_time / our_time for our_time, their_time in zip(ours.times, theirs.times)]


def describe(speedups: list[float]) -> str:
    return f"mean {statistics.geometric_mean(speedups):.2f} x, worst {min(speedups):.2f} x"


def check_lines(label: str, ours: Runner, report: Report) -> None:
    differing = [pattern for index, pattern in enumerate(PATTERNS) if not ours.is_right(index)]
    report.check(f"{label}: ripgrep's lines", f"differs on {differing}" if differing else f"on all {len(PATTERNS)}",
                 "all", not differing)


def measure_unwatched(commands: Commands, work: Path, report: Report) -> None:
    ripgrep = commands.ripgrep([])
    ways = {"rg without an index": commands.ripgrep([commands.program], {"XDG_CACHE_HOME": str(work / "no-cache")}),
            "rg without a watcher": commands.ripgrep([commands.program])}
    commands.race([ripgrep, *ways.values()], PATTERNS, report)
    for label, ours in ways.items():
        check_lines(label, ours, report)
        slower = sum(our > max(their * 1.1, their + 5) for our, their in zip(ours.times, ripgrep.times))
        report.check(label, f"{describe(ratios(ours, ripgrep))}; {slower} slower", "none by 10% and 5 ms", not slower)


def report_codesearch(ours: Runner, codesearch: Runner, report: Report) -> None:
    """It leaves some files out of its index, and reads some patterns differently. That spares it work, so the
    patterns on which it is right get a figure of their own."""
    right = [ratio for index, ratio in enumerate(ratios(ours, codesearch)) if codesearch.is_right(index)]
    report.note("codesearch: ripgrep's lines", f"on {len(right)} of {len(PATTERNS)}; {sum(codesearch.missing)} lines "
                                               f"missing and {sum(codesearch.extra)} extra")
    report.note("rg with a watcher against csearch", describe(ratios(ours, codesearch)))
    if right:
        report.note("  where it gives ripgrep's lines", describe(right))


def measure_watched(commands: Commands, work: Path, name: str, report: Report) -> list[tuple[float, float]]:
    ripgrep, ours = commands.ripgrep([]), commands.ripgrep([commands.program])
    trigrams = work / f"{commands.root.name}.csearch"
    codesearch = Runner(["csearch", "-n", "--"], {"CSEARCHINDEX": str(trigrams)})
    commands.race([ripgrep, ours, *[codesearch] * trigrams.exists()], PATTERNS, report)
    check_lines("rg with a watcher", ours, report)
    speedups = ratios(ours, ripgrep)
    report.hold("rg with a watcher", describe(speedups), (targets.COMMAND_MEAN, statistics.geometric_mean(speedups)),
                (targets.COMMAND_WORST, min(speedups)))
    if trigrams.exists():
        report_codesearch(ours, codesearch, report)
    words, symbols = Runner(["rg", "-w"]), Runner([commands.program, "symbols"])
    commands.race([words, symbols], [name], report)
    (ratio,) = ratios(symbols, words)
    report.hold("symbols with a watcher", f"{symbols.times[0]:.1f} ms, {ratio:.1f} x rg -w",
                (targets.SYMBOLS_COMMAND, ratio))
    return list(zip(speedups, ratios(ours, codesearch)))


def measure(root: Path, work: Path, name: str, rare_names: list[str], is_kernel: bool,
            report: Report) -> list[tuple[float, float]]:
    """`name` is a symbol of the tree. codesearch takes part if it has an index, and GNU Global if there are
    `rare_names` too. Returns, for each pattern, how many times faster we are than ripgrep and than codesearch."""
    print(f"commands: {root.name}", flush=True)
    commands = Commands(root, work)
    commands.run([commands.program, "index", "--root", "."])
    report.has_targets = is_kernel
    with subprocess.Popen([commands.program, "watch"], cwd=root, env=commands.env, stdout=subprocess.DEVNULL,
                          stderr=subprocess.DEVNULL) as watcher:
        try:
            await_rest(watcher.pid)
            speedups = measure_watched(commands, work, name, report)
            if rare_names and (work / f"{root.name}.global").exists():
                peers.measure_global(root, work, rare_names, commands.find_names, report)
        finally:
            watcher.terminate()
    report.has_targets = True
    measure_unwatched(commands, work, report)
    return speedups
