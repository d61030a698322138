"""Can someone who half remembers a name find it? And how fast is each keystroke on the way?"""

import json
import random
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from client import Client

from . import targets
from .measure import Report, milliseconds, percentile, spread
from .trees import Tags

WORD = re.compile(r"[A-Z]+(?![a-z])[A-Z0-9]*?(?=[A-Z][a-z]|[^A-Z0-9]|$)|[A-Z]?[a-z0-9]+")


def words(name: str) -> list[str]:
    return WORD.findall(name)


def swap_letters(name: str, chance: random.Random) -> str:
    pairs = [i for i in range(len(name) - 1) if name[i:i + 2].isalpha() and name[i].lower() != name[i + 1].lower()]
    at = chance.choice(pairs) if pairs else 0
    return name[:at] + name[at + 1] + name[at] + name[at + 2:]


FORMS: dict[str, Callable[[str, random.Random], str]] = {
    "exact": lambda name, _: name,
    "lower case, no separators": lambda name, _: "".join(words(name)).lower(),
    "cut short": lambda name, _: name[:len(name) - max(2, len(words(name)[-1]) // 2)],
    "without its first word": lambda name, _: name[name.index(words(name)[0]) + len(words(name)[0]):].lstrip("_"),
    "abbreviated": lambda name, _: "".join(word[:3] for word in words(name)).lower(),
    "reordered": lambda name, _: " ".join(reversed(words(name))).lower(),
    "two letters swapped": swap_letters,
}


def sample_names(names: list[str], count: int, seed: int) -> list[str]:
    """Names of three or more words."""
    chance = random.Random(seed)
    candidates = chance.sample(names, min(len(names), count * 20))
    return [name for name in candidates if len(words(name)) >= 3][:count]


def names_of(root: Path, tags: Tags) -> list[str]:
    """The tree's sample, which is kept beside its tags."""
    cache = tags.path.with_suffix(".names.json")
    if not tags.path.exists():
        tags.run_ctags(root)
    if not cache.exists() or cache.stat().st_mtime < tags.path.stat().st_mtime:
        cache.write_text(json.dumps(sample_names(tags.names(), 500, seed=1)))
    return list(json.loads(cache.read_text()))


def keystrokes(names: list[str]) -> list[str]:
    """Every prefix of each of the first names, typed in one of the forms; and each letter alone."""
    chance = random.Random(2)
    forms = list(FORMS.values())
    typed = [forms[i % len(forms)](name, chance) for i, name in enumerate(names[:140])]
    return list("abcdefghijklmnopqrstuvwxyz") + [text[:end] for text in typed for end in range(1, len(text) + 1)]


def measure_recall(client: Client, names: list[str], report: Report) -> None:
    chance = random.Random(3)
    for label, form in FORMS.items():
        found = sum(name in [symbol["name"] for symbol in client.symbols(form(name, chance))[:10]] for name in names)
        share = 100 * found / len(names)
        report.hold(f"top ten: {label}", f"{share:.1f}% of {len(names)}", (targets.RECALL[label], share))


def measure_typing(client: Client, queries: list[str], report: Report) -> None:
    times = [milliseconds(partial(client.symbols, query)) for query in queries]
    report.hold("symbol query, each keystroke", spread(times), (targets.KEYSTROKE, percentile(times, 0.99)))
    report.note("  of them, one letter", spread([time for time, query in zip(times, queries) if len(query) == 1]))
    report.note("  the slowest", ", ".join(f"{query!r}" for _, query in sorted(zip(times, queries))[:-4:-1]))
