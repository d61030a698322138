"""Ranked search: is the defining file first, and how soon do the top 20 come?"""

import random
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

from client import Client

from . import targets
from .known_item import swap_letters, words
from .measure import Report, milliseconds, percentile, spread
from .trees import Tags

COMMON = ["struct", "return", "int i", '"int i"', "if", "define", "static void", "error", "for", "const char"]
PREFIXES = ["re*", "e*", "con*", "dev*", "get*", "sock*", "tcp_c*", "spin_lo*", "getS*"]
REPEATED = '"0 0 0 0 0 0 0 0"~20'
PHRASES = ['"0 0 0 0 0 0 0 0"', '"define mask shift"~10', '"struct int"~3', '"the the"~4']
OPERATORS = [
    "mutex lock -spin", "socket or pipe", '"out of memory"', '"lock held"~3', "function:probe", "kind:struct device",
    "in:comment deadlock", "timeout path:net/ lang:c", "parameter:depth", "kmall*", "interupt~", "size > 2000",
    "def:init", "ref:memcpy", "(read or write) buffer^2",
]


def sample_defined(names: list[str], tags: Tags) -> dict[str, set[str]]:
    """500 names, each as likely as any other, with the files in which ctags found them."""
    return tags.files_defining(random.Random(4).sample([name for name in names if words(name)], 500))


def measure_definitions_first(client: Client, root: Path, defined: dict[str, set[str]], report: Report) -> None:
    def is_first(name: str) -> bool:
        results = client.search(f'"{name}"', limit=1)["results"]
        return any(result["uri"] == (root / path).as_uri() for result in results for path in defined[name])

    share = 100 * sum(map(is_first, defined)) / len(defined)
    report.hold("a defining file comes first", f"{share:.1f}% of {len(defined)}", (targets.DEFINING_FILE_FIRST, share))


def measure_latency(client: Client, names: list[str], report: Report) -> None:
    chance = random.Random(5)
    groups = {
        "defined names": [f'"{name}"' for name in names[:100]],
        "words of such names": [f'"{chance.choice(words(name))}"' for name in names[100:150]],
        "common words": COMMON,
        "operators and filters": OPERATORS,
        "misspelt names": [swap_letters(name, chance) for name in names[150:175] if len(name) > 1],
    }
    timed = {label: [(milliseconds(partial(client.search, query, limit=20)), query) for query in queries * 3]
             for label, queries in groups.items()}
    times = [time for group in timed.values() for time, _ in group]
    report.hold("ranked search, top 20", spread(times), (targets.RANKED_MEDIAN, percentile(times, 0.5)),
                (targets.RANKED_TAIL, percentile(times, 0.99)))
    for label, group in timed.items():
        report.note(f"  {label}", f"{spread([time for time, _ in group])}; slowest {max(group)[1][:40]}")
    corrected = [bool(client.search(query, limit=20)["suggestions"]) for query in groups["misspelt names"]]
    report.note("  of those, with a suggestion", f"{sum(corrected)} of {len(corrected)}")


def measure_costly(client: Client, report: Report) -> None:
    """The queries with the most postings."""
    def median(query: str) -> float:
        return percentile([milliseconds(partial(client.search, query, limit=20)) for _ in range(5)], 0.5)

    for query, target, others in [("s*", targets.SHORT_PREFIX, PREFIXES), (REPEATED, targets.REPEATED_WORDS, PHRASES)]:
        taken = median(query)
        report.hold(query, f"{taken:.0f} ms", (target, taken))
        report.note("  others of its kind", ", ".join(f"{other} {median(other):.0f} ms" for other in others))


def measure_first(start: Callable[[], Client], name: str, report: Report) -> None:
    """The search is sent as soon as the server is initialized, while it compares the disk with the index."""
    times, totals = [], set()
    for _ in range(9):
        with closing(start()) as client:
            times.append(milliseconds(lambda: totals.add(client.search(name, limit=20)["total"])))
    if 0 in totals:
        raise RuntimeError(f"after a restart, {name} was not found")
    report.hold("first ranked search after a start", spread(times), (targets.FIRST_SEARCH, percentile(times, 0.5)))
