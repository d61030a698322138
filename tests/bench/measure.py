"""Timing, memory, and the printing of figures."""

import os
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from .targets import Target

MEGABYTE = 1e6


def milliseconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return (time.perf_counter() - start) * 1000


def percentile(values: Sequence[float], share: float) -> float:
    return sorted(values)[min(len(values) - 1, int(len(values) * share))]


def spread(values: Sequence[float]) -> str:
    return f"p50 {percentile(values, 0.5):.1f}, p99 {percentile(values, 0.99):.1f}, " \
           f"max {max(values):.1f} ms over {len(values)}"


def is_before_exec(child: int, parent: int) -> bool:
    """Until its exec, a child of posix_spawn() runs in its parent's memory, and reports that as its own."""
    try:
        return os.readlink(f"/proc/{child}/exe") == os.readlink(f"/proc/{parent}/exe")
    except OSError:
        return False


def private_bytes(process: int) -> int:
    """Anonymous and shared-memory pages of a process and its children. Mapped index files do not count."""
    total = 0
    try:
        for line in Path(f"/proc/{process}/status").read_text().splitlines():
            if line.startswith(("RssAnon:", "RssShmem:", "VmSwap:")):
                total += int(line.split()[1]) * 1024
        for children in Path(f"/proc/{process}/task").glob("*/children"):
            total += sum(private_bytes(int(child)) for child in children.read_text().split()
                         if not is_before_exec(int(child), process))
    except OSError:
        pass  # It has just ended.
    return total


def cpu_ticks(process: int) -> int:
    fields = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
    return int(fields[11]) + int(fields[12])


def await_rest(process: int, seconds: float = 2) -> float:
    """Waits until it has used no CPU for so long; returns how long it was busy before."""
    began = time.perf_counter()
    before = -1
    while before != (before := cpu_ticks(process)):
        time.sleep(seconds)
    return time.perf_counter() - began - seconds


def wakings(process: int) -> int:
    statuses = "".join(path.read_text() for path in Path(f"/proc/{process}/task").glob("*/status"))
    return sum(int(line.split()[1]) for line in statuses.splitlines() if "ctxt_switches" in line)


def background_share(process: int) -> float:
    """Of the CPU time of its threads, what was spent at low priority."""
    threads = [path.read_text().rpartition(")")[2].split() for path in Path(f"/proc/{process}/task").glob("*/stat")]
    times = [(int(fields[11]) + int(fields[12]), int(fields[16])) for fields in threads]
    return sum(ticks for ticks, niceness in times if niceness >= 10) / sum(ticks for ticks, _ in times)


class PeakMemory:
    """Samples a process until `stop`."""

    def __init__(self, process: int) -> None:
        self._peak = 0
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._sample, args=(process,), daemon=True)
        self._thread.start()

    def _sample(self, process: int) -> None:
        while not self._stopped.wait(0.1):
            self._peak = max(self._peak, private_bytes(process))

    def stop(self) -> int:
        self._stopped.set()
        self._thread.join()
        return self._peak


class Report:
    def __init__(self) -> None:
        self.missed = 0
        self.has_targets = True
        self.figures: dict[str, float] = {}

    def note(self, label: str, figure: str) -> None:
        print(f"  {label:<36} {figure}", flush=True)

    def check(self, label: str, figure: str, target: str, met: bool) -> None:
        self.missed += self.has_targets and not met
        self.note(label, f"{figure:<48} {'ok    ' if met else 'MISSED'} ({target})" if self.has_targets else figure)

    def hold(self, label: str, figure: str, *values: tuple[Target, float]) -> None:
        """Checks each value against its target."""
        self.check(label, figure, "; ".join(str(target) for target, _ in values),
                   all(target.is_met(value) for target, value in values))
