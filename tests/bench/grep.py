"""Regex search in a running server, beside the ripgrep command: the same lines, and how much sooner?"""

import os
import statistics
import subprocess
import time
from pathlib import Path
from urllib.parse import unquote

from client import Client

from . import targets
from .measure import MEGABYTE, Report, milliseconds
from .trees import size_of

PATTERNS = [
    # Those that defeat a trigram index.
    r"YZ\b", r"[ \t]+$", r'return[^"]*', r"[0-9a-f]{8}-[0-9a-f]{4}-",
    # Literals, from absent to common.
    "no_such_name_anywhere", "tcp_v4_connect", "Linus Torvalds", "copy_from_user", "kmalloc", "ł",
    # Case, words and anchors.
    "(?i)deadlock", "(?i)out of memory", r"\bgoto retry;", r"^#include <linux/slab\.h>$", r"^\s*FIXME", r";;$",
    # Alternations.
    "TODO|FIXME|XXX", "ERR_SYS|PME_TURN_OFF|LINK_REQ_RST|CFG_BME_EVT", r"(get|put)_(user|cpu)\(",
    # Classes and repetitions, at either end and between.
    r"[A-Z]+_RESUME", r"\w+_irqrestore\(&\w+->wait", r"spin_lock.*flags", r"if \(!\w+\) return", r"0x[0-9a-f]{16}\b",
    r"\d{1,3}\.\d{1,3}\.\d{1,3}\.\d{1,3}", r"[a-z]+@kernel\.org", r"static (inline )?int \w+_probe\(",
    r"https?://[a-z.]+\.edu/\S*", r"\bx{3,}\b", r"^.{200,}$",
]
RUNS = 3


def run(command: list[str], root: Path, env: dict[str, str] | None = None) -> bytes:
    done = subprocess.run(command, cwd=root, env=env, stdin=subprocess.DEVNULL, capture_output=True)
    if done.returncode > 1:
        raise RuntimeError(f"{command}: {done.stderr!r}")
    return done.stdout


def ripgrep(root: Path, *arguments: str) -> bytes:
    return run(["rg", "--no-config", "--hidden", "--line-number", "--null", *arguments], root)


def ripgrep_lines(root: Path, pattern: str) -> set[tuple[str, int]]:
    # We take CRLF for a line end; ripgrep has to be told.
    places = (line.split(b"\0", 1) for line in ripgrep(root, "--crlf", "-e", pattern).split(b"\n")[:-1])
    return {(os.fsdecode(path), int(rest.partition(b":")[0])) for path, rest in places}


def ask(client: Client, root: Path, pattern: str) -> tuple[float, set[tuple[str, int]]]:
    """The clock stops when the answer's last byte has been read, as it does for the others."""
    began = time.perf_counter()
    answer = client.grep(pattern)
    client.received.clear()
    if not answer["complete"] or "nextCursor" in answer:
        raise RuntimeError(f"{pattern}: the answer is not whole")
    lines = {(path, match["range"]["start"]["line"] + 1) for result in answer["results"]
             for path in [unquote(result["uri"].removeprefix(root.as_uri() + "/"))] for match in result["matches"]}
    return (client.last_arrival - began) * 1000, lines


def measure(client: Client, root: Path, report: Report) -> None:
    against_ripgrep, differing = [], []
    for pattern in PATTERNS:
        expected = ripgrep_lines(root, pattern)
        ours = []
        for _ in range(RUNS):
            taken, lines = ask(client, root, pattern)
            ours.append(taken)
            differing += [pattern] if lines != expected else []
        tagseek = statistics.median(ours)
        rg = statistics.median(milliseconds(lambda: ripgrep(root, "-e", pattern)) for _ in range(RUNS))
        against_ripgrep.append(rg / tagseek)
        report.note(f"  {pattern[:33]}", f"{len(expected):8} lines {tagseek:7.1f} ms; rg {rg:5.0f} ms")
    report.check("grep gives ripgrep's lines", f"differs on {sorted(set(differing))}" if differing else
                 f"on all {len(PATTERNS)}", "all", not differing)
    mean, worst = statistics.geometric_mean(against_ripgrep), min(against_ripgrep)
    report.hold("running server against command rg", f"mean {mean:.1f} x, worst {worst:.2f} x",
                (targets.REGEX_MEAN, mean), (targets.REGEX_WORST, worst))
    index = Path(client.request("tagseek/status")["folders"][0]["index"])
    size = sum(path.stat().st_size for path in index.rglob("*.regex"))
    share = size / size_of(root)
    report.hold("regex segments on disk", f"{size / MEGABYTE:.0f} MB, {share:.2f} x the source",
                (targets.REGEX_SIZE, share))
