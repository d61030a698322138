"""Does the one box put the right file first, for each way of typing a file and of pasting a place?"""

import os
import random
import re
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path, PurePath

from client import Client

from . import known_item
from .measure import Report, milliseconds, percentile, spread
from .messages import SUFFIXES, path_of

LINE = 17
FileForm = Callable[[PurePath], str]


def tail(path: PurePath, count: int) -> str:
    return "/".join(path.parts[-count:])


def abbreviated(path: PurePath) -> str:
    """Three letters of the folder, and of each word of the name."""
    return f"{path.parent.name[:3]}/{''.join(word[:3] for word in known_item.words(path.stem)).lower()}{path.suffix}"


def reordered(path: PurePath) -> str:
    return " ".join(reversed([path.parent.name, *re.split("[-_]", path.stem)])).lower()


FILE_FORMS: dict[str, FileForm] = {
    "name": lambda path: path.name,
    "tail of the path": lambda path: tail(path, 2),
    "abbreviation": abbreviated,
    "words in any order": reordered,
}
PLACE_FORMS: dict[str, FileForm] = {
    "path:line": lambda path: f"{path}:{LINE}",
    "tail:line:column": lambda path: f"{tail(path, 3)}:{LINE}:3",
    "Windows path(line,column)": lambda path: f"C:/ci/work/{path}({LINE},3): error C2065: 'x'".replace("/", "\\"),
    "path#Lline": lambda path: f"https://example.org/project/blob/main/{path}#L{LINE}",
    "a compiler's line": lambda path: f"../../{path}:{LINE}:3: warning: unused variable 'error' [-Wunused]",
    "a Python frame": lambda path: f'  File "/srv/build/{path}", line {LINE}, in main',
    "a Node frame": lambda path: f"    at run (/home/ci/{path}:{LINE}:3)",
    "a gdb frame": lambda path: f"#3  0x00005555555551a9 in run (n=1) at {path}:{LINE}",
}


def first_place(client: Client, root: Path, query: str) -> tuple[Path, int] | None:
    items = client.request("tagseek/find", {"query": query})["items"]
    return (Path(os.path.relpath(path_of(items[0]["uri"]), root)), items[0]["range"]["start"]["line"] + 1) \
        if items and items[0]["type"] == "file" else None


def check_form(client: Client, root: Path, label: str, form: FileForm, paths: list[Path], sample: list[Path],
               report: Report) -> None:
    """Another file that gives the very same query is as right, since nothing in the query tells them apart."""
    line = LINE if label in PLACE_FORMS else 1
    firsts = [(path, first_place(client, root, form(path))) for path in sample]
    right = sum(first is not None and first[1] == line and form(first[0]) == form(path) for path, first in firsts)
    spellings = Counter(map(form, paths))
    shared = sum(spellings[form(path)] > 1 for path in sample)
    report.check(label, f"{100 * right / len(sample):.1f}% of {len(sample)}, {shared} of them ambiguous", "95%",
                 100 * right >= 95 * len(sample))


def measure(client: Client, root: Path, report: Report) -> None:
    paths = sorted(path.relative_to(root) for path in root.rglob("*") if path.suffix in (*SUFFIXES, ".h")
                   and path.is_file() and not path.is_symlink() and path.parent != root)
    drawn = random.Random(7).sample(paths, min(len(paths), 400))
    sample = [path for path in drawn if (root / path).read_bytes().count(b"\n") >= LINE][:300]
    for label, form in (FILE_FORMS | PLACE_FORMS).items():
        check_form(client, root, label, form, paths, sample, report)
    forms = list(FILE_FORMS.values())
    typed = [forms[number % len(forms)](path) for number, path in enumerate(sample[:80])]
    queries = [text[:end] for text in typed for end in range(1, len(text) + 1)]
    times = [milliseconds(partial(client.request, "tagseek/find", {"query": query})) for query in queries]
    report.check("find, each keystroke of a file", spread(times), "p99 30 ms", percentile(times, 0.99) <= 30)
    report.note("  the slowest", ", ".join(f"{query[:30]!r}" for _, query in sorted(zip(times, queries))[:-4:-1]))
