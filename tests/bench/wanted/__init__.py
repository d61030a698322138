"""The symbols of a tree that people ask for most. No part of tagseek has a say in these lists."""

import json
import subprocess
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

from client import Json

COUNT = 300


@dataclass
class Wanted:
    name: str
    package: str
    weight: int  # How many files mention it.
    places: list[str]  # "path:line" of the name, in each of its definitions.


def most_wanted(cache: Path, find: Callable[[], list[Wanted]]) -> list[Wanted]:
    """The heaviest first."""
    if not cache.exists():
        top = sorted(find(), key=lambda each: (-each.weight, each.name, each.places))[:COUNT]
        cache.write_text(json.dumps([asdict(each) for each in top], indent=1))
    return [Wanted(**each) for each in json.loads(cache.read_text())]


def split_namesakes(wanted: list[Wanted]) -> tuple[list[Wanted], list[Wanted]]:
    """The most wanted of each lower-cased name, and the others."""
    first: dict[str, Wanted] = {}
    others = [each for each in wanted if first.setdefault(each.name.lower(), each) is not each]
    return list(first.values()), others


def tags_in(root: Path, paths: Iterable[Path], *options: str) -> list[Json]:
    done = subprocess.run(["ctags", "--quiet", "--options=NONE", "--output-format=json", "--fields=NFKnsS",
                           "--sort=no", *options, "-f", "-", "-L", "-"], cwd=root, check=True, capture_output=True,
                          input="".join(f"{path.relative_to(root)}\n" for path in sorted(paths)), text=True)
    return [json.loads(line) for line in done.stdout.splitlines()]
